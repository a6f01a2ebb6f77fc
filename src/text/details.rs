//! What a diagnostic holds.

use std::ops::Range;

use super::{ErrorKind, printable};

/// How serious a [`Diagnostic`](crate::Diagnostic) is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// The program cannot run, or cannot go on.
    Error,
    /// The program runs, but deserves a second look.
    Warning,
    /// Something to know before trusting the output of a run.
    Note,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Details {
    pub severity: Severity,
    pub kind: ErrorKind,
    pub message: String,
    pub excerpt: Option<Excerpt>,
    pub notes: Vec<String>,
    pub help: Option<String>,
}

/// A longer line is not drawn, so that a diagnostic stays small.
const MAX_DRAWN_BYTES: usize = 1000;

/// A copy of the line that a diagnostic points at, so that it outlives its source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Excerpt {
    pub file: String,
    pub line: usize,
    pub columns: Range<usize>,
    /// The line, and the bytes of it to mark.
    pub drawn: Option<(String, Range<usize>)>,
}

impl Excerpt {
    /// `bytes` is the part of the line to mark, and `number` is the line's.
    pub fn new(file: &str, number: usize, line: &str, bytes: Range<usize>) -> Self {
        let before = &line[..bytes.start];
        let after = &line[bytes.end..];
        let marked = &line[bytes];
        let column = before.chars().count() + 1;
        let drawn = (!line.is_empty() && line.len() <= MAX_DRAWN_BYTES).then(|| {
            let [before, marked, after] = [before, marked, after].map(printable);
            (format!("{before}{marked}{after}"), before.len()..before.len() + marked.len())
        });
        let file = printable(file).into_owned();
        Self { file, line: number, columns: column..column + marked.chars().count(), drawn }
    }
}
