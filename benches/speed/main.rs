//! The benchmark. docs/performance.md says how to read it.
//!
//! `cargo bench -- WORD...` runs the parts and workloads whose names hold one of the words.
//! `cargo bench -- qasm=PATH` also times the original simulator at `PATH` on that machine's workloads.

mod compiling;
mod described;
mod endless;
mod engines;
mod harness;
mod judge;
mod plain;
mod process;
mod scaling;
mod sizes;
mod tools;
mod twins;
mod workloads;

use crate::harness::Selection;

fn main() {
    let mut selection = Selection { words: Vec::new(), originals: Vec::new() };
    for argument in std::env::args().skip(1).filter(|argument| !argument.starts_with("--")) {
        match argument.split_once('=') {
            Some((machine, path)) => selection.originals.push((machine.to_owned(), path.to_owned())),
            None => selection.words.push(argument),
        }
    }
    engines::run(&selection);
    described::run(&selection);
    let parts: [(&str, fn()); _] = [
        ("compiling", compiling::run),
        ("process", process::run),
        ("scaling", scaling::run),
        ("profiler", tools::profiler),
        ("debugger", tools::debugger),
        ("endless", endless::run),
        ("judge", judge::run),
    ];
    for (name, run) in parts.into_iter().filter(|(name, _)| selection.includes(name)) {
        println!("\n{name}");
        run();
    }
}
