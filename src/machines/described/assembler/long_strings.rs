//! The warning for a string that goes over several lines only because its closing quote is wrong.

use super::lines::Line;
use crate::machines::described::model::{DirectiveKind, Language};
use crate::machines::described::syntax::{Argument, Written};
use crate::text::Diagnostic;

const CURLY_QUOTES: [char; 2] = ['“', '”'];

pub fn check_long_string(language: &Language, line: &Line<'_>, argument: &Argument) -> Option<Diagnostic> {
    if !matches!(argument.written, Written::Text(_)) {
        return None;
    }
    let (first, others) = line.text[argument.bytes.clone()].split_once('\n')?;
    // A pair of them is a quotation within the text.
    let is_unpaired = first.matches(CURLY_QUOTES).count() % 2 == 1;
    if is_unpaired && first.trim_end().ends_with(CURLY_QUOTES) {
        let last = line.span.line + others.lines().count();
        let message = format!("a curly quote ends no string, so this one runs on to line {last}");
        return Some(line.span.advice(message).help("write straight double quotes"));
    }
    let swallowed = line.span.line + 1 + others.lines().position(|other| declares_string(language, other))?;
    let message = format!("this string is not closed on its line, so it takes in the statement on line {swallowed}");
    Some(line.span.advice(message).help("put each string between two straight double quotes"))
}

/// Whether a text starts with a directive for strings, or with a label and then one.
fn declares_string(language: &Language, text: &str) -> bool {
    let strings = language.directives.iter().filter(|it| matches!(it.kind, DirectiveKind::String { .. }));
    let mut mnemonics = strings.filter_map(|directive| directive.syntax.mnemonic());
    mnemonics.any(|mnemonic| text.split_whitespace().take(2).any(|word| word.eq_ignore_ascii_case(mnemonic)))
}
