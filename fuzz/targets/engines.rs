//! Native code against the interpreter, on qASM sources and QC-32 sources and images.

#![no_main]

use cogbox::{Engine, machines};
use cogbox_fuzz::{language, outcome, small};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for kind in [&machines::QASM, &machines::QC32] {
        if let Ok(program) = kind.load("file", bytes, language(bytes.len().is_multiple_of(3))) {
            assert_eq!(outcome(&program, &small(Engine::Native)), outcome(&program, &small(Engine::Interpreter)));
        }
    }
});
