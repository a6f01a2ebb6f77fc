//! What bounds the time and the memory that an assembler takes, beside the size of its source.

use crate::text::{Diagnostics, ErrorKind, Span, grouped};

/// The lines of code that a source may have beyond one for each cell, on a machine of a fixed size.
pub(crate) const MAX_SPARE_LINES: usize = 250_000;
const MAX_NAMES: usize = 500_000;

/// Abandons the source if `line` is its `count`th line of code, and that is too many for a machine of so many `cells`.
pub(crate) fn check_line_count(count: usize, cells: usize, line: Span<'_>, diagnostics: &mut Diagnostics) {
    let most = cells + MAX_SPARE_LINES;
    if count > most {
        let message = format!("a source for this machine may have at most {} lines of code", grouped(most as u64));
        diagnostics.abandon(line.error(ErrorKind::TooLarge, message).help("is this the right file?"));
    }
}

/// Abandons the source if `name` is the `count`th that it defines, and that is too many.
pub(crate) fn check_name_count(count: usize, name: Span<'_>, diagnostics: &mut Diagnostics) {
    if count > MAX_NAMES {
        let message = format!("a program may define at most {} names", grouped(MAX_NAMES as u64));
        diagnostics.abandon(name.error(ErrorKind::TooLarge, message).help("is this the right file?"));
    }
}
