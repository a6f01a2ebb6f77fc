//! Collects bytecode whose addresses are still symbolic, and lays it out as an image.

use std::collections::HashMap;

use super::image::{FrameLayout, Image, Role, Site, Symbols};
use super::isa::{CELL_BYTES, Cell, DIRECT, IMMEDIATE, INDIRECT, IP, Opcode, REGISTER_NAMES, SP};
use super::outline::{Outline, Target, too_large};
use crate::machine::Listing;
use crate::text::{Diagnostics, Span};

/// The cells that a 16-bit address reaches.
const MAX_IMAGE_CELLS: usize = 10_923;

/// What a field of an instruction holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Field {
    Number(i32),
    Register(usize),
    Global(usize),
    /// The address of a cell that holds this number.
    Constant(i32),
    MainLocal(usize),
    Label(Target),
    /// The start of a function, before it makes its locals.
    Entry(usize),
    /// A position in the code.
    Code(usize),
    /// The code through which an `IF` goes to another function, by its number in the program.
    Handover(usize),
    /// The code that starts `.main` afresh.
    Restart,
    /// The last cell of the image, where `sp` starts.
    LastCell,
}

/// A field, and how it is read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Operand {
    pub mode: u8,
    pub field: Field,
}

impl Operand {
    pub const NONE: Self = Self::immediate(Field::Number(0));

    pub const fn immediate(field: Field) -> Self {
        Self { mode: IMMEDIATE, field }
    }

    pub const fn direct(field: Field) -> Self {
        Self { mode: DIRECT, field }
    }

    /// The cell whose address is in a register.
    pub const fn through(register: usize) -> Self {
        Self { mode: INDIRECT, field: Field::Register(register) }
    }

    /// A number for a 16-bit field.
    pub fn number(number: i32) -> Self {
        match i16::try_from(number) {
            Ok(_) => Self::immediate(Field::Number(number)),
            Err(_) => Self::direct(Field::Constant(number)),
        }
    }
}

pub(super) struct Pending<'a> {
    pub code: Opcode,
    pub flag: u8,
    /// Without `arg0`, `arg1` has all 32 bits.
    pub arg0: Option<Field>,
    pub arg1: Field,
    pub statement: Span<'a>,
    pub site: Site,
}

#[derive(Default)]
pub(super) struct Emitter<'a> {
    code: Vec<Pending<'a>>,
    /// The position of each large literal among the constant cells.
    constants: HashMap<i32, usize>,
    /// Where each statement starts, for each function. The first entry is the function's own start.
    pub starts: Vec<Vec<usize>>,
    /// The position of each [`Field::Handover`], and that of [`Field::Restart`].
    pub handovers: Vec<usize>,
    pub restart: usize,
}

impl<'a> Emitter<'a> {
    pub fn position(&self) -> usize {
        self.code.len()
    }

    /// Adds an instruction. Past the size of an image it is dropped, as the program will be refused.
    pub fn push(&mut self, instruction: Pending<'a>) {
        if self.code.len() <= MAX_IMAGE_CELLS {
            for field in [instruction.arg0, Some(instruction.arg1)] {
                if let Some(Field::Constant(number)) = field {
                    let next = self.constants.len();
                    self.constants.entry(number).or_insert(next);
                }
            }
            self.code.push(instruction);
        }
    }

    /// Makes the instruction at `position` hold the address of the next one to be added.
    pub fn point_here(&mut self, position: usize) {
        let here = Field::Code(self.code.len());
        if let Some(instruction) = self.code.get_mut(position) {
            instruction.arg1 = here;
        }
    }

    /// The registers, globals, constants and code, and then the locals of `.main` as the initial stack.
    pub fn link(self, outline: &Outline<'a>, diagnostics: &mut Diagnostics) -> Image {
        let main = outline.functions.iter().position(|function| function.is_main());
        let main_locals = main.map_or(&[][..], |main| &outline.functions[main].locals);
        let constants_start = REGISTER_NAMES.len() + outline.globals.len();
        let code_start = constants_start + self.constants.len();
        let stack_start = code_start + self.code.len();
        let room = MAX_IMAGE_CELLS.saturating_sub(code_start + main_locals.len());
        if let Some(first_beyond) = self.code.get(room) {
            diagnostics.push(too_large(first_beyond.statement));
        }

        let index = |field: Field| match field {
            Field::Number(_) => 0,
            Field::Register(register) => register,
            Field::Global(number) => REGISTER_NAMES.len() + number,
            Field::Constant(number) => constants_start + self.constants[&number],
            Field::MainLocal(number) => stack_start + number,
            Field::Label(target) => code_start + self.starts[target.function][target.statement + 1],
            Field::Entry(function) => code_start + self.starts[function][0],
            Field::Code(position) => code_start + position,
            Field::Handover(number) => code_start + self.handovers[number],
            Field::Restart => code_start + self.restart,
            Field::LastCell => stack_start + main_locals.len() - 1,
        };
        let resolve =
            |field: Field| if let Field::Number(number) = field { number } else { index(field) as i32 * CELL_BYTES };

        let mut cells = vec![Cell::new(Opcode::Glob, 0, 0); code_start];
        let mut listing = Listing::default();
        let mut sites = vec![Site { depth: 0, role: Role::Plain }; code_start];
        listing.is_compiled = true;
        self.constants.iter().for_each(|(&number, position)| cells[constants_start + position].value = number);
        for Pending { code, flag, arg0, arg1, statement, site } in &self.code {
            let value = arg0.map_or(resolve(*arg1), |arg0| resolve(arg0) << 16 | resolve(*arg1) & 0xFFFF);
            listing.record(cells.len(), Some(*statement), Some(*code as u8));
            cells.push(Cell::new(*code, *flag, value));
            sites.push(*site);
        }
        for &declaration in main_locals {
            listing.record_data(cells.len(), declaration);
            cells.push(Cell::new(Opcode::Stack, 0, 0));
        }
        cells[IP].value = main.map_or(0, |main| resolve(Field::Entry(main)));
        cells[SP].value = (cells.len() as i32 - 1) * CELL_BYTES;

        for (number, function) in outline.functions.iter().enumerate() {
            listing.add_function(function.name.text, Some(function.name.line), index(Field::Entry(number)));
        }
        for &(name, target) in
            outline.targets.definitions().iter().filter(|(_, it)| !it.is_function && it.function < self.starts.len())
        {
            listing.add_label(name, index(Field::Label(target)));
        }
        let frames = outline.functions.iter().map(|function| FrameLayout {
            variables: function.variables.iter().map(|(name, _)| name.to_owned()).collect(),
            arguments: function.arguments,
            is_main: function.is_main(),
        });
        let globals = outline.globals.iter().map(|(name, _)| name.to_owned()).collect();
        Image::new(cells, listing, Symbols { globals, frames: frames.collect(), sites })
    }
}
