//! A program in its other forms: an image, a listing, and source again.

use super::{Disassembly, Machine, Options, Program, RegionKind};
use crate::text::{Diagnostic, Error, ErrorKind, printable};

impl Program {
    /// The program as its machine stores it: a binary image, or for turing a text of words.
    pub fn to_image(&self) -> Result<Vec<u8>, Error> {
        Ok(self.executable().image().ok_or_else(|| self.has_no_encoding())??)
    }

    /// A table with a row for each cell: its address, encoding and instruction, and its line of source.
    pub fn to_listing(&self) -> Result<String, Error> {
        let mut previous_line = None;
        let rows = self.cells()?.into_iter().map(|(index, cell)| {
            let line = self.listing().line(index);
            let code = self.code_at(index).filter(|_| std::mem::replace(&mut previous_line, line) != line);
            let source = code.map(|code| format!("{:>4} | {}", code.line, printable(code.text))).unwrap_or_default();
            let address = self.kind().format_address(cell.address as i64);
            format!("{address:>5}  {}  {:<28}{source}", cell.encoding, cell.text).trim_end().to_owned() + "\n"
        });
        Ok(rows.collect())
    }

    /// Source that assembles to the same instructions. For a compiled language it is the listing instead.
    pub fn disassemble(&self) -> Result<String, Error> {
        self.executable().source_text().map_or_else(|| self.to_listing(), |text| Ok(text?))
    }

    fn cells(&self) -> Result<Vec<(usize, Disassembly)>, Error> {
        drop(self.executable().image().ok_or_else(|| self.has_no_encoding())?);
        let machine = Machine::new(self, &Options::default())?;
        let state = machine.state();
        let code = state.regions().into_iter().find(|region| region.kind == RegionKind::Code).map(|region| region.id);
        let indices: Vec<usize> = match self.executable().filled_cells() {
            Some(cells) => {
                cells.into_iter().filter(|&(region, ..)| Some(region) == code).map(|(_, index, _)| index).collect()
            }
            None => (0..self.listing().len()).collect(),
        };
        Ok(indices.into_iter().filter_map(|index| Some((index, state.disassemble(index)?))).collect())
    }

    fn has_no_encoding(&self) -> Error {
        let message = format!("{} has no encoded form: its programs run from their source", self.kind().title());
        Diagnostic::error(ErrorKind::BadOption, message).help("use `cogbox run`").into()
    }
}
