//! Numbers that effects read, and the text that they write.

use super::{Outcome, Walker};
use crate::machines::described::effect::domain::{Domain, Stop};
use crate::machines::described::effect::faults;
use crate::machines::described::model::{Expression, Input, Message, Output, Phrase};

impl<D: Domain> Walker<'_, D> {
    #[inline(never)]
    pub(super) fn read_number(&mut self, bounds: Option<&[Expression; 2]>) -> Outcome<D> {
        let Some([least, most]) = bounds else {
            let word = self.description.layout.word;
            let (least, most) = word.accepted().into_inner();
            let number = self.domain.read(Input::Number { least, most })?;
            return Ok(self.domain.wrap(number, word.least, word.most));
        };
        let least = self.value(least)?;
        let most = self.value(most)?;
        self.domain.read(Input::Number { least: self.shown(least), most: self.shown(most) })
    }

    #[inline(never)]
    pub(super) fn write(&mut self, output: Output, value: &Expression) -> Result<(), Stop> {
        let value = self.value(value)?;
        let number = self.domain.known(value).unwrap_or(0);
        match output {
            Output::Number => self.domain.write(itoa::Buffer::new().format(number).as_bytes()),
            Output::Line => {
                self.domain.write(itoa::Buffer::new().format(number).as_bytes())?;
                self.domain.write(b"\n")
            }
            Output::Byte => self.domain.write(&[number as u8]),
            Output::Character => match u32::try_from(number).ok().and_then(char::from_u32) {
                Some(character) => self.domain.write(character.encode_utf8(&mut [0; 4]).as_bytes()),
                None => Err(self.fail(|_| faults::no_such_character(number))),
            },
        }
    }

    #[inline(never)]
    pub(super) fn text(&mut self, message: &Message) -> Result<String, Stop> {
        let mut text = String::new();
        for phrase in message {
            match phrase {
                Phrase::Text(words) => text += words,
                Phrase::Value { value, shows_plus, width, is_hex } => {
                    let value = self.value(value)?;
                    let number = self.shown(value);
                    text += &match (is_hex, shows_plus) {
                        (true, _) => format!(
                            "{:0width$X}",
                            if number < 0 { self.description.layout.word.digits_of(number) } else { number }
                        ),
                        (_, true) => format!("{number:+0width$}"),
                        _ => format!("{number:0width$}"),
                    };
                }
            }
        }
        self.spend(text.len())?;
        Ok(text)
    }
}
