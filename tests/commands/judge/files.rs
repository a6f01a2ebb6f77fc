//! Which files of a problem's folder are tests and settings.

use super::fixtures::*;
use crate::common::Sandbox;

#[test]
fn nothing_among_the_submissions_is_a_test() {
    let sandbox = problem("");
    for student in ["a", "b"] {
        sandbox.write(&format!("p/class/{student}/sum.qasm"), DOUBLE);
        sandbox.write(&format!("p/class/{student}/my.in"), "1");
        sandbox.write(&format!("p/class/{student}/my.out"), "7");
    }
    write_all(&sandbox, &[("p/class/c/my.in", "1"), ("p/class/c/my.ans", "7")]);
    for submissions in ["p/class", "--class p/class", "p/class/a", "p/class/a/sum.qasm", "./p/../p/class/"] {
        assert_eq!(test_rows(&sandbox, &format!("p {submissions}"), "name"), ["1", "deep/secret/10"], "{submissions}");
    }
    sandbox.run("cogbox judge p s").says(1, "p/class/a and p/class/b lie beside a program");
    sandbox.run("rm -r p/class/c; mkdir p/tests; cp p/1.* s/right.qasm p/tests").output();
    assert_eq!(test_rows(&sandbox, "p p", "name"), ["1", "deep/secret/10", "tests/1"]);
}

#[test]
fn spellings_that_can_mean_one_thing_are_read() {
    let names = [
        ("4.in.txt", "4.ans.txt"),
        ("5.IN", "5.out.TXT"),
        ("a/input1.txt", "a/output1.txt"),
        ("b/in/1.txt", "b/out/1.txt"),
        ("c/t1_input.txt", "c/t1_expected_output.txt"),
        ("d/1.input", "d/1.expected"),
    ];
    for settings in ["Problem.toml", "problem.toml.txt", "PROBLEM.TOML"] {
        let sandbox = Sandbox::with(&[("s.qasm", DOUBLE), (&format!("p/{settings}"), "max_steps = 5")]);
        for (number, (input, answer)) in names.iter().enumerate() {
            sandbox.write(&format!("p/{input}"), number.to_string());
            sandbox.write(&format!("p/{answer}"), (2 * number).to_string());
        }
        assert_eq!(rows(&sandbox, "p s.qasm --max-steps 6", "score max_score"), ["6|6"]);
        assert_eq!(sandbox.run("cogbox judge p s.qasm").says(1, "").stderr, "");
    }
    let sandbox = problem("");
    sandbox.run("touch p/Problem.toml p/problem.toml.txt; cogbox judge p s").says(2, "could each be problem.toml");
}

#[test]
fn a_file_that_looks_like_a_test_or_settings_is_used_or_named() {
    let sandbox = problem("limits = 'used.ini'\nload.MA = 'input9.txt'");
    let idle = "limits.ini Problem.toml problem.tml deep/problem.toml 1.out 7.out 1.in.bak 1.ans2 input2.txt 3.txt";
    sandbox.run(&format!("cd p; touch {idle} used.ini input9.txt README.md notes.txt test.qasm")).output();
    let warnings = sandbox.run("cogbox judge p s").says(0, "").stderr;
    let mut named: Vec<_> =
        warnings.lines().filter_map(|line| line.strip_prefix("warning: p/")?.split(' ').next()).collect();
    let mut idle: Vec<_> = idle.split(' ').collect();
    named.sort_unstable();
    idle.sort_unstable();
    assert_eq!(named, idle);
}

#[test]
fn secret_tests_stay_secret_however_they_are_reached() {
    for (folder, problem) in
        [("p/Secret", "p"), ("p/data/secret", "p/data/secret"), ("p/data/secret/a", "$PWD/p/data/secret/a")]
    {
        let sandbox = Sandbox::with(&[(&format!("{folder}/1.in"), "4321"), (&format!("{folder}/1.ans"), "8642")]);
        sandbox.write("s.qasm", ECHO);
        let shown = sandbox.run(&format!("cogbox judge {problem} s.qasm --no-secrets")).says(1, "").stdout;
        assert!(shown.contains("wrong_answer") && !shown.contains("4321") && !shown.contains("8642"), "{shown}");
    }
}

#[test]
fn a_link_among_the_submissions_is_not_followed() {
    let sandbox = problem("");
    sandbox.write("p/deep/secret/10.out", "hush");
    let links = "mkdir c; ln -s ../p/deep/secret/10.out c/a.qasm; ln -s ../s c/b; ln -s ../s/right.qasm c/c.qasm";
    sandbox.run(links).output();
    assert_eq!(verdicts(&sandbox, "p c"), "invalid invalid invalid");
    assert_eq!(verdicts(&sandbox, "p --class c"), "invalid missing invalid");
    for submissions in ["c", "c/a.qasm", "--class c", "c --format gradescope"] {
        let shown = sandbox.run(&format!("cogbox judge p {submissions} 2>&1")).stdout;
        assert!(shown.contains("is a symbolic link") && !shown.contains("hush"), "{shown}");
    }
}

#[test]
fn equal_answers_get_a_warning() {
    let sandbox = problem("");
    sandbox.run("echo 20 > p/1.ans; cogbox judge p s").says(1, "all 2 tests have the same answer");
}

#[test]
fn only_some_tests_can_be_judged() {
    let sandbox = problem("[[groups]]\nname = 'all'\npoints = 10\ntests = ['*']");
    sandbox.write("wrong.qasm", ADD_ONE);
    assert_eq!(rows(&sandbox, "p wrong.qasm --test 1", "verdict score max_score"), ["accepted|5|5"]);
    assert_eq!(test_rows(&sandbox, "p s --test secret", "name"), ["deep/secret/10"]);
    assert_eq!(test_rows(&sandbox, "p s --test '*p/*0' --test 1.in", "name"), ["1", "deep/secret/10"]);
    sandbox.run("cogbox judge p s --test 2").says(2, "names no test");
}

#[test]
fn thousands_of_groups_each_find_their_test() {
    let entry = |n| {
        format!(
            "[[tests]]\nname = 't{n}'\ninput = '{n}'\nanswer = '{}'\n[[groups]]\nname = 't{n}'\npoints = 2\n",
            n + n % 2 * n
        )
    };
    let sandbox = Sandbox::with(&[("p/problem.toml", &(1..=4000).map(entry).collect::<String>()), ("s.qasm", DOUBLE)]);
    assert_eq!(rows(&sandbox, "p s.qasm", "score max_score"), ["4000|8000"]);
}
