//! Ten times the size should take ten times as long.

use std::fs;

use crate::harness::{ROUNDS, best_of};
use crate::process::cogbox;

/// A name, the smaller size, and the source for a size.
type Case<'a> = (&'a str, u64, &'a dyn Fn(u64) -> String);

/// Each run is a process, so that the small size gains nothing from memory that an earlier run has warmed.
pub fn run() {
    let repeat = |body: &str, size: u64| format!("set N {size}\nlabel Again\n{body}\ndec N\ntest z N\ncondjmp Again");
    let cases: [Case<'_>; 5] = [
        ("a long queue", 4_000_000, &|size| repeat("enqueue QA N\nenqueue QA N\ndequeue V QA", size)),
        ("a tape growing leftward", 4_000_000, &|size| repeat("left TA\nstore TA N", size)),
        ("a deep stack", 4_000_000, &|size| repeat("push SA N", size)),
        ("a long source", 100_000, &|size| "add A A B\n".repeat(size as usize)),
        ("a long source of labels", 100_000, &|size| {
            (0..size / 2).map(|n| format!("jump Next{n}\nlabel Next{n}\n")).collect()
        }),
    ];
    let scratch = tempfile::tempdir().unwrap();
    let limits = ["stacks", "queues", "tapes"].map(|section| format!("[{section}]\ncapacity = 100000000\n"));
    fs::write(scratch.path().join("l.ini"), limits.concat()).unwrap();
    for (name, size, source) in cases {
        let [small, large] = [size, 10 * size].map(|size| {
            fs::write(scratch.path().join("p.qasm"), source(size)).unwrap();
            best_of(ROUNDS, || assert!(cogbox(scratch.path(), "run p.qasm -l l.ini").status().unwrap().success()))
        });
        println!(
            "{name:<28}{size:>9}: {small:>8.1?}   ten times that: {large:>8.1?}, {:.1}×",
            large.div_duration_f64(small)
        );
    }
}
