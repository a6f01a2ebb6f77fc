//! A value as a user types it into the page.

use super::reply::Form;
use crate::machine::MachineKind;
use crate::text::Error;

#[derive(Clone, Copy)]
pub(super) struct TypedValue {
    pub word: i64,
    /// How to show the word, so that it reads as it was typed.
    pub form: Option<Form>,
}

impl TypedValue {
    /// It takes what `--set` does, and also what the page shows or a source has: `'a'`, `0b0010 1010` and `#7`.
    pub fn parse(text: &str, kind: &MachineKind) -> Result<Self, Error> {
        let text = text.trim();
        if let Some(character) = character(text) {
            let word = kind.parse_value(&u32::from(character).to_string())?;
            return Ok(Self { word, form: Some(Form::Character) });
        }
        let binary = text.strip_prefix("0b").and_then(|bits| u64::from_str_radix(&bits.replace(' ', ""), 2).ok());
        if let Some(number) = binary {
            return Ok(Self { word: kind.parse_value(&number.to_string())?, form: None });
        }
        let number = text.strip_prefix('#').filter(|rest| !rest.is_empty()).unwrap_or(text);
        let word = kind.parse_value(number)?;
        let form = if kind.is_float(number) {
            Some(Form::Float)
        } else if number.starts_with('-') && word > 0 {
            Some(Form::Signed)
        } else {
            None
        };
        Ok(Self { word, form })
    }
}

fn character(text: &str) -> Option<char> {
    match text.strip_prefix('\'')?.strip_suffix('\'')? {
        "\\n" => Some('\n'),
        "\\r" => Some('\r'),
        "\\t" => Some('\t'),
        inner => inner.parse().ok(),
    }
}
