//! What all reports in JSON share.

use serde::Serialize;

use super::Diagnostic;

/// An error or a warning, as a report gives it.
#[derive(Serialize)]
pub struct ErrorEntry<'a> {
    kind: &'static str,
    message: &'a str,
    line: Option<usize>,
    column: Option<usize>,
}

impl<'a> From<&'a Diagnostic> for ErrorEntry<'a> {
    fn from(error: &'a Diagnostic) -> Self {
        let column = error.columns().map(|columns| columns.start);
        Self { kind: error.kind().name(), message: error.message(), line: error.line(), column }
    }
}

/// A value as one line, with its line end.
pub fn json_line(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("our types have only text keys") + "\n"
}
