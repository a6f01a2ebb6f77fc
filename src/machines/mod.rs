//! The registry of machines, and loading a file for the machine that it is meant for.

mod detect;
mod neumann;
mod qasm;
mod qc32;
mod queue;
mod turing;

use std::path::Path;

pub use detect::detect;
pub use neumann::NEUMANN;
pub use qasm::QASM;
pub use qc32::QC32;
pub use queue::QUEUE;
pub use turing::{SIMPLETRON, TURING};

use crate::machine::{CompileOptions, MachineKind, Program};
use crate::text::{Diagnostic, Error, ErrorKind, Source, did_you_mean, listed, quoted};

static ALL: &[&MachineKind] = &[&QASM, &QUEUE, &QC32, &TURING, &SIMPLETRON, &NEUMANN];

/// Every machine.
pub fn all() -> &'static [&'static MachineKind] {
    ALL
}

/// The machine that `--machine` calls `name`.
pub fn named(name: &str) -> Result<&'static MachineKind, Error> {
    ALL.iter().copied().find(|kind| kind.name.eq_ignore_ascii_case(name)).ok_or_else(|| {
        let names = ALL.iter().map(|kind| kind.name);
        let by_extension = ALL.iter().find(|kind| kind.extension.eq_ignore_ascii_case(name)).map(|kind| kind.name);
        let help = did_you_mean(by_extension.unwrap_or(name), names.clone())
            .unwrap_or_else(|| format!("there are {}", listed(names, "and")));
        Diagnostic::error(ErrorKind::UnknownMachine, format!("there is no machine {}", quoted(name))).help(help).into()
    })
}

/// Reads a source or an image, for `kind` or else for the machine that [`detect`] finds.
pub fn open(
    path: impl AsRef<Path>,
    kind: Option<&'static MachineKind>,
    options: CompileOptions,
) -> Result<Program, Error> {
    load(&path.as_ref().display().to_string(), &Source::read_file(&path)?, kind, options)
}

/// As [`open()`], for the bytes of a file called `name`. The errors say so if another machine would accept it.
pub fn load(
    name: &str,
    bytes: &[u8],
    kind: Option<&'static MachineKind>,
    options: CompileOptions,
) -> Result<Program, Error> {
    let kind = kind.map_or_else(|| detect(name, bytes, options), Ok)?;
    kind.load(name, bytes, options).map_err(|error| match detect::accepting(name, bytes, options) {
        Some(other) if other != kind => {
            let (title, name, extension) = (other.title, other.name, other.extension);
            error.note(&format!(
                "this is a valid program for {title}: set --machine {name}, or end its name in .{extension}"
            ))
        }
        _ => error,
    })
}
