//! A test script of Nand to Tetris, and then a program under it.

#![no_main]

use std::fs;
use std::sync::LazyLock;

use cogbox::{Overrides, Problem};
use tempfile::TempDir;

static FOLDER: LazyLock<TempDir> = LazyLock::new(|| {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("a.cmp"), "|***|\n".repeat(20)).unwrap();
    fs::write(folder.path().join("a.asm"), "@R0\nAM=M+1\nD=M;JLT\n@0\n0;JMP").unwrap();
    folder
});

libfuzzer_sys::fuzz_target!(|text: &str| {
    // A script can name other files, and those must stay within the folder.
    if text.contains(['/', '\\']) {
        return;
    }
    let script = FOLDER.path().join("a.tst");
    fs::write(&script, text).unwrap();
    let mut overrides = Overrides::default();
    overrides.max_steps = Some(2000);
    match Problem::open(script, &overrides) {
        Ok(problem) => assert!(problem.judge(&problem.load(FOLDER.path().join("a.asm")).unwrap(), 0).steps <= 2000),
        Err(error) => assert!(!error.to_string().is_empty()),
    }
});
