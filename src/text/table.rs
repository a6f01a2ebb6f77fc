//! A table for the terminal, and for the pages that we write.

use std::fmt;

use unicode_width::UnicodeWidthStr;

use super::printable;

pub struct Table {
    pub headings: Vec<String>,
    pub rows: Vec<Vec<String>>,
    /// This many columns hold text. The rest hold numbers, and are aligned to the right.
    pub text_columns: usize,
}

impl Table {
    pub fn new(headings: &[impl AsRef<str>], text_columns: usize) -> Self {
        Self { headings: cells(headings), rows: Vec::new(), text_columns }
    }

    pub fn add(&mut self, row: impl IntoIterator<Item = impl AsRef<str>>) {
        self.rows.push(cells(row));
    }

    pub fn to_csv(&self) -> String {
        self.separated_by(b',')
    }

    pub fn separated_by(&self, separator: u8) -> String {
        let mut writer = csv::WriterBuilder::new().delimiter(separator).from_writer(Vec::new());
        for row in [&self.headings].into_iter().chain(&self.rows) {
            writer
                .write_record(row.iter().map(|cell| without_formulas(cell, separator)))
                .expect("the rows are equally long, and memory takes any bytes");
        }
        String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
    }
}

/// A spreadsheet takes a cell that starts like a formula for one, so such a cell gets an apostrophe.
///
/// One that is set to another separator splits the cell there, whatever the quotes say. So each piece is guarded.
fn without_formulas(cell: &str, separator: u8) -> String {
    let guarded = |piece: &str| {
        let start = piece.trim_start_matches(|first: char| first.is_whitespace() || first == '"');
        if start.starts_with(['=', '+', '-', '@']) { format!("'{piece}") } else { piece.to_owned() }
    };
    let other_separators = if separator == b',' { &[';'][..] } else { &[';', ','] };
    cell.split_inclusive(other_separators).map(guarded).collect()
}

fn cells(row: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<String> {
    row.into_iter().map(|cell| printable(cell.as_ref()).replace('\t', " ")).collect()
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rows = || [&self.headings].into_iter().chain(&self.rows);
        let width =
            |column: usize| rows().filter_map(|row| row.get(column)).map(|cell| cell.width()).max().unwrap_or(0);
        let widths: Vec<usize> = (0..self.headings.len()).map(width).collect();
        rows().try_for_each(|row| {
            let padded = row.iter().zip(&widths).enumerate().map(|(column, (cell, width))| {
                let padding = " ".repeat(width - cell.width());
                if column < self.text_columns { format!("{cell}{padding}") } else { format!("{padding}{cell}") }
            });
            writeln!(f, "{}", padded.collect::<Vec<_>>().join("  ").trim_end())
        })
    }
}
