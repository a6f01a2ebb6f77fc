//! Finds the description's hints for a line.

use super::lines::Line;
use crate::machines::described::model::{Hint, Language};
use crate::machines::described::syntax::captures;

/// Each hint that a line matches, with what the stars of its pattern stood for.
pub fn matching_hints<'a>(line: &Line<'_>, language: &'a Language) -> impl Iterator<Item = (&'a Hint, Vec<String>)> {
    let matched = move |pattern: &String| match captures(pattern, &line.text) {
        None if language.assembly.has_comment(pattern) => captures(pattern, line.with_comment()),
        captured => captured,
    };
    language.hints.iter().filter_map(move |hint| Some((hint, hint.written.iter().find_map(matched)?)))
}
