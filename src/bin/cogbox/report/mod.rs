//! The JSON file that `--report` asks for.

mod shown;

use std::ffi::OsString;
use std::path::Path;

use cogbox::support::{ErrorEntry, json_line};
use cogbox::{Diagnostic, Error, ErrorKind, Machine, MachineKind};
use serde::Serialize;

pub use self::shown::Shown;
use crate::shared::files;
use crate::shared::outcome::{Outcome, Status};
use crate::shared::streams::refuse_overwriting;

/// What is known of a run so far.
#[derive(Default)]
pub struct Report {
    pub kind: Option<&'static MachineKind>,
    steps: u64,
    peak_memory: u64,
    seed: Option<u64>,
    pub shown: Shown,
}

#[derive(Serialize)]
struct Document<'a> {
    status: &'static str,
    machine: Option<&'static str>,
    steps: u64,
    peak_memory: u64,
    seed: Option<u64>,
    error: Option<ErrorEntry<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    shown: Option<&'a Shown>,
}

impl Report {
    pub fn measure(&mut self, machine: &Machine) {
        self.steps = machine.steps();
        self.peak_memory = machine.peak_memory();
        self.seed = Some(machine.seed());
    }

    pub fn save(&self, outcome: &Outcome, path: &Path) -> Result<(), Error> {
        let status = match outcome.status {
            Status::Halted => "halted",
            Status::Fault => "fault",
            Status::Invalid => "invalid",
            Status::Limit => "limit",
            Status::Interrupted | Status::OutputClosed => "interrupted",
        };
        let error = outcome.error.as_ref().map(|error| error.first().into());
        let Self { kind, steps, peak_memory, seed, ref shown } = *self;
        let machine = kind.map(MachineKind::name);
        let shown = (!shown.is_empty()).then_some(shown);
        let document = Document { status, machine, steps, peak_memory, seed, error, shown };
        files::save(path, json_line(&document))
    }
}

/// Writes the report of a `run` whose arguments were refused, if one can be made out among them.
pub fn bad_arguments(error: &clap::Error) {
    let mut arguments: Vec<OsString> = std::env::args_os().skip(1).collect();
    if !error.use_stderr() || !arguments.first().is_some_and(|command| command == "run" || command == "image") {
        return;
    }
    let joined = |argument: &OsString| Some(OsString::from(argument.to_str()?.strip_prefix("--report=")?));
    let path = match arguments.iter().position(|argument| argument == "--report" || joined(argument).is_some()) {
        Some(position) if arguments[position] != "--report" => joined(&arguments.remove(position)),
        Some(position) if position + 1 < arguments.len() => Some(arguments.remove(position + 1)),
        _ => None,
    };
    let Some(path) = path.as_ref().filter(|path| !path.as_encoded_bytes().starts_with(b"-")).map(Path::new) else {
        return;
    };
    // `cogbox run --report prog.qasm` is a slip that must not cost the program, so only a report is replaced.
    let holds_other_work =
        path.is_file() && std::fs::read(path).is_ok_and(|old| !old.is_empty() && !old.starts_with(b"{"));
    let others: Vec<&Path> = arguments.iter().map(Path::new).collect();
    if !holds_other_work && refuse_overwriting(&others, &[path]).is_ok() {
        let text = error.to_string();
        let message = text.lines().next().unwrap_or_default().trim_start_matches("error: ");
        // The error about the arguments is the one to show, and follows at once.
        let _ = Report::default().save(&Error::from(Diagnostic::error(ErrorKind::BadOption, message)).into(), path);
    }
}
