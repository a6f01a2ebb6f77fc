//! Draws a diagnostic as rustc does: the line, with the span marked.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::diagnostic::Details;
use super::{Severity, Span, printable};

/// A longer line is not drawn, so that a diagnostic stays small.
const MAX_DRAWN_BYTES: usize = 1000;

/// A copy of the line that a diagnostic points at, so that it outlives its source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Excerpt {
    file: String,
    pub line: usize,
    pub columns: Range<usize>,
    /// The line, and the bytes of it to mark.
    drawn: Option<(String, Range<usize>)>,
}

impl Excerpt {
    pub fn of(span: Span<'_>) -> Self {
        let line = span.source.line(span.line);
        let (before, rest) = line.split_at(span.offset);
        let column = before.chars().count() + 1;
        let drawn = (!line.is_empty() && line.len() <= MAX_DRAWN_BYTES).then(|| {
            let [before, marked, after] = [before, span.text, &rest[span.text.len()..]].map(printable);
            (format!("{before}{marked}{after}"), before.len()..before.len() + marked.len())
        });
        let file = printable(span.source.name()).into_owned();
        Self { file, line: span.line, columns: column..column + span.text.chars().count(), drawn }
    }
}

pub(super) fn render(details: &Details, colour: bool) -> String {
    let level = match details.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Note => Level::NOTE,
    };
    let mut group = Group::with_title(level.primary_title(&details.message));
    if let Some(Excerpt { file, line, columns, drawn }) = &details.excerpt {
        group = match drawn {
            Some((text, marked)) => {
                let mark = AnnotationKind::Primary.span(marked.clone());
                group.element(Snippet::source(text).path(file).line_start(*line).annotation(mark))
            }
            None => group.element(Origin::path(file).line(*line).char_column(columns.start)),
        };
    }
    group = group.elements(details.notes.iter().map(|note| Level::NOTE.message(note)));
    group = group.elements(details.help.iter().map(|help| Level::HELP.message(help)));
    if colour { Renderer::styled() } else { Renderer::plain() }.render(&[group])
}
