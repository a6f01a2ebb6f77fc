//! `cogbox debug`, with its commands piped in.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use crate::common::Sandbox;

fn transcript(arguments: &str, commands: &str) -> String {
    let sandbox = Sandbox::new().copy("examples");
    sandbox.run("echo 3 2 > input; cogbox asm examples/qc32/squares.qc").output();
    sandbox.feed(&format!("cogbox debug examples/{arguments} 2>&1"), commands.replace(';', "\n")).output()
}

#[test]
fn transcripts() {
    let sessions = [
        (
            "qasm",
            "qasm/primes.qasm --set B=-2",
            "back;b Cross if P > 2;c;p P;p B;p/x B;p B signed;watch MA[9];b;d 1;c;why i;stpe;d 7;finish;l 3;restart;q;s",
        ),
        ("neumann", "neumann/power.vn -i input", "s 3;b 6;c;where;p base;p x;si;bi;finish;n;why result;state;c;output"),
        ("queue", "queue/gcd.qm", "s 3;12;8;back 3;s 3;why Q[1];why PC;goto 99"),
        ("image", "qc32/squares.qcb -i input", "b 3;b *5;c;p sp;rc"),
        ("turing", "turing/table-sum.tl", "w memory[5];c;si;p acc;help why"),
    ];
    for (name, arguments, commands) in sessions {
        insta::assert_snapshot!(name, transcript(arguments, commands));
    }
}

#[test]
fn the_breakpoint_instruction_stops_unless_it_is_disabled() {
    let sandbox = Sandbox::with(&[("p.qasm", "breakpoint\ninc A")]);
    assert!(sandbox.feed("cogbox debug p.qasm", "c").output().contains("`breakpoint`: step 1, line 2"));
    assert!(sandbox.feed("cogbox debug p.qasm --disable miscellaneous", "c").output().contains("halted after 3 steps"));
}

#[test]
fn ctrl_c_pauses_an_endless_printing_loop() {
    let sandbox = Sandbox::with(&[("p.qasm", "label Again\nwrite A\nwriteln\njump Again")]);
    let mut child =
        sandbox.command("exec cogbox debug p.qasm").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(b"continue\nback\nprint A\n").unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    lines.find(|line| line == "0");
    Command::new("kill").args(["-INT", &child.id().to_string()]).status().unwrap();
    let rest: Vec<String> = lines.filter(|line| line != "0").collect();
    assert!(rest.iter().any(|line| line.starts_with("paused: step ")) && rest.last().unwrap() == "A = 0", "{rest:?}");
    assert!(child.wait().unwrap().success());
}

#[test]
fn reset_asks_for_typed_input_again_and_keeps_breakpoints() {
    let said = transcript("queue/countdown.qm", "w Q;c;abc;restart;c;reset;c;2;p Q");
    assert_eq!(said.matches("`reset` starts again with new input").count(), 2, "{said}");
    assert!(said.ends_with("Q = 2\n"), "{said}");
    assert!(transcript("queue/countdown.qm -i input", "c;reset;c").matches("halted after").count() == 2);
}

#[test]
fn mistakes_in_commands_are_explained() {
    let said = transcript("qasm/primes.qasm", "p SA;b 9 if A > 1 && B > 1;p A F");
    for fragment in ["SA is empty", "a single comparison", "`print` is written"] {
        assert!(said.contains(fragment), "{said}");
    }
}
