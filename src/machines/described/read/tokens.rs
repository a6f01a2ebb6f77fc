//! Cuts an effect into tokens.

use std::ops::Range;

use super::item::TextError;
use crate::text::{quoted, quoted_length, single_character};

/// The longest come first.
const SIGNS: [&str; 43] = [
    "<<=", ">>=", "**", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=",
    "+", "-", "*", "/", "%", "&", "|", "^", "~", "!", "<", ">", "=", "?", ":", ",", ";", "(", ")", "[", "]", "{", "}",
    "\n",
];

#[derive(Clone)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub bytes: Range<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Name,
    Number(i64),
    /// Its text includes the quotes.
    String,
    Sign,
    End,
}

/// The tokens of some bytes of `text`. A line end is a token, except within brackets and after an operator.
pub fn tokens(text: &str, within: Range<usize>) -> Result<Vec<Token<'_>>, TextError> {
    let mut tokens: Vec<Token<'_>> = Vec::new();
    let mut start = within.start;
    let mut open_brackets = 0_usize;
    while let Some(first) = text[start..within.end].chars().next() {
        let rest = &text[start..within.end];
        if first == '#' || rest.starts_with("//") {
            start += rest.find('\n').unwrap_or(rest.len());
            continue;
        }
        let goes_on = || tokens.last().is_none_or(|last| last.kind == Kind::Sign && !")]}".contains(last.text));
        if first.is_whitespace() && (first != '\n' || open_brackets > 0 || goes_on()) {
            start += first.len_utf8();
            continue;
        }
        let (kind, length) =
            token(rest, first).map_err(|error| TextError { bytes: start..start + error.bytes.end, ..error })?;
        match first {
            '(' | '[' => open_brackets += 1,
            ')' | ']' => open_brackets = open_brackets.saturating_sub(1),
            _ => {}
        }
        tokens.push(Token { kind, text: &rest[..length], bytes: start..start + length });
        start += length;
    }
    tokens.push(Token { kind: Kind::End, text: "", bytes: within.end..within.end });
    Ok(tokens)
}

/// A number as descriptions write them: decimal, `0x` hexadecimal or `0b` binary.
pub fn number(text: &str) -> Option<i64> {
    let text = text.replace('_', "");
    let unsigned = text.strip_prefix('-').unwrap_or(&text);
    let prefixed =
        [("0x", 16), ("0b", 2)].into_iter().find_map(|(it, radix)| Some((unsigned.strip_prefix(it)?, radix)));
    let (digits, radix) = prefixed.unwrap_or((unsigned, 10));
    let magnitude = i64::from_str_radix(digits, radix).ok().filter(|_| !digits.starts_with(['+', '-']))?;
    Some(if text.starts_with('-') { -magnitude } else { magnitude })
}

pub fn is_name(text: &str) -> bool {
    text.starts_with(|first: char| first.is_alphabetic() || first == '_') && text.chars().all(is_name_character)
}

fn is_name_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// The kind and the length of the token that starts `rest`.
fn token(rest: &str, first: char) -> Result<(Kind, usize), TextError> {
    let word = &rest[..rest.find(|character| !is_name_character(character)).unwrap_or(rest.len())];
    if first.is_ascii_digit() {
        let error = || {
            TextError::new(0..word.len(), format!("{} is not a number", quoted(word))).help("write 31, 0x1F or 0b11111")
        };
        return Ok((Kind::Number(number(word).ok_or_else(error)?), word.len()));
    }
    if !word.is_empty() {
        return Ok((Kind::Name, word.len()));
    }
    if first == '"' || first == '\'' {
        let length = quoted_length(rest).ok_or_else(|| TextError::new(0..1, "this quote is not closed on its line"))?;
        if first == '"' {
            return Ok((Kind::String, length));
        }
        let error =
            || TextError::new(0..length, "single quotes hold one character").help("put a text in double quotes");
        return Ok((Kind::Number(single_character(&rest[1..length - 1]).ok_or_else(error)?.into()), length));
    }
    let sign = SIGNS.iter().find(|sign| rest.starts_with(**sign));
    let error = || TextError::new(0..first.len_utf8(), format!("`{first}` has no meaning in an effect"));
    Ok((Kind::Sign, sign.ok_or_else(error)?.len()))
}
