//! What only a whole process shows: start-up, files, and how soon a run stops.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use cogbox::machines::QASM;
use cogbox::{Machine, Options, Stop};

use crate::harness::{ROUNDS, best_of, timed};
use crate::workloads::{self, Workload};

pub fn cogbox(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_cogbox"));
    command
        .current_dir(folder)
        .args(arguments.split(' '))
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .stderr(Stdio::null());
    command
}

/// A command's peak resident memory, where GNU time is there to tell.
pub fn peak_memory(command: &Command, input: Stdio) -> String {
    let mut timer = Command::new("time");
    timer.args(["-f", "%M"]).arg(command.get_program()).args(command.get_args()).stdin(input).stdout(Stdio::null());
    let output = timer.current_dir(command.get_current_dir().unwrap()).output().ok();
    let kilobytes =
        output.and_then(|output| String::from_utf8_lossy(&output.stderr).lines().last()?.parse::<f64>().ok());
    kilobytes.map_or("memory not measured".to_owned(), |kilobytes| format!("{:.1} MB", kilobytes * 1.024 / 1000.0))
}

pub fn run() {
    let scratch = tempfile::tempdir().unwrap();
    let folder = scratch.path();
    let spin = "label Spin\ninc A\njump Spin";
    let files = [("empty.qasm", ""), ("echo.qasm", include_str!("../workloads/echo.qasm")), ("spin.qasm", spin)];
    files
        .into_iter()
        .chain([("numbers", &*workloads::million_lines())])
        .for_each(|(name, text)| fs::write(folder.join(name), text).unwrap());
    let time = |rounds, arguments, code| {
        best_of(rounds, || assert_eq!(cogbox(folder, arguments).status().unwrap().code(), Some(code)))
    };

    let memory = peak_memory(&cogbox(folder, "run empty.qasm"), Stdio::null());
    println!("an empty program: {:.1?}, {memory}", time(100, "run empty.qasm", 0));
    println!("echoing a million numbers, file to file: {:.1?}", time(ROUNDS, "run echo.qasm -i numbers -o copy", 0));
    let overrun = time(ROUNDS, "run spin.qasm --timeout 0.2", 3) - Duration::from_millis(200);
    println!("a native loop ends after its --timeout within: {overrun:.1?}");

    let mut machine = Machine::new(&QASM.compile(spin).unwrap(), &Options::default()).unwrap();
    let interrupter = machine.interrupter();
    let running = std::thread::spawn(move || machine.run());
    std::thread::sleep(Duration::from_millis(200));
    let (stop, time) = timed(|| {
        interrupter.interrupt();
        running.join().unwrap()
    });
    assert_eq!(stop, Stop::Interrupted);
    println!("a native loop stops after an interrupt within: {time:.1?}");
}

/// Times an original simulator on a workload. The error says why there is no figure.
pub fn time_original(path: &str, workload: &Workload) -> Result<Duration, String> {
    if workload.runs > 1 || workload.name == "blur.qasm" {
        return Err("cannot run this from its command line".to_owned());
    }
    let scratch = tempfile::tempdir().unwrap();
    let program = scratch.path().join(workload.name);
    let input = scratch.path().join("input");
    fs::write(&program, &workload.source).and_then(|()| fs::write(&input, &workload.input)).unwrap();
    let flags: &[&str] = match workload.kind.name() {
        "qasm" => &["-f", "-p"],
        "turing" => &["-f"],
        _ => &[],
    };
    let (output, time) =
        timed(|| Command::new(path).args(flags).arg(&program).stdin(File::open(&input).unwrap()).output());
    let output = output.map_err(|cause| format!("{path}: {cause}"))?;
    // The originals dress their output differently, so only its last number is looked for.
    let expected = (workload.twin)(&workload.input);
    let is_right = expected.lines().last().is_some_and(|last| String::from_utf8_lossy(&output.stdout).contains(last));
    if is_right { Ok(time) } else { Err("gave the wrong output".to_owned()) }
}
