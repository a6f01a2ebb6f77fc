//! Why a statement fits no form, and the words for that.

use std::ops::Range;

use super::number::spell_number;
use crate::machines::described::model::{Language, Operand, OperandKind, Part};
use crate::text::{ErrorKind, listed, long_quoted_length, quoted};

/// The failure that got furthest, among all the forms.
pub struct Mismatch {
    pub cause: Cause,
    pub bytes: Range<usize>,
    /// Each form that failed here, with the position of the piece that it failed at.
    pub failures: Vec<(usize, usize)>,
}

/// Of two causes at one place, the later is the more telling.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cause {
    /// Not even the start of any form is there.
    Unknown,
    Surplus,
    Expected,
    OutOfRange,
}

impl Mismatch {
    /// The kind, the message and the help, for any cause but `Unknown`.
    pub fn explain(&self, text: &str, language: &Language) -> (ErrorKind, String, String) {
        let found = &text[self.bytes.clone()];
        let pattern = |form: usize| &language.forms[form].pattern;
        let wanted = self.failures.iter().filter_map(|&(form, piece)| {
            Some(match &pattern(form).pieces.get(piece)?.part {
                Part::Word(word) => quoted(word),
                Part::Mark(mark) => format!("`{mark}`"),
                Part::Operand(index) => describe(&pattern(form).operands[*index], language),
            })
        });
        let wanted = listed(distinct(wanted), "or");
        let is_open_string = found.starts_with('"') && long_quoted_length(&text[self.bytes.start..]).is_none();
        if is_open_string && self.cause == Cause::Expected && language.assembly.strings_over_lines {
            return (
                ErrorKind::BadOperand,
                "this string is never closed".to_owned(),
                "end it with a double quote".to_owned(),
            );
        }
        let message = match self.cause {
            Cause::OutOfRange => format!("{} is out of range: this takes {wanted}", quoted(found)),
            Cause::Expected if found.is_empty() => format!("an operand is missing: expected {wanted}"),
            Cause::Expected => format!("expected {wanted}, found {}", quoted(found)),
            Cause::Surplus | Cause::Unknown => format!("{} is more than this statement takes", quoted(found)),
        };
        let outlines = self.failures.iter().map(|&(form, _)| format!("`{}`", pattern(form).outline()));
        (ErrorKind::BadOperand, message, format!("the form is {}", listed(distinct(outlines), "or")))
    }
}

/// What may be written for an operand.
fn describe(operand: &Operand, language: &Language) -> String {
    let (least, most) = operand.range.clone().into_inner();
    let spelt = |value: i64| {
        spell_number(value, 0, if language.hex_prefix.is_some() { 16 } else { 10 }, &language.assembly.numbers)
    };
    match operand.kind {
        OperandKind::Address(_) => format!("a label or an address from {} to {}", spelt(least), spelt(most)),
        OperandKind::Offset => format!("a label or an offset from {least} to {most}"),
        OperandKind::Value => format!("a label or a number from {least} to {most}"),
        OperandKind::Number => format!("a number from {least} to {most}"),
        OperandKind::Digits(16) => format!("hexadecimal digits from {:X} to {most:X}", least.max(0)),
        OperandKind::Digits(8) => format!("octal digits from {:o} to {most:o}", least.max(0)),
        OperandKind::Digits(2) => format!("binary digits from {:b} to {most:b}", least.max(0)),
        OperandKind::Digits(_) => format!("a decimal number from {least} to {most}"),
        OperandKind::String if language.assembly.strings_over_lines => "a text in double quotes".to_owned(),
        OperandKind::String => "a text in double quotes, closed on its line".to_owned(),
        OperandKind::Name => "a name".to_owned(),
        OperandKind::Text => "a word".to_owned(),
        OperandKind::Table { table, .. } => {
            let table = &language.tables[table];
            let mut spellings: Vec<&str> = table.entries.iter().map(|entry| entry.0.as_str()).collect();
            spellings.retain(|spelling| !spelling.is_empty());
            match spellings[..] {
                [first, .., last] if table.is_registers => format!("a register from `{first}` to `{last}`"),
                [first, second, third, _, _, _, _, ..] => {
                    format!("a {} such as `{first}`, `{second}` or `{third}`", table.name)
                }
                _ => listed(spellings.into_iter().map(quoted), "or"),
            }
        }
    }
}

fn distinct(items: impl Iterator<Item = String>) -> Vec<String> {
    let mut kept = Vec::new();
    for item in items {
        if !kept.contains(&item) && kept.len() < 4 {
            kept.push(item);
        }
    }
    kept
}
