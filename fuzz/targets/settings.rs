//! Limits files and problem files, and then a run under them.

#![no_main]

use std::sync::LazyLock;

use cogbox::{Engine, Overrides, Problem, Program, Source, machines};
use cogbox_fuzz::{outcome, small};
use tempfile::TempDir;

static FOLDER: LazyLock<TempDir> = LazyLock::new(|| TempDir::new().unwrap());
static PROGRAM: LazyLock<Program> =
    LazyLock::new(|| machines::QASM.compile("push SA A\nenqueue QB A\nleft TA\nstore MA@9 A\nstat MZ").unwrap());

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut options = small(Engine::Interpreter);
    match Source::new("limits", text).and_then(|source| options.limits.apply_ini(&source, &machines::QASM)) {
        Ok(()) => drop(outcome(&PROGRAM, &options, u64::MAX)),
        Err(error) => assert!(!error.to_string().is_empty()),
    }
    // A problem file can name other files, and those must stay within the folder.
    if !text.contains(['/', '\\']) {
        std::fs::write(FOLDER.path().join("problem.toml"), text).unwrap();
        match Problem::open(FOLDER.path(), &Overrides::default()) {
            Ok(problem) => {
                let results: Vec<_> = (0..problem.tests().len()).map(|test| problem.judge(&PROGRAM, test)).collect();
                assert!(problem.scores(&results).iter().all(|score| *score >= 0.0));
            }
            Err(error) => assert!(!error.to_string().is_empty()),
        }
    }
});
