//! What the formats and the feedback show, and what they hide.

use serde_json::{Value, json};

use super::fixtures::*;
use crate::common::Sandbox;

const FORMATS: [&str; 7] = ["table", "json", "csv", "tsv", "junit", "html", "gradescope"];

fn gradescope(sandbox: &Sandbox, submission: &str) -> Value {
    sandbox.run(&format!("cogbox judge p {submission} --format gradescope -o results.json"));
    sandbox.json("results.json")
}

/// A class in which `echo` fails both tests with their inputs, and `crash` faults.
fn leaky_class() -> Sandbox {
    let sandbox =
        class(&[("echo.qasm", ECHO), ("echo2.qasm", ECHO), ("crash.qasm", "readln\npop A SA # <b>"), ("none.pdf", "")]);
    let tests =
        [("p/1.in", "1357"), ("p/1.ans", "2714"), ("p/deep/secret/10.in", "44441"), ("p/deep/secret/10.out", "88882")];
    write_all(&sandbox, &tests);
    sandbox
}

#[test]
fn feedback_shows_visible_failures_and_no_secrets() {
    let sandbox = leaky_class();
    sandbox.run("cogbox judge p --class class.zip --feedback out/pages").says(1, "wrote 4 pages");
    let [echo, crash, none] = ["echo", "crash", "none"].map(|name| sandbox.read(&format!("out/pages/{name}.html")));
    let sides = "<h4>Input</h4><pre>1357\n</pre></div><div><h4>Expected output</h4><pre><mark>2714</mark>\n</pre></div>\
        <div><h4>Actual output</h4><pre><mark>1357</mark>";
    assert!(echo.contains(sides) && echo.contains("Score: 0 / 2"), "{echo}");
    assert!(!echo.contains("44441") && !echo.contains("88882") && !echo.contains("crash"));
    assert_eq!(crash.matches("2 | pop A SA").count(), 1);
    assert!(!crash.contains("<b>") && none.contains("handed in only none.pdf"));
    sandbox
        .run("rm class/echo2.qasm; cogbox judge p --class class --feedback out/pages")
        .says(1, "not from this run: echo2.html");
    sandbox.run("cogbox judge p --class class --feedback class").says(2, "will not write");
}

#[test]
fn every_student_has_a_page_of_their_own() {
    let sandbox = class(&[("a b.qasm", DOUBLE), ("A-B.qasm", ECHO), ("+.qasm", DOUBLE)]);
    let names = sandbox.run("cogbox judge p --class class.zip --feedback pages > results; LC_ALL=C ls pages").stdout;
    assert_eq!(names, "A-B_2.html\na-b.html\nstudent.html\n");
}

#[test]
fn no_page_is_named_as_a_device_of_windows() {
    let files = ["Aux.qasm", "COM1.qasm", "com10.qasm", "lpt².qasm", "what?: <*>.qasm"].map(|name| (name, DOUBLE));
    let names = class(&files).run("cogbox judge p --class class.zip --feedback pages > results; LC_ALL=C ls pages");
    assert_eq!(names.stdout, "com10.html\nstudentAux.html\nstudentCOM1.html\nstudentlpt².html\nwhat.html\n");
}

#[test]
fn every_format_has_each_student_and_can_hide_the_secrets() {
    let sandbox = leaky_class();
    sandbox.run("echo 1357 > p/1.ans").output();
    for format in FORMATS {
        let judge =
            |option: &str| sandbox.run(&format!("cogbox judge p --class class --format {format} {option}")).stdout;
        let hidden = judge("--no-secrets");
        assert!(judge("").contains("88882") && !hidden.contains("88882") && !hidden.contains("44441"), "{format}");
        assert!(hidden.contains("echo2") && hidden.contains("handed in only none.pdf"), "{format}");
    }
    let secret = &results(&sandbox, "p --class class --no-secrets")[1]["tests"][1];
    assert_eq!(cells(secret, "verdict steps error input reproduce"), "wrong_answer|0|null|null|null");
}

#[test]
fn the_teachers_page_sums_up_the_class() {
    let page = leaky_class().run("cogbox judge p --class class.zip --format html").says(1, "nobody passes").stdout;
    for part in ["Everybody fails the test 1.", "<td>0 of 3</td>", "2 × wrong_answer</b> in 1", "<li><mark>pop A SA #"]
    {
        assert!(page.contains(part), "{part}");
    }
}

#[test]
fn warnings_and_the_input_are_shown() {
    let sandbox = problem("disable = ['mul']");
    write_all(&sandbox, &[("p/1.in", "1357"), ("odd.qasm", &format!("{ECHO}jump End\nmul A A A\nlabel End"))]);
    for format in FORMATS {
        let shown = sandbox.run(&format!("cogbox judge p odd.qasm --format {format}")).stdout;
        assert!(shown.contains("`mul` is disabled"), "{format}: {shown}");
    }
    assert!(sandbox.run("cogbox judge p odd.qasm").stdout.contains("\n  input: 1357\n"));
    assert_eq!(test_rows(&sandbox, "p odd.qasm", "input"), ["1357\n", "null"]);
}

#[test]
fn steps_break_ties_only_among_the_accepted() {
    let sandbox = problem("[[groups]]\nname = 'all'\npoints = 1\ntests = ['*']");
    write_all(&sandbox, &[("s/slow.qasm", &format!("inc B\n{DOUBLE}")), ("s/half.qasm", ADD_ONE)]);
    write_all(&sandbox, &[("s/echo.qasm", ECHO), ("s/empty.qasm", ""), ("s/broken.qasm", "ad")]);
    let table = sandbox.run("cogbox judge p s").stdout;
    let ranks: Vec<String> =
        table.lines().skip(1).take(6).map(|line| line.split_whitespace().take(2).collect()).collect();
    assert_eq!(
        ranks,
        ["1s/right.qasm", "2s/slow.qasm", "3s/half.qasm", "4s/echo.qasm", "4s/empty.qasm", "6s/broken.qasm"]
    );
}

#[test]
fn spreadsheets_get_what_the_extension_says_and_no_formula() {
    let sandbox = problem("");
    sandbox.write("s/a;=1+1; \"@b.qasm", DOUBLE);
    sandbox.run("cogbox judge p s -o a.tsv && cogbox judge p s -o a.csv").output();
    assert!(sandbox.read("a.tsv").starts_with("submission\tverdict\t"));
    assert!(sandbox.read("a.csv").contains("s/a;'=1+1;' \"\"@b.qasm"));
    sandbox.run("cogbox judge p s -o a.xlsx").says(2, "does not write .xlsx");
}

#[test]
fn gradescope_always_gets_its_file() {
    let sandbox = problem("");
    write_all(&sandbox, &[("s/README.txt", "Read this first."), ("notes/report.pdf", "")]);
    sandbox.run("mkdir empty").output();
    assert_eq!(cells(&gradescope(&sandbox, "s"), "score output"), "2|");
    assert_eq!(cells(&gradescope(&sandbox, "empty"), "score output"), "0|handed in nothing");
    assert_eq!(cells(&gradescope(&sandbox, "notes"), "score output"), "0|handed in only notes/report.pdf");
    sandbox.write("p/problem.toml", "answer = 'hush'");
    let broken = gradescope(&sandbox, "s").to_string();
    assert!(broken.contains("this is not a grade") && !broken.contains("hush"));
}

#[test]
fn gradescope_shows_nothing_of_a_secret_test_before_it_is_published() {
    let sandbox = problem("[[groups]]\nname = 'all'\npoints = 1\ntests = ['*']\n[[tests]]\ninput = '1'\nanswer = '2'");
    sandbox.write("half.qasm", ADD_ONE);
    let [right, half] = ["s", "half.qasm"].map(|submission| gradescope(&sandbox, submission));
    let seen = |results: &Value| {
        let tests = results["tests"].as_array().unwrap().iter().filter(|test| test["visibility"] == "visible");
        json!([tests.collect::<Vec<_>>(), results["leaderboard"], results["output"], results["visibility"]])
    };
    assert_eq!(seen(&right), seen(&half));
    assert_eq!([&right, &half].map(|it| cells(it, "score visibility")), ["1|after_published", "0|after_published"]);
    let tests: Vec<_> =
        right["tests"].as_array().unwrap().iter().map(|it| cells(it, "score max_score visibility")).collect();
    assert_eq!(tests, ["0|0|visible", "0.34|0.34|after_published", "0|0|visible", "0.66|0.66|after_published"]);
}

#[test]
fn the_autograders_scripts_work() {
    let sandbox = problem("").copy("examples/gradescope");
    let build = "mv examples/gradescope source; mv p source/problem; mv s submission; cp source/run_autograder .";
    sandbox.run(build).output();
    sandbox.run("bash source/setup.sh").says(1, "cogbox");
    sandbox.run("bash run_autograder").says(0, "");
    assert!(sandbox.json("results/results.json")["output"].as_str().unwrap().contains("not a grade"));
    sandbox.run("ln -s \"$(command -v cogbox)\" source/cogbox; bash source/setup.sh && bash run_autograder").output();
    assert_eq!(sandbox.json("results/results.json")["score"], json!(2.0));
    sandbox.run("rm source/problem/1.ans; bash source/setup.sh").says(1, "has no answer");
}

/// It needs Chromium, which `.ci/run` installs.
#[test]
fn the_teachers_page_sorts_and_filters_in_a_browser() {
    let sandbox = class(&[("a.qasm", ECHO), ("b10.qasm", DOUBLE), ("b9.qasm", ADD_ONE)]);
    if sandbox.run("command -v chromium").code != 0 {
        return assert!(std::env::var_os("COGBOX_REQUIRE_PAGE").is_none(), "Chromium is not installed");
    }
    let user = "<script>const seen = [];\
        const look = () => seen.push([...grades.tBodies].filter((row) => !row.hidden).map((row) => row.rows[0].cells[1].textContent));\
        const click = (column) => { grades.tHead.rows[0].cells[column].click(); look(); };\
        const type = (field, text) => { field.value = text; field.dispatchEvent(new Event('input')); look(); };\
        look(); click(1); click(1); click(6); type(search, 'B'); type(verdict, 'wrong_answer');\
        document.title = seen.join(' ');</script>";
    sandbox.write("page.html", sandbox.run("cogbox judge p --class class --format html").stdout + user);
    let browser = "chromium --headless --no-sandbox --disable-background-networking --user-data-dir=profile";
    let page = sandbox.run(&format!("{browser} --dump-dom \"file://$PWD/page.html\"")).output();
    let title = page.lines().find(|line| line.starts_with("<title>"));
    assert_eq!(title, Some("<title>b10,b9,a a,b9,b10 b10,b9,a a,b9,b10 b9,b10 b9</title>"));
}

#[test]
fn the_limit_on_output_tells_nothing_of_a_secret_answer() {
    let sandbox = problem("");
    sandbox.write("flood.qasm", "label More\nwrite A\nwriteln\njump More");
    let seen = || {
        let handout = sandbox.run("cogbox share p --machine qasm --url https://example.org/").output();
        (handout, sandbox.run("cogbox judge p flood.qasm --no-secrets --format json").stdout)
    };
    let before = seen();
    sandbox.write("p/deep/secret/10.out", "0\n".repeat(600_000));
    assert_eq!(seen(), before);
    sandbox.write("long.qasm", "set B 600000\nlabel More\nwrite A\nwriteln\ndec B\ncopy z B\ncondjmp More");
    assert_eq!(test_rows(&sandbox, "p long.qasm", "verdict"), ["output_limit", "accepted"]);
}

#[test]
fn shards_write_the_pages_that_one_run_would() {
    let sandbox = class(&[("Ann Lee.qasm", DOUBLE), ("Ann-Lee.qasm", ECHO), ("Bob.qasm", ADD_ONE)]);
    sandbox.run("cogbox judge p --class class.zip --feedback whole");
    for part in 1..=2 {
        let ran = sandbox.run(&format!("cogbox judge p --class class.zip --feedback parts --shard {part}/2"));
        assert!(!ran.stderr.contains("not from this run"), "{ran:?}");
    }
    assert_eq!(sandbox.run("diff -r whole parts && ls -A parts | wc -l").output().trim(), "3");
}

#[test]
fn nothing_for_the_teacher_is_written_among_the_pages() {
    let sandbox = leaky_class();
    sandbox.write("roster.csv", "Name,Score\necho,\n");
    let judge = |options: &str| sandbox.run(&format!("cogbox judge p --class class.zip --feedback pages {options}"));
    judge("-o pages/results.html").says(2, "among the pages to hand out");
    sandbox.run("mkdir -p pages/deep; ln -s pages other; ln -s pages/new.csv link.csv").output();
    let inside =
        ["-o ./pages/deep/a.csv", "-o other/a.csv", "-o link.csv", "--roster roster.csv --gradebook pages/a.csv"];
    for options in inside {
        judge(options).says(2, "among the pages to hand out");
    }
    assert_eq!(sandbox.run("ls -A pages").output(), "deep\n");
    judge("> pages/results.txt").says(2, "among the pages to hand out");
    judge("-o pages.html").says(1, "wrote 4 pages");
    judge("--checker false").says(2, "the checker failed");
    assert_eq!(sandbox.run("ls -A pages | wc -l").output().trim(), "6");
}
