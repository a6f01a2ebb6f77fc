//! Code that advice quotes. It is tried first, since advice that does not assemble is worse than none.

use super::hints::matching_hints;
use super::labels::Splitter;
use super::lines::{Line, lines};
use crate::machines::described::model::{Description, DirectiveKind};
use crate::machines::described::syntax::fill_in;
use crate::text::Source;

/// Whether a text is one good line, if the labels that it names are defined.
pub fn assembles(description: &Description, text: &str) -> bool {
    let Ok(source) = Source::new("", text) else { return false };
    let Some(Ok(line)) = lines(&source, &description.language).next() else { return false };
    Splitter::new(description).split(&line).flaw.is_none()
}

/// What the description says of a line that is written so.
pub fn hint(line: &Line<'_>, description: &Description) -> Option<String> {
    first_hint(line, description, false)
}

/// The same, for a line whose error is a number out of range.
pub fn range_hint(line: &Line<'_>, description: &Description) -> Option<String> {
    first_hint(line, description, true)
}

fn first_hint(line: &Line<'_>, description: &Description, is_out_of_range: bool) -> Option<String> {
    for (hint, captured) in matching_hints(line, &description.language) {
        if hint.out_of_range && !is_out_of_range {
            continue;
        }
        if !hint.quotes_code || quotes_assemble(description, &hint.say, &captured) {
            return Some(fill_in(&hint.say, &captured));
        }
    }
    None
}

/// Whether each piece of a message that stands in backticks, and that has a captured text put in it, is a good line.
pub fn quotes_assemble(description: &Description, message: &str, captured: &[String]) -> bool {
    message.split('`').skip(1).step_by(2).all(|quote| {
        let code = fill_in(quote, captured);
        code == quote || assembles(description, &code)
    })
}

/// A line that gives a name to a cell, which holds the number that is spelt so.
pub fn declaration(description: &Description, name: &str, number: &str) -> Option<String> {
    let language = &description.language;
    let data = language.directive(DirectiveKind::Data)?.syntax.spell(|_| Some(number.to_owned()))?;
    let line = format!("{} {data}", language.assembly.labels.first()?.spell(name));
    assembles(description, &line).then_some(line)
}
