//! A CSV file that can be written back with a few cells changed and every other byte as it was.
//!
//! The `csv` crate does not say where a cell stands in its file, which that needs.

use std::ops::Range;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::text::{decode_text, grouped};

pub(super) const SEPARATORS: [u8; 3] = [b',', b';', b'\t'];
const MAX_ROWS: usize = 50_000;
const MAX_CELLS: usize = 2_000_000;

/// A file's text with its line ends untouched, and how it was saved.
pub(super) struct Sheet {
    pub text: String,
    encoding: &'static Encoding,
    mark: Vec<u8>,
    /// The code page, if the file does not say how it was saved.
    pub guess: Option<&'static str>,
}

pub(super) struct Row {
    pub line: usize,
    pub cells: Vec<Cell>,
}

pub(super) struct Cell {
    /// Its text, without quotes or spaces at the ends, and with plain spaces.
    pub text: String,
    pub bytes: Range<usize>,
}

impl Sheet {
    /// The error is in words that can follow the file's name.
    pub fn decode(bytes: &[u8]) -> Result<Self, String> {
        let decoded = decode_text(bytes).map_err(|what| match what.contains("Word") {
            true => "is a workbook, not a CSV file".to_owned(),
            false => format!("is {what}, not a CSV file"),
        })?;
        let guessed = decoded.guess.and_then(|name| Encoding::for_label(name.as_bytes()));
        let wide = bytes.iter().position(|&byte| byte == 0).map(|zero| [UTF_16BE, UTF_16LE][zero % 2]);
        let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or((guessed.or(wide).unwrap_or(UTF_8), 0));
        let text = encoding.decode_without_bom_handling(&bytes[mark..]).0.into_owned();
        let sheet = Self { text, encoding, mark: bytes[..mark].to_vec(), guess: decoded.guess };
        if sheet.encode(&sheet.text) != bytes {
            return Err(format!("has bytes that are not {}", encoding.name()));
        }
        Ok(sheet)
    }

    /// The file, with some ranges of its text replaced. They must be in order.
    pub fn edited(&self, edits: &[(Range<usize>, String)]) -> Vec<u8> {
        let mut text = String::new();
        let mut done = 0;
        for (bytes, replacement) in edits {
            text += &self.text[done..bytes.start];
            text += replacement;
            done = bytes.end;
        }
        self.encode(&(text + &self.text[done..]))
    }

    fn encode(&self, text: &str) -> Vec<u8> {
        let body = match self.encoding {
            encoding if encoding == UTF_16LE => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            encoding if encoding == UTF_16BE => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            encoding => encoding.encode(text).0.into_owned(),
        };
        [&self.mark[..], &body].concat()
    }

    /// The rows that hold anything. An error is in words that can follow the file's name, and ends them.
    pub fn rows(&self, separator: u8) -> impl Iterator<Item = Result<Row, String>> {
        // DOS editors end a file with Ctrl-Z.
        let text = self.text.trim_end_matches('\x1a');
        let mut reader = RowReader { text, separator, position: 0, line: 1, rows: 0, cells: 0 };
        std::iter::from_fn(move || {
            let row = reader.next_filled_row().transpose()?;
            if row.is_err() {
                reader.position = text.len();
            }
            Some(row)
        })
    }
}

struct RowReader<'a> {
    text: &'a str,
    separator: u8,
    position: usize,
    line: usize,
    /// How many it has given, for the limits.
    rows: usize,
    cells: usize,
}

impl RowReader<'_> {
    fn next_filled_row(&mut self) -> Result<Option<Row>, String> {
        while self.position < self.text.len() {
            let row = self.next_row()?;
            if row.cells.iter().all(|cell| cell.text.is_empty()) {
                continue;
            }
            self.rows += 1;
            self.cells += row.cells.len();
            if self.rows > MAX_ROWS {
                return Err(format!("has more than the limit of {} rows", grouped(MAX_ROWS as u64)));
            }
            return Ok(Some(row));
        }
        Ok(None)
    }

    fn next_row(&mut self) -> Result<Row, String> {
        let start = self.position;
        let mut row = Row { line: self.line, cells: Vec::new() };
        loop {
            if self.cells + row.cells.len() == MAX_CELLS {
                return Err(format!("has more than the limit of {} cells", grouped(MAX_CELLS as u64)));
            }
            let cell = read_cell(self.text, self.position, self.separator)
                .ok_or_else(|| format!("has a quote in line {} that is not closed", self.line))?;
            let rest = &self.text[cell.bytes.end..];
            self.position = cell.bytes.end + if rest.starts_with("\r\n") { 2 } else { 1 };
            row.cells.push(cell);
            if rest.as_bytes().first() != Some(&self.separator) {
                self.line += self.text[start..self.position.min(self.text.len())].matches('\n').count().max(1);
                return Ok(row);
            }
        }
    }
}

impl Row {
    /// The text of a cell. A short row has empty ones at its end.
    pub fn get(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| &cell.text)
    }
}

fn read_cell(text: &str, start: usize, separator: u8) -> Option<Cell> {
    let mut content = String::new();
    let mut position = start;
    if let Some(quoted) = text[start..].trim_start_matches(' ').strip_prefix('"') {
        position = text.len() - quoted.len();
        loop {
            let length = text[position..].find('"')?;
            content += &text[position..position + length];
            position += length + 1;
            if !text[position..].starts_with('"') {
                break;
            }
            content.push('"');
            position += 1;
        }
    }
    let length = memchr::memchr3(separator, b'\n', b'\r', &text.as_bytes()[position..]);
    let end = length.map_or(text.len(), |length| position + length);
    content += &text[position..end];
    Some(Cell { text: content.trim().replace('\u{a0}', " "), bytes: start..end })
}
