//! Described machines, through the commands.

use std::io::{BufReader, Read, Write};
use std::process::Stdio;

use crate::common::Sandbox;

const VARIANT: &str = "version = 1\nname = 'lmc-mul'\nextends = 'lmc'\n\
    instructions = [{ syntax = 'MUL {cell:address}', encoding = '4{cell}', effect = 'ACC = ACC * MEM[cell]' }]\n";
const SQUARE: &str = "INP\nSTA n\nMUL n\nOUT\nHLT\nn DAT\n";

#[test]
fn a_printed_description_behaves_as_its_name_does() {
    let sandbox = Sandbox::new().copy("examples");
    let cases = [
        ("simpletron", "simpletron/average.sml"),
        ("lmc-unsigned", "lmc/divide.lmc"),
        ("marie", "marie/square.mas"),
        ("uvsim", "uvsim/power.txt"),
        ("lc3-3e", "lc3/triangle.asm"),
        ("hack", "hack/total.asm"),
    ];
    for (name, example) in cases {
        sandbox.run(&format!("cogbox machines {name} --describe > saved.toml")).output();
        let run = |machine: &str| {
            let ran =
                sandbox.feed(&format!("cogbox run -m {machine} examples/{example} --dump --report r.json"), "12 5 0");
            (ran.code, ran.stdout, ran.stderr, sandbox.json("r.json")["steps"].clone())
        };
        assert_eq!(run("saved.toml"), run(name));
    }
    sandbox.run("cogbox machines qasm --describe").says(2, "written in Rust");
}

#[test]
fn check_runs_the_tests_of_a_description_and_finds_a_circle() {
    let failing = format!("{VARIANT}tests = [{{ name = 'square', source = '''{SQUARE}''', input = 3, output = 6 }}]");
    let circle = |other: &str| format!("version = 1\nname = 'a'\nextends = '{other}'");
    let sandbox =
        Sandbox::with(&[("m.toml", &failing), ("a.toml", &circle("in/b.toml")), ("in/b.toml", &circle("../a.toml"))]);
    sandbox.run("cogbox check m.toml").says(2, r#"the test `square` fails: it should print "6", and it prints "9\n""#);
    sandbox.run("cogbox check a.toml").says(2, "goes round in a circle").says(2, "b.toml:3:11");
}

#[test]
fn a_problem_names_its_machine_by_a_path_and_expects_labels() {
    let problem = "machine = 'course.toml'\n[[tests]]\ninput = '9'\nanswer = '81'\nexpect = { N = 9 }";
    let sandbox = Sandbox::with(&[("p/problem.toml", problem), ("p/course.toml", VARIANT), ("a.txt", SQUARE)]);
    assert_eq!(sandbox.run("cogbox judge p a.txt").says(0, "").stderr, "");
}

#[test]
fn the_judge_calls_a_subroutine_with_data_beside_it_and_speaks_hexadecimal() {
    let problem = "machine = 'lc3'\n[[tests]]\ncall = 'FIRST'\ndata = ['table.hex']\nset = { R1 = 0x8000 }\nexpect = { R0 = 0xBEEF }";
    let program = |offset: u8| format!(".ORIG x3000\nHALT\nFIRST LDR R0, R1, #{offset}\nRET\n.END");
    let files = [
        ("p/problem.toml", problem),
        ("p/table.hex", "8000\nBEEF\n0010"),
        ("a.asm", &program(0)),
        ("b.asm", &program(1)),
    ];
    let sandbox = Sandbox::with(&files);
    sandbox.run("cogbox judge p a.asm").output();
    let wrong = sandbox.run("cogbox judge p b.asm").says(1, "").stdout;
    assert!(wrong.contains("R0 is x0010 (16), but should be xBEEF (-16657)"), "{wrong}");
    sandbox.run("cogbox run a.asm --data b.asm").says(2, "overlaps the program at x3000");
}

#[test]
fn the_tools_follow_the_machines_notation_and_its_subroutines() {
    let sandbox = Sandbox::new().copy("examples");
    let commands = "break x3005 if R1 == x2\ncontinue\nwhere\nprint R6\nset R2 = xFFFF\nprint MEM[R6]\nfinish";
    let said = sandbox.feed("cogbox debug examples/lc3/triangle.asm", commands).output();
    for fragment in
        ["#2 TRIANGLE at line 19\n#3 main at line 10", "R6 = xFDFE (-514)", "R2 = xFFFF (-1)", "MEM[R6] = x300A"]
    {
        assert!(said.contains(fragment), "no `{fragment}` in {said}");
    }
    let dump = sandbox.run("cogbox run examples/lc3/triangle.asm --dump --trace t.txt --profile p.json").stderr;
    assert!(dump.contains("PC = x3005") && dump.contains("[x3000] x2C14"), "{dump}");
    assert!(sandbox.read("t.txt").contains("write MEM[xFDFF]: x0000 -> x3004"));
    assert_eq!(sandbox.json("p.json")["functions"][1]["calls"], 4);
}

#[test]
fn the_screen_is_saved_after_the_run() {
    let sandbox = Sandbox::with(&[("dot.asm", "@2\nD=A\n@16417\nM=D\n"), ("a.lmc", "HLT")]);
    sandbox.run("cogbox run dot.asm --screen s.png").output();
    let decoder = png::Decoder::new(BufReader::new(std::fs::File::open(sandbox.path("s.png")).unwrap()));
    let mut greys = vec![0; 512 * 256];
    decoder.read_info().unwrap().next_frame(&mut greys).unwrap();
    let black: Vec<usize> = (0..greys.len()).filter(|&pixel| greys[pixel] == 0).collect();
    assert_eq!(black, [512 + 16 + 1]);
    sandbox.run("cogbox run a.lmc --screen s.png").says(2, "has no screen");
}

#[test]
fn keys_need_no_enter_and_the_terminal_is_restored_however_the_run_ends() {
    let program = ".ORIG x3000\nAGAIN GETC\nADD R1, R0, #-10\nBRz DONE\nADD R0, R0, #1\nOUT\nBR AGAIN\nDONE HALT\n.END";
    // The shell lives on after the run, to show the terminal's modes. `stop` ends the run with a signal.
    let script = "trap : INT; stty -g; (while [ ! -e stop ]; do sleep 0.1; done; kill $(cat pid)) >/dev/null 2>&1 &\n\
        (while stty -a < /dev/tty | grep -q ' icanon'; do sleep 0.1; done; echo ready) &\n\
        sh -c 'echo $$ > pid; exec cogbox run p.asm 2>/dev/null'; touch stop; echo; stty -g";
    for ending in ["\r", "\x03", "\x04", ""] {
        let sandbox = Sandbox::with(&[("p.asm", program), ("play.sh", script)]);
        let mut command = sandbox.command("exec timeout 120 script -qec 'exec sh play.sh' /dev/null");
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut keys = child.stdin.take().unwrap();
        let mut screen = BufReader::new(child.stdout.take().unwrap()).bytes().map(|byte| char::from(byte.unwrap()));
        let mut shown = String::new();
        for (awaited, typed) in [("ready\r\n", "H"), ("I", ending)] {
            while !shown.ends_with(awaited) {
                shown.push(screen.next().unwrap());
            }
            keys.write_all(typed.as_bytes()).unwrap();
        }
        if ending.is_empty() {
            sandbox.write("stop", "");
        }
        shown.extend(screen);
        child.wait().unwrap();
        assert!(!shown.contains('H') && shown.lines().next() == shown.lines().last(), "{ending:?}: {shown}");
    }
}

#[test]
fn a_guess_and_a_skipped_title_are_said_by_run() {
    let product = "1007\n1008\n2007\n3308\n2109\n1109\n4300";
    let sandbox = Sandbox::with(&[("a.txt", product), ("data.txt", "1102\n4300\n3308"), ("t.sml", "2 numbers\n4300")]);
    let ran = sandbox.feed("cogbox run a.txt", "6 7").says(0, "--machine turing swaps them");
    assert_eq!((&*ran.stdout, ran.stderr.lines().count()), ("42\n", 1));
    assert_eq!(sandbox.feed("cogbox run -m simpletron a.txt", "6 7").stderr, "");
    let ran = sandbox.run("cogbox run data.txt");
    assert_eq!((&*ran.stdout, &*ran.stderr), ("3308\n", ""));
    sandbox.run("cogbox run t.sml").says(0, "line 1 is skipped");
}

#[test]
fn a_program_that_can_have_no_image_still_has_a_listing() {
    let sandbox = Sandbox::with(&[("two.asm", ".ORIG x3000\nHALT\n.END\n.ORIG x4000\n.FILL 7\n.END")]);
    assert!(sandbox.run("cogbox asm two.asm --listing").output().contains("x4000"));
    sandbox.run("cogbox asm two.asm --listing -o two.obj").says(2, "several origins");
}

#[test]
fn check_takes_a_description_from_notepad_and_counts_no_note_as_a_warning() {
    let sandbox = Sandbox::with(&[("m.toml.txt", VARIANT), ("w.txt", "1010\n2010\n3210\n4300")]);
    sandbox.run("cogbox check m.toml.txt").says(0, "ok, 0 tests passed");
    assert!(!sandbox.run("cogbox check w.txt").says(0, "note:").stderr.contains("warning"));
}

#[test]
fn a_twin_label_must_be_spelt_exactly_on_the_command_line() {
    let sandbox = Sandbox::with(&[("a.asm", ".ORIG x3000\nHALT\nAb .FILL 1\naB .FILL 2\n.END")]);
    for option in ["--show AB", "--set ab=1"] {
        sandbox.run(&format!("cogbox run a.asm {option}")).says(2, "write `Ab` or `aB`");
    }
}

#[test]
fn an_image_that_starts_with_an_instruction_gets_a_warning() {
    let sandbox = Sandbox::with(&[
        ("lost.bin", "; clears R0\n0101 0000 0010 0000\n1111 0000 0010 0101"),
        ("lost.hex", "E002\nF022\nF025\n0041\n0000"),
        ("near.hex", "30F6\n1021\nF025"),
        ("round.hex", "5000\n1021\nF025"),
        ("data.hex", "5001\n0007\n0008"),
    ]);
    sandbox.run("cogbox check lost.bin").says(0, "the origin, x5020, but it looks like the instruction AND");
    sandbox.run("cogbox check lost.hex").says(0, "looks like the instruction LEA");
    assert!(!sandbox.run("cogbox check near.hex round.hex data.hex").stderr.contains("warning"));
}
