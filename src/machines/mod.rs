//! The registry of machines, and loading a file for the machine that it is meant for.

mod described;
mod detect;
mod foreign;
#[cfg(all(test, feature = "native"))]
mod native_tests;
mod neumann;
pub(crate) mod qasm;
mod qc32;
mod queue;
mod registry;
mod shipped;
mod turing;

use std::path::Path;

pub use detect::detect;
pub use neumann::NEUMANN;
pub use qasm::QASM;
pub use qc32::QC32;
pub use queue::QUEUE;
pub(crate) use registry::describe_with;
pub use registry::{all, check_description, describe, named, names, resolve, variants};
pub use turing::{SIMPLETRON, TURING};

use crate::machine::{CompileOptions, MachineKind, Program, has_extension};
use crate::text::{Error, Source};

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
    let chosen = kind.map_or_else(|| detect(name, bytes, options), Ok)?;
    let program = chosen.load(name, bytes, options).map_err(|error| explain(error, name, bytes, chosen, options))?;
    let is_guess = kind.is_none() && chosen == &SIMPLETRON && !has_extension(name, chosen.extension);
    Ok(match is_guess.then(|| turing::numbering_note(&program)).flatten() {
        Some(note) => program.with_note(note),
        None => program,
    })
}

/// Whether a file's name says that it holds a program for some machine.
#[doc(hidden)]
pub fn has_program_extension(name: &str) -> bool {
    let mut shared = shipped::SHIPPED.iter().flat_map(|shipped| shipped.shared_extensions).chain(&["asm"]);
    detect::by_extension(name).is_some() || shared.any(|extension| has_extension(name, extension))
}

/// Adds which machine would accept a file, or replaces the errors if it is for a processor that cogbox lacks.
fn explain(error: Error, name: &str, bytes: &[u8], kind: &'static MachineKind, options: CompileOptions) -> Error {
    if let Some(other) = detect::accepting(bytes, options).filter(|other| other.name != kind.name) {
        let is_telling = detect::by_extension(&format!("a.{}", other.extension)).is_some();
        let rename = if is_telling { format!(", or end its name in .{}", other.extension) } else { String::new() };
        return error
            .note(&format!("this is a valid program for {}: set --machine {}{rename}", other.title, other.name));
    }
    // A machine of the user's own may well have `.data` and `$t0`.
    let is_shipped = named(kind.name).is_ok_and(|shipped| shipped == kind);
    let source = Source::decode_program(name, bytes)
        .ok()
        .filter(|source| is_shipped && error.diagnostics().len() * 2 > source.first_lines().take(200).count() / 2);
    source.and_then(|source| foreign::refusal(&source)).map_or(error, Error::from)
}
