//! Standard error, which carries everything but the program's own output.

use std::fmt::Display;
use std::io::{IsTerminal, Write};

use cogbox::{Diagnostic, ErrorKind, Program, Severity};

/// More would push the program's own output off the screen.
const DOUBTS_AFTER_A_RUN: usize = 3;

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
pub fn warnings_on_results(program: &Program) -> impl Iterator<Item = &Diagnostic> {
    program.warnings().iter().filter(|it| it.severity() == Severity::Warning && it.kind() != ErrorKind::Style)
}

/// After a run that a person has watched, shows the first warnings that may explain its result.
pub fn show_doubts(program: &Program) {
    if std::io::stderr().is_terminal() {
        show(&warnings_on_results(program).take(DOUBTS_AFTER_A_RUN).cloned().collect::<Vec<_>>());
    }
}
