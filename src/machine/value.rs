//! Values as users write them, to preload a machine or to compare with its state.

use std::ops::RangeInclusive;

use super::{MachineKind, Notation};
use crate::text::{Diagnostic, Error, ErrorKind, NumberError, Source, parse_float, parse_integer, quoted};

impl MachineKind {
    /// Whether its users write addresses and words in hexadecimal.
    #[doc(hidden)]
    pub fn prefers_hexadecimal(&self) -> bool {
        self.notation.hex_prefix.is_some()
    }

    /// A word as the machine's users write it, such as `-7`, or `xFFF9` on the LC-3.
    pub fn format_word(&self, value: i64) -> String {
        let Notation { bits: Some(bits), hex_prefix: Some(prefix), .. } = self.notation else {
            return value.to_string();
        };
        format!("{prefix}{:01$X}", if value < 0 { value & ((1 << bits) - 1) } else { value }, bits.div_ceil(4) as usize)
    }

    /// A word for a message: as [`format_word`](Self::format_word) has it, and in decimal too, as in `xFFF9 (-7)`.
    pub fn format_value(&self, value: i64) -> String {
        if self.prefers_hexadecimal() { format!("{} ({value})", self.format_word(value)) } else { value.to_string() }
    }

    /// The bits of a word, on a described machine whose words are binary.
    #[doc(hidden)]
    pub fn word_bits(&self) -> Option<u32> {
        self.notation.bits
    }

    /// An address as the machine's users write it, such as `12`, or `x3000` on the LC-3.
    pub fn format_address(&self, address: i64) -> String {
        match self.notation.hex_prefix.filter(|_| address >= 0) {
            Some(prefix) => format!("{prefix}{address:00$X}", self.notation.address_bits.div_ceil(4) as usize),
            None => address.to_string(),
        }
    }

    /// The number that a text spells after `0x`, or after the machine's own prefix.
    pub(crate) fn hexadecimal(&self, text: &str) -> Option<i64> {
        let after = |prefix: &str| {
            text.split_at_checked(prefix.len()).filter(|it| it.0.eq_ignore_ascii_case(prefix)).map(|it| it.1)
        };
        let digits = after("0x").or_else(|| after(self.notation.hex_prefix?))?;
        u32::from_str_radix(digits, 16).ok().map(i64::from)
    }

    /// Reads a value for a register or cell: decimal, `0x` hexadecimal, hexadecimal as the machine's users write
    /// it, or on qASM a float such as `1.5`.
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
        if self.notation.has_wider_places {
            return Ok(value);
        }
        let range = &self.word_range;
        let accepted = self.accepted_range();
        if !accepted.contains(&value) {
            return Err(self.out_of_range(&value.to_string()));
        }
        Ok((value - range.start()).rem_euclid(range.end() - range.start() + 1) + range.start())
    }

    fn accepted_range(&self) -> RangeInclusive<i64> {
        let is_32_bits = self.word_range.end() - self.word_range.start() == i64::from(u32::MAX);
        match self.notation.bits.or(is_32_bits.then_some(32)) {
            Some(bits) => -(1 << (bits - 1))..=(1 << bits) - 1,
            None => self.word_range.clone(),
        }
    }

    pub(crate) fn is_float(&self, text: &str) -> bool {
        let is_malformed = |error: Option<NumberError>| error == Some(NumberError::Malformed);
        self.has_floats && is_malformed(parse_integer(text, 0..=0).err()) && !is_malformed(parse_float(text).err())
    }

    fn value(&self, text: &str, as_float: bool) -> Result<i64, Diagnostic> {
        let parsed = match self.hexadecimal(text) {
            Some(number) => Ok(number),
            None if as_float => parse_float(text).map(|float| float.to_bits().into()),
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
