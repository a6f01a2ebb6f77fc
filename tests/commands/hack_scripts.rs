//! The test scripts of Nand to Tetris, as problems.

use crate::common::Sandbox;

const DOUBLE: &str = "@R0\nD=M\nD=D+M\n@R1\nM=D\n(END)\n@END\n0;JMP\n";
const SCRIPT: &str = "load Double.hack, output-file Double.out, /* two\nlines */ compare-to Double.cmp,
    output-list RAM[0]%D1.6.1 RAM[1]%X1.4.1 time%S1.2.0 D;
    set RAM[0] 3, repeat 20 { ticktock; } output; echo \"no; // end\";
    set PC 0, set RAM[0] %XFFFF, while time<>31 { ticktock, } output!";
const EXPECTED: &str = "| RAM[0] |RAM[1]|tim| D |\n|      3 | 0006 | 20| * |\r\n|     -1 | fffe | 31| 0 | \nleft over";

fn sandbox() -> Sandbox {
    Sandbox::with(&[("Double.tst", SCRIPT), ("Double.cmp", EXPECTED), ("Double.asm", DOUBLE)])
}

#[test]
fn a_script_judges_the_program_that_it_loads_or_an_image_or_a_class() {
    let sandbox = sandbox();
    sandbox.run("cogbox judge Double.tst").output();
    sandbox.run("cogbox asm Double.asm -o other.hack && cogbox judge Double.tst other.hack").output();
    sandbox.run("cogbox judge Double.tst --max-steps 31").output();
    assert!(sandbox.run("cogbox judge Double.tst --max-steps 30").stdout.contains("step_limit"));
    sandbox.write("class/one/Double.asm", DOUBLE);
    sandbox.write("class/one/Double.tst", SCRIPT);
    sandbox.write("class/two/Double.asm", "@32767\nA=A+1\n0;JMP");
    let rows = sandbox.run("cogbox judge Double.tst --class class --format csv").stdout;
    let verdict = |student: &str, verdict: &str| rows.lines().any(|row| row.contains(student) && row.contains(verdict));
    assert!(verdict("one", "accepted") && verdict("two", "fault") && rows.lines().count() == 3, "{rows}");
}

#[test]
fn a_failure_names_its_cell_and_opens_in_the_debugger() {
    let sandbox = sandbox();
    sandbox.write("six.asm", "@6\nD=A\n@R1\nM=D\n");
    let said = sandbox.run("cogbox judge Double.tst six.asm").says(1, "").stdout;
    assert!(said.contains("row 3, column RAM[1]: expected fffe, got 0006"), "{said}");
    let command = said.lines().find_map(|line| line.trim().strip_prefix("to see it: ")).unwrap();
    let session = sandbox.feed(command, "print R0\nprint R1\ncontinue").output();
    assert!(session.contains("R0 = -1") && session.contains("R1 = 6") && session.contains("halted"), "{session}");
}

#[test]
fn a_script_that_cannot_be_judged_is_refused_with_its_first_cause() {
    let cases = [
        ("OneVME.tst", "tick; repeat 2 { vmstep; }", "VM emulator", "use One.tst"),
        ("a.tst", "load, output;", "VM emulator", "a.tst:1:1"),
        ("a.tst", "bogus;\nload And.hdl, output;", "hardware simulator", "a.tst:2:1"),
        ("Fill.tst", "load Fill.asm; repeat { ticktock; }", "interactive", "FillAutomatic.tst"),
        ("a.tst", "ticktock;", "interactive", "no `output`"),
        ("a.tst", "output-list A; set ROM[0] 1; output;", "cannot be set", "a.tst:1:20"),
        ("a.tst", "output-list A; while A < 1 { output; }", "must have a `ticktock`", "a.tst:1:16"),
        ("a.tst", "output-list A; repeat 2 { repeat 2 { output; } }", "nested", "a.tst:1:27"),
        ("a.tst", "output-list RAM[24577]; output;", "is no variable", "RAM[24576]"),
        ("a.tst", "output;", "needs an `output-list`", "a.tst:1:1"),
        ("a.tst", "output-list A; output;", "a.cmp, is not there", "beside the script"),
    ];
    for (name, script, cause, detail) in cases {
        let sandbox = Sandbox::with(&[(name, script), ("p.asm", DOUBLE)]);
        sandbox.run(&format!("cogbox judge {name} p.asm")).says(2, cause).says(2, detail);
    }
}

#[test]
fn a_table_reads_the_same_however_it_is_saved_or_named() {
    let sandbox = sandbox();
    sandbox.write("six.asm", "@6\nD=A\n@R1\nM=D\n");
    for table in [
        EXPECTED.replace(' ', "\u{a0}").replace('|', "|\u{200b}"),
        EXPECTED.replace("|     -1", "|     \u{2013}1"),
        EXPECTED.replace("| RAM[0] |RAM[1]|tim| D |", "\t| RAM[0] |RAM[1]|tim| D |"),
        EXPECTED.replace("|      3 |", " |\t3 |"),
        format!("\u{feff}\u{feff}\n{}", EXPECTED.replace('\n', "\r\r\n")),
    ] {
        sandbox.write("Double.cmp", &table);
        assert_eq!(sandbox.run("cogbox judge Double.tst").says(0, "").stderr, "", "{table}");
        sandbox.run("cogbox judge Double.tst six.asm").says(1, "");
    }
    sandbox.run("mv Double.cmp DOUBLE.CMP.txt; mv Double.asm Double.ASM; mv Double.tst Double.tst.txt").output();
    sandbox.run("cogbox judge Double.tst.txt").output();
}

#[test]
fn a_table_that_does_not_fit_its_script_is_pointed_out() {
    let sandbox = sandbox();
    for (table, code, warning) in [
        (EXPECTED.replace("|      3 |", "| 3 |"), 1, "no program can pass: row 2 of Double.cmp is"),
        (EXPECTED.replace("tim", "tom"), 1, "no program can pass: row 1 of Double.cmp is"),
        (String::new(), 1, "no program can pass: Double.cmp has no row 1"),
        (EXPECTED.replace("left over", "|      1 | 0002 | 40| 0 |"), 0, "ends with 1 row of Double.cmp not compared"),
    ] {
        sandbox.write("Double.cmp", table);
        sandbox.run("cogbox judge Double.tst").says(code, warning);
    }
}
