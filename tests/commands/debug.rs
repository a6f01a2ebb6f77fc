//! `cogbox debug`, with its commands piped in.

use std::io::{BufRead, BufReader, Read, Write};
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

#[test]
fn set_display_until_and_ranges() {
    let program = "label Fill\nindstore MA i\ninc i\nlt z i N\ncondjmp Fill\npush SA i\ndiv C N D\n";
    let commands = "set N = 3;display i;display MA[0..2];until 6;set i 1;p MA[i];p MA[ 0 .. i ] binary;p/t N;undisplay i;\
        set SA = 1;set N = many;until;c;set D = N;c;p C;why D;back;p D;undisplay;restart;p N";
    let ran = Sandbox::with(&[("p.qasm", program)]).feed("cogbox debug p.qasm 2>&1", commands.replace(';', "\n"));
    insta::assert_snapshot!(ran.output());
}

#[test]
fn a_typographic_minus_makes_a_condition_signed_too() {
    let sandbox = Sandbox::with(&[("p.qasm", "label Down\ndec A\njump Down")]);
    let said = sandbox.feed("cogbox debug p.qasm", "break 3 if A < −2\ncontinue\nprint A signed").output();
    assert!(said.ends_with("A = -3\n"), "{said}");
}

#[test]
fn reload_keeps_the_breakpoints_and_the_input() {
    let sandbox = Sandbox::with(&[("p.qasm", "readln\nread A\nlabel Old\ninc A\ninc B\n")]);
    let mut child =
        sandbox.command("exec cogbox debug p.qasm 2>&1").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut commands = child.stdin.take().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    let mut ask = |typed: &str| {
        writeln!(commands, "{typed}\nprint A").unwrap();
        let mut said: Vec<String> = lines.by_ref().take_while(|line| line != "(cogbox) print A").collect();
        said.extend(lines.next());
        said.join("\n")
    };
    assert!(ask("break Old\nbreak 5\ncontinue\n20\ncontinue").ends_with("A = 21"));
    sandbox.write("p.qasm", "readln\nred A");
    let said = ask("reload");
    assert!(said.contains("unknown instruction `red`") && said.ends_with("A = 21"), "{said}");
    sandbox.write("p.qasm", "readln\nread A\nadd A A A\nadd A A A\ninc B\n");
    let said = ask("reload\ncontinue");
    assert!(said.contains("deleted 1: there is no label") && said.contains("breakpoint 2: step 4"), "{said}");
    assert!(said.ends_with("A = 80"), "{said}");
    drop(commands);
    assert!(child.wait().unwrap().success());
}

/// Runs the debugger on a terminal. Each piece of text is typed once the one before it has been shown.
fn on_a_terminal(program: &str, dialogue: &[(&str, &str)]) {
    let sandbox = Sandbox::with(&[("p.qasm", program)]);
    let mut command = sandbox.command("TERM=xterm exec timeout 120 script -qec 'exec cogbox debug p.qasm' /dev/null");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut screen = BufReader::new(child.stdout.take().unwrap()).bytes().map(Result::unwrap);
    for (awaited, typed) in dialogue.iter().chain(&[("(cogbox) ", "quit\r")]) {
        let mut shown = Vec::new();
        while !shown.ends_with(awaited.as_bytes()) {
            let missing = || panic!("no `{awaited}` in {}", String::from_utf8_lossy(&shown));
            shown.push(screen.next().unwrap_or_else(missing));
        }
        child.stdin.as_mut().unwrap().write_all(typed.as_bytes()).unwrap();
    }
    assert!(child.wait().unwrap().success());
}

#[test]
fn pasted_lines_are_taken_one_at_a_time() {
    let paste = "\x1b[200~step 4\r30\r\r12\radd\rprint B\r\x1b[201~\r";
    on_a_terminal("readln\nread A\nreadln\nread B", &[("(cogbox) ", paste), ("no command `add`", ""), ("B = 12", "")]);
}

#[test]
fn lines_pasted_without_brackets_are_not_lost() {
    let paste = "step 4\r30\r12\radd\rprint B\r";
    on_a_terminal("readln\nread A\nreadln\nread B", &[("(cogbox) ", paste), ("no command `add`", ""), ("B = 12", "")]);
}

#[test]
fn a_long_continue_shows_its_progress() {
    on_a_terminal(
        "label Spin\njump Spin",
        &[("(cogbox) ", "continue\r"), ("running: step ", "\x03"), ("paused: ", "")],
    );
}

#[test]
fn the_call_stack_and_the_trace_name_the_function_that_was_called() {
    let source = ".ORIG x3000\nBR go\nrest RET\nsub BR rest\ngo JSR sub\nADD R0,R0,#1\nHALT\n.END";
    let sandbox = Sandbox::with(&[("p.asm", source)]);
    let shown = sandbox.feed("cogbox debug p.asm", "step 3\nwhere\nstep\nwhere\nback\nwhere\n").output();
    let frames: Vec<&str> =
        shown.lines().filter_map(|line| Some(&line[line.find('#').filter(|_| line.contains(" at "))?..])).collect();
    let inside = ["#0 sub at line 3", "#1 main at line 5"];
    assert_eq!(frames, [&inside[..], &["#0 main at line 6"], &inside].concat());
    let trace = sandbox.run("cogbox run p.asm --trace - --trace-only calls").output();
    assert_eq!(trace.matches("sub").count(), 2, "{trace}");
}

#[test]
fn a_breakpoint_must_spell_one_of_two_twin_labels() {
    let sandbox = Sandbox::with(&[("p.asm", ".ORIG x3000\nAb ADD R0,R0,#1\naB HALT\n.END")]);
    let ran = sandbox.feed("cogbox debug p.asm 2>&1", "break AB\nbreak aB\ncontinue\nwhere\n").stdout;
    assert!(ran.contains("there is no label or function `AB`") && ran.contains("#0 the program at line 3"), "{ran}");
}
