//! What the command line says about a problem.

use std::path::PathBuf;

use super::compare::Comparison;
use crate::machine::{CompileOptions, Engine, MachineKind};

/// Settings that win over those of `problem.toml`, or stand in for it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Overrides {
    /// The machine of every submission.
    pub machine: Option<&'static MachineKind>,
    /// `compat` and `strict`.
    pub language: CompileOptions,
    /// See [`Options::ascii`](crate::Options::ascii).
    pub ascii: bool,
    /// See [`Options::engine`](crate::Options::engine).
    pub engine: Engine,
    /// The seed of every run.
    pub seed: Option<u64>,
    /// The most steps in each test.
    pub max_steps: Option<u64>,
    /// The most cells in each test.
    pub max_memory: Option<u64>,
    /// The most output in each test.
    pub max_output: Option<u64>,
    /// A limits file.
    pub limits: Option<PathBuf>,
    /// More instructions to disable.
    pub disable: Vec<String>,
    /// Names, and the values to give them.
    pub set: Vec<(String, String)>,
    /// Memories, and the files to fill them from.
    pub load: Vec<(String, PathBuf)>,
    /// Programs or images whose cells are loaded beside each submission.
    pub data: Vec<PathBuf>,
    /// How outputs are compared.
    pub comparison: Option<Comparison>,
    /// The answers are about to be written, so an input file may lack one.
    pub writes_answers: bool,
    /// The runs are for a debugger. See [`Limits::enable_breakpoints`](crate::Limits::enable_breakpoints).
    pub enables_breakpoints: bool,
}

/// What else the judge's command knows when it opens a problem.
#[derive(Default)]
pub struct CommandContext {
    /// The files and folders that students handed in. Nothing among them is a test.
    pub submissions: Vec<PathBuf>,
    /// Patterns for the tests to judge. Without any, all are judged.
    pub tests: Vec<String>,
    /// A checker will decide which outputs are right.
    pub has_checker: bool,
}
