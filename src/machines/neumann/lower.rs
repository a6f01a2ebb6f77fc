//! The von Neumann machine's instructions, for native code.
//!
//! The cells of the image are reached only by name, so most can be kept in slots. Those above it are a stack, reached
//! through `sp`. The interpreter takes the rest: a write to `ip` or to an instruction, or a pointer into the image.

use std::collections::{HashMap, HashSet};

use super::image::Image;
use super::isa::{
    AG, CELL_BYTES, Cell, DIRECT, HAS_ELSE, IMMEDIATE, INVERSE_OF_3, IP, MAX_CELLS, Opcode, SP, address_of, arg0, arg1,
    index_of,
};
use crate::machine::InstructionSet;
use crate::native::{Binary, CellKind, Lowered, SLOTS, Scope, Shape, Slot, Step, Value, WindowRef};

/// Stands for `sp`: the number of cells above the image, up to the one that it points at.
pub(super) const DEPTH: Slot = 0;

pub(super) const IMAGE: u8 = 0;
pub(super) const STACK: u8 = 1;

/// The most instructions in one step.
const MAX_GROUP: u32 = 8;

/// The indices of the cells that are kept in the slots after [`DEPTH`].
#[derive(Default)]
pub(super) struct Variables(Vec<usize>);

impl Variables {
    /// Each slot, with the index of its cell.
    pub fn each(&self) -> impl Iterator<Item = (usize, usize)> {
        (usize::from(DEPTH) + 1..).zip(self.0.iter().copied())
    }

    /// Gives a cell a slot, while there are any.
    fn slot(&mut self, index: usize) -> Option<Slot> {
        if !self.0.contains(&index) && self.0.len() + 1 < SLOTS {
            self.0.push(index);
        }
        self.each().find(|&(_, held)| held == index).map(|(slot, _)| slot as Slot)
    }
}

pub(super) fn lower(image: &Image, disabled: InstructionSet, scope: &Scope) -> (Lowered, Variables) {
    let is_pushed = |cell: &&Cell| cell.code() == Some(Opcode::Push) && cell.flag == IMMEDIATE;
    let pushed = image.cells.iter().filter(is_pushed).map(|cell| index_of(cell.value)).collect();
    let mut variables = Variables::default();
    let mut lowered = scope.follow(|address| {
        let step = Step::at(address);
        let variables = &mut variables;
        Group { image, disabled, pushed: &pushed, variables, step, changed: HashMap::new(), depth: None }.lower(address)
    });
    lowered.shapes = vec![Shape::whole(CellKind::Bits32, image.cells.len())];
    (lowered, variables)
}

/// A value, and whether it is known to be the address of a cell near the top of the stack.
#[derive(Clone, Copy)]
struct Word {
    value: Value,
    /// How many cells above `sp` that is.
    above_top: Option<i32>,
}

#[derive(Clone, Copy)]
enum Target {
    Named(usize),
    /// An index into the stack's window.
    Stack(Value),
}

/// Instructions that are lowered as one step, since some work out an address from `sp` and others use it.
struct Group<'a> {
    image: &'a Image,
    disabled: InstructionSet,
    /// The indices that the program pushes the addresses of, as it does before a call.
    pushed: &'a HashSet<usize>,
    variables: &'a mut Variables,
    step: Step,
    /// What the group has written so far.
    changed: HashMap<Slot, Word>,
    depth: Option<Value>,
}

/// Whether another instruction may join the group. None may after a jump, or a store that leaving could not undo.
type IsOpen = bool;

impl Group<'_> {
    fn lower(mut self, start: u32) -> Option<Step> {
        let mut length = 0;
        while length < MAX_GROUP && (length == 0 || self.changed.values().any(|word| word.above_top.is_some())) {
            let address = start + length;
            self.step.reach(address + 1, length + 1);
            let Some(is_open) = self.instruction(address as usize) else {
                self.step.reach(address, length);
                break;
            };
            length += 1;
            if !is_open {
                break;
            }
        }
        let results = self.results();
        results.into_iter().for_each(|(slot, value)| self.step.set(slot, value));
        (length > 0).then_some(self.step)
    }

    fn results(&self) -> Vec<(Slot, Value)> {
        let mut results: Vec<(Slot, Value)> = self.changed.iter().map(|(&slot, word)| (slot, word.value)).collect();
        results.extend(self.depth.map(|depth| (DEPTH, depth)));
        results.sort_by_key(|&(slot, _)| slot);
        results
    }

    /// It changes nothing if it gives nothing.
    fn instruction(&mut self, here: usize) -> Option<IsOpen> {
        let cell = *self.image.cells[..self.image.stack_base].get(here)?;
        let code = cell.code().filter(|&code| !self.disabled.contains(code as u8))?;
        let low_mode = cell.flag % 4;
        let high_mode = cell.flag / 4;
        match code {
            Opcode::Glob | Opcode::Stack => Some(true),
            Opcode::Push => {
                let value = match cell.flag {
                    IMMEDIATE => self.step.constant(cell.value),
                    mode => self.operand(mode, arg1(cell.value), here).value,
                };
                let depth = self.depth();
                self.step.store(WindowRef::Fixed(STACK), depth, value);
                self.move_top(1);
                Some(false)
            }
            Opcode::Pop => {
                let depth = self.depth();
                self.step.require(depth);
                self.move_top(-1);
                Some(true)
            }
            Opcode::Move => {
                let word = self.operand(low_mode, arg1(cell.value), here);
                let target = self.target(high_mode, arg0(cell.value), here);
                self.write(target, word)
            }
            Opcode::Jump => self.jump(cell, here).map(|()| false),
            Opcode::CondJump => self.branch(cell, here).map(|()| false),
            Opcode::Add | Opcode::Sub | Opcode::Mul | Opcode::Div | Opcode::Mod => {
                let x = self.operand(low_mode, arg1(cell.value), here);
                let y = self.operand(high_mode, arg0(cell.value), here).value;
                let number = (high_mode == IMMEDIATE).then_some(i32::from(arg0(cell.value) as i16));
                let value = calculate(&mut self.step, code, x.value, y, number);
                let cells = number.filter(|number| number % CELL_BYTES == 0).map(|number| number / CELL_BYTES);
                let above_top = match code {
                    Opcode::Add => x.above_top.zip(cells).map(|(above, cells)| above + cells),
                    Opcode::Sub => x.above_top.zip(cells).map(|(above, cells)| above - cells),
                    _ => None,
                };
                self.write(Target::Named(AG), Word { value, above_top })
            }
            Opcode::Print | Opcode::Read | Opcode::Stop | Opcode::Invalid | Opcode::Disabled => None,
        }
    }

    /// The interpreter takes a jump out of the code, so that it can say where that came from.
    fn jump(&mut self, cell: Cell, here: usize) -> Option<()> {
        if cell.flag == IMMEDIATE {
            self.step.jump(self.code_address(arg1(cell.value))?);
            if self.pushed.contains(&(here + 1)) {
                self.step.expect_landing(here as u32 + 1);
            }
            return Some(());
        }
        let address = self.operand(cell.flag, arg1(cell.value), here).value;
        let target = self.index_of(address);
        self.step.jump_below(target, None, self.image.stack_base as u32);
        Some(())
    }

    fn branch(&mut self, cell: Cell, here: usize) -> Option<()> {
        let then = self.code_address(arg1(cell.value))?;
        let otherwise = if cell.flag & HAS_ELSE == 0 { here as u32 + 1 } else { self.code_address(arg0(cell.value))? };
        let ag = self.read(Target::Named(AG), here).value;
        let zero = self.step.constant(0);
        let holds = match cell.flag & !HAS_ELSE {
            0 => self.step.binary(Binary::Equal, ag, zero),
            1 => self.step.binary(Binary::SignedLess, zero, ag),
            2 => self.step.binary(Binary::SignedLess, ag, zero),
            3 => self.step.binary(Binary::SignedLessOrEqual, zero, ag),
            4 => self.step.binary(Binary::SignedLessOrEqual, ag, zero),
            _ => self.step.binary(Binary::NotEqual, ag, zero),
        };
        let results = self.results();
        self.step.branch(holds, |taken| {
            results.into_iter().for_each(|(slot, value)| taken.set(slot, value));
            taken.jump(then);
        });
        self.step.jump(otherwise);
        Some(())
    }

    fn code_address(&self, field: u16) -> Option<u32> {
        Some(index_of(field.into())).filter(|&index| index < self.image.stack_base).map(|index| index as u32)
    }

    fn operand(&mut self, mode: u8, field: u16, here: usize) -> Word {
        if mode == IMMEDIATE {
            return plain(self.step.constant(field as i16));
        }
        let target = self.target(mode, field, here);
        self.read(target, here)
    }

    /// The cell that a field names, directly or through another.
    fn target(&mut self, mode: u8, field: u16, here: usize) -> Target {
        let direct = match index_of(field.into()) {
            index if index < self.image.cells.len() => Target::Named(index),
            _ => {
                let address = self.step.constant(field);
                self.locate(plain(address))
            }
        };
        if mode == DIRECT {
            return direct;
        }
        let address = self.read(direct, here);
        self.locate(address)
    }

    /// An address below the stack's window gives an index that is far beyond it.
    fn locate(&mut self, address: Word) -> Target {
        let depth = self.depth();
        if let Some(above) = address.above_top.filter(|&above| above <= 0) {
            return Target::Stack(self.step.with_constant(Binary::Add, depth, above - 1));
        }
        let index = self.index_of(address.value);
        let index = self.step.with_constant(Binary::Sub, index, self.floor());
        let is_within_reach = self.step.binary(Binary::Less, index, depth);
        self.step.require(is_within_reach);
        Target::Stack(index)
    }

    fn read(&mut self, target: Target, here: usize) -> Word {
        match target {
            Target::Stack(index) => plain(self.step.load(WindowRef::Fixed(STACK), index)),
            Target::Named(IP) => plain(self.step.constant(address_of(here))),
            Target::Named(SP) => {
                let depth = self.depth();
                let top = self.step.with_constant(Binary::Add, depth, self.floor() - 1);
                Word { value: self.step.with_constant(Binary::Mul, top, CELL_BYTES), above_top: Some(0) }
            }
            Target::Named(index) => match self.variables.slot(index) {
                Some(slot) => self.changed.get(&slot).copied().unwrap_or_else(|| plain(self.step.get(slot))),
                None => {
                    let index = self.step.constant(index as u32);
                    plain(self.step.load(WindowRef::Fixed(IMAGE), index))
                }
            },
        }
    }

    fn write(&mut self, target: Target, word: Word) -> Option<IsOpen> {
        let (window, index) = match target {
            Target::Named(index) if index == IP || self.image.is_instruction(index) => return None,
            Target::Named(SP) => {
                self.write_sp(word);
                return Some(true);
            }
            Target::Named(index) => match self.variables.slot(index) {
                Some(slot) => {
                    self.changed.insert(slot, word);
                    return Some(true);
                }
                None => (IMAGE, self.step.constant(index as u32)),
            },
            Target::Stack(index) => (STACK, index),
        };
        self.step.store(WindowRef::Fixed(window), index, word.value);
        Some(false)
    }

    /// Native code runs only while `sp` is the address of the image's last cell, or of one above that.
    fn write_sp(&mut self, word: Word) {
        match word.above_top {
            Some(above) => self.move_top(above),
            None => {
                let top = self.index_of(word.value);
                let depth = self.step.with_constant(Binary::Sub, top, self.floor() - 1);
                self.set_depth(depth);
            }
        }
        let depth = self.depth();
        let is_fair = self.step.with_constant(Binary::LessOrEqual, depth, MAX_CELLS as u32 - self.floor());
        self.step.require(is_fair);
    }

    fn move_top(&mut self, cells: i32) {
        let depth = self.depth();
        let depth = self.step.with_constant(Binary::Add, depth, cells);
        self.set_depth(depth);
    }

    fn set_depth(&mut self, depth: Value) {
        self.depth = Some(depth);
        self.changed.values_mut().for_each(|word| word.above_top = None);
    }

    fn depth(&mut self) -> Value {
        self.depth.unwrap_or_else(|| self.step.get(DEPTH))
    }

    fn floor(&self) -> u32 {
        self.image.cells.len() as u32
    }

    /// As [`index_of`].
    fn index_of(&mut self, address: Value) -> Value {
        let product = self.step.with_constant(Binary::Mul, address, INVERSE_OF_3);
        self.step.with_constant(Binary::RotateRight, product, 1)
    }
}

fn plain(value: Value) -> Word {
    Word { value, above_top: None }
}

/// `number` is the value of `y`, if that is known. Division rounds toward minus infinity.
fn calculate(step: &mut Step, code: Opcode, x: Value, y: Value, number: Option<i32>) -> Value {
    let power = number.filter(|&number| number > 0 && number.cast_unsigned().is_power_of_two());
    match (code, power) {
        (Opcode::Add, _) => return step.binary(Binary::Add, x, y),
        (Opcode::Sub, _) => return step.binary(Binary::Sub, x, y),
        (Opcode::Mul, _) => return step.binary(Binary::Mul, x, y),
        (Opcode::Div, Some(power)) => return step.with_constant(Binary::SignedShiftRight, x, power.ilog2()),
        (_, Some(power)) => return step.with_constant(Binary::And, x, power - 1),
        _ => {}
    }
    let quotient = step.binary(Binary::SignedDiv, x, y);
    let product = step.binary(Binary::Mul, quotient, y);
    let remainder = step.binary(Binary::Sub, x, product);
    let signs = step.binary(Binary::Xor, remainder, y);
    let signs_differ = step.with_constant(Binary::SignedLess, signs, 0);
    let is_inexact = step.with_constant(Binary::NotEqual, remainder, 0);
    let was_rounded_up = step.binary(Binary::And, signs_differ, is_inexact);
    if code == Opcode::Div {
        return step.binary(Binary::Sub, quotient, was_rounded_up);
    }
    let raised = step.binary(Binary::Add, remainder, y);
    step.select(was_rounded_up, raised, remainder)
}
