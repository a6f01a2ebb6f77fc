//! The description's limits on characters and line length. A source that breaks only these still runs.

use super::charset;
use crate::text::{Diagnostic, Diagnostics, ErrorKind, Span, name_look_alike, quoted};

const MAX_LINE_CHARACTERS: usize = 120;

/// Warns of the first way in which a line breaks the limits.
pub(super) fn check_line(line: Span<'_>, diagnostics: &mut Diagnostics) {
    if !diagnostics.wants_warnings() {
        return;
    }
    let (code, comment) = line.split_while(|character| character != '#');
    let warning = if let Some(space) = first(code, |character| character != ' ' && character.is_whitespace()) {
        let name = if space.text == "\t" { "a tab" } else { "this kind of space" };
        space.warning(ErrorKind::Style, format!("the original qASM does not allow {name}")).help("use plain spaces")
    } else if let Some(stranger) = first(comment, |character| !charset::is_text(character)) {
        let message = format!("the original qASM does not allow {} in a comment", quoted(stranger.text));
        stranger.warning(ErrorKind::Style, message)
    } else if let Some((excess, _)) = line.text.char_indices().nth(MAX_LINE_CHARACTERS) {
        let message = format!("the original qASM does not allow a line of over {MAX_LINE_CHARACTERS} characters");
        line.split_at(excess).1.warning(ErrorKind::Style, message)
    } else {
        return;
    };
    diagnostics.push(warning);
}

pub(super) fn check_case(word: Span<'_>, mnemonic: &str, diagnostics: &mut Diagnostics) {
    if word.text != mnemonic && diagnostics.wants_warnings() {
        let warning = word.warning(ErrorKind::Style, "the original qASM takes instructions only in lower case");
        diagnostics.push(warning.help(format!("write `{mnemonic}`")));
    }
}

/// Outside a comment, a forbidden character is always an error.
pub(super) fn check_characters(code: Span<'_>) -> Result<(), Diagnostic> {
    let is_allowed = |(offset, character): (usize, char)| {
        charset::is_code(character) || character.is_whitespace() || charset::starts_with_minus(&code.text[offset..])
    };
    let Some(found) = code.text.char_indices().find(|&found| !is_allowed(found)) else { return Ok(()) };
    let stranger = character_at(code, found);
    let help = match stranger.text {
        "," => Some("separate operands with spaces, and write a decimal point as `.`"),
        ";" | "/" => Some("a comment starts with `#`"),
        ":" => Some("a label is written `label Name`"),
        "\"" | "'" => Some("there are no strings: put a character's code in a register, and use `cwrite`"),
        "[" => Some("a cell of a pool is written `MA@7`"),
        text if !text.is_ascii() => Some("it may look like a plain character, but is not ASCII: type it again"),
        _ => None,
    };
    let message = format!("{} is not allowed outside a comment", quoted(stranger.text));
    Err(stranger.error(ErrorKind::Syntax, message).help_if(help).help_if(name_look_alike(stranger.text)))
}

fn first<'a>(span: Span<'a>, test: impl Fn(char) -> bool) -> Option<Span<'a>> {
    span.text.char_indices().find(|&(_, character)| test(character)).map(|found| character_at(span, found))
}

fn character_at(span: Span<'_>, (offset, character): (usize, char)) -> Span<'_> {
    span.split_at(offset).1.split_at(character.len_utf8()).0
}
