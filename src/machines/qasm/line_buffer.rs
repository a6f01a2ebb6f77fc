//! The input and output buffers, each of which holds one line.

use super::isa::Opcode;
use super::{charset, float};
use crate::text::{Diagnostic, ErrorKind, NumberError, decode_fragment, is_minus, parse_float, parse_integer, quoted};

/// A write that would start here or later faults.
const FULL_POSITION: usize = 100;

/// What `rstat` and `wstat` set, in the order of [`LineBuffer::status`].
pub(super) const STATUS_REGISTERS: [char; 7] = ['u', 'i', 'f', 'c', 'w', 's', 'p'];

/// The three ways to read a word as a number, in source and in input alike.
#[derive(Clone, Copy)]
pub(super) enum Notation {
    Unsigned,
    Signed,
    Float,
}

impl Notation {
    pub fn parse(self, word: &str) -> Result<u32, NumberError> {
        match self {
            Self::Unsigned if word.starts_with(is_minus) => Self::Signed.parse(word).and(Err(NumberError::OutOfRange)),
            Self::Unsigned => parse_integer(word, 0..=u32::MAX.into()).map(|value| value as u32),
            Self::Signed => parse_integer(word, i32::MIN.into()..=i32::MAX.into()).map(|value| value as u32),
            Self::Float => parse_float(word).map(float::bits),
        }
    }

    pub fn description(self) -> &'static str {
        match self {
            Self::Unsigned => "a whole number from 0 to 4294967295",
            Self::Signed => "a whole number from -2147483648 to 2147483647",
            Self::Float => "a float that is 0 or from 1e-45 to 3.4e38 in size",
        }
    }

    /// The prefix of the instructions, such as `iset` and `iread`, whose notation does take `word`.
    pub fn prefix_for(word: &str) -> Option<&'static str> {
        let notations = [(Self::Unsigned, ""), (Self::Signed, "i"), (Self::Float, "f")];
        let is_whole = parse_integer(word, 0..=0) != Err(NumberError::Malformed);
        let fitting = notations.into_iter().find(|(notation, _)| notation.parse(word).is_ok());
        fitting.map(|(_, prefix)| prefix).filter(|&prefix| prefix != "f" || !is_whole)
    }
}

#[derive(Clone, Default)]
pub(super) struct LineBuffer {
    /// Only allowed characters, so all ASCII.
    pub text: String,
    pub position: usize,
    /// The last `readln` found the input at its end. Only a fault's wording depends on this.
    pub is_past_the_end: bool,
}

impl LineBuffer {
    /// As new, but with the room that it has.
    pub fn restart(&mut self) {
        self.text.clear();
        *self = Self { text: std::mem::take(&mut self.text), ..Self::default() };
    }

    pub fn clear(&mut self) {
        self.text.clear();
        self.position = 0;
        self.is_past_the_end = false;
    }

    /// Replaces the text with the allowed characters of `line`, and says whether any were dropped.
    pub fn fill(&mut self, line: &[u8]) -> bool {
        self.clear();
        if line.iter().all(|&byte| charset::is_text(byte.into())) {
            self.text.extend(line.iter().map(|&byte| char::from(byte & 0x7F)));
            return false;
        }
        let mut dropped = false;
        let line = decode_fragment(line);
        for (offset, character) in line.char_indices() {
            match character {
                _ if charset::is_text(character) => self.text.push(character),
                _ if character.is_whitespace() => self.text.push(' '),
                _ if charset::starts_with_minus(&line[offset..]) => self.text.push('-'),
                _ => dropped = true,
            }
        }
        dropped
    }

    pub fn read_number(&mut self, notation: Notation, code: Opcode) -> Result<u32, Diagnostic> {
        let (word, end) = self.next_word();
        let value = notation.parse(word).map_err(|_| self.bad_read(word, notation.description(), code))?;
        self.position = end;
        Ok(value)
    }

    pub fn read_character(&mut self) -> Result<u32, Diagnostic> {
        let character = self.current().ok_or_else(|| self.bad_read("", "a character", Opcode::Cread))?;
        self.position += 1;
        Ok(character.into())
    }

    /// Puts `text` at the position, over whatever is there.
    pub fn write(&mut self, text: &str) -> Result<(), Diagnostic> {
        if self.position >= FULL_POSITION {
            let message = format!("the output buffer is full: its position is {}", self.position);
            return Err(Diagnostic::error(ErrorKind::FullStructure, message).help("print the line with `writeln`"));
        }
        let end = self.position + text.len();
        if self.position == self.text.len() {
            self.text.push_str(text);
        } else {
            self.text.replace_range(self.position..end.min(self.text.len()), text);
        }
        self.position = end;
        Ok(())
    }

    pub fn write_character(&mut self, code: u32) -> Result<(), Diagnostic> {
        let Some(character) = char::from_u32(code).filter(|&character| charset::is_text(character)) else {
            let allowed = format!("{}{}", charset::CODE_PUNCTUATION, charset::COMMENT_PUNCTUATION);
            let help = match code {
                10 => "end a line with `writeln`".to_owned(),
                0..10 => "to print a digit, use `write` or add 48".to_owned(),
                _ => format!("the allowed ones are letters, digits, the space and {allowed}"),
            };
            let message = format!("`cwrite` of {code}, which is not the code of an allowed character");
            return Err(Diagnostic::error(ErrorKind::BadOutput, message).help(help));
        };
        self.write(character.encode_utf8(&mut [0; 4]))
    }

    pub fn read_status(&self) -> [u32; 7] {
        let (word, _) = self.next_word();
        let takes = |notation: Notation| notation.parse(word).is_ok();
        let is_unsigned = takes(Notation::Unsigned);
        // Reading a float is slow, and any whole number is one.
        let is_float = is_unsigned || takes(Notation::Float);
        self.status([is_unsigned, takes(Notation::Signed), is_float, self.current().is_some()])
    }

    pub fn write_status(&self) -> [u32; 7] {
        self.status([self.position < FULL_POSITION; 4])
    }

    fn status(&self, possible: [bool; 4]) -> [u32; 7] {
        let [unsigned, signed, float, character] = possible.map(u32::from);
        let at_space = u32::from(self.current() == Some(b' '));
        [unsigned, signed, float, character, at_space, self.text.len() as u32, self.position as u32]
    }

    fn current(&self) -> Option<u8> {
        self.text.as_bytes().get(self.position).copied()
    }

    /// The word after any spaces at the position, and where it ends.
    fn next_word(&self) -> (&str, usize) {
        let bytes = self.text.as_bytes();
        let start = self.position + bytes[self.position..].iter().take_while(|&&byte| byte == b' ').count();
        let end = start + bytes[start..].iter().take_while(|&&byte| byte != b' ').count();
        (&self.text[start..end], end)
    }

    #[cold]
    fn bad_read(&self, word: &str, wanted: &str, code: Opcode) -> Diagnostic {
        let mnemonic = code.mnemonic();
        if self.is_past_the_end && self.text.is_empty() {
            return Diagnostic::error(
                ErrorKind::EndOfInput,
                format!("`{mnemonic}` finds nothing: the input has ended"),
            )
            .help("give it more input, or test z after `readln`, which sets it to 0 at the end");
        }
        if word.is_empty() {
            let state =
                if self.text.is_empty() { "is empty".to_owned() } else { format!("{} is used up", quoted(&self.text)) };
            return Diagnostic::error(
                ErrorKind::EndOfInput,
                format!("`{mnemonic}` finds nothing: the input buffer {state}"),
            )
            .help("`readln` fetches the next line");
        }
        let help = match Notation::prefix_for(word) {
            Some(prefix) => format!("`{prefix}read` takes it"),
            None => "`rstat` tells which reads would succeed".to_owned(),
        };
        Diagnostic::error(ErrorKind::BadInput, format!("`{mnemonic}` wants {wanted}, but finds {}", quoted(word)))
            .help(help)
    }
}
