//! What a name such as `A`, `count`, `MA[i]` or `MA[0..8]` stands for.

use super::{StateView, no_such_cell};
use crate::machine::{Place, Region, RegionKind};
use crate::text::{Diagnostic, Error, ErrorKind, choose_a_twin, did_you_mean, grouped, parse_integer, quoted};

/// How far up the call stack a variable is looked for.
const FRAMES_SEARCHED: usize = 100;
const MAX_RANGE_CELLS: i64 = 1 << 20;
/// No machine has an address beyond this, so arithmetic on addresses cannot overflow.
const MAX_ADDRESS: i64 = 1 << 40;

impl StateView<'_> {
    /// The value of what [`StateView::find`] finds.
    pub fn get(&self, name: &str) -> Result<i64, Error> {
        self.value(self.find(name)?).ok_or_else(|| match self.region(name) {
            Ok(_) => Diagnostic::error(ErrorKind::EmptyStructure, format!("{name} is empty")).into(),
            Err(_) => no_such_cell(name).into(),
        })
    }

    /// The place that a name stands for: a variable, a register, a label's cell, or a cell such as `MA[5]` or `MA@5`.
    ///
    /// An address is decimal, `0x` hexadecimal, or the value of a register or a variable, as in `MA[i]`.
    /// A stack's name alone means its top, a queue's its front, and a tape's the cell under its head.
    /// A variable that the current call lacks is that of the nearest caller.
    pub fn find(&self, name: &str) -> Result<Place, Error> {
        if let Some(place) = self.find_simple(name) {
            return Ok(place);
        }
        if let Some((region, address)) = split_cell(name) {
            let region = self.region(region)?;
            if address.contains("..") {
                let message = format!("{} is a range, and only one cell can be named here", quoted(name));
                return Err(Diagnostic::error(ErrorKind::BadAddress, message).into());
            }
            let address = self.address(&region, address, name)?;
            return self.cell(&region, address).ok_or_else(|| no_such_cell(name).into());
        }
        if let Some(region) = self.regions().iter().find(|region| region.name == name) {
            let index = match region.kind {
                RegionKind::Stack => (region.cells.end - 1).max(region.cells.start),
                _ => region.cursor.unwrap_or(region.cells.start),
            };
            return Ok(Place::Cell { region: region.id, index });
        }
        if self.state.has_variable(name) {
            return Ok(self.find_in_callers(name)?);
        }
        Ok(self.find_label(name).ok_or_else(|| self.unknown(name))??)
    }

    /// The cells of a range such as `MA[0..8]`, which includes both its ends. `None` means that the name is no range.
    ///
    /// Each end is written as an address is for [`StateView::find`]. The cells need not exist now.
    pub fn find_range(&self, name: &str) -> Result<Option<Vec<Place>>, Error> {
        let Some((region, (first, last))) = split_range(name) else { return Ok(None) };
        let region = self.region(region)?;
        let first = self.address(&region, first, name)?;
        let last = self.address(&region, last, name)?;
        if (last - first) / region.stride >= MAX_RANGE_CELLS {
            let message = format!("{} has more than {} cells", quoted(name), grouped(MAX_RANGE_CELLS as u64));
            return Err(Diagnostic::error(ErrorKind::TooLarge, message).into());
        }
        let cells = (first..=last).step_by(region.stride as usize).map(|address| self.cell(&region, address));
        cells.collect::<Option<_>>().map(Some).ok_or_else(|| no_such_cell(name).into())
    }

    /// Fails unless a name or a range stands for something that exists, or that may exist later in the run.
    #[doc(hidden)]
    pub fn check_name(&self, name: &str) -> Result<(), Error> {
        if self.state.has_variable(name) {
            return Ok(());
        }
        let Some((region, addresses)) = split_cell(name).filter(|_| self.find_simple(name).is_none()) else {
            return self.find(name).map(drop);
        };
        let region = self.region(region)?;
        let (first, last) = addresses.split_once("..").unwrap_or((addresses, addresses));
        let mut fixed = Vec::new();
        for end in [first.trim(), last.trim()] {
            match self.literal_address(end) {
                Some(address) => fixed.push(address),
                None if self.state.has_variable(end) => {}
                None => drop(self.address(&region, end, name)?),
            }
        }
        if !fixed.iter().all(|&address| self.may_have_cell(&region, address)) {
            return Err(no_such_cell(name).into());
        }
        match fixed[..] {
            [first, last] if first > last => Err(no_such_cell(name).help("write the lower address first").into()),
            [_, _] => self.find_range(name).map(drop),
            _ => Ok(()),
        }
    }

    /// As `get`, but quick for a number, which names nothing.
    pub(crate) fn value_of(&self, name: &str) -> Option<i64> {
        let is_number = name.starts_with(|first: char| first.is_ascii_digit() || first == '-')
            || self.program.kind().hexadecimal(name).is_some();
        (!is_number).then(|| self.get(name).ok())?
    }

    /// A variable or a register. A local hides a global.
    fn find_simple(&self, name: &str) -> Option<Place> {
        let variable = self.variables(1).into_iter().filter(|it| it.name == name).max_by_key(|it| it.frame);
        let registers = self.state.register_names();
        let any_case = || registers.iter().position(|register| register.eq_ignore_ascii_case(name));
        let alias = || self.state.register_aliases().iter().find(|(alias, _)| *alias == name).map(|&(_, index)| index);
        let exact = || registers.iter().position(|&register| register == name).map(Place::Register);
        let loose = || any_case().or_else(alias).map(Place::Register);
        variable.map(|variable| variable.place).or_else(exact).or_else(|| self.state.symbol(name)).or_else(loose)
    }

    fn find_in_callers(&self, name: &str) -> Result<Place, Diagnostic> {
        let variable = self.variables(FRAMES_SEARCHED).into_iter().find(|variable| variable.name == name);
        variable.map(|variable| variable.place).ok_or_else(|| {
            let message = format!("the variable {} exists only while its function runs", quoted(name));
            Diagnostic::error(ErrorKind::UndefinedName, message).help("stop inside that function first")
        })
    }

    /// The cell that a label stands at. `None` means that there is no such label.
    fn find_label(&self, name: &str) -> Option<Result<Place, Diagnostic>> {
        let label = self.program.listing().labels.iter().find(|label| label.name == name)?;
        if self.program.kind().is_described {
            let message =
                format!("the label {} is the address of an instruction, and names no cell with a value", quoted(name));
            return Some(Err(Diagnostic::error(ErrorKind::UndefinedName, message)));
        }
        let code = self.regions().into_iter().find(|region| region.kind == RegionKind::Code);
        let cell = code.map(|code| self.state.canonical(Place::Cell { region: code.id, index: label.address as i64 }));
        Some(cell.ok_or_else(|| {
            let message = format!("the label {} has no value: this machine keeps no code in cells", quoted(name));
            Diagnostic::error(ErrorKind::UndefinedName, message)
        }))
    }

    fn unknown(&self, name: &str) -> Diagnostic {
        let variables = self.variables(1);
        let regions = self.regions();
        let names = variables.iter().map(|variable| variable.name.as_str());
        let names = names.chain(self.state.register_names().iter().copied());
        let labels = self.program.listing().labels.iter().map(|label| label.name.as_str());
        let help = choose_a_twin(name, labels)
            .or_else(|| did_you_mean(name, names.chain(regions.iter().map(|region| region.name.as_str()))))
            .or_else(|| Some(format!("a cell is written as `{}[0]`", regions.first()?.name)));
        let message = format!("there is no register, variable or cell called {}", quoted(name));
        Diagnostic::error(ErrorKind::UndefinedName, message).help_if(help)
    }

    /// The address that `text`, a part of `name`, gives in a region.
    fn address(&self, region: &Region, text: &str, name: &str) -> Result<i64, Diagnostic> {
        let text = text.trim();
        if let Some(address) = self.literal_address(text) {
            return Ok(address);
        }
        // As in assembly, a symbol in brackets stands for its address.
        if let Some(Place::Cell { region: id, index }) = self.state.symbol(text)
            && id == region.id
        {
            return Ok(index);
        }
        let holder = match self.find_simple(text) {
            None if self.state.has_variable(text) => Some(self.find_in_callers(text)?),
            found => found,
        };
        let value = holder.and_then(|place| self.value(place));
        let value = value.ok_or_else(|| no_such_cell(name).help("an address is a number, a register or a variable"))?;
        // A tape reaches to the left of 0, even on a machine whose registers are unsigned.
        let unsigned =
            self.program.kind().notation.bits.map_or(value, |bits| if value < 0 { value + (1 << bits) } else { value });
        Ok(if region.kind == RegionKind::Tape { (value as i32).into() } else { unsigned })
    }

    fn literal_address(&self, text: &str) -> Option<i64> {
        self.program.kind().hexadecimal(text).or_else(|| parse_integer(text, -MAX_ADDRESS..=MAX_ADDRESS).ok())
    }

    fn cell(&self, region: &Region, address: i64) -> Option<Place> {
        Some(self.state.canonical(Place::Cell { region: region.id, index: region.index(address)? }))
    }

    fn may_have_cell(&self, region: &Region, address: i64) -> bool {
        let Some(place) = self.cell(region, address) else { return false };
        let Place::Cell { region: id, .. } = place else { return true };
        // An address past the code may lie in the stack that follows it.
        match self.regions().into_iter().find(|region| region.id == id).map(|region| region.kind) {
            Some(RegionKind::Tape) => true,
            Some(RegionKind::Stack | RegionKind::Queue | RegionKind::Text) => address >= 0,
            _ => self.value(place).is_some(),
        }
    }
}

/// The region and the address of `MA[5]` or `MA@5`.
fn split_cell(name: &str) -> Option<(&str, &str)> {
    let bracketed = name.strip_suffix(']').and_then(|rest| rest.split_once('['));
    bracketed.or_else(|| name.split_once('@')).map(|(region, address)| (region.trim(), address))
}

fn split_range(name: &str) -> Option<(&str, (&str, &str))> {
    let (region, addresses) = split_cell(name)?;
    Some((region, addresses.split_once("..")?))
}
