//! Compiling should take time in proportion to what is hot, and never keep a run from stopping.

use std::fs;
use std::time::Duration;

use crate::harness::{ROUNDS, best_of};
use crate::process::cogbox;

/// A program that calls each of its functions in turn, and does all that `rounds` times.
fn program(functions: u32, rounds: u32) -> String {
    let calls: String = (0..functions).map(|number| format!("call Fun{number}\n")).collect();
    let function = |number: u32| format!("function Fun{number}\nset B {number}\nadd A A B\nbxor C C A\nreturn\n");
    let functions: String = (0..functions).map(function).collect();
    format!("set N {rounds}\nlabel Again\n{calls}dec N\ntest z N\ncondjmp Again\nwrite C\nwriteln\n{functions}")
}

pub fn run() {
    let scratch = tempfile::tempdir().unwrap();
    let time = |source: String, options: &str, code: i32| {
        fs::write(scratch.path().join("p.qasm"), source).unwrap();
        let arguments = format!("run p.qasm {options}");
        best_of(ROUNDS, || assert_eq!(cogbox(scratch.path(), &arguments).status().unwrap().code(), Some(code)))
    };
    for functions in [1000, 10_000] {
        for rounds in [1, 200_000_000 / functions] {
            let [interpreter, auto, native] = ["interpreter", "auto", "native"]
                .map(|engine| time(program(functions, rounds), &format!("--engine {engine}"), 0));
            println!(
                "{functions:>6} functions, {rounds:>6} times: interpreter {interpreter:.1?}, auto {auto:.1?}, native {native:.1?}"
            );
        }
    }
    let limited = time(program(10_000, u32::MAX), "--engine native --timeout 0.1", 3);
    let start_up = time(program(10_000, 1), "--engine interpreter", 0);
    let overrun = limited.saturating_sub(start_up + Duration::from_millis(100));
    println!("while 10000 functions are compiled, a run ends after its --timeout within: {overrun:.1?}");
}
