//! `cogbox run`, `check`, `machines`, `examples` and `completions`.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};

use serde_json::json;

use crate::common::Sandbox;

const ECHO: &str = "label Next\nreadln\ninv z\ncondjmp Done\nrwswap\nwriteln\njump Next\nlabel Done\n";
const FLOOD: &str = "label Again\nwrite A\nwriteln\njump Again\n";

fn spawn(sandbox: &Sandbox, line: &str) -> Child {
    let mut command = sandbox.command(&format!("exec {line}"));
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

fn read_line(child: &mut Child) -> String {
    let mut line = String::new();
    BufReader::with_capacity(1, child.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
    line
}

#[test]
fn the_report_has_these_keys_in_this_order() {
    let sandbox = Sandbox::with(&[("p.qasm", "push SB A\n  pop A SA\n")]);
    sandbox.run("cogbox run p.qasm --seed 7 --report r.json").says(1, "pop from SA");
    let error = r#"{"kind":"empty_structure","message":"pop from SA, which is empty","line":2,"column":3}"#;
    let expected =
        format!(r#"{{"status":"fault","machine":"qasm","steps":1,"peak_memory":1,"seed":7,"error":{error}}}"#);
    assert_eq!(sandbox.read("r.json").trim(), expected);
}

#[test]
fn a_run_that_never_starts_still_has_a_report() {
    let sandbox = Sandbox::with(&[("p.qasm", ""), ("l.ini", "[stack]")]);
    let cases = [
        ("missing.qasm", "io"),
        (".", "io"),
        ("p.qasm -i missing", "io"),
        ("p.qasm -l l.ini", "bad_option"),
        ("p.qasm --max-steps many", "bad_option"),
        ("p.qasm --no-such-option", "bad_option"),
        ("p.qasm --disable fsqr", "bad_option"),
        ("p.qasm --set A=x", "bad_option"),
        ("p.qasm -o p.qasm", "bad_option"),
        ("p.qasm -m qsam", "unknown_machine"),
    ];
    for (arguments, kind) in cases {
        sandbox.run(&format!("rm -f r.json; cogbox run {arguments} --report r.json")).says(2, "error");
        let report = sandbox.json("r.json");
        assert_eq!((&report["status"], &report["error"]["kind"]), (&json!("invalid"), &json!(kind)), "{arguments}");
    }
}

#[test]
fn nothing_that_is_read_is_written_over() {
    let sandbox = Sandbox::with(&[("p.qasm", ECHO), ("in", "7\n"), ("l.ini", "# none")]);
    sandbox.run("ln -s p.qasm link").output();
    let clashes =
        ["-o ./p.qasm", "--report link", "-i in -o in", "-o in < in", "-l l.ini --report l.ini", "-o x --report x"];
    for arguments in clashes {
        sandbox.run(&format!("cogbox run p.qasm {arguments}")).says(2, "will not write");
    }
    for option in ["--report", "--profile", "--trace"] {
        sandbox.run(&format!("echo inc A > q.qasm; cogbox run {option} p.qasm q.qasm")).says(2, "which is a program");
    }
    sandbox.run("cogbox run --report p.qasm").says(2, "required");
    sandbox.run("echo nonsense > bad.qasm; cogbox run bad.qasm -o in").says(2, "unknown instruction");
    assert_eq!([sandbox.read("p.qasm"), sandbox.read("in"), sandbox.read("l.ini")], [ECHO, "7\n", "# none"]);
}

#[test]
fn files_and_standard_streams() {
    let sandbox = Sandbox::with(&[("p.qasm", ECHO), ("in", "7\n")]);
    assert_eq!(sandbox.run("cogbox run p.qasm -i in -o out").output(), "");
    assert_eq!(sandbox.read("out"), "7\n");
    assert_eq!(sandbox.feed("cogbox run - -i in", ECHO).output(), "7\n");
    sandbox.run("cogbox run p.qasm -i in --report /dev/stdout > both").output();
    assert!(sandbox.read("both").starts_with("7\n{\"status\""));
}

#[test]
fn standard_error_is_quiet_and_plain_unless_asked() {
    let sandbox = Sandbox::with(&[("p.qasm", "write A"), ("bad.qasm", "\x1b[2Jinc")]);
    assert_eq!(sandbox.run("cogbox run p.qasm").stderr, "");
    sandbox.run("cogbox run p.qasm --stats").says(0, "halted after 2 steps").says(0, "`0` was never printed");
    assert!(!sandbox.run("cogbox run bad.qasm").says(2, "\\u{1b}[2J").stderr.contains('\x1b'));
    assert!(sandbox.run("CLICOLOR_FORCE=1 cogbox run bad.qasm").stderr.contains('\x1b'));
    assert!(!sandbox.run("CLICOLOR_FORCE=1 NO_COLOR=1 cogbox run bad.qasm").stderr.contains('\x1b'));
}

#[test]
fn the_summary_mentions_warnings_but_not_those_on_style() {
    let sandbox = Sandbox::with(&[("p.tl", "VAR 1 5\nHALT"), ("p.qasm", "\tINC A")]);
    sandbox.run("cogbox run p.tl --stats").says(0, "`cogbox check` has 1 warning");
    assert!(!sandbox.run("cogbox run p.qasm --stats").says(0, "halted").stderr.contains("warning"));
}

#[test]
fn near_misses_of_names_are_met_halfway() {
    let sandbox = Sandbox::with(&[("p.vn", "")]);
    sandbox.run("cogbox p.vn").says(2, "cogbox run p.vn");
    sandbox.run("cp p.vn 'lab 1.vn'; cogbox 'lab 1.vn'").says(2, "cogbox run 'lab 1.vn'");
    sandbox.run("cogbox examples gcd").says(2, "did you mean `gcd.qm`?");
    sandbox.run("cogbox machines vn").says(2, "did you mean `neumann`?");
}

#[test]
fn output_is_flushed_before_a_wait_for_input() {
    let sandbox = Sandbox::with(&[("p.qasm", ECHO)]);
    let mut child = spawn(&sandbox, "cogbox run p.qasm");
    for line in ["\n", "7\n", "more\n"] {
        child.stdin.as_mut().unwrap().write_all(line.as_bytes()).unwrap();
        assert_eq!(read_line(&mut child), line);
    }
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_closed_pipe_ends_quietly_and_a_full_disk_does_not() {
    let sandbox = Sandbox::with(&[("p.qasm", FLOOD)]);
    let ran = sandbox.run("cogbox run p.qasm | head -n 2");
    assert_eq!((&*ran.stdout, &*ran.stderr), ("0\n0\n", ""));
    if cfg!(target_os = "linux") {
        sandbox.run("cogbox run p.qasm -o /dev/full").says(2, "cannot write the output: No space left");
    }
}

#[test]
fn ctrl_c_says_where_the_program_was() {
    for (program, line) in [("writeln\nlabel Spin\njump Spin\n", 3), ("writeln\nreadln\n", 2)] {
        let sandbox = Sandbox::with(&[("p.qasm", program)]);
        let mut child = spawn(&sandbox, "cogbox run p.qasm --report r.json");
        let _open_input = child.stdin.take();
        assert_eq!(read_line(&mut child), "\n");
        Command::new("kill").args(["-INT", &child.id().to_string()]).status().unwrap();
        let mut stderr = String::new();
        child.stderr.take().unwrap().read_to_string(&mut stderr).unwrap();
        assert_eq!(child.wait().unwrap().code(), Some(130));
        assert!(stderr.contains("the program had taken") && stderr.contains(&format!("p.qasm:{line}:")), "{stderr}");
        assert_eq!(sandbox.json("r.json")["status"], "interrupted");
    }
}

#[test]
fn the_time_limit_ends_a_loop_a_wait_and_a_slowed_run() {
    let sandbox = Sandbox::with(&[("spin.qasm", "label Spin\njump Spin\n"), ("echo.qasm", ECHO)]);
    sandbox.run("cogbox run spin.qasm --timeout 0.05").says(3, "did not end within 0.05 s");
    let mut child = spawn(&sandbox, "cogbox run echo.qasm --timeout 0.05");
    let _open_input = child.stdin.take();
    assert_eq!(child.wait().unwrap().code(), Some(3));
    sandbox.run("cogbox run spin.qasm --timeout 0.1 --hz 0.001 --report r.json").says(3, "did not end");
    assert_eq!(sandbox.json("r.json")["steps"], 0);
    assert_eq!(sandbox.feed("cogbox run echo.qasm --hz 1000", "7\n").output(), "7\n");
}

#[test]
fn preloading_and_the_dump() {
    let program = "load D MA@1\npush SB D\nleft TA\nenqueue QA B";
    let sandbox = Sandbox::with(&[
        ("p.qasm", program),
        ("n.txt", "3 -1\n0x10 # last\n"),
        ("f.txt", "1 0.5"),
        ("bad.txt", "1\n2,3"),
    ]);
    let ran = sandbox.run("cogbox run p.qasm --set B=1.5 --set MC@20=9 --load MA=n.txt --load MB=f.txt --dump");
    insta::assert_snapshot!(ran.stderr);
    sandbox.run("cogbox run p.qasm --load MA=bad.txt").says(2, "bad.txt:2:1");
    sandbox.run("cogbox run p.qasm --load ME=n.txt").says(2, "no structure or memory called `ME`");
    sandbox.run("cogbox run p.qasm --set MA[1000000]=1").says(2, "there is no cell");
    sandbox.run("cogbox run p.qasm --set A=4294967296").says(2, "does not fit");
}

#[test]
fn a_seed_repeats_a_run() {
    let sandbox = Sandbox::new().copy("examples/qasm");
    let run = |options: &str| sandbox.run(&format!("cogbox run examples/qasm/randgen.qasm {options}")).output();
    let first = run("--report r.json");
    assert_ne!(first, run(""));
    assert_eq!(first, run(&format!("--seed {}", sandbox.json("r.json")["seed"])));
}

#[test]
fn check_goes_through_every_file() {
    let sandbox = Sandbox::with(&[("bad.qasm", "nonsense"), ("style.qasm", "INC A"), ("good.qm", "NOP")]);
    sandbox
        .run("cogbox check bad.qasm style.qasm good.qm")
        .says(2, "bad.qasm: 1 error")
        .says(2, "style.qasm: 1 warning");
    sandbox.run("cogbox check style.qasm good.qm").says(0, "lower case");
    sandbox.run("cogbox check style.qasm --strict").says(2, "lower case");
    sandbox.run("cogbox check good.qm --disable control").says(0, "`NOP` is disabled");
}

#[test]
fn the_branch_note_is_for_sources_without_labels() {
    let sandbox = Sandbox::with(&[
        ("bare.qc", "LOADIM 1 2\nBRCUNC 1\nHALT\nHALT"),
        ("named.qc", "LOADIM 1 x\nBRCUNC 1\nx: HALT"),
    ]);
    assert_eq!(sandbox.run("cogbox run bare.qc").says(0, "--compat").says(0, "--strict").stderr.lines().count(), 1);
    for arguments in ["bare.qc --compat", "bare.qc --strict", "named.qc"] {
        assert_eq!(sandbox.run(&format!("cogbox run {arguments}")).stderr, "");
    }
}

#[test]
fn the_reference_the_examples_and_the_completions() {
    let sandbox = Sandbox::new();
    assert!(sandbox.run("cogbox machines").output().contains(".qc .qcb"));
    assert!(sandbox.run("cogbox machines queue").output().contains("JLE value address"));
    assert!(sandbox.run("cogbox machines qasm FSQRT").output().contains("square root"));
    sandbox.run("cogbox machines qasm fsqr").says(2, "did you mean `fsqrt`?");
    assert!(sandbox.run("cogbox examples").output().contains("gcd.qm            Finds the greatest"));
    assert_eq!(sandbox.run("cogbox examples busy-beaver.qasm | cogbox run -").output(), "107\n13\n");
    for shell in ["bash", "zsh", "fish"] {
        assert!(sandbox.run(&format!("cogbox completions {shell}")).output().contains("simpletron"));
    }
}

#[test]
fn a_stream_that_the_shell_appends_to_is_not_emptied() {
    let sandbox = Sandbox::with(&[("p.qasm", "write A\nwriteln")]);
    for option in
        ["cogbox run p.qasm -o", "qasmint -f -p p.qasm -o", "cogbox run p.qasm --trace", "cogbox run p.qasm --report"]
    {
        for stream in ["/dev/stdout >> log", "/dev/stderr 2>> log", "/dev/fd/3 3>> log", "log >> log"] {
            sandbox.run(&format!("echo earlier > log; {option} {stream}")).output();
            let log = sandbox.read("log");
            assert!(log.strip_prefix("earlier\n").is_some_and(|rest| !rest.is_empty()), "{option} {stream}: {log}");
        }
    }
}

#[test]
fn show_reports_values_however_the_run_ends() {
    let program = "set i 2\niset A -1\nindstore MA i\npush SA i\nleft TA\nstore TA i\nstat TA\npop B SB";
    let sandbox = Sandbox::with(&[
        ("p.qasm", program),
        ("p.vn", "GLOB g\nFUN .f n\nRET n\nFUN .main\nVAR x\nMOVE g -4\nMOVE x 5"),
    ]);
    let names =
        ["A", "MA[0x2]", "MA[i]", "MA[1..3]", "SA[0..1]", "SB", "TA[p]", "A"].map(|name| format!("--show '{name}'"));
    let ran = sandbox.run(&format!("cogbox run p.qasm --report r.json {}", names.join(" "))).says(1, "pop from SB");
    let lines =
        "A = 4294967295\nMA[0x2] = 2\nMA[i] = 2\nMA[1..3] = [0, 2, 0]\nSA[0..1] = [2, none]\nSB = none\nTA[p] = 2\n";
    assert!(ran.stderr.ends_with(lines) && ran.stdout.is_empty(), "{ran:?}");
    let shown =
        r#""shown":{"A":4294967295,"MA[0x2]":2,"MA[i]":2,"MA[1..3]":[0,2,0],"SA[0..1]":[2,null],"SB":null,"TA[p]":2}}"#;
    assert!(sandbox.read("r.json").trim().ends_with(shown));

    sandbox.run("cogbox run p.qasm --report r.json --show i --max-steps 1").says(3, "i = 2");
    sandbox.run("cogbox run p.vn --report r.json --show g --show x --show n --show 'memory[18..24]'").output();
    assert_eq!(sandbox.json("r.json")["shown"], json!({"g": -4, "x": 5, "n": null, "memory[18..24]": [0, -4]}));
    sandbox.run("echo 'LOADIM r1 7\nend: HALT' | cogbox run - -m qc32 --show end").says(0, "end = 1073741824");
}

#[test]
fn show_refuses_before_the_run_what_can_never_have_a_value() {
    let sandbox = Sandbox::with(&[("p.qasm", "label Top\nwriteln"), ("out", "kept")]);
    let cases = [
        ("AB", "no register"),
        ("Top", "has no value"),
        ("MZ[0]", "no structure"),
        ("MA[1000000]", "no cell"),
        ("MA[0..1000000]", "no cell"),
        ("SA[-1]", "no cell"),
        ("MA[three]", "an address is"),
        ("MA[5..2]", "lower address first"),
        ("TA[-9999999..9999999]", "more than 1,048,576 cells"),
    ];
    for (name, message) in cases {
        sandbox.run(&format!("cogbox run p.qasm -o out --report r.json --show '{name}'")).says(2, message);
        assert_eq!((&sandbox.json("r.json")["status"], &*sandbox.read("out")), (&json!("invalid"), "kept"));
    }
}

#[test]
fn advice_follows_a_run_on_a_terminal_and_is_never_an_error() {
    let sandbox = Sandbox::with(&[("p.qasm", "fset A 1\nwrite A\nwriteln"), ("p.tl", "VAR 01 5\nPRINT 01\nHALT")]);
    for command in ["cogbox run p.qasm --strict", "qasmint -p p.qasm"] {
        assert_eq!(sandbox.run(command).stderr.matches("float").count(), 0);
        let screen = sandbox.run(&format!("NO_COLOR=1 script -qec '{command}' /dev/null")).output();
        let after_output = screen.split_once("1065353216").unwrap().1;
        assert!(["holds a float", "p.qasm:2:1", "use `fwrite`"].iter().all(|it| after_output.contains(it)), "{screen}");
    }
    assert!(sandbox.run("script -qec 'turing -f p.tl' /dev/null").output().contains("p.tl:1:1"));
    sandbox.run("cogbox check --strict p.qasm").says(0, "1 warning");
    sandbox.write("p.qasm", "fset A 1\n".to_owned() + &"write A\n".repeat(300) + "WRITELN");
    sandbox.run("cogbox run --strict p.qasm").says(2, "only in lower case");
}

#[test]
fn the_benchmark_workloads_get_no_advice() {
    let checked = Sandbox::new().copy("benches/workloads").run("cogbox check benches/workloads/*");
    assert!(checked.code == 0 && !checked.stderr.contains("warning: "), "{checked:?}");
}
