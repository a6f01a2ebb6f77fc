//! Decimal numbers, read the same way in every source and input.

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
        Err(_) => Err(NumberError::Malformed),
    }
}

/// Reads a float, refusing one that would round to infinity or, not being zero, to zero.
pub(crate) fn parse_float(text: &str) -> Result<f32, NumberError> {
    let value: f32 = text.parse().map_err(|_| NumberError::Malformed)?;
    let mantissa = text.split(['e', 'E']).next().unwrap_or(text);
    let has_magnitude = mantissa.contains(|digit| matches!(digit, '1'..='9'));
    if has_magnitude && (value == 0.0 || value.is_infinite()) { Err(NumberError::OutOfRange) } else { Ok(value) }
}
