//! The buffers between a machine and the outside world. A machine never waits on them.

use std::ops::RangeInclusive;

use super::{Event, Exit, Observer};
use crate::text::{Diagnostic, ErrorKind, NumberError, Transcoder, counted, decode_fragment, parse_integer, quoted};

/// A machine stops to be drained once this much output is waiting.
const OUTPUT_BUFFER_BYTES: usize = 64 << 10;

/// The longest line, or word, of input.
const MAX_INPUT_ITEM_BYTES: usize = 16 << 20;

#[derive(Clone)]
pub(crate) struct Console {
    transcoder: Transcoder,
    input: Vec<u8>,
    /// The start of the unread part of `input`.
    position: usize,
    /// How much of the unread part is known to hold no end of a line or word.
    searched: usize,
    /// The last line ended with CR, so an LF that follows belongs to it.
    after_carriage_return: bool,
    closed: bool,
    output: Vec<u8>,
    written: u64,
    max_output: u64,
}

impl Console {
    /// With `raw` set, input bytes reach the machine exactly as they are fed.
    pub fn new(max_output: Option<u64>, raw: bool) -> Self {
        Self {
            transcoder: if raw { Transcoder::raw() } else { Transcoder::default() },
            input: Vec::new(),
            position: 0,
            searched: 0,
            after_carriage_return: false,
            closed: false,
            output: Vec::new(),
            written: 0,
            max_output: max_output.unwrap_or(u64::MAX),
        }
    }

    pub fn feed(&mut self, bytes: &[u8]) {
        // Waiting until half is read keeps the copying linear, however the input is fed.
        if self.position * 2 >= self.input.len() {
            self.input.drain(..self.position);
            self.position = 0;
        }
        if !self.closed {
            self.transcoder.push(bytes, &mut self.input);
        }
    }

    pub fn close(&mut self) {
        self.transcoder.finish(&mut self.input);
        self.closed = true;
    }

    /// The next line without its end, or `None` at the end of the input.
    pub fn read_line(&mut self) -> Result<Option<&[u8]>, Exit> {
        if self.after_carriage_return && self.position < self.input.len() {
            self.position += usize::from(self.input[self.position] == b'\n');
            self.after_carriage_return = false;
        }
        let length = self.length_until(|rest| memchr::memchr2(b'\n', b'\r', rest), "line")?;
        let start = self.position;
        let end = self.position + length;
        self.after_carriage_return = self.input.get(end) == Some(&b'\r');
        self.advance_to(self.input.len().min(end + 1));
        Ok((start < self.input.len()).then(|| &self.input[start..end]))
    }

    /// The next byte, or `None` at the end of the input.
    pub fn read_byte(&mut self) -> Result<Option<u8>, Exit> {
        let byte = self.input.get(self.position).copied();
        if byte.is_none() && !self.closed {
            return Err(Exit::NeedsInput);
        }
        self.position += usize::from(byte.is_some());
        Ok(byte)
    }

    /// The next byte, with any line end as one 10. `None` is the end of the input.
    pub fn read_key(&mut self, observer: &mut impl Observer) -> Result<Option<u8>, Exit> {
        if self.has_ended()? {
            return Ok(None);
        }
        let byte = self.input[self.position];
        self.after_carriage_return = byte == b'\r';
        let key = if self.after_carriage_return { b'\n' } else { byte };
        self.advance_to(self.position + 1);
        observer.event(Event::Input(&[key]));
        Ok(Some(key))
    }

    /// As `read_key`, for a whole character. A byte that is no UTF-8 is read as one of a code page.
    pub fn read_character(&mut self, observer: &mut impl Observer) -> Result<Option<char>, Exit> {
        if self.has_ended()? || self.input[self.position].is_ascii() {
            return Ok(self.read_key(observer)?.map(char::from));
        }
        let near = &self.input[self.position..self.input.len().min(self.position + 4)];
        let length = match str::from_utf8(near) {
            Err(error) if error.valid_up_to() == 0 && error.error_len().is_none() && !self.closed => {
                return Err(Exit::NeedsInput);
            }
            Err(error) if error.valid_up_to() == 0 => 1,
            _ => near[0].leading_ones() as usize,
        };
        let character = decode_fragment(&near[..length]).chars().next();
        observer.event(Event::Input(&near[..length]));
        self.advance_to(self.position + length);
        Ok(character)
    }

    /// Whether nothing is left to read. It waits until that is known.
    pub fn has_ended(&mut self) -> Result<bool, Exit> {
        self.transcoder.release_key(&mut self.input);
        if self.after_carriage_return && self.position < self.input.len() {
            self.after_carriage_return = false;
            self.advance_to(self.position + usize::from(self.input[self.position] == b'\n'));
        }
        if self.unread() == 0 && !self.closed { Err(Exit::NeedsInput) } else { Ok(self.unread() == 0) }
    }

    /// Reads a decimal number that lies in `range`.
    pub fn read_number(&mut self, range: RangeInclusive<i64>, observer: &mut impl Observer) -> Result<i64, Exit> {
        self.read_word(observer, |word| {
            parse_integer(word, range.clone()).map_err(|error| match error {
                NumberError::Malformed => Self::not_a_number(word),
                NumberError::OutOfRange => {
                    let word = quoted(word);
                    let least = range.start();
                    let most = range.end();
                    Diagnostic::error(ErrorKind::BadInput, format!("the input {word} is outside {least} to {most}"))
                }
            })
        })
    }

    /// Reads up to the next white space. A word that `parse` refuses stays unread.
    pub fn read_word<T>(
        &mut self,
        observer: &mut impl Observer,
        parse: impl FnOnce(&str) -> Result<T, Diagnostic>,
    ) -> Result<T, Exit> {
        let length = loop {
            let spaces = self.input[self.position..].iter().take_while(|&&byte| is_ascii_space(byte)).count();
            if spaces > 0 {
                self.advance_to(self.position + spaces);
            }
            let find_end = |rest: &[u8]| rest.iter().position(|&byte| is_ascii_space(byte));
            let length = self.length_until(find_end, "word")?;
            // What was searched stays known, so a line of numbers between wide spaces is searched once.
            self.searched = length;
            match first_wide_space(&self.input[self.position..][..length]) {
                Some((0, space)) => self.skip(space),
                Some((before, _)) => break before,
                None => break length,
            }
        };
        if length == 0 {
            let error = Diagnostic::error(ErrorKind::EndOfInput, "the program reads a number, but the input has ended");
            return Err(error.help("give it more input, typed or with -i FILE").into());
        }
        let word = &self.input[self.position..][..length];
        let value = parse(&decode_fragment(word))?;
        observer.event(Event::Input(word));
        self.skip(length);
        Ok(value)
    }

    pub fn not_a_number(word: &str) -> Diagnostic {
        Diagnostic::error(ErrorKind::BadInput, format!("the input {} is not a whole number", quoted(word)))
            .help("write numbers in decimal, with spaces or line ends between them")
    }

    /// Writes as much as the output limit allows. The error is no failure: the instruction completes, and
    /// the machine then stops to be drained or because of the limit.
    pub fn write(&mut self, bytes: &[u8], observer: &mut impl Observer) -> Result<(), Exit> {
        let room = usize::try_from(self.max_output - self.written).unwrap_or(usize::MAX);
        let allowed = &bytes[..bytes.len().min(room)];
        self.output.extend_from_slice(allowed);
        self.written += allowed.len() as u64;
        observer.event(Event::Output(allowed));
        if bytes.len() > room {
            let message = format!("the program wrote more than {}", counted(self.max_output, "byte"));
            let error = Diagnostic::error(ErrorKind::OutputLimit, message);
            return Err(Exit::Exceeded(error.help("look for a loop that never ends, or raise --max-output")));
        }
        if self.output.len() >= OUTPUT_BUFFER_BYTES { Err(Exit::Wrote) } else { Ok(()) }
    }

    /// Writes a number and a line end.
    pub fn write_line(&mut self, number: i64, observer: &mut impl Observer) -> Result<(), Exit> {
        let mut line = [b'\n'; 21];
        let mut buffer = itoa::Buffer::new();
        let digits = buffer.format(number).as_bytes();
        line[..digits.len()].copy_from_slice(digits);
        self.write(&line[..=digits.len()], observer)
    }

    pub fn take_output(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.output)
    }

    pub fn unread(&self) -> usize {
        self.input.len() - self.position
    }

    pub fn bytes(&self) -> usize {
        self.input.len() + self.output.len()
    }

    /// The length of the unread input up to where `find_end` says, or up to the end once it is closed.
    fn length_until(&mut self, find_end: impl Fn(&[u8]) -> Option<usize>, noun: &str) -> Result<usize, Exit> {
        let unread = &self.input[self.position..];
        let found = find_end(&unread[self.searched..]).map(|end| self.searched + end);
        let length = found.unwrap_or(unread.len());
        if length > MAX_INPUT_ITEM_BYTES {
            let message =
                format!("a {noun} of the input is longer than the limit of {} MiB", MAX_INPUT_ITEM_BYTES >> 20);
            return Err(Diagnostic::error(ErrorKind::InputLimit, message).into());
        }
        if found.is_none() && !self.closed {
            self.searched = length;
            return Err(Exit::NeedsInput);
        }
        Ok(length)
    }

    fn skip(&mut self, length: usize) {
        self.position += length;
        self.searched -= length;
    }

    fn advance_to(&mut self, position: usize) {
        self.position = position;
        self.searched = 0;
    }
}

/// Ctrl-Z counts, because DOS editors end a file with it.
fn is_ascii_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r' | 0x1A)
}

/// The offset and length of the first space outside ASCII, such as a non-breaking one in UTF-8 or a code page.
fn first_wide_space(word: &[u8]) -> Option<(usize, usize)> {
    let mut offset = word.iter().position(|byte| !byte.is_ascii())?;
    while offset < word.len() {
        let next = word[offset..word.len().min(offset + 4)].utf8_chunks().next()?.valid().chars().next();
        let length = next.map_or(1, char::len_utf8);
        if next.map_or(word[offset] == 0xA0, char::is_whitespace) {
            return Some((offset, length));
        }
        offset += length;
    }
    None
}
