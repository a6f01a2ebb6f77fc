//! Numbers in the spellings that a language allows.

use crate::machines::described::model::{NumberStyle, Radix};
use crate::text::{is_minus, single_character};

#[derive(Clone, Copy)]
pub struct Number {
    /// One that is too large for any field is held at a value that is still too large.
    pub value: i64,
    pub has_sign: bool,
    /// It is hexadecimal, octal or binary with no sign, and so may spell the bits of a negative value.
    pub may_be_bits: bool,
    pub yields_to_labels: bool,
}

pub fn read_number(text: &str, styles: &[NumberStyle]) -> Option<Number> {
    styles.iter().find_map(|style| in_style(text, style))
}

/// Digits with no prefix, which may start with a letter. Only decimal ones may have a sign.
pub fn read_digits(text: &str, radix: u32) -> Option<Number> {
    let (sign, digits) = if radix == 10 { split_sign(text) } else { (None, text) };
    number(sign, digits, radix)
}

/// A value as the first style of that radix spells it, or else as the first of any.
pub fn spell_number(value: i64, width: usize, radix: u32, styles: &[NumberStyle]) -> String {
    let mut with_digits = styles.iter().filter(|style| style.radix != Radix::Character);
    let style = with_digits.clone().find(|style| style.radix == Radix::Digits(radix)).or_else(|| with_digits.next());
    let Some(NumberStyle { before, radix: Radix::Digits(own), after, .. }) = style else { return value.to_string() };
    let magnitude = value.unsigned_abs();
    let width = if *own == radix { width } else { 0 };
    let digits = match own {
        2 => format!("{magnitude:0width$b}"),
        8 => format!("{magnitude:0width$o}"),
        16 => format!("{magnitude:0width$X}"),
        _ => format!("{magnitude:0width$}"),
    };
    let zero = if before.is_empty() && !digits.starts_with(|first: char| first.is_ascii_digit()) { "0" } else { "" };
    match value < 0 {
        true if before.starts_with('0') => format!("-{before}{digits}{after}"),
        true => format!("{before}-{zero}{digits}{after}"),
        false => format!("{before}{zero}{digits}{after}"),
    }
}

fn in_style(text: &str, style: &NumberStyle) -> Option<Number> {
    let (outer_sign, rest) = split_sign(text);
    let (before, rest) = rest.split_at_checked(style.before.len())?;
    let (inside, after) = rest.split_at_checked(rest.len().checked_sub(style.after.len())?)?;
    if !before.eq_ignore_ascii_case(&style.before) || !after.eq_ignore_ascii_case(&style.after) {
        return None;
    }
    let Radix::Digits(radix) = style.radix else {
        let value = single_character(inside).filter(|_| outer_sign.is_none())?.into();
        return Some(Number { value, has_sign: false, may_be_bits: false, yields_to_labels: false });
    };
    let (sign, digits) = if outer_sign.is_none() { split_sign(inside) } else { (outer_sign, inside) };
    // With no prefix, only its first digit tells a number from a name.
    if before.is_empty() && !digits.starts_with(|first: char| first.is_ascii_digit()) {
        return None;
    }
    Some(Number { yields_to_labels: style.yields_to_labels, ..number(sign, digits, radix)? })
}

fn split_sign(text: &str) -> (Option<i64>, &str) {
    let minus = text.strip_prefix(is_minus).map(|rest| (Some(-1), rest));
    minus.or(text.strip_prefix('+').map(|rest| (Some(1), rest))).unwrap_or((None, text))
}

fn number(sign: Option<i64>, digits: &str, radix: u32) -> Option<Number> {
    let append =
        |value: i64, digit: char| Some((value * i64::from(radix) + i64::from(digit.to_digit(radix)?)).min(1 << 48));
    let magnitude = digits.chars().try_fold(0, append).filter(|_| !digits.is_empty())?;
    Some(Number {
        value: magnitude * sign.unwrap_or(1),
        has_sign: sign.is_some(),
        may_be_bits: sign.is_none() && radix != 10,
        yields_to_labels: false,
    })
}
