//! Work that the judge cannot grade gets no grade, and costs nobody else theirs.

use super::fixtures::*;
use crate::common::Sandbox;

const ENDLESS: &str = "label Again\njump Again";
const IMPATIENT: &str = "--max-steps 1000000000000000 --give-up-after 1";

/// The cells of the roster `a`, `b`, `c` and so on.
fn gradebook(sandbox: &Sandbox, count: usize, options: &str) -> String {
    let rows: String = ('a'..='z').take(count).map(|name| format!("{name},\n")).collect();
    sandbox.write("roster.csv", format!("Name,Score\n{rows}"));
    sandbox.run(&format!("cogbox judge p --class class.zip --roster roster.csv --gradebook out.csv {options}"));
    sandbox.read("out.csv").lines().skip(1).collect::<Vec<_>>().join(" ")
}

/// A zip of one file, whose headers name another method of compression.
fn zipped_by(method: u8, name: &str, content: &str) -> Vec<u8> {
    let mut bytes = zipped(&[(name, content)]);
    let directory = bytes.windows(4).position(|window| window == b"PK\x01\x02").unwrap();
    bytes[8] = method;
    bytes[directory + 10] = method;
    bytes
}

#[test]
fn a_program_that_takes_too_long_is_ungraded_in_every_format() {
    let sandbox = class(&[
        ("a.qasm", ENDLESS),
        ("b/1.qasm", ENDLESS),
        ("b/2.qasm", ADD_ONE),
        ("c/1.qasm", ENDLESS),
        ("c/2.qasm", DOUBLE),
        ("d.qasm", ECHO),
    ]);
    let class = format!("p --class class.zip {IMPATIENT}");
    assert_eq!(
        rows(&sandbox, &class, "verdict score"),
        ["ungraded|null", "ungraded|null", "accepted|2", "wrong_answer|0"]
    );
    assert_eq!(gradebook(&sandbox, 4, IMPATIENT), "a, b, c,2 d,0");
    let shown = |options: &str| {
        let ran = sandbox.run(&format!("cogbox judge p class/a.qasm {IMPATIENT} {options}"));
        ran.says(1, "a.qasm is ungraded: cogbox gave up on the program after 1 s").says(1, "--give-up-after").stdout
    };
    assert!(shown("--format csv").contains("class/a.qasm,ungraded,,2,"));
    assert!(shown("--format junit").contains("<error message=\"cogbox gave up"));
    assert!(shown("--format gradescope").contains("This is not a grade"));
    assert!(!shown("--format html --feedback pages").contains("0 / 2"));
    assert!(sandbox.read("pages/class-a-qasm.html").contains("<h2>Not graded</h2>"));
    assert!(shown("--checker false").contains("ungraded"));
}

#[test]
fn a_script_can_be_given_up_too() {
    let sandbox = Sandbox::with(&[
        ("T.tst", "load T.asm, compare-to T.cmp, output-list RAM[0]%D1.6.1; while RAM[0] = 0 { ticktock; } output;"),
        ("T.cmp", "| RAM[0] |\n|      1 |\n"),
        ("T.asm", "@0\n0;JMP"),
    ]);
    assert_eq!(verdicts(&sandbox, &format!("T.tst {IMPATIENT}")), "ungraded");
}

#[test]
fn a_file_that_cannot_be_read_earns_no_zero() {
    let unknown_method = zipped_by(14, "sum.qasm", DOUBLE);
    let files = [
        ("a.qasm", DOUBLE.into()),
        ("b.zip", unknown_method.clone()),
        ("c.zip", zipped_by(9, "sum.qasm", DOUBLE)),
        ("d.rar", b"Rar!".to_vec()),
        ("e/half.qasm", ADD_ONE.into()),
        ("e/rest.zip", b"PK".to_vec()),
        ("f/right.qasm", DOUBLE.into()),
        ("f/rest.zip", unknown_method),
        ("g.pdf", b"%PDF-".to_vec()),
        ("h.zip", zipped(&[(".sum.qasm", DOUBLE)])),
    ];
    let mut bundle = zipped(&files);
    // The download is damaged where the first student's file lies.
    bundle[40] ^= 0xff;
    let sandbox = problem("");
    sandbox.write("class.zip", bundle);
    let expected = "ungraded ungraded accepted missing wrong_answer accepted missing missing";
    assert_eq!(verdicts(&sandbox, "p --class class.zip"), expected);
    assert_eq!(gradebook(&sandbox, 8, "--feedback pages"), "a, b, c,2 d, e, f,2 g,0 h,");
    let has_score = ["d", "e", "f", "g"].map(|name| sandbox.read(&format!("pages/{name}.html")).contains("Score:"));
    assert_eq!(has_score, [false, false, true, true]);
}

#[test]
fn an_unreadable_last_attempt_is_not_replaced_by_an_earlier_one() {
    let sandbox = class(&[
        ("Lab_a_attempt_2026-01-30-10-00-00_sum.qasm", DOUBLE),
        ("Lab_a_attempt_2026-01-31-10-00-00_sum.zip", "PK"),
        ("Lab_b_attempt_2026-01-30-10-00-00_sum.zip", "PK"),
        ("Lab_b_attempt_2026-01-31-10-00-00_sum.qasm", ADD_ONE),
        ("Lab_c_attempt_2026-01-30-10-00-00_sum.qasm", ADD_ONE),
        ("Lab_c_attempt_2026-01-31-10-00-00.txt", "Name: C (c)\n\nSubmission Field:\nreadln"),
    ]);
    assert_eq!(gradebook(&sandbox, 3, ""), "a, b,1 c,");
    assert_eq!(gradebook(&sandbox, 3, "--attempt best"), "a,2 b, c,");
}
