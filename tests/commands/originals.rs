//! `qasmint` and `turing`, which stand in for the original simulators' commands.

use crate::common::Sandbox;

#[test]
fn the_pipeline_from_the_description_sorts() {
    let sandbox = Sandbox::new().copy("examples/qasm");
    for sorter in ["bubblesort", "quicksort"] {
        let line =
            format!("cd examples/qasm; qasmint -f -p randgen.qasm | tee random.numbers | qasmint -f -p {sorter}.qasm");
        let sorted = sandbox.run(&line).output();
        let numbers = |text: &str| text.lines().map(|line| line.parse().unwrap()).collect::<Vec<u32>>();
        let mut expected = numbers(&sandbox.read("examples/qasm/random.numbers"));
        expected.sort();
        assert_eq!((numbers(&sorted), expected.len()), (expected, 1000));
    }
}

#[test]
fn qasmint_logs_and_exits_with_0_or_1() {
    let limits = "[stacks]\ninstances = 0";
    let sandbox =
        Sandbox::with(&[("source.qasm", "readln\npush SA A\nrwswap\nwriteln"), ("in", "hi"), ("l.ini", limits)]);
    let ran = sandbox.run("qasmint -i in -o out").says(0, "4 instructions").says(0, "finished in 5 steps");
    assert_eq!((&*ran.stdout, &*sandbox.read("out")), ("", "hi\n"));
    assert_eq!(sandbox.run("qasmint --filter").stderr, "");
    sandbox.run("qasmint -f --limits l.ini").says(1, "disabled");
    sandbox.run("qasmint -p missing").says(1, "cannot read missing");
    sandbox.run("qasmint --nonsense").says(1, "--nonsense");
}

#[test]
fn qasmint_profiles_and_traces_as_cogbox_does() {
    let sandbox = Sandbox::with(&[("source.qasm", "inc A\npop A SA")]);
    sandbox.run("cogbox run source.qasm --profile a.json --trace a.txt").says(1, "empty");
    sandbox.run("qasmint -f --profile b.json --trace b.txt").says(1, "empty");
    assert_eq!(sandbox.json("b.json")["steps"], 1);
    assert_eq!([sandbox.read("a.json"), sandbox.read("a.txt")], [sandbox.read("b.json"), sandbox.read("b.txt")]);
    sandbox.run("qasmint --trace source.qasm").says(1, "will not write");
}

#[test]
fn turing_takes_a_typographic_minus_from_the_keyboard() {
    let ran = Sandbox::new().feed("turing", "1005\n1104\n1105\n4300\n−0007\n99999\n−8\n");
    assert_eq!(ran.output(), "DATA ON LOCATION 4: -7\nDATA ON LOCATION 5: -8\n");
}

#[test]
fn turing_runs_a_file_and_dumps_in_any_order() {
    let sandbox = Sandbox::with(&[("p", "VAR 10 42\nPRINT 10\nLOAD 10\nHALT\n")]);
    for arguments in ["-f p -d", "-d -f p", "-f -d p", "--file p --dump", "p -d"] {
        let ran = sandbox.run(&format!("turing {arguments}"));
        assert_eq!(ran.stderr, "");
        insta::assert_snapshot!("turing-dump", ran.stdout.strip_prefix("DATA ON LOCATION 10: 42\n").unwrap());
    }
    sandbox.run("turing -f").says(2, "name of one file");
}

#[test]
fn turing_takes_programs_from_the_keyboard() {
    let typed = "1010\nten\n10000\n1110\n4300\n99999\n42\n1110\n4300\n99999\n-99999\n1110\n99999\n";
    let ran = Sandbox::new().feed("turing", typed).says(0, "01 ? `ten` is not a number").says(0, "01 ? `10000` is not");
    assert_eq!(ran.stdout, "DATA ON LOCATION 10: 42\nDATA ON LOCATION 10: 0\n");
}

#[test]
fn turing_with_compat_asks_for_a_value_at_entry() {
    let ran = Sandbox::new().feed("turing -b --compat", "1010\n42\n1110\n4300\n99999\n");
    assert_eq!(ran.output(), "DATA ON LOCATION 10: 42\n");
}

#[test]
fn turing_refuses_a_word_past_the_last_cell() {
    Sandbox::new().feed("turing", "0\n".repeat(101)).says(0, "all 100 cells are filled");
}
