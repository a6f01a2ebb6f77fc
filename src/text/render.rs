//! Draws a diagnostic as rustc does: the line, with the span marked.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::details::{Details, Excerpt, Severity};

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
