//! `cogbox judge`.

mod bundles;
mod evidence;
mod exercises;
mod files;
mod fixtures;
mod gradebooks;
mod packages;
mod reports;
mod ungraded;

use serde_json::{Value, json};

use self::fixtures::{DOUBLE, problem, results, verdicts};
use crate::common::Sandbox;

#[test]
fn the_sample_problems_in_each_format() {
    let sandbox = Sandbox::new().copy("examples/problems");
    let judge =
        |arguments: &str| sandbox.run(&format!("cd examples/problems; cogbox judge {arguments}")).says(1, "").stdout;
    insta::assert_snapshot!("table", judge("sort sort/submissions"));
    let formats =
        ["json", "csv", "junit"].map(|format| judge(&format!("digit-sum digit-sum/submissions --format {format}")));
    insta::assert_snapshot!(
        "formats",
        formats.join("\n") + &judge("digit-sum digit-sum/submissions/two-digits.qm --format gradescope")
    );
}

#[test]
fn no_submission_stops_the_batch_and_no_setting_changes_a_verdict() {
    let sandbox = problem("max_steps = 100_000\nmax_memory = 500\nmax_output = 1000");
    let submissions = [
        ("a.qasm", "label Spin\njump Spin"),
        ("b.qasm", &format!("{DOUBLE}label Blank\nwriteln\njump Blank")),
        ("c.qasm", "label More\npush SA A\njump More"),
        ("d.docx", "PK\x03\x04"),
        ("e.qasm", ""),
        ("f.qasm", "pop A SA"),
        ("g.txt", "READ\nPEEK\nADD\nWRITE"),
        (".hidden", "junk"),
    ];
    submissions.iter().for_each(|(name, source)| sandbox.write(&format!("s/{name}"), source));
    sandbox.run("mkfifo s/h.qasm; ln -s nowhere s/i.qasm").output();
    let expected = "step_limit output_limit memory_limit invalid wrong_answer fault accepted invalid invalid accepted";
    assert_eq!(verdicts(&sandbox, "p s"), expected);
    let whole = results(&sandbox, "p s");
    assert_eq!(results(&sandbox, "p s --jobs 1 --engine native"), whole);
    let mut shards: Vec<Value> = (1..=3).flat_map(|part| results(&sandbox, &format!("p s --shard {part}/3"))).collect();
    shards.sort_by_key(|it| it["submission"].to_string());
    assert_eq!(shards, whole);
}

#[test]
fn an_empty_folder_is_named() {
    let sandbox = problem("");
    sandbox.write("class/first/answer.qasm", DOUBLE);
    let ran = sandbox.run("mkdir class/second class/.git class/__MACOSX; cogbox judge p class").says(0, "");
    assert_eq!(ran.stderr, "warning: class/second is empty, so it has no result\n");
}

#[test]
fn a_broken_problem_is_found_before_anything_runs() {
    let cases = [
        ("max_step = 5", "did you mean `max_steps`?"),
        ("max_steps = -1", "problem.toml:1:"),
        ("max_steps = '1000'", "in digits, without quotes"),
        ("disable = 'mul'", "put it in brackets"),
        ("[groups]\nname = 'all'", "double brackets"),
        ("[[tests]]\nanswer = 3", "put it in quotes"),
        ("[set]\nAA = 1", "problem.toml:2:"),
        ("machine = 'qsam'", "did you mean `qasm`?"),
        ("machine = 'qasm'\ndisable = ['mull']", "problem.toml:2:"),
        ("limits = 'none.ini'", "cannot read"),
        ("compare = 'fuzzy'", "case-blind"),
        ("compare = 'exact'\ntolerance = 0.1", "tolerance"),
        ("machine = 'qasm'\n[expect]\nAB = 1", "problem.toml:3:"),
        ("machine = 'queue'\n[set]\nPC = 300", "does not fit"),
        ("[[tests]]\ninput = '1'", "has no answer"),
        ("[[tests]]\nname = '1'\ninput = '1'\nanswer = '2'", "two tests called"),
        ("[[groups]]\nname = 'big'\npoints = 1", "names no test"),
        ("[[groups]]\nname = 'deep'\npoints = 1\n[[groups]]\nname = 'secret'\npoints = 1", "in two groups"),
    ];
    for (toml, fragment) in cases {
        assert_eq!(problem(toml).run("cogbox judge p s").says(2, fragment).stdout, "");
    }
    let sandbox = problem("");
    sandbox.run("mkdir empty; cogbox judge empty s").says(2, "has no tests");
    sandbox.run("cogbox judge p empty").says(2, "no submissions");
    sandbox.run("cogbox judge p s -o s/right.qasm").says(2, "");
    sandbox.run("cogbox judge p s -o p/1.ans").says(2, "will not write");
    sandbox
        .run("mv p/1.ans p/2.ans; cogbox judge p s")
        .says(2, "`1` has no answer")
        .says(2, "`2` has an answer but no input");
}

#[test]
fn options_serve_without_a_problem_file_and_win_over_one() {
    assert_eq!(verdicts(&problem(""), "p s --max-steps 5"), "step_limit");
    assert_eq!(verdicts(&problem(""), "p s --disable arithmetic"), "fault");
    assert_eq!(verdicts(&problem("max_steps = 5"), "p s --max-steps 6"), "accepted");
    let sandbox = problem("\u{feff}# für alle\r\ntolerance\u{a0}= 0.1\r\n");
    sandbox.write("p/1.ans", "2.1");
    assert_eq!([verdicts(&sandbox, "p s"), verdicts(&sandbox, "p s --compare tokens")], ["accepted", "wrong_answer"]);
}

#[test]
fn state_can_be_preloaded_and_expected() {
    let toml = "machine = 'qasm'\nlimits = 'l.ini'\n[set]\nN = -1\n[[tests]]\nload = { MA = [3, 4] }\nexpect = { A = 4, 'MB[1]' = -1, SA = [4] }\n\
        [[tests]]\nload.MA = 'cells.txt'\nexpect.A = 0.5";
    let files = [("p/problem.toml", toml), ("p/l.ini", "[memory]\nread_only_1 = true"), ("p/cells.txt", "0 0.5")];
    let sandbox = Sandbox::with(&files);
    let right = "load A MA@1\nstore MB@1 N\npush SA A\n";
    [("a", right), ("b", "load A MA"), ("c", "store MA A"), ("d", &format!("{right}push SA A"))]
        .iter()
        .for_each(|(name, it)| sandbox.write(&format!("s/{name}.qasm"), it));
    assert_eq!(verdicts(&sandbox, "p s"), "accepted wrong_answer fault wrong_answer");
    assert_eq!(results(&sandbox, "p s")[1]["tests"][0]["error"]["message"], "at the end A is 3, but should be 4");
}

#[test]
fn a_group_earns_all_or_nothing_unless_it_is_partial() {
    for (partial, score) in [(false, 0.0), (true, 5.0)] {
        let sandbox =
            problem(&format!("[[groups]]\nname = 'all'\npoints = 10\ntests = ['1', 'sec*']\npartial = {partial}"));
        sandbox.write("p/1.ans", "3");
        assert_eq!(results(&sandbox, "p s")[0]["score"], json!(score));
    }
}

#[test]
fn the_command_of_a_failure_reproduces_it() {
    let sandbox = problem("");
    sandbox.write("s/it's odd.qasm", "readln\nread A\nsub A A B\ndiv A A A");
    let failed = &results(&sandbox, "p s --set B=10")[0]["tests"][1];
    assert_eq!((&failed["verdict"], &failed["error"]["line"]), (&json!("fault"), &json!(4)));
    assert!(sandbox.feed(failed["reproduce"].as_str().unwrap(), "continue").output().contains("division by zero"));
}

#[test]
fn a_reference_solution_writes_the_answers() {
    let sandbox = problem("");
    sandbox.run("rm p/1.ans; echo terminate > bad.qasm; echo writeln > odd.qasm").output();
    sandbox.run("cogbox judge p --write-answers bad.qasm").says(2, "the test is 1");
    sandbox.run("cogbox judge p --write-answers odd.qasm").says(2, "disagrees with");
    let mute = "mkdir q; cp p/1.in q; echo write A > mute.qasm; cogbox judge q --write-answers mute.qasm";
    sandbox.run(mute).says(2, "prints nothing");
    sandbox.run("cogbox judge p --write-answers s/right.qasm").says(0, "wrote 1 answer");
    assert_eq!(sandbox.read("p/1.ans"), "2\n");
    sandbox.run("cogbox judge p --write-answers odd.qasm --force").says(0, "wrote 2 answers");
    assert_eq!(sandbox.read("p/deep/secret/10.out"), "\n");
}

#[test]
fn names_and_output_stay_text() {
    let sandbox = problem("");
    sandbox.write("=1+1<b>&\x1b[31m\n\".vn", "FUN .main\nPRINT '<script>\x1b[2J]]>\u{1}'");
    let judge = |format: &str| sandbox.run(&format!("cogbox judge p =* --format {format}")).says(1, "").stdout;
    for format in ["table", "json", "csv", "junit", "html", "gradescope"] {
        assert!(!judge(format).contains(|it: char| it.is_control() && it != '\n'), "{format}");
    }
    assert!(judge("csv").lines().nth(1).unwrap().starts_with("\"'=1+1"));
    assert!(!judge("html").contains("<script") && !judge("html").contains("<b>"));
    let xml = judge("junit");
    let document = roxmltree::Document::parse(&xml).unwrap();
    assert!(document.descendants().any(|node| node.attribute("message").is_some_and(|it| it.contains("<script>"))));
}

#[test]
fn the_extension_picks_the_format_unless_one_is_named() {
    let sandbox = problem("");
    sandbox.run("cogbox judge p s -o a.CSV && cogbox judge p s -o b.csv --format table").output();
    assert!(sandbox.read("a.CSV").starts_with("submission,") && sandbox.read("b.csv").starts_with("rank "));
}

#[test]
fn variables_can_be_expected_where_the_machine_is_named() {
    let sandbox = Sandbox::with(&[
        ("p/problem.toml", "machine = 'neumann'\n[[tests]]\nset.x = 2\nexpect.y = 4"),
        ("s/a.vn", "GLOB x\nFUN .main\nVAR y\nADD x x -> y\nCALL .quit -> x\nFUN .quit\nEXIT"),
        ("s/b.vn", "GLOB x\nFUN .main"),
    ]);
    assert_eq!(verdicts(&sandbox, "p s"), "accepted wrong_answer");
}
