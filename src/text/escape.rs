//! Quoted text with backslash escapes, as assembly languages write it.

/// The length of the quoted text that starts `text`, both quotes included, if it is closed on its line.
pub(crate) fn quoted_length(text: &str) -> Option<usize> {
    length_to_closing_quote(text, false)
}

/// The same, for a quoted text that may go over several lines.
pub(crate) fn long_quoted_length(text: &str) -> Option<usize> {
    length_to_closing_quote(text, true)
}

fn length_to_closing_quote(text: &str, passes_line_ends: bool) -> Option<usize> {
    let mut characters = text.char_indices();
    let (_, quote) = characters.next()?;
    loop {
        match characters.next()? {
            (_, '\\') => drop(characters.next()),
            (_, '\n') if !passes_line_ends => return None,
            (at, character) if character == quote => return Some(at + quote.len_utf8()),
            _ => {}
        }
    }
}

/// Replaces the escapes. Before a character that makes none, the backslash is dropped.
pub(crate) fn unescape(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    let mut characters = text.chars();
    while let Some(character) = characters.next() {
        plain.extend(if character == '\\' { characters.next().map(escaped) } else { Some(character) });
    }
    plain
}

/// The number of the one character that `text` spells.
pub(crate) fn single_character(text: &str) -> Option<u32> {
    let plain = unescape(text);
    let mut characters = plain.chars();
    characters.next().filter(|_| characters.next().is_none()).map(u32::from)
}

/// Where the first backslash stands that makes no escape, and is not needed for the character after it.
pub(crate) fn unknown_escape(text: &str) -> Option<usize> {
    let mut characters = text.char_indices();
    while let Some((at, character)) = characters.next() {
        if character != '\\' {
            continue;
        }
        let (_, next) = characters.next()?;
        if escaped(next) == next && !matches!(next, '\\' | '"' | '\'') {
            return Some(at);
        }
    }
    None
}

fn escaped(character: char) -> char {
    match character {
        '0' => '\0',
        'a' => '\x07',
        'b' => '\x08',
        't' => '\t',
        'n' => '\n',
        'v' => '\x0B',
        'f' => '\x0C',
        'r' => '\r',
        'e' => '\x1B',
        other => other,
    }
}
