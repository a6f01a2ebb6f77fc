//! A machine's state as text, for `--dump` and the debugger's `state`.

use std::fmt::{self, Display, Formatter};

use super::{Region, RegionKind, StateView};
use crate::text::{counted, printable};

const CELLS_PER_ROW: usize = 10;
const HEX_CELLS_PER_ROW: usize = 8;
/// A longer region shows this many rows, and then says how much is left out.
const MAX_ROWS: usize = 100;
/// A machine with more registers than this shows only those that are not zero.
const FEW_REGISTERS: usize = 10;

impl Display for StateView<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let kind = self.program.kind();
        let registers = self.registers();
        let shown = registers.iter().filter(|(_, value)| *value != 0 || registers.len() <= FEW_REGISTERS);
        let mut shown: Vec<String> =
            shown.map(|(name, value)| format!("{name} = {}", kind.format_word(*value))).collect();
        if shown.len() < registers.len() {
            shown.push(if shown.is_empty() { "all 0" } else { "the others 0" }.to_owned());
        }
        write_list(f, "registers", &shown)?;
        let variables = self.variables(1).into_iter().filter_map(|variable| {
            Some(format!("{} = {}", printable(&variable.name), kind.format_word(self.value(variable.place)?)))
        });
        write_list(f, "variables", &variables.collect::<Vec<_>>())?;
        for region in self.regions() {
            match (region.kind, region.columns) {
                (_, Some(columns)) => self.write_grid(f, &region, columns)?,
                (RegionKind::Code, _) if !kind.rewrites_itself || !kind.is_described => {}
                (RegionKind::Text, _) => self.write_text(f, &region)?,
                _ if self.is_in_use(&region) => self.write_cells(f, &region)?,
                _ => {}
            }
        }
        Ok(())
    }
}

impl StateView<'_> {
    /// Whether a region has ever held anything, and so is worth showing.
    pub fn is_in_use(&self, region: &Region) -> bool {
        region.peak > 0 || self.read(region, region.cells.clone()).any(|value| value != 0)
    }

    fn write_text(&self, f: &mut Formatter<'_>, region: &Region) -> fmt::Result {
        let codes = self.read(region, region.cells.clone()).take(CELLS_PER_ROW * MAX_ROWS);
        let text: String = codes.map(|code| char::from(code as u8)).collect();
        if text.is_empty() {
            return Ok(());
        }
        writeln!(f, "{} buffer: {text:?}, position {}", region.name, region.cursor.unwrap_or(0))
    }

    fn write_grid(&self, f: &mut Formatter<'_>, region: &Region, columns: usize) -> fmt::Result {
        writeln!(f, "{}:", region.name)?;
        // A sign and the digits of the widest word, and the digits of the last address.
        let widest =
            self.read(region, region.cells.clone()).map(i64::abs).chain([*self.program.kind().word_range.end()]);
        let width = widest.max().unwrap_or(0).to_string().len() + 1;
        let margin = (region.cells.end - 1).to_string().len().max(2);
        writeln!(f, "  {:margin$}{}", "", (0..columns).map(|column| format!(" {column:>width$}")).collect::<String>())?;
        for first in region.cells.clone().step_by(columns) {
            let row = self.read(region, first..first + columns as i64).map(|value| format!(" {value:+0width$}"));
            writeln!(f, "  {first:0margin$}{}", row.collect::<String>())?;
        }
        Ok(())
    }

    fn write_cells(&self, f: &mut Formatter<'_>, region: &Region) -> fmt::Result {
        let size = counted((region.cells.end - region.cells.start) as u64, "cell");
        let about = match region.kind {
            _ if region.cells.is_empty() => "empty".to_owned(),
            RegionKind::Stack => format!("{size}, top last"),
            RegionKind::Queue => format!("{size}, front first"),
            RegionKind::Tape => format!("{size}, head at {}", region.cursor.unwrap_or(0)),
            _ => format!("{size}, rows of zeros left out"),
        };
        writeln!(f, "{}: {about}", region.name)?;
        let kind = self.program.kind();
        let length = if kind.prefers_hexadecimal() { HEX_CELLS_PER_ROW } else { CELLS_PER_ROW };
        let rows =
            self.state.occupied(region).into_iter().flat_map(|part| {
                part.clone().step_by(length).map(move |first| first..part.end.min(first + length as i64))
            });
        let is_sparse = matches!(region.kind, RegionKind::Memory | RegionKind::Code);
        let mut rows = rows.filter(|row| !is_sparse || self.read(region, row.clone()).any(|value| value != 0));
        for row in rows.by_ref().take(MAX_ROWS) {
            let values: Vec<String> = self.read(region, row.clone()).map(|value| kind.format_word(value)).collect();
            writeln!(f, "  [{}] {}", kind.format_address(region.address(row.start)), values.join(" "))?;
        }
        match rows.next() {
            Some(row) => writeln!(f, "  [{}] and on: not shown", kind.format_address(region.address(row.start))),
            None => Ok(()),
        }
    }
}

fn write_list(f: &mut Formatter<'_>, title: &str, items: &[String]) -> fmt::Result {
    if !items.is_empty() {
        writeln!(f, "{title}:")?;
    }
    items.chunks(6).try_for_each(|row| writeln!(f, "  {}", row.join(", ")))
}
