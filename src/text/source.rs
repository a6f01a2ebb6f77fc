//! A decoded file, and spans of it.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::decode::{Decoded, decode_text, unify_line_ends};
use super::details::Excerpt;
use super::{Diagnostic, Error, ErrorKind, grouped, quoted};

pub(crate) const MAX_FILE_BYTES: usize = 64 << 20;
pub(crate) const MAX_LINE_BYTES: usize = 1 << 20;
/// Each line of a program costs time and memory, even a blank one.
const MAX_PROGRAM_LINES: usize = 4_000_000;
/// How many lines, and how much of each, tell what a source is.
const FIRST_LINES: usize = 5000;
const FIRST_LINE_BYTES: usize = 1000;

/// A named text with `\n` line ends: a program, a limits file or a problem file.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: String,
    line_starts: Box<[u32]>,
    /// The numbers of the first lines that are not blank. Each machine asks for them.
    first_lines: Box<[usize]>,
    guessed_encoding: Option<&'static str>,
}

impl Source {
    /// Takes text that is already decoded. Messages call it `name`.
    pub fn new(name: &str, text: &str) -> Result<Self, Error> {
        check_size(name, text.len())?;
        Self::index(name, unify_line_ends(text.trim_start_matches('\u{feff}')), None)
    }

    /// Decodes a file however it was saved: UTF-8, UTF-16 or a legacy code page, with any line ends.
    pub fn decode(name: &str, bytes: &[u8]) -> Result<Self, Error> {
        let decoded = decode_file(name, bytes)?;
        Self::index(name, decoded.text, decoded.guess)
    }

    /// As [`Source::decode`], but too many lines for a program are refused before they take any memory.
    pub(crate) fn decode_program(name: &str, bytes: &[u8]) -> Result<Self, Error> {
        let decoded = decode_file(name, bytes)?;
        check_program_lines(name, count_lines(&decoded.text))?;
        Self::index(name, decoded.text, decoded.guess)
    }

    pub(crate) fn check_program_size(&self) -> Result<(), Diagnostic> {
        check_program_lines(&self.name, self.line_count())
    }

    /// Reads and decodes a file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        Self::decode(&path.display().to_string(), &Self::read_file(path)?)
    }

    /// Reads a stream to its end, and refuses one that is longer than a source may be.
    pub fn read_bytes(name: &str, reader: impl Read) -> Result<Vec<u8>, Error> {
        let mut bytes = Vec::new();
        let read = reader.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes);
        read.map_err(|cause| Diagnostic::io("read", name, &cause))?;
        check_size(name, bytes.len())?;
        Ok(bytes)
    }

    /// Reads a file's bytes, as [`Source::read_bytes`] does.
    pub fn read_file(path: impl AsRef<Path>) -> Result<Vec<u8>, Error> {
        let name = path.as_ref().display().to_string();
        Self::read_bytes(&name, File::open(path).map_err(|cause| Diagnostic::io("read", &name, &cause))?)
    }

    /// The name that messages use.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The whole text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The number of lines. A final line end starts no new line.
    pub fn line_count(&self) -> usize {
        self.line_starts.len()
    }

    /// The text of a line, counting from 1. It is empty where there is no such line.
    pub fn line(&self, number: usize) -> &str {
        self.line_span(number).text
    }

    /// Without what web pages and word processors put in place of spaces and line ends.
    pub(crate) fn tidied(self) -> Self {
        const LINE_ENDS: [char; 4] = ['\u{b}', '\u{85}', '\u{2028}', '\u{2029}'];
        const UNSEEN: [char; 2] = ['\u{200b}', '\u{feff}'];
        if !self.text.contains(LINE_ENDS) && !self.text.contains(UNSEEN) && !self.text.contains('\u{a0}') {
            return self;
        }
        let text = self.text.replace(LINE_ENDS, "\n").replace('\u{a0}', " ").replace(UNSEEN, "");
        Self::index(&self.name, text, self.guessed_encoding).unwrap_or(self)
    }

    pub(crate) fn guessed_encoding(&self) -> Option<&'static str> {
        self.guessed_encoding
    }

    pub(crate) fn lines(&self) -> impl Iterator<Item = Span<'_>> {
        (1..=self.line_count()).map(|number| self.line_span(number))
    }

    /// Enough of the non-blank lines to tell what the source is.
    pub(crate) fn first_lines(&self) -> impl Iterator<Item = Span<'_>> {
        self.first_lines.iter().map(|&number| {
            let line = self.line_span(number);
            let indent = line.text.len() - line.text.trim_start().len();
            line.split_at(line.text.floor_char_boundary(indent + FIRST_LINE_BYTES)).0
        })
    }

    /// The span of some bytes of the text, as far as the end of the line that they start in.
    pub(crate) fn span(&self, bytes: std::ops::Range<usize>) -> Span<'_> {
        let number = self.line_starts.partition_point(|&start| start as usize <= bytes.start);
        let line = self.line_span(number);
        let start = self.line_starts.get(number.wrapping_sub(1)).map_or(0, |&start| start as usize);
        let [from, to] =
            [bytes.start, bytes.end.max(bytes.start)].map(|offset| line.text.floor_char_boundary(offset - start));
        line.split_at(to).0.split_at(from).1
    }

    pub(crate) fn line_span(&self, number: usize) -> Span<'_> {
        let start_of = |index: usize| self.line_starts.get(index).map_or(self.text.len(), |&start| start as usize);
        let text = if number == 0 { "" } else { &self.text[start_of(number - 1)..start_of(number)] };
        Span { source: self, line: number, offset: 0, text: text.strip_suffix('\n').unwrap_or(text) }
    }

    fn index(name: &str, text: String, guessed_encoding: Option<&'static str>) -> Result<Self, Error> {
        let after_line_ends = memchr::memchr_iter(b'\n', text.as_bytes()).map(|end| end + 1);
        let starts = [0].into_iter().chain(after_line_ends).filter(|&start| start < text.len());
        let mut line_starts = Vec::with_capacity(count_lines(&text));
        line_starts.extend(starts.map(|start| start as u32));
        let line_starts = line_starts.into();
        let mut source =
            Self { name: name.to_owned(), text, line_starts, first_lines: Box::default(), guessed_encoding };
        if let Some(line) = source.lines().find(|line| line.text.len() > MAX_LINE_BYTES) {
            let length = grouped(line.text.len() as u64);
            let most = grouped(MAX_LINE_BYTES as u64);
            let message = format!("this line is {length} bytes long, and the limit is {most}");
            return Err(line.error(ErrorKind::TooLarge, message).into());
        }
        let filled = source.lines().filter(|line| !line.text.trim().is_empty());
        source.first_lines = filled.take(FIRST_LINES).map(|line| line.line).collect();
        Ok(source)
    }
}

fn decode_file(name: &str, bytes: &[u8]) -> Result<Decoded, Diagnostic> {
    check_size(name, bytes.len())?;
    decode_text(bytes).map_err(|what| {
        Diagnostic::error(ErrorKind::NotText, format!("{name} is {what}, not plain text"))
            .help("save it as plain text in UTF-8")
    })
}

fn count_lines(text: &str) -> usize {
    let has_open_line = !text.is_empty() && !text.ends_with('\n');
    memchr::memchr_iter(b'\n', text.as_bytes()).count() + usize::from(has_open_line)
}

fn check_program_lines(name: &str, lines: usize) -> Result<(), Diagnostic> {
    if lines > MAX_PROGRAM_LINES {
        let [lines, most] = [lines, MAX_PROGRAM_LINES].map(|count| grouped(count as u64));
        let message = format!("{name} has {lines} lines, and a program may have at most {most}");
        return Err(Diagnostic::error(ErrorKind::TooLarge, message));
    }
    Ok(())
}

fn check_size(name: &str, bytes: usize) -> Result<(), Diagnostic> {
    if bytes > MAX_FILE_BYTES {
        let message = format!("{name} is larger than the limit of {} MiB", MAX_FILE_BYTES >> 20);
        return Err(Diagnostic::error(ErrorKind::TooLarge, message));
    }
    Ok(())
}

/// A piece of one line that remembers where it is. The assemblers parse by cutting spans.
#[derive(Clone, Copy)]
pub(crate) struct Span<'a> {
    pub source: &'a Source,
    pub line: usize,
    /// Where `text` starts in its line, in bytes.
    pub offset: usize,
    pub text: &'a str,
}

impl Diagnostic {
    pub(crate) fn at(self, Span { source, line, offset, text }: Span<'_>) -> Self {
        self.with_excerpt(Excerpt::new(source.name(), line, source.line(line), offset..offset + text.len()))
    }
}

impl<'a> Span<'a> {
    pub fn error(self, kind: ErrorKind, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(kind, message).at(self)
    }

    pub fn warning(self, kind: ErrorKind, message: impl Into<String>) -> Diagnostic {
        Diagnostic::warning(kind, message).at(self)
    }

    /// A warning of a likely mistake, which `strict` leaves a warning.
    pub fn advice(self, message: impl Into<String>) -> Diagnostic {
        self.warning(ErrorKind::Advice, message)
    }

    /// The source's text from the start of this span on, line ends included.
    pub fn rest_of_source(self) -> &'a str {
        let line_start = self.source.line_starts.get(self.line.wrapping_sub(1));
        line_start.map_or("", |&start| &self.source.text[start as usize + self.offset..])
    }

    pub fn is_empty(self) -> bool {
        self.text.is_empty()
    }

    pub fn split_at(self, at: usize) -> (Self, Self) {
        let (before, after) = self.text.split_at(at);
        (Self { text: before, ..self }, Self { text: after, offset: self.offset + at, ..self })
    }

    /// The longest start made of characters that pass `test`, and the rest.
    pub fn split_while(self, test: impl Fn(char) -> bool) -> (Self, Self) {
        self.split_at(self.text.find(|character| !test(character)).unwrap_or(self.text.len()))
    }

    /// What stands before and after the first `separator`.
    pub fn split_once(self, separator: &str) -> Option<(Self, Self)> {
        let (before, rest) = self.split_at(self.text.find(separator)?);
        Some((before, rest.split_at(separator.len()).1))
    }

    pub fn strip_prefix(self, prefix: &str) -> Option<Self> {
        self.text.starts_with(prefix).then(|| self.split_at(prefix.len()).1)
    }

    pub fn trim(self) -> Self {
        let rest = self.split_while(char::is_whitespace).1;
        Self { text: rest.text.trim_end(), ..rest }
    }

    /// The span up to the first of the comment `markers`.
    pub fn before_comment(self, markers: &[&str]) -> Self {
        let mut code = self;
        for marker in markers {
            // Most lines lack a marker's first byte, and looking for one byte is many times quicker.
            if marker.bytes().next().is_some_and(|first| code.text.as_bytes().contains(&first))
                && let Some((before, _)) = code.split_once(marker)
            {
                code = before;
            }
        }
        code
    }

    /// Whether this can name a label or a constant.
    pub fn is_identifier(self) -> bool {
        self.text.starts_with(|first: char| !first.is_ascii_digit())
            && self.text.chars().all(|character| character.is_alphanumeric() || matches!(character, '_' | '.'))
    }

    pub fn check_identifier(self) -> Result<(), Diagnostic> {
        if self.is_identifier() {
            return Ok(());
        }
        let error = self.error(ErrorKind::Syntax, format!("{} cannot be a name", quoted(self.text)));
        Err(error.help("a name is letters, digits and `_`, and does not start with a digit"))
    }

    pub fn words(self) -> impl Iterator<Item = Self> {
        self.split_on(char::is_whitespace)
    }

    /// The non-empty pieces between separators.
    pub fn split_on(self, is_separator: impl Fn(char) -> bool) -> impl Iterator<Item = Self> {
        let mut rest = self;
        std::iter::from_fn(move || {
            let piece;
            (piece, rest) = rest.split_while(&is_separator).1.split_while(|character| !is_separator(character));
            (!piece.is_empty()).then_some(piece)
        })
    }

    /// The span from the start of this one to the end of those that follow it on its line.
    pub fn through_last(self, following: &[Self]) -> Self {
        let last = following.last().unwrap_or(&self);
        Self { text: &self.source.line(self.line)[self.offset..last.offset + last.text.len()], ..self }
    }
}
