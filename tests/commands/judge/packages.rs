//! Kattis and ICPC packages.

use super::fixtures::*;
use crate::common::Sandbox;

const MODERN: &str = "problem_format_version: 2025-09\n";

/// The program `s.qasm` echoes, and so passes the tests that are marked with `+`.
fn package(manifest: &str, tests: &str, files: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::with(&[("p/problem.yaml", manifest), ("s.qasm", ECHO)]);
    for (number, test) in tests.split(' ').enumerate() {
        let (sign, name) = test.split_at(1);
        sandbox.write(&format!("p/data/{name}.in"), format!("{number}\n"));
        sandbox
            .write(&format!("p/data/{name}.ans"), if sign == "+" { format!("{number}\n") } else { "no\n".to_owned() });
    }
    files.iter().for_each(|(name, content)| sandbox.write(&format!("p/{name}"), content));
    sandbox
}

fn score(sandbox: &Sandbox) -> String {
    rows(sandbox, "p s.qasm", "score max_score").concat()
}

#[test]
fn the_default_validator_has_its_flags_unless_a_comparison_is_chosen() {
    let files = [
        ("data/sample/1.in", "YES 1.04"),
        ("data/sample/1.ans", "yes 1"),
        ("data/secret/strict/1.in", "YES"),
        ("data/secret/strict/1.out", "yes"),
        ("data/secret/strict/testdata.yaml", "output_validator_flags: case_sensitive"),
    ];
    let sandbox = package("validator_flags: float_tolerance 0.05", "+secret/1", &files);
    assert_eq!(test_rows(&sandbox, "p s.qasm", "verdict"), ["accepted", "accepted", "wrong_answer"]);
    assert_eq!(verdicts(&sandbox, "p/data/sample s.qasm"), "accepted");
    sandbox.write("p/problem.toml", "compare = 'case-blind'");
    assert_eq!(test_rows(&sandbox, "p s.qasm", "verdict"), ["wrong_answer", "accepted", "accepted"]);
    assert_eq!(
        test_rows(&sandbox, "p s.qasm --compare tokens", "verdict"),
        ["wrong_answer", "accepted", "wrong_answer"]
    );

    let files = [
        ("data/secret/test_group.yaml", "output_validator_args: [float_absolute_tolerance, 0.5]"),
        ("data/secret/1.ans", "0.4"),
        ("data/secret/2.ans", "1.4"),
        ("data/secret/2.yaml", "output_validator_args: []"),
    ];
    let sandbox = package(MODERN, "+secret/1 +secret/2", &files);
    assert_eq!(test_rows(&sandbox, "p s.qasm", "verdict"), ["accepted", "wrong_answer"]);
}

#[test]
fn only_samples_and_secret_tests_are_tests() {
    let others = ["generators/1.in", "data/invalid_answer/1.in", "data/secret/2.files/1.in", "data/extra/1.in"];
    let sandbox = package("", "+secret/2 +secret/10 +sample/1", &others.map(|name| (name, "")));
    assert_eq!(test_rows(&sandbox, "p s.qasm", "name"), ["data/sample/1", "data/secret/10", "data/secret/2"]);
    sandbox.run("cogbox judge p s.qasm").says(0, "data/extra/1.in looks like").says(0, "2.files is not used");
}

#[test]
fn legacy_scores() {
    let tests = "+sample/1 +secret/a/1 -secret/a/2 +secret/a/3 +secret/b/1 +secret/b/2";
    let go_on = "on_reject: continue\naccept_score: 10\n";
    let cases = [
        ("", "", "", "2|6"),
        ("on_reject: continue", "", "", "5|6"),
        ("grader_flags: ignore_sample", go_on, "", "40|50"),
        ("grader_flags: ignore_sample", go_on, "grader_flags: min\naccept_score: 30", "20|50"),
        ("grader_flags: ignore_sample", go_on, "grader_flags: avg\naccept_score: 30", "40|50"),
        ("grader_flags: ignore_sample", go_on, "grader_flags: max", "30|30"),
        ("grader_flags: ignore_sample", go_on, "reject_score: 3", "43|50"),
        ("", "", "grader_flags: always_accept", "4|6"),
        ("", "", "grader_flags: accept_if_any_accepted\non_reject: continue", "5|6"),
    ];
    for (data, secret, a, expected) in cases {
        let files =
            [("data/testdata.yaml", data), ("data/secret/testdata.yaml", secret), ("data/secret/a/testdata.yaml", a)];
        assert_eq!(score(&package("type: scoring", tests, &files)), expected, "{files:?}");
    }
    let idle = package("", tests, &[("data/testdata.yaml", "accept_score: 5")]);
    idle.run("cogbox judge p s.qasm").says(1, "`type: scoring`");
    assert_eq!(score(&idle), "5|6");
}

#[test]
fn modern_scores() {
    let manifest = format!("{MODERN}type: [scoring]");
    let tests = "-sample/1 +secret/a/1 -secret/a/2 +secret/b/1 +secret/b/deep/2";
    assert_eq!(score(&package(&manifest, tests, &[])), "75|100");
    let cases = [
        ("", "", "60|100"),
        ("score_aggregation: sum", "", "80|100"),
        ("score_aggregation: min", "score_aggregation: min", "60|100"),
        ("score_aggregation: sum", "require_pass: secret/a", "20|100"),
        ("", "require_pass: [sample]", "0|100"),
    ];
    for (a, b, expected) in cases {
        let [a, b] = [format!("max_score: 40\n{a}"), format!("max_score: 60\n{b}")];
        let sandbox =
            package(&manifest, tests, &[("data/secret/a/test_group.yaml", &a), ("data/secret/b/test_group.yaml", &b)]);
        assert_eq!(score(&sandbox), expected, "{a} {b}");
        sandbox.write("p/problem.toml", "[[groups]]\nname = 'b'\npoints = 7");
        assert_eq!(score(&sandbox), "7|7");
    }
}

#[test]
fn what_cannot_be_honoured_is_refused() {
    let modern_scoring = format!("{MODERN}type: scoring");
    let cases = [
        ("validation: custom", ("x", ""), "--checker"),
        (MODERN, ("output_validator/v.py", ""), "--checker"),
        ("validation: custom interactive", ("problem.toml", "compare = 'tokens'"), "`interactive`"),
        ("problem_format_version: 2023-07-draft\ntype: [pass-fail, multi-pass]", ("x", ""), "`multi-pass`"),
        ("problem_format_version: 2031-01", ("x", ""), "2031-01"),
        ("validator_flags: float_tolerence 1", ("x", ""), "no flag `float_tolerence`"),
        ("validator_flags: float_tolerance", ("x", ""), "needs a number"),
        ("type: scoring", ("data/testdata.yaml", "grading: custom"), "testdata.yaml:1:"),
        ("type: scoring\nscoring:\n  objective: min", ("x", ""), "lowest score"),
        (&modern_scoring, ("data/secret/test_group.yaml", "max_score: unbounded"), "`unbounded`"),
        (&modern_scoring, ("data/secret/test_group.yaml", "require_pass: secret/none"), "secret/none"),
        (MODERN, ("data/secret/1.yaml", "args: [fast]"), "`args`"),
        ("name: [", ("x", ""), "not valid YAML"),
        ("type:scoring", ("x", ""), "space after each colon"),
    ];
    for (manifest, file, fragment) in cases {
        assert_eq!(package(manifest, "+secret/1", &[file]).run("cogbox judge p s.qasm").says(2, fragment).stdout, "");
    }
    let sandbox = package("validation: custom\nvalidator_flags: its own", "+secret/1", &[]);
    assert_eq!(verdicts(&sandbox, "p s.qasm --compare tokens"), "accepted");
    sandbox.write("p/problem.toml", "compare = 'exact'");
    assert_eq!(verdicts(&sandbox, "p s.qasm"), "accepted");
}

#[test]
fn the_output_limit_is_honoured_and_the_time_limit_is_named() {
    let sandbox = package("limits:\n  output: 0.000001\n  time_limit: 2", "+secret/1", &[]);
    assert!(sandbox.run("cogbox judge p s.qasm").says(1, "`time_limit` is not used").stdout.contains("output_limit"));
    assert_eq!(verdicts(&sandbox, "p s.qasm --max-output 9"), "accepted");
}

#[test]
fn a_validator_gets_its_flags_and_gives_scores() {
    let manifest = "type: scoring\nvalidation: custom score\nvalidator_flags: 15";
    let sandbox = package(manifest, "+secret/1 -secret/2", &[("data/secret/testdata.yaml", "range: 0 40")]);
    sandbox.write("v.sh", "echo $4 > $3/score.txt; exit 42");
    assert_eq!(rows(&sandbox, "p s.qasm --checker 'sh v.sh'", "score max_score"), ["30|40"]);
    let sandbox = package(&format!("{MODERN}type: scoring"), "+secret/1 -secret/2", &[("output_validator/v", "")]);
    sandbox.write("v.sh", "echo 0.25 > $3/score_multiplier.txt; exit 42");
    assert_eq!(rows(&sandbox, "p s.qasm --checker 'sh v.sh'", "score max_score"), ["25|100"]);
}

#[test]
fn no_setting_of_a_package_is_lost_in_silence() {
    let sandbox = Sandbox::with(&[("p/data/secret/1.in", ""), ("p/data/secret/1.ans", "0.01")]);
    sandbox.write("a.qasm", "write A\nwriteln");
    let judge = |manifest: &str| {
        sandbox.write("p/problem.yaml", manifest);
        sandbox.run("cogbox judge p a.qasm")
    };
    for line_end in ["\n", "\u{2028}", "\u{b}", "\u{85}"] {
        judge(&format!("---\n# tolerant{line_end}validator_flags: float_tolerance 0.1\n---\n")).says(0, "");
    }
    judge("name: a\n---\nvalidator_flags: float_tolerance 0.1").says(2, "a second document").says(2, "problem.yaml:3");
    judge("limits:\n  output: 8\n  validator_flags: float_tolerance 0.1").says(1, "is indented under `limits`");
    judge(&format!("keywords:\n{}", "- a\n".repeat(300_000))).says(2, "the limit of 1024 KiB");
    judge(&format!("keywords: {}", "[".repeat(100))).says(2, "nested more than 64 deep");
    sandbox.write("p/data/secret/1.ans", "0\u{a0}");
    judge("name: a").says(1, "the answer has a non-breaking space");
    sandbox.write("p/data/secret/testdata.txt", "accept_score: 5");
    judge("name: a").says(1, "testdata.txt looks like settings").says(1, "has testdata.yaml");
}

#[test]
fn a_group_that_was_not_run_has_not_passed() {
    let manifest = format!("{MODERN}type: scoring");
    let cases = [
        ("-secret/g1/1 +secret/g2/1 +secret/g3/1", ["", "secret/g1", "secret/g2"], "0|100"),
        ("+secret/g1/1 +secret/g2/1 -secret/g3/1", ["secret/g2", "secret/g3", ""], "0|100"),
        ("+secret/g1/1 -secret/g2/1 +secret/g3/1", ["", "secret/g1", "secret/g1"], "70|100"),
        ("+secret/g1/1 +secret/g2/1 +secret/g3/1", ["", "secret/g1", "secret/g2"], "100|100"),
    ];
    for (tests, required, expected) in cases {
        let sandbox = package(&manifest, tests, &[]);
        for ((group, points), required) in [(1, 20), (2, 30), (3, 50)].into_iter().zip(required) {
            let settings = format!("max_score: {points}\nrequire_pass: [{required}]");
            sandbox.write(&format!("p/data/secret/g{group}/test_group.yaml"), settings);
        }
        assert_eq!(score(&sandbox), expected, "{tests} {required:?}");
    }
}

#[test]
fn constants_stand_in_settings_and_in_the_packages_own_submissions() {
    let constants = "constants:\n  most: 40\n  slack: {value: 0.5, tex: half}\n  last: writeln";
    let settings = "max_score: {{most}}\noutput_validator_args: [float_absolute_tolerance, '{{slack.value}}']";
    let program = "readln\nrwswap\n{{last}}";
    let files = [
        ("data/secret/test_group.yaml", settings),
        ("data/secret/1.ans", "0.4"),
        ("submissions/accepted/a.qasm", program),
    ];
    let sandbox = package(&format!("{MODERN}type: scoring\n{constants}"), "+secret/1", &files);
    assert_eq!(score(&sandbox), "40|40");
    sandbox.write("copy.qasm", program);
    assert_eq!(verdicts(&sandbox, "p copy.qasm p/submissions"), "invalid accepted");
    sandbox.write("p/data/secret/test_group.yaml", "max_score: {{least}}");
    sandbox.run("cogbox judge p s.qasm").says(2, "under `constants`");
    sandbox.write("p/problem.yaml", format!("{MODERN}constants:\n  long: {}", "a".repeat(10_000)));
    sandbox.write("p/data/secret/test_group.yaml", format!("hint: a{}", "{{long}}".repeat(200)));
    sandbox.run("cogbox judge p s.qasm").says(2, "constants add more than the limit of 1 MiB");
}

#[test]
fn full_feedback_says_which_tests_students_see() {
    let files = [
        ("data/sample/2.yaml", "full_feedback: false"),
        ("data/secret/a/test_group.yaml", "full_feedback: true"),
        ("data/secret/a/2.yaml", "full_feedback: false"),
        ("data/secret/b/2.yaml", "full_feedback: True"),
    ];
    let sandbox = package(MODERN, "-sample/1 -sample/2 -secret/a/1 -secret/a/2 -secret/b/1 -secret/b/2", &files);
    assert_eq!(test_rows(&sandbox, "p s.qasm --no-secrets", "input"), ["0\n", "null", "2\n", "null", "null", "5\n"]);
    sandbox.write("p/problem.toml", "[[groups]]\nname = 'a'\npoints = 1\nsecret = true");
    assert_eq!(test_rows(&sandbox, "p s.qasm --no-secrets", "input")[2], "null");
    sandbox.write("p/data/sample/2.yaml", "full_feedback: some");
    sandbox.run("cogbox judge p s.qasm").says(2, "must be true or false");
}
