//! Reads the state of any machine by name.

use std::ops::Range;

use super::{Disassembly, Frame, Place, Program, Region, RegionKind, State, Variable};
use crate::text::{Diagnostic, Error, ErrorKind, did_you_mean, listed, quoted};

/// How far up the call stack a variable is looked for.
const FRAMES_SEARCHED: usize = 100;

/// The state of a machine: named registers, and named regions read by range.
///
/// A value is an `i64` holding the machine's word as the machine reads it, signed or unsigned.
/// Displaying the view gives the text of `--dump`.
#[derive(Clone, Copy)]
pub struct StateView<'a> {
    pub(crate) state: &'a dyn State,
    pub(crate) program: &'a Program,
}

impl<'a> StateView<'a> {
    /// Every register's name and value.
    pub fn registers(&self) -> Vec<(&'static str, i64)> {
        let names = self.state.register_names().iter().enumerate();
        names.map(|(index, &name)| (name, self.value(Place::Register(index)).unwrap_or(0))).collect()
    }

    /// Every region, used or not.
    pub fn regions(&self) -> Vec<Region> {
        self.state.regions()
    }

    /// The region called `name`.
    pub fn region(&self, name: &str) -> Result<Region, Error> {
        let regions = self.regions();
        regions.iter().find(|region| region.name == name).cloned().ok_or_else(|| {
            let names = regions.iter().map(|region| region.name.as_str());
            let help = did_you_mean(name, names.clone()).unwrap_or_else(|| format!("it has {}", listed(names, "and")));
            let message = format!("the machine has no structure or memory called {}", quoted(name));
            Diagnostic::error(ErrorKind::UndefinedName, message).help(help).into()
        })
    }

    /// The values of a range of cells. It ends early at a cell that does not exist.
    pub fn read(&self, region: &Region, indices: Range<i64>) -> impl Iterator<Item = i64> + use<'a> {
        let (state, region) = (self.state, region.id);
        indices.map_while(move |index| state.get(Place::Cell { region, index }))
    }

    /// The source language's globals, and the variables of the innermost `frames` calls.
    pub fn variables(&self, frames: usize) -> Vec<Variable> {
        self.state.variables(frames)
    }

    /// The value at a place, if that place exists now.
    pub fn value(&self, place: Place) -> Option<i64> {
        self.state.get(place)
    }

    /// The value of what [`StateView::find`] finds.
    pub fn get(&self, name: &str) -> Result<i64, Error> {
        self.value(self.find(name)?).ok_or_else(|| match self.region(name) {
            Ok(_) => Diagnostic::error(ErrorKind::EmptyStructure, format!("{name} is empty")).into(),
            Err(_) => no_such_cell(name).into(),
        })
    }

    /// The place that a name stands for: a variable, a register, or a cell such as `MA[5]` or `MA@5`.
    ///
    /// A stack's name alone means its top, a queue's its front, and a tape's the cell under its head.
    /// A variable that the current call lacks is that of the nearest caller.
    pub fn find(&self, name: &str) -> Result<Place, Error> {
        if let Some(place) = self.find_simple(name) {
            return Ok(place);
        }
        let (variables, registers, regions) = (self.variables(1), self.state.register_names(), self.regions());
        let indexed = name.strip_suffix(']').and_then(|rest| rest.split_once('[')).or_else(|| name.split_once('@'));
        if let Some((region, address)) = indexed {
            let region = self.region(region.trim())?;
            let index = address.trim().parse().ok().and_then(|address| region.index(address));
            return Ok(self
                .state
                .canonical(Place::Cell { region: region.id, index: index.ok_or_else(|| no_such_cell(name))? }));
        }
        if let Some(region) = regions.iter().find(|region| region.name == name) {
            let index = match region.kind {
                RegionKind::Stack => (region.cells.end - 1).max(region.cells.start),
                _ => region.cursor.unwrap_or(region.cells.start),
            };
            return Ok(Place::Cell { region: region.id, index });
        }
        if self.state.has_variable(name) {
            let of_caller = self.variables(FRAMES_SEARCHED).into_iter().find(|variable| variable.name == name);
            return of_caller.map(|variable| variable.place).ok_or_else(|| {
                let message = format!("the variable {} exists only while its function runs", quoted(name));
                Diagnostic::error(ErrorKind::UndefinedName, message).help("stop inside that function first").into()
            });
        }
        let names = variables.iter().map(|variable| variable.name.as_str()).chain(registers.iter().copied());
        let help = did_you_mean(name, names.chain(regions.iter().map(|region| region.name.as_str())))
            .or_else(|| Some(format!("a cell is written as `{}[0]`", regions.first()?.name)));
        let message = format!("there is no register, variable or cell called {}", quoted(name));
        Err(Diagnostic::error(ErrorKind::UndefinedName, message).help_if(help).into())
    }

    /// Whether a place merely describes the next instruction, as a program counter does, and so changes at every step.
    pub fn follows_the_instruction(&self, place: Place) -> bool {
        matches!(place, Place::Register(index) if self.state.instruction_registers().contains(&index))
    }

    /// As `get`, but quick for a number, which names nothing.
    pub(crate) fn value_of(&self, name: &str) -> Option<i64> {
        (!name.starts_with(|first: char| first.is_ascii_digit() || first == '-')).then(|| self.get(name).ok())?
    }

    /// A variable or a register. A local hides a global.
    fn find_simple(&self, name: &str) -> Option<Place> {
        let variable = self.variables(1).into_iter().filter(|it| it.name == name).max_by_key(|it| it.frame);
        let registers = self.state.register_names();
        let any_case = || registers.iter().position(|register| register.eq_ignore_ascii_case(name));
        let alias = || self.state.register_aliases().iter().find(|(alias, _)| *alias == name).map(|&(_, index)| index);
        let register = || registers.iter().position(|&register| register == name).or_else(any_case).or_else(alias);
        variable.map(|variable| variable.place).or_else(|| register().map(Place::Register))
    }

    /// What to call a place: its variable's name if it has one in the current call.
    pub fn name(&self, place: Place) -> String {
        name_among(place, self.state.register_names(), &self.regions(), &self.variables(1))
    }

    /// The line of the next instruction, or after a fault that of the faulting one.
    pub fn line(&self) -> Option<usize> {
        self.program.listing().line(self.state.address())
    }

    /// The function that the next instruction is in.
    pub fn function(&self) -> Option<&'a str> {
        self.program.listing().function(self.state.address())
    }

    /// The calls in progress, the innermost first. There is always at least one frame.
    pub fn call_stack(&self) -> impl Iterator<Item = Frame> + use<'a> {
        let listing = self.program.listing();
        let frame =
            |address| Frame { function: listing.function(address).map(str::to_owned), line: listing.line(address) };
        std::iter::once(self.state.address()).chain(self.state.call_sites()).map(frame)
    }

    /// The cell at `index` of a [`RegionKind::Code`] region, as an instruction.
    pub fn disassemble(&self, index: usize) -> Option<Disassembly> {
        self.state.disassemble(index)
    }

    /// Something that a summary of the run should mention, such as text that was never printed.
    pub fn remark(&self) -> Option<String> {
        self.state.remark()
    }
}

pub(crate) fn name_among(place: Place, registers: &[&str], regions: &[Region], variables: &[Variable]) -> String {
    if let Some(variable) = variables.iter().find(|variable| variable.place == place) {
        return variable.name.clone();
    }
    let name = match place {
        Place::Register(index) => registers.get(index).map(|&name| name.to_owned()),
        Place::Cell { region, index } => {
            let region = regions.iter().find(|it| it.id == region);
            region.map(|region| format!("{}[{}]", region.name, region.address(index)))
        }
    };
    name.unwrap_or_else(|| "?".to_owned())
}

pub(super) fn no_such_cell(name: &str) -> Diagnostic {
    Diagnostic::error(ErrorKind::BadAddress, format!("there is no cell {}", quoted(name)))
}
