//! The warning for a backslash that is dropped, since it starts no escape.

use super::lines::Line;
use crate::machines::described::syntax::{Argument, Written};
use crate::text::{Diagnostic, quoted, unknown_escape};

const ESCAPES: &str = r#"write `\\` for a backslash; the other escapes are \0 \a \b \t \n \v \f \r \e \" and \'"#;

/// Warns of the first such backslash in an operand.
pub fn check_escapes(line: &Line<'_>, argument: &Argument) -> Option<Diagnostic> {
    let written = &line.text[argument.bytes.clone()];
    let noun = match argument.written {
        Written::Text(_) if written.starts_with('"') => "string",
        Written::Number(_) if written.contains('\'') => "character",
        _ => return None,
    };
    let backslash = unknown_escape(written)?;
    let after = &written[backslash + 1..];
    let first = after.chars().next()?;
    // The digits belong to what was meant by `\x41` or `\u00e9`.
    let digits = after[first.len_utf8()..].bytes().take(4).take_while(u8::is_ascii_hexdigit).count();
    let kept = &after[..first.len_utf8() + if matches!(first, 'x' | 'u' | '1'..='9') { digits } else { 0 }];
    let message = match first {
        '\n' => format!("a backslash does not join lines: it is dropped, and the {noun} holds the line end"),
        _ => format!("`\\{kept}` is no escape: the backslash is dropped, so the {noun} holds {}", quoted(kept)),
    };
    let start = argument.bytes.start + backslash;
    let place = match line.text[..start].matches('\n').count() {
        0 => line.part(start..start + 1 + kept.len()),
        further => line.span.source.line_span(line.span.line + further).trim(),
    };
    Some(place.advice(message).help(ESCAPES))
}
