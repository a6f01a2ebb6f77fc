//! Ways to judge other than by one answer: patterns, checkers, single functions and efficiency.

use super::fixtures::*;
use crate::common::Sandbox;

#[test]
fn several_answers_or_a_pattern() {
    let test = |input: &str| format!("[[tests]]\ninput = '{input}'\nanswers = ['a', 'b']\npattern = 'x\\d+|y'\n");
    let sandbox = Sandbox::with(&[("p/problem.toml", &["b", "x12", "x1y", "c"].map(test).concat()), ("s.qasm", ECHO)]);
    assert_eq!(test_rows(&sandbox, "p s.qasm", "score"), ["1", "1", "0", "0"]);
    sandbox.write("p/problem.toml", "[[tests]]\npattern = 'a)|(b'");
    sandbox.run("cogbox judge p s.qasm").says(2, "problem.toml:2:");
}

#[test]
fn prompts_are_ignored_when_numbers_are_compared() {
    let toml = "compare = 'numbers'\n[[tests]]\ninput = 'sum: -5'\nanswer = '-5'\n[[tests]]\ninput = '-6'\nanswer = '6'\n\
        [[tests]]\nname = 'wordy'\ninput = 'no'\nanswer = 'yes'";
    let sandbox = Sandbox::with(&[("p/problem.toml", toml), ("s.qasm", ECHO)]);
    assert_eq!(test_rows(&sandbox, "p s.qasm", "score"), ["1", "0", "1"]);
    sandbox.run("cogbox judge p s.qasm").says(1, "any words pass: wordy");
}

#[test]
fn a_kattis_checker_decides_and_its_judge_message_is_the_teachers() {
    let sandbox = problem("");
    let script = "#!/bin/sh\nread n < $1; read got; [ $got = $((2 * n)) ] && [ -f $2 ] && exit 42\n\
        echo for the teacher > $3judgemessage.txt; echo try again > $3teammessage.txt; exit 43";
    write_all(&sandbox, &[("check", script), ("s/wrong.qasm", ECHO)]);
    sandbox.run("chmod +x check; rm p/1.ans").output();
    let results = results(&sandbox, "p s --checker check --feedback pages");
    assert_eq!(results[0]["verdict"], "accepted");
    assert_eq!(
        results[1]["tests"][0]["error"]["message"],
        "the checker rejects the output: for the teacher; try again"
    );
    let page = sandbox.read("pages/s-wrong-qasm.html");
    assert!(page.contains("try again") && !page.contains("for the teacher"));
}

#[test]
fn a_testlib_checker_decides_and_may_give_points() {
    let sandbox = problem("");
    sandbox.write("check.sh", "cmp -s $2 $3 && exit 0; echo points 0.5 nearly >&2; exit 7");
    let arguments = "p s --checker 'sh check.sh' --checker-style testlib";
    assert_eq!(test_rows(&sandbox, arguments, "verdict score"), ["accepted|1", "wrong_answer|0.5"]);
}

#[test]
fn a_checker_that_fails_gives_no_verdict() {
    let cases = [
        ("exit 0", "", "exit status: 0"),
        ("echo broken >&2; kill -9 $$", "", "broken"),
        ("exec sleep 60", "--checker-timeout 0.1", "did not end within 0.1 s"),
        ("echo many > $3/score.txt; exit 42", "", "`many` is not a number"),
        ("echo 5 > $3/score.txt; exit 42", "", "the test is worth 1"),
        ("exit 3", "--checker-style testlib", "exit status: 3"),
        ("echo 'Traceback (most recent call last):' >&2; exit 1", "--checker-style testlib", "Traceback"),
    ];
    let sandbox = problem("");
    for (script, options, fragment) in cases {
        sandbox.write("check.sh", script);
        assert_eq!(
            sandbox.run(&format!("cogbox judge p s --checker 'sh check.sh' {options}")).says(2, fragment).stdout,
            ""
        );
    }
    sandbox.run("cogbox judge p s --checker ./none").says(2, "cannot start ./none");
    problem("checker = 'touch ran'").run("cogbox judge p s").says(2, "unknown key `checker`");
}

#[test]
fn one_function_is_called_and_must_keep_registers() {
    let toml = "machine = 'qasm'\n[[tests]]\ncall = 'Twice'\nset = { A = 4 }\nexpect = { A = 8 }\nkeeps = ['B']";
    let programs = [
        ("s/a.qasm", "terminate\nfunction Twice\nadd A A A\nreturn"),
        ("s/b.qasm", "function Twice\nadd A A A\nset B 0\nreturn"),
        ("s/c.qasm", "function Twise\nreturn"),
        ("s/d.qasm", "function Twice\nreturn"),
    ];
    let sandbox = Sandbox::with(&programs);
    sandbox.write("p/problem.toml", toml);
    assert_eq!(verdicts(&sandbox, "p s"), "accepted wrong_answer invalid wrong_answer");
    let shown = sandbox.run("cogbox judge p s").stdout;
    assert!(shown.contains("B must be left as it was") && shown.contains("call Twice\n    A = 4"), "{shown}");

    sandbox.write("p/problem.toml", "machine = 'neumann'\n[[tests]]\ncall = '.twice'\nset.x = 4\nexpect.result = 8");
    sandbox.write("n/a.vn", "FUN .twice x\nADD x x -> x\nRET x\nFUN .main");
    sandbox.write("n/b.vn", "GLOB result\nFUN .twice x\nADD x x -> result\nEXIT\nFUN .main");
    assert_eq!(verdicts(&sandbox, "p n"), "accepted wrong_answer");
    sandbox.write("p/problem.toml", "machine = 'queue'\n[[tests]]\ncall = 'f'\nanswer = ''");
    sandbox.run("cogbox judge p s").says(2, "no instructions that call");
    sandbox.write("p/problem.toml", toml.replace("'B'", "'BB'"));
    sandbox.run("cogbox judge p s").says(2, "problem.toml:6:");
}

#[test]
fn a_tests_stack_replaces_the_common_one() {
    let toml = "machine = 'qasm'\nload = { SA = [1, 2, 3], QA = [5], TA = [6] }\n\
        [[tests]]\nload.SA = [9]\nexpect = { SA = [], A = 9, B = 5, C = 6 }";
    let sandbox = Sandbox::with(&[("p/problem.toml", toml), ("s.qasm", "pop A SA\ndequeue B QA\nload C TA")]);
    assert_eq!(verdicts(&sandbox, "p s.qasm"), "accepted");
}

#[test]
fn efficiency_can_earn_points() {
    let toml = "reference = 'mine.qasm'\n[[groups]]\nname = '1'\npoints = 7\n\
        [[groups]]\nname = 'secret'\npoints = 3\nmax_steps = '1.5x'";
    let sandbox = problem(toml);
    sandbox.write("p/mine.qasm", DOUBLE);
    sandbox.write("s/slow3.qasm", format!("{}{DOUBLE}", "inc B\n".repeat(3)));
    sandbox.write("s/slow4.qasm", format!("{}{DOUBLE}", "inc B\n".repeat(4)));
    assert_eq!(rows(&sandbox, "p s", "verdict score"), ["accepted|10", "accepted|10", "step_limit|7"]);
    sandbox.run("cogbox judge p s --max-steps 99").says(0, "--max-steps replaces the limits");

    sandbox
        .write("p/problem.toml", format!("{toml}\n[[tests]]\nname = 'deep/secret/10'\nmax_steps = 10\nmax_memory = 1"));
    sandbox.write("s/greedy.qasm", format!("push SA A\npush SA A\n{DOUBLE}"));
    assert_eq!(verdicts(&sandbox, "p s"), "memory_limit accepted accepted accepted");
    sandbox.write("p/problem.toml", toml);
    sandbox.write("p/mine.qasm", ADD_ONE);
    sandbox.run("cogbox judge p s").says(2, "the reference solution p/mine.qasm fails the test `deep/secret/10`");
    problem("max_steps = '2x'").run("cogbox judge p s").says(2, "reference = ");
}

#[test]
fn a_call_may_move_the_stack_pointer_or_set_the_link_and_still_keep_them() {
    let sandbox = Sandbox::new().copy("tests/stored/descriptions-1");
    let verdict = |problem: &str, source: &str| {
        sandbox.write("p/problem.toml", problem);
        sandbox.write("a.asm", source);
        sandbox.run("cogbox judge p a.asm").stdout
    };
    let finch = "machine = '../tests/stored/descriptions-1/finch.toml'\n[[tests]]\ncall = 'f'\nanswer = ''\n";
    let keeping = |set: &str| format!("{finch}set = {{ {set} }}\nkeeps = ['SP', 'A']");
    for set in ["", "SP = 768", "SP = 2, A = 0"] {
        assert!(verdict(&keeping(set), "HLT\n.org 8\nf: RTS").contains("accepted"), "{set}");
    }
    assert!(verdict(&keeping(""), "HLT\nf: LDA 99\nRTS").contains("A must be left as it was"));
    assert!(verdict(&keeping("A = 0"), "HLT\nf: LDA 99\nRTS").contains("accepted"));
    let drifting = "version = 1\nname = 'a'\nextends = '../tests/stored/descriptions-1/finch.toml'\n\
        instructions = [{ name = 'RTS', effect = 'PC = M[SP + 1] << 8 | M[SP]' }]";
    sandbox.write("p/drifting.toml", drifting);
    let unpopped = "machine = 'drifting.toml'\n[[tests]]\ncall = 'f'\nanswer = ''\nkeeps = ['SP']";
    assert!(verdict(unpopped, "HLT\nf: RTS").contains("SP must be left as it was"));
    let lc3 = "machine = 'lc3'\n[[tests]]\ncall = 'f'\nanswer = ''\nkeeps = ['R7', 'R1']";
    assert!(verdict(lc3, ".ORIG x3000\nHALT\nf RET\n.END").contains("accepted"));
    assert!(verdict(lc3, ".ORIG x3000\nHALT\nf AND R1, R1, #0\nRET\n.END").contains("R1 must be left as it was"));
}
