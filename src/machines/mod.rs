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
        let help = did_you_mean(name, names.clone()).unwrap_or_else(|| format!("there are {}", listed(names, "and")));
        Diagnostic::error(ErrorKind::UnknownMachine, format!("there is no machine {}", quoted(name))).help(help).into()
    })
}

/// Reads a source or an image, for `kind` or else for the machine that [`detect`] finds.
pub fn open(
    path: impl AsRef<Path>,
    kind: Option<&'static MachineKind>,
    options: CompileOptions,
) -> Result<Program, Error> {
    let (name, bytes) = (path.as_ref().display().to_string(), Source::read_file(path.as_ref())?);
    kind.map_or_else(|| detect(&name, &bytes, options), Ok)?.load(&name, &bytes, options)
}
