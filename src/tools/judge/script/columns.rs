//! The variables of a script, and the lines that show them.

use crate::text::{Diagnostic, ErrorKind, Span, quoted};

const MAX_WIDTH: usize = 255;
const RAM_CELLS: i64 = 24_577;
pub const ROM_CELLS: i64 = 32_768;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Variable {
    A,
    D,
    Counter,
    Ram(i64),
    Rom(i64),
    Time,
}

pub struct Column {
    pub variable: Variable,
    pub spelling: String,
    format: char,
    left: usize,
    width: usize,
    right: usize,
}

impl Variable {
    pub fn parse(word: Span<'_>) -> Result<Self, Diagnostic> {
        let cell = |memory: &str, cells: i64| {
            let digits = word.text.strip_prefix(memory)?.strip_prefix('[')?.strip_suffix(']')?;
            digits.parse().ok().filter(|address| (0..cells).contains(address))
        };
        let named = [("A", Self::A), ("D", Self::D), ("PC", Self::Counter), ("time", Self::Time)];
        let found = named.into_iter().find(|(name, _)| *name == word.text).map(|(_, variable)| variable);
        found
            .or_else(|| cell("RAM", RAM_CELLS).map(Self::Ram))
            .or_else(|| cell("ROM", ROM_CELLS).map(Self::Rom))
            .ok_or_else(|| {
                word.error(ErrorKind::UndefinedName, format!("{} is no variable", quoted(word.text)))
                    .help("there are A, D, PC, time, RAM[0] to RAM[24576], and ROM[0] to ROM[32767]")
            })
    }
}

impl Column {
    pub fn parse(word: Span<'_>) -> Result<Self, Diagnostic> {
        let (name, layout) = word.split_once("%").map_or((word, "B1.1.1"), |(name, layout)| (name, layout.text));
        let format = layout.chars().next().filter(|format| "BDXS".contains(*format));
        let sizes =
            layout.get(1..).unwrap_or_default().split('.').map(|size| size.parse().ok().filter(|&it| it <= MAX_WIDTH));
        let (Some(format), Some(&[left, width, right])) = (format, sizes.collect::<Option<Vec<usize>>>().as_deref())
        else {
            let error = word.error(ErrorKind::Syntax, format!("{} is no column", quoted(word.text)));
            return Err(
                error.help(format!("write it like `RAM[2]%D1.6.1`, with B, D, X or S and sizes up to {MAX_WIDTH}"))
            );
        };
        Ok(Self { variable: Variable::parse(name)?, spelling: name.text.to_owned(), format, left, width, right })
    }

    pub fn header(&self) -> String {
        let room = self.left + self.width + self.right;
        format!("{:^room$}", &self.spelling[..self.spelling.len().min(room)])
    }

    pub fn cell(&self, value: i64) -> String {
        let text = match self.format {
            'X' => format!("{:04x}", value as u16),
            'B' => format!("{:016b}", value as u16),
            _ => value.to_string(),
        };
        let Self { left, width, right, .. } = *self;
        let kept = &text[text.len().saturating_sub(width)..];
        let padded = if self.format == 'S' { format!("{kept:<width$}") } else { format!("{kept:>width$}") };
        format!("{:left$}{padded}{:right$}", "", "")
    }
}
