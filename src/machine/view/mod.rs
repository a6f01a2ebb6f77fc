//! Reads the state of any machine by name.

mod names;

use std::ops::Range;

use super::{Disassembly, Frame, MachineKind, Place, Program, Region, Screen, State, Variable};
use crate::text::{Diagnostic, Error, ErrorKind, did_you_mean, listed, quoted};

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
        let state = self.state;
        let region = region.id;
        let wanted = usize::try_from(indices.end.saturating_sub(indices.start).max(0)).unwrap_or(usize::MAX);
        let row = state.row(region, indices.start);
        let row = &row[..row.len().min(wanted)];
        let rest = indices.start + row.len() as i64..indices.end;
        let rest = rest.map_while(move |index| state.get(Place::Cell { region, index }));
        row.iter().copied().map(i64::from).chain(rest)
    }

    /// The source language's globals, and the variables of the innermost `frames` calls.
    pub fn variables(&self, frames: usize) -> Vec<Variable> {
        self.state.variables(frames)
    }

    /// The value at a place, if that place exists now.
    pub fn value(&self, place: Place) -> Option<i64> {
        self.state.get(place)
    }

    /// Whether a place merely describes the next instruction, as a program counter does, and so changes at every step.
    pub fn follows_the_instruction(&self, place: Place) -> bool {
        matches!(place, Place::Register(index) if self.state.follows_instruction(index))
    }

    /// What to call a place: its variable's name if it has one in the current call.
    pub fn name(&self, place: Place) -> String {
        name_among(place, self.program.kind(), self.state.register_names(), &self.regions(), &self.variables(1))
    }

    /// The line of the next instruction, or after a fault that of the faulting one.
    pub fn line(&self) -> Option<usize> {
        self.program.listing().line(self.state.address())
    }

    /// The function that is running.
    pub fn function(&self) -> Option<&'a str> {
        self.program.function_name(self.state.function_addresses().next()?)
    }

    /// The calls in progress, the innermost first. There is always at least one frame.
    pub fn call_stack(&self) -> impl Iterator<Item = Frame> + use<'a> {
        let program = self.program;
        let frame = |(address, function)| Frame {
            function: program.function_name(function).map(str::to_owned),
            line: program.listing().line(address),
        };
        let addresses = std::iter::once(self.state.address()).chain(self.state.call_sites());
        addresses.zip(self.state.function_addresses()).map(frame)
    }

    /// The cell at `index` of a [`RegionKind::Code`](super::RegionKind::Code) region, as an instruction.
    pub fn disassemble(&self, index: usize) -> Option<Disassembly> {
        self.state.disassemble(index)
    }

    /// A value that a user wrote, as a place would hold it: `x8000` is 32768 in the LC-3's PC, and -32768 in its R0.
    pub(crate) fn as_held(&self, place: Place, value: i64) -> Result<i64, Error> {
        Ok(self.state.fit(place, self.program.kind().word(value)?)?)
    }

    /// The screen, on a machine that has one.
    pub fn screen(&self) -> Option<Screen> {
        self.state.screen()
    }

    /// The cell to set while a key is held down, and its value, on a machine with such a keyboard.
    ///
    /// The key is a character, a name that browsers use such as `ArrowLeft`, or empty for none.
    pub(crate) fn key_press(&self, key: &str) -> Option<(Place, i64)> {
        self.state.key_press(key)
    }

    /// Something that a summary of the run should mention, such as text that was never printed.
    pub fn remark(&self) -> Option<String> {
        self.state.remark()
    }
}

pub(crate) fn name_among(
    place: Place,
    kind: &MachineKind,
    registers: &[&str],
    regions: &[Region],
    variables: &[Variable],
) -> String {
    if let Some(variable) = variables.iter().find(|variable| variable.place == place) {
        return variable.name.clone();
    }
    let name = match place {
        Place::Register(index) => registers.get(index).map(|&name| name.to_owned()),
        Place::Cell { region, index } => {
            let region = regions.iter().find(|it| it.id == region);
            region.map(|region| format!("{}[{}]", region.name, kind.format_address(region.address(index))))
        }
    };
    name.unwrap_or_else(|| "?".to_owned())
}

pub(super) fn no_such_cell(name: &str) -> Diagnostic {
    Diagnostic::error(ErrorKind::BadAddress, format!("there is no cell {}", quoted(name)))
}
