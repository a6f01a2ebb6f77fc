//! Helpers that the test crates share.

#![allow(dead_code, reason = "each test crate uses some of these")]

pub mod generate;
pub mod neumann_model;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use cogbox::{CompileOptions, Machine, MachineKind, Options, Program, Runner, Source, Stop};
use proptest::test_runner::{Config, RngSeed};
use serde_json::Value;
use tempfile::TempDir;

pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Every file below a folder of the project, in order.
pub fn files_below(folder: &str) -> Vec<PathBuf> {
    let entries = walkdir::WalkDir::new(project(folder)).sort_by_file_name().into_iter().map(Result::unwrap);
    entries.filter(|entry| entry.file_type().is_file()).map(|entry| entry.into_path()).collect()
}

/// The same cases on every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

pub fn compile(kind: &'static MachineKind, text: &str, compat: bool) -> Program {
    let mut options = CompileOptions::default();
    options.compat = compat;
    kind.compile_source(Source::new("test", text).unwrap(), options).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

pub fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    options.seed = Some(1);
    change(&mut options);
    options
}

pub struct Finished {
    pub stop: Stop,
    pub output: String,
    pub machine: Machine,
}

pub fn finish(program: &Program, options: &Options, input: impl AsRef<[u8]>) -> Finished {
    let (mut machine, mut output) = (Machine::new(program, options).unwrap(), Vec::new());
    let stop = Runner::new().run(&mut machine, input.as_ref(), &mut output).unwrap();
    Finished { stop, output: String::from_utf8_lossy(&output).into_owned(), machine }
}

/// Everything that can be seen of a machine, for comparing two.
pub fn snapshot(machine: &Machine) -> String {
    let state = machine.state();
    let regions = state.regions().into_iter().map(|region| {
        let cells: Vec<i64> = state.read(&region, region.cells.clone()).take(5000).collect();
        format!("{region:?} {cells:?}\n")
    });
    let (steps, peak, calls) = (machine.steps(), machine.peak_memory(), state.call_stack().collect::<Vec<_>>());
    format!("{steps} steps, peak {peak}\n{:?}\n{calls:?}\n{}{state}", state.registers(), regions.collect::<String>())
}

/// An empty folder in which to run the commands.
pub struct Sandbox(TempDir);

#[derive(Debug)]
pub struct Ran {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Sandbox {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn with(files: &[(&str, &str)]) -> Self {
        let sandbox = Self::new();
        files.iter().for_each(|(name, content)| sandbox.write(name, content));
        sandbox
    }

    /// Copies a folder of the project in, under the same name.
    pub fn copy(self, folder: &str) -> Self {
        for file in files_below(folder) {
            self.write(file.strip_prefix(project("")).unwrap().to_str().unwrap(), fs::read(&file).unwrap());
        }
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    /// A shell command line, with this package's commands on the path.
    pub fn command(&self, line: &str) -> Command {
        let commands = Path::new(option_env!("CARGO_BIN_EXE_cogbox").unwrap_or_default()).parent().unwrap();
        let mut command = Command::new("sh");
        command.args(["-c", line]).current_dir(self.0.path()).env_remove("CLICOLOR_FORCE");
        command.env("PATH", format!("{}:{}", commands.display(), std::env::var("PATH").unwrap()));
        command
    }

    pub fn run(&self, line: &str) -> Ran {
        self.feed(line, "")
    }

    pub fn feed(&self, line: &str, input: impl Into<Vec<u8>>) -> Ran {
        let mut command = assert_cmd::Command::from_std(self.command(line));
        let output = command.write_stdin(input).timeout(std::time::Duration::from_secs(300)).output().unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        assert!(!stderr.contains("panicked"), "{line}: {stderr}");
        Ran { code: output.status.code().unwrap_or(-1), stdout, stderr }
    }
}

impl Ran {
    /// The standard output of a command that must have succeeded.
    #[track_caller]
    pub fn output(self) -> String {
        assert_eq!(self.code, 0, "{self:#?}");
        self.stdout
    }

    /// Checks the exit code, and that standard error has `fragment` in it.
    #[track_caller]
    pub fn says(self, code: i32, fragment: &str) -> Self {
        assert!(
            self.code == code && self.stderr.contains(fragment),
            "expected exit {code} and `{fragment}`: {self:#?}"
        );
        self
    }
}
