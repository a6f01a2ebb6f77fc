//! Standard error, which carries everything but the program's own output.

use std::fmt::Display;
use std::io::Write;

use cogbox::{Diagnostic, ErrorKind, Program, Severity};

/// Writes a line. Colour survives only on a terminal, and not under `NO_COLOR`.
pub fn tell(text: impl Display) {
    // With standard error gone, there is nowhere left to report that.
    let _ = anstream::stderr().write_all(format!("{text}\n").as_bytes());
}

pub fn show(diagnostics: &[Diagnostic]) {
    if !diagnostics.is_empty() {
        tell(diagnostics.iter().map(|diagnostic| diagnostic.render(true)).collect::<Vec<_>>().join("\n\n"));
    }
}

/// What should be known before a program's output is trusted, a line for each.
pub fn show_notes(program: &Program) {
    let notes = program.warnings().iter().filter(|it| it.severity() == Severity::Note);
    notes.for_each(|note| tell(format_args!("note: {}", note.message())));
}

/// The warnings that may explain a wrong result, as those on style cannot.
pub fn doubts(program: &Program) -> impl Iterator<Item = &Diagnostic> {
    program.warnings().iter().filter(|it| it.severity() == Severity::Warning && it.kind() != ErrorKind::Style)
}
