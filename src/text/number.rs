//! Decimal numbers, read the same way in every source and input.

use std::borrow::Cow;
use std::num::IntErrorKind;
use std::ops::RangeInclusive;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NumberError {
    Malformed,
    OutOfRange,
}

/// Reads an optional sign and decimal digits. Leading zeros never mean octal.
pub(crate) fn parse_integer(text: &str, range: RangeInclusive<i64>) -> Result<i64, NumberError> {
    match text.parse::<i64>() {
        Ok(value) if range.contains(&value) => Ok(value),
        Ok(_) => Err(NumberError::OutOfRange),
        // The parser reports an overflow before it has seen the whole word.
        Err(error)
            if matches!(error.kind(), IntErrorKind::PosOverflow | IntErrorKind::NegOverflow)
                && text.bytes().skip(1).all(|byte| byte.is_ascii_digit()) =>
        {
            Err(NumberError::OutOfRange)
        }
        Err(_) => match with_plain_minus(text) {
            Cow::Owned(plain) => parse_integer(&plain, range),
            Cow::Borrowed(_) => Err(NumberError::Malformed),
        },
    }
}

/// Whether a character is `-`, or what a word processor or a slide puts in its place.
pub(crate) fn is_minus(character: char) -> bool {
    matches!(character, '-' | '\u{2010}'..='\u{2015}' | '\u{2212}' | '\u{fe58}' | '\u{fe63}' | '\u{ff0d}')
}

fn with_plain_minus(text: &str) -> Cow<'_, str> {
    let is_typographic = |character: char| character != '-' && is_minus(character);
    if text.contains(is_typographic) { Cow::Owned(text.replace(is_typographic, "-")) } else { Cow::Borrowed(text) }
}

/// Reads a float, refusing one that would round to infinity or, not being zero, to zero.
pub(crate) fn parse_float(text: &str) -> Result<f32, NumberError> {
    let text = &*with_plain_minus(text);
    let value: f32 = text.parse().map_err(|_| NumberError::Malformed)?;
    let mantissa = text.split(['e', 'E']).next().unwrap_or(text);
    let has_magnitude = mantissa.contains(|digit| matches!(digit, '1'..='9'));
    if has_magnitude && (value == 0.0 || value.is_infinite()) { Err(NumberError::OutOfRange) } else { Ok(value) }
}
