//! Values as users write them, to preload a machine or to compare with its state.

use std::ops::RangeInclusive;

use super::MachineKind;
use crate::text::{Diagnostic, Error, ErrorKind, NumberError, Source, parse_integer, quoted};

impl MachineKind {
    /// Reads a value for a register or cell: decimal, `0x` hexadecimal, or on qASM a float such as `1.5`.
    ///
    /// It comes back as [`StateView`](super::StateView) would show it, so `-1` on qASM is 4294967295.
    pub fn parse_value(&self, text: &str) -> Result<i64, Error> {
        Ok(self.value(text, self.is_float(text))?)
    }

    /// Reads values separated by white space, with `#` comments. If one is a float, they all are.
    pub fn parse_values(&self, source: &Source) -> Result<Vec<i64>, Error> {
        let words = || source.lines().flat_map(|line| line.before_comment(&["#"]).words());
        let as_float = words().any(|word| self.is_float(word.text));
        words().map(|word| self.value(word.text, as_float).map_err(|error| error.at(word).into())).collect()
    }

    /// The word that `value` stands for. A machine of 32 bits takes them signed or unsigned.
    pub(crate) fn word(&self, value: i64) -> Result<i64, Diagnostic> {
        let (range, accepted) = (&self.word_range, self.accepted_range());
        if !accepted.contains(&value) {
            return Err(self.out_of_range(&value.to_string()));
        }
        Ok((value - range.start()).rem_euclid(range.end() - range.start() + 1) + range.start())
    }

    fn accepted_range(&self) -> RangeInclusive<i64> {
        let is_32_bits = self.word_range.end() - self.word_range.start() == i64::from(u32::MAX);
        if is_32_bits { i32::MIN.into()..=u32::MAX.into() } else { self.word_range.clone() }
    }

    pub(crate) fn is_float(&self, text: &str) -> bool {
        self.has_floats && parse_integer(text, 0..=0) == Err(NumberError::Malformed) && text.parse::<f32>().is_ok()
    }

    fn value(&self, text: &str, as_float: bool) -> Result<i64, Diagnostic> {
        let parsed = match text.strip_prefix("0x") {
            Some(digits) => u32::from_str_radix(digits, 16).map(i64::from).map_err(|_| NumberError::Malformed),
            None if as_float => crate::text::parse_float(text).map(|float| float.to_bits().into()),
            None => parse_integer(text, i64::MIN..=i64::MAX),
        };
        match parsed {
            Ok(value) => self.word(value),
            Err(NumberError::OutOfRange) => Err(self.out_of_range(text)),
            Err(NumberError::Malformed) => {
                Err(Diagnostic::error(ErrorKind::BadOption, format!("{} is not a number", quoted(text)))
                    .help_if(text.contains([',', ';']).then_some("separate values with spaces or line ends")))
            }
        }
    }

    fn out_of_range(&self, text: &str) -> Diagnostic {
        let (least, most) = self.accepted_range().into_inner();
        Diagnostic::error(ErrorKind::BadOption, format!("{} does not fit a word of {}", quoted(text), self.name))
            .help(format!("a word holds {least} to {most}"))
    }
}
