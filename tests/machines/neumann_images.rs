//! Hand-made von Neumann images.

use cogbox::machines::NEUMANN;
use cogbox::{CompileOptions, ErrorKind, Stop};

use crate::common::{Finished, finish, options};

type Cell = (u8, u8, i32, i32);

const AG: i32 = 12;
/// Globals that hold 17 and -5, and globals that hold their addresses.
const X: i32 = 24;
const Y: i32 = 30;
const TO_X: i32 = 36;
const TO_Y: i32 = 42;
const CODE: i32 = 48;
const STOP: Cell = (15, 0, 0, 0);

fn print(address: i32) -> Cell {
    (13, 1, 0, address)
}

fn run(code: &[Cell]) -> Finished {
    let globals = [CODE, 0, 0, 0, 17, -5, X, Y].map(|value| (1, 0, value >> 16, value));
    let bytes = globals.iter().chain(code).flat_map(|&(opcode, flag, arg0, arg1)| {
        [[opcode, flag], (arg0 as u16).to_be_bytes(), (arg1 as u16).to_be_bytes()].concat()
    });
    let program = NEUMANN.load("image", &bytes.collect::<Vec<u8>>(), CompileOptions::default()).unwrap();
    finish(&program, &options(|options| options.limits.max_memory = Some(2)), "7 8")
}

#[track_caller]
fn check(code: &[Cell], expected: &str) {
    let finished = run(&[code, &[STOP]].concat());
    assert_eq!((finished.stop, &*finished.output), (Stop::Halted, expected), "{code:?}");
}

#[test]
fn arithmetic_and_moves_in_every_mode() {
    for (low, x) in (0..).zip([17, X, TO_X]) {
        for (high, y) in (0..).zip([-5, Y, TO_Y]) {
            for (opcode, expected) in (8..).zip(["12", "22", "-85", "-4", "-3"]) {
                check(&[(opcode, high * 4 + low, y, x), print(AG)], expected);
            }
            if high > 0 {
                check(&[(5, high * 4 + low, y, x), print(Y)], "17");
            }
        }
        check(&[(3, low, 0, x), (13, 2, 0, 6), (4, 0, 0, 0), (13, low, 0, x)], "1717");
    }
    check(&[(14, 1, 0, X), (14, 2, 0, TO_Y), print(X), print(Y), (13, 3, 1, 0xF642)], "78🙂");
}

#[test]
fn jumps_and_every_predicate() {
    check(&[(6, 0, 0, CODE + 12), print(X)], "");
    for (flag, field) in [(1, X), (2, TO_X)] {
        check(&[(5, 4, X, CODE + 18), (6, flag, 0, field), print(X)], "");
    }
    for (predicate, truths) in (0..).zip(["010", "001", "100", "011", "110", "101"]) {
        for (value, truth) in (-1..).zip(truths.chars()) {
            let code = |flag| [(5, 4, AG, value), (7, flag, CODE + 18, CODE + 24), (13, 0, 0, 1), (13, 0, 0, 2)];
            check(&code(predicate), if truth == '1' { "" } else { "12" });
            check(&code(predicate + 16), if truth == '1' { "" } else { "2" });
        }
    }
}

#[test]
fn registers_and_code_live_in_memory() {
    check(&[print(0), print(6)], "4860");
    check(&[(5, 4, 0, CODE + 6), print(X), print(Y)], "-5");
    check(&[(5, 4, CODE + 6, Y), print(X)], "-5");
    check(&[(1, 0, 0, 9), (2, 0, 0, 9), print(X)], "17");
    assert_eq!(run(&[(13, 2, 0, 6), (4, 0, 0, 0), STOP, (2, 0, 0, 33)]).output, "33");
}

#[test]
fn faults() {
    let push = (3, 0, 0, 0);
    let cases: [(&[Cell], ErrorKind, &str); 12] = [
        (&[(11, 0, 0, 1)], ErrorKind::DivisionByZero, "`DIV 1 0`, at address 48"),
        (&[(4, 0, 0, 0)], ErrorKind::EmptyStructure, "empty"),
        (&[print(7)], ErrorKind::BadAddress, "no multiple of 6"),
        (&[print(600)], ErrorKind::BadAddress, "above sp"),
        (&[(5, 4, 6, 600), print(594)], ErrorKind::BadAddress, "capacity of 2 cells"),
        (&[(5, 4, 6, 0), push], ErrorKind::BadAddress, "below the stack"),
        (&[push, push, push], ErrorKind::MemoryLimit, "more than 2 cells"),
        (&[(6, 0, 0, 49)], ErrorKind::BadFetch, "the jump at address 48 went to 49"),
        (&[push, (6, 0, 0, 60)], ErrorKind::BadFetch, "execution reached address 66"),
        (&[print(X)], ErrorKind::BadFetch, "end the code with STOP"),
        (&[(5, 3, 0, 0)], ErrorKind::BadInstruction, "MOVE has no flag 3"),
        (&[(13, 3, 0, 0xD800)], ErrorKind::BadOutput, "Unicode"),
    ];
    for (code, kind, fragment) in cases {
        let error = run(code).stop.error().cloned().unwrap();
        assert!(error.kind() == kind && error.render(false).contains(fragment), "{}", error.render(false));
    }
}
