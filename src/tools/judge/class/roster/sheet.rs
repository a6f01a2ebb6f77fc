//! A CSV file that can be written back with a few cells changed and every other byte as it was.
//!
//! The `csv` crate does not say where a cell stands in its file, which that needs.

use std::ops::Range;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::text::decode_text;

pub(super) const SEPARATORS: [u8; 3] = [b',', b';', b'\t'];

/// A file's text with its line ends untouched, and how it was saved.
pub(super) struct Sheet {
    pub text: String,
    encoding: &'static Encoding,
    mark: Vec<u8>,
}

pub(super) struct Row {
    pub line: usize,
    pub cells: Vec<Cell>,
}

pub(super) struct Cell {
    /// Its text, without quotes or spaces at the ends.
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
        let sheet = Self { text, encoding, mark: bytes[..mark].to_vec() };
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

    /// The rows that hold anything. An error is the line of a quote that is never closed, and ends them.
    pub fn rows(&self, separator: u8) -> impl Iterator<Item = Result<Row, usize>> {
        // DOS editors end a file with Ctrl-Z.
        let text = self.text.trim_end_matches('\x1a');
        let mut position = 0;
        let mut line = 1;
        let rows = std::iter::from_fn(move || {
            let start = position;
            if start >= text.len() {
                return None;
            }
            let mut row = Row { line, cells: Vec::new() };
            loop {
                let Some(cell) = read_cell(text, position, separator) else {
                    position = text.len();
                    return Some(Err(line));
                };
                let rest = &text[cell.bytes.end..];
                position = cell.bytes.end + if rest.starts_with("\r\n") { 2 } else { 1 };
                row.cells.push(cell);
                if rest.as_bytes().first() != Some(&separator) {
                    line += text[start..position.min(text.len())].matches('\n').count().max(1);
                    return Some(Ok(row));
                }
            }
        });
        rows.filter(|row| !row.as_ref().is_ok_and(|row| row.cells.iter().all(|cell| cell.text.is_empty())))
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
    Some(Cell { text: content.trim().to_owned(), bytes: start..end })
}
