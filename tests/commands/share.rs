//! `cogbox share`. The page's tests open what it writes.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use serde_json::Value;

use crate::common::Sandbox;

const PROBLEM: &str = r#"
machine = "queue"
reference = "solution.qm"
starter = "double.qm"
max_steps = "2x"
tests = [{ name = "open", input = "2", answer = "4" }, { name = "hidden", input = "77", answer = "154", secret = true }]
"#;
const SOLUTION: &str = "READ\nPUSH 2\nMUL\nWRITE";
const PAGE: &str = r#"<p><script id="handout" type="application/json"></script></p>"#;

fn course() -> Sandbox {
    Sandbox::with(&[
        ("p/problem.toml", PROBLEM),
        ("p/solution.qm", SOLUTION),
        ("p/double.qm", "READ"),
        ("p/statement.md", "# Twice\n</script><b>"),
        ("p/secret/1.in", "61"),
        ("p/secret/1.ans", "122"),
        ("cogbox.html", PAGE),
    ])
}

fn decoded(link: &str) -> Value {
    serde_json::from_slice(&URL_SAFE_NO_PAD.decode(link.trim().split_once("#share=").unwrap().1).unwrap()).unwrap()
}

#[test]
fn an_exercise_holds_no_secret_test_and_no_solution() {
    let stored = decoded(&course().run("cogbox share p").output());
    let exercise = &stored["exercise"];
    assert_eq!([&exercise["title"], &exercise["fileName"], &stored["source"]], ["Twice", "double.qm", "READ"]);
    assert_eq!(exercise["secretTests"], 2);
    assert_eq!(exercise["tests"]["problem"]["tests"][0]["maxSteps"], 8);
    for secret in ["hidden", "77", "154", "61", "122", "MUL", "solution"] {
        assert!(!stored.to_string().contains(secret), "{secret} in {stored}");
    }
}

#[test]
fn a_handout_holds_what_the_link_does_and_nothing_can_end_its_element() {
    let sandbox = course();
    sandbox
        .run("cogbox share p --page cogbox.html -o first.html && cogbox share p --page first.html -o h.html")
        .output();
    let page = sandbox.read("h.html");
    let json = page.split_once("json\">").unwrap().1.strip_suffix("</script></p>").unwrap();
    assert!(!json.contains('<'));
    assert_eq!(serde_json::from_str::<Value>(json).unwrap(), decoded(&sandbox.run("cogbox share p").output()));
}

#[test]
fn a_program_is_shared_in_the_first_format_unless_it_has_a_machine_of_its_own() {
    let own = "version = 1\nname = 'mine'\nextends = 'lmc'\n";
    let sandbox = Sandbox::with(&[("a.lmc", "INP\nOUT\nHLT"), ("in.txt", "7"), ("mine.toml", own)]);
    let link = sandbox.run("cogbox share a.lmc -i in.txt --url https://example.org/cogbox.html").output();
    assert!(link.starts_with("https://example.org/cogbox.html#share="));
    let stored = decoded(&link);
    assert_eq!([&stored["machine"], &stored["input"]], ["lmc", "7"]);
    assert_eq!(stored["version"], 1);
    let stored = decoded(&sandbox.run("cogbox share a.lmc -m mine.toml").output());
    assert_eq!(stored["description"], own);
    assert_eq!(stored["version"], 2);
}

#[test]
fn what_cannot_be_shared_is_refused_with_the_cause() {
    let sandbox = course();
    sandbox.run("cogbox share p -o h.html").says(2, "add --page");
    sandbox.run("cogbox share p --page p/statement.md -o h.html").says(2, "not the workbench's single page");
    sandbox.run("cogbox share p --page cogbox.html -o cogbox.html").says(2, "cogbox.html");
    assert_eq!(sandbox.read("cogbox.html"), PAGE);
    sandbox.run("cogbox share p --url example.org").says(2, "must start with");
    sandbox.write("p/double.qm", SOLUTION);
    sandbox.run("cogbox share p").says(2, "the starter is the reference solution");
    sandbox.write("p/double.qm", format!("{SOLUTION}\n# mine"));
    sandbox.run("cogbox share p").says(0, "the starter passes every test");
    sandbox.write("p/large.in", "1 ".repeat(500_000));
    sandbox.write("p/large.ans", "2");
    sandbox.run("cogbox share p").says(2, "make the large tests secret");
    sandbox.write("q/problem.toml", "tests = [{ answer = '1' }]");
    sandbox.run("cogbox share q").says(2, "does not say which machine");
    sandbox.write("q/problem.toml", "statement = 'lost.md'\ntests = [{ answer = '1' }]");
    sandbox.run("cogbox share q").says(2, "lost.md");
}

#[test]
fn a_title_is_the_heading_that_a_statement_starts_with() {
    let sandbox = course();
    for (statement, title) in
        [("## Lab 1 ##\nText", "Lab 1"), ("\n*Lab* 2\n===", "*Lab* 2"), ("Read.\n# Input", "p"), ("#\n", "p")]
    {
        sandbox.write("p/statement.md", statement);
        assert_eq!(decoded(&sandbox.run("cogbox share p").output())["exercise"]["title"], title);
    }
}

#[test]
fn pictures_are_built_in_and_each_that_is_not_is_named() {
    let sandbox = course();
    sandbox.write("p/a b.gif", "GIF89a");
    sandbox.write("p/statement.md", "![](a%20b.gif)\n\n    ![in code](lost.png)");
    let stored = decoded(&sandbox.run("cogbox share p").output());
    assert_eq!(stored["exercise"]["pictures"], serde_json::json!({"a%20b.gif": "data:image/gif;base64,R0lGODlh"}));
    assert_eq!(stored["version"], 3);

    sandbox.write("p/huge.gif", "GIF89a".repeat(400_000));
    for (statement, reason) in [
        ("![](lost.png)", "there is no file `lost.png`"),
        ("![](solution.qm)", "`solution.qm` is no PNG"),
        ("![](https://example.org/a.png)", "loads nothing from the network"),
        ("<img src='a b.gif'>", "HTML is shown as text"),
        ("[the ISA](isa.pdf)", "students cannot follow this link"),
        ("<!-- it is 42 -->", "students will see this comment"),
        ("![](huge.gif)", "may take 2 MiB together"),
    ] {
        sandbox.write("p/statement.md", statement);
        sandbox.run("cogbox share p -o link.txt").says(0, reason);
        assert_eq!(decoded(&sandbox.read("link.txt"))["exercise"]["pictures"], Value::Null);
    }
    sandbox.write("p/huge.gif", "GIF89a".repeat(300_000));
    sandbox.run("cogbox share p").says(2, "too long for a browser");
    sandbox.run("cogbox share p --page cogbox.html -o h.html").output();
}

#[test]
fn a_machine_is_shared_with_the_files_that_it_extends() {
    let base = "version = 1\nname = 'base'\nextends = 'lmc'\n";
    let sandbox = Sandbox::with(&[
        ("p/problem.toml", "machine = 'own.toml'\nstatement = 's.md'\ntests = [{ answer = '1' }]"),
        ("p/s.md", "Print 1."),
        ("p/own.toml", "version = 1\nname = 'own'\nextends = 'lib/base.toml'\n"),
        ("p/lib/base.toml", base),
    ]);
    let stored = decoded(&sandbox.run("cogbox share p 2>&1").output());
    assert_eq!(stored["parents"], serde_json::json!([{"name": "base.toml", "text": base}]));
    assert_eq!(stored["version"], 3);
    assert!(sandbox.run("cogbox share p 2>&1").output().starts_with("http"), "it has a warning");
}
