//! Standard error, which carries everything but the program's own output.

use std::fmt::Display;
use std::io::Write;

use cogbox::Diagnostic;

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
