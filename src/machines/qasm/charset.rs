//! The characters that qASM allows in source, input and output.

use crate::text::is_minus;

pub(super) const CODE_PUNCTUATION: &str = "-+._@#";
pub(super) const COMMENT_PUNCTUATION: &str = "*/,()<>=?!:;";

const CODE: u128 = ascii_set(CODE_PUNCTUATION);
const TEXT: u128 = CODE | ascii_set(COMMENT_PUNCTUATION);

pub(super) fn is_code(character: char) -> bool {
    character.is_ascii() && CODE >> character as u32 & 1 == 1
}

/// Whether a character may stand in a comment, be read or be written.
pub(super) fn is_text(character: char) -> bool {
    character.is_ascii() && TEXT >> character as u32 & 1 == 1
}

/// Whether `text` starts with a minus sign of any shape that touches a number.
pub(super) fn starts_with_minus(text: &str) -> bool {
    let after_sign = text.strip_prefix(is_minus).map(|rest| rest.strip_prefix('.').unwrap_or(rest));
    after_sign.is_some_and(|digits| digits.starts_with(|first: char| first.is_ascii_digit()))
}

/// A bit for each of the letters, the digits, the space and `punctuation`.
const fn ascii_set(punctuation: &str) -> u128 {
    let mut set = ((1 << 26) - 1) << b'A' | ((1 << 26) - 1) << b'a' | ((1 << 10) - 1) << b'0' | 1 << b' ';
    let mut rest = punctuation.as_bytes();
    while let [first, others @ ..] = rest {
        set |= 1 << *first;
        rest = others;
    }
    set
}
