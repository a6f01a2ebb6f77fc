//! A program in its other forms: an image, a listing, and source again.

use super::{Disassembly, Machine, Options, Program};
use crate::text::{Diagnostic, Error, ErrorKind, printable};

impl Program {
    /// The program as its machine stores it: a binary image, or for turing a text of words.
    pub fn to_image(&self) -> Result<Vec<u8>, Error> {
        self.executable().image().ok_or_else(|| self.has_no_encoding())
    }

    /// A table with a row for each cell: its address, encoding and instruction, and its line of source.
    pub fn to_listing(&self) -> Result<String, Error> {
        let mut previous_line = None;
        let rows = self.cells()?.into_iter().enumerate().map(|(index, cell)| {
            let line = self.listing().line(index);
            let code = self.code_at(index).filter(|_| std::mem::replace(&mut previous_line, line) != line);
            let source = code.map(|code| format!("{:>4} | {}", code.line, printable(code.text))).unwrap_or_default();
            format!("{:>5}  {}  {:<28}{source}", cell.address, cell.encoding, cell.text).trim_end().to_owned() + "\n"
        });
        Ok(rows.collect())
    }

    /// Source that assembles to the same instructions. For a compiled language it is the listing instead.
    pub fn disassemble(&self) -> Result<String, Error> {
        self.executable().source_text().map_or_else(|| self.to_listing(), Ok)
    }

    fn cells(&self) -> Result<Vec<Disassembly>, Error> {
        self.to_image()?;
        let machine = Machine::new(self, &Options::default())?;
        Ok((0..self.listing().len()).filter_map(|index| machine.state().disassemble(index)).collect())
    }

    fn has_no_encoding(&self) -> Error {
        let message = format!("{} has no encoded form: its programs run from their source", self.kind().title());
        Diagnostic::error(ErrorKind::BadOption, message).help("use `cogbox run`").into()
    }
}
