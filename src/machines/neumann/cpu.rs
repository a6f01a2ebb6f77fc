//! The von Neumann machine's processor.

use std::sync::Arc;

use super::form::{self, DISABLED, INVALID};
use super::image::{Image, Role};
use super::isa::{
    AG, CELL_BYTES, CHARACTER, DIRECT, HAS_ELSE, IMMEDIATE, IP, Opcode, address_of, arg0, arg1, holds, index_of,
};
use super::memory::Memory;
use crate::machine::{
    Console, Core, Event, Exit, Form, InstructionSet, Interpreter, Observer, Step, disabled_instruction, run_steps,
};
use crate::text::{Diagnostic, ErrorKind};

#[derive(Clone)]
pub(super) struct Cpu {
    pub code: Arc<Code>,
    pub memory: Memory,
}

/// An image as prepared for one set of disabled instructions.
pub(super) struct Code {
    pub image: Arc<Image>,
    /// One for each cell below the stack. A program can rewrite only the fields, so these stay true.
    forms: Vec<Form>,
    can_execute_stack: bool,
}

impl Code {
    pub fn new(image: &Arc<Image>, disabled: InstructionSet) -> Self {
        let cells = image.cells[..image.stack_base].iter();
        let mut forms: Vec<Form> = cells
            .map(|cell| match cell.code() {
                Some(code) if disabled.contains(code as u8) => DISABLED,
                code => code.map_or(INVALID, |code| form::of(code, cell.flag)),
            })
            .collect();
        Memory::fuse_all(&mut forms, |form| form);
        Self { image: Arc::clone(image), forms, can_execute_stack: !disabled.contains(Opcode::Stack as u8) }
    }
}

impl Interpreter for Cpu {
    fn interpret(&mut self, console: &mut Console, fuel: &mut u64, observer: &mut impl Observer) -> Exit {
        let mut index = index_of(self.memory.values[IP]);
        let exit = run_steps(&mut self.memory, (&self.code.forms, &self.code), &mut index, fuel, console, observer);
        self.memory.values[IP] = address_of(index);
        exit
    }
}

impl Core for Memory {
    /// The forms are in the code too, but one pointer nearer here.
    type Code<'a> = (&'a [Form], &'a Code);
    type Op<'a> = ();
    const FORMS: usize = form::ALL.len();
    const COMMON: &[Form] = form::COMMON;

    #[inline(always)]
    fn fetch<'a>(&self, (forms, _): Self::Code<'a>, index: usize) -> Option<(Form, Self::Op<'a>)> {
        forms.get(index).map(|&form| (form, ()))
    }

    #[inline(always)]
    fn execute(mut step: Step<'_, '_, Self, impl Observer>, form: Form) -> Result<usize, Exit> {
        let (code, flag) = form::ALL[usize::from(form)];
        step.execute(code, flag)
    }

    /// A cell of the stack can be executed, and does nothing.
    fn outside(&mut self, (_, code): Self::Code<'_>, index: usize) -> Result<usize, Exit> {
        let address = address_of(index);
        let error = match self.objection(address) {
            None if code.can_execute_stack => return Ok(index + 1),
            None => disabled_instruction(Opcode::Stack.row()),
            Some(objection) if self.last_jump.1 == address => {
                let from = address_of(self.last_jump.0 as usize);
                Diagnostic::error(
                    ErrorKind::BadFetch,
                    format!("the jump at address {from} went to {address}, which {objection}"),
                )
            }
            Some(objection) => Diagnostic::error(
                ErrorKind::BadFetch,
                format!("execution reached address {address}, which {objection}"),
            )
            .help("end the code with STOP"),
        };
        Err(error.into())
    }
}

impl<O: Observer> Step<'_, '_, Memory, O> {
    /// Executes the cell, and gives the index of the next.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn execute(&mut self, code: Opcode, flag: u8) -> Result<usize, Exit> {
        // A hurried step gives up at any use of `ip`, so only a plain one needs it up to date.
        if !O::HURRIED {
            self.core.values[IP] = address_of(self.address);
        }
        let fields = *self.core.values.get(self.address).ok_or(Exit::Unusual)?;
        match code {
            Opcode::Glob | Opcode::Stack => {}
            Opcode::Push => {
                let value = self.wide_operand(flag, fields)?;
                self.core.push(value, self.observer)?;
            }
            Opcode::Pop => self.core.pop(self.observer)?,
            Opcode::Move => {
                let (value, target) = (self.operand(flag % 4, arg1(fields))?, self.target(flag / 4, arg0(fields))?);
                return self.assign(target, value);
            }
            Opcode::Jump => {
                let target = if flag == IMMEDIATE { arg1(fields).into() } else { self.operand(flag, arg1(fields))? };
                match self.code.1.image.symbols.sites.get(self.address).map(|site| site.role) {
                    Some(Role::Call) => self.observer.event(Event::Call { entry: index_of(target) }),
                    Some(Role::Return) => self.observer.event(Event::Return),
                    _ => {}
                }
                return Ok(self.jump(target));
            }
            Opcode::CondJump if holds(flag, self.core.read(AG, self.observer)) => {
                return Ok(self.jump(arg1(fields).into()));
            }
            Opcode::CondJump if flag & HAS_ELSE != 0 => return Ok(self.jump(arg0(fields).into())),
            Opcode::CondJump => {}
            Opcode::Add => self.calculate(flag, fields, |x, y| Some(x.wrapping_add(y)))?,
            Opcode::Sub => self.calculate(flag, fields, |x, y| Some(x.wrapping_sub(y)))?,
            Opcode::Mul => self.calculate(flag, fields, |x, y| Some(x.wrapping_mul(y)))?,
            Opcode::Div => self.calculate(flag, fields, |x, y| floor_division(x, y).map(|(quotient, _)| quotient))?,
            Opcode::Mod => self.calculate(flag, fields, |x, y| floor_division(x, y).map(|(_, remainder)| remainder))?,
            Opcode::Print if flag == CHARACTER => print_character(fields, self.console, self.observer)?,
            Opcode::Print => print_number(self.wide_operand(flag, fields)?, self.console, self.observer)?,
            Opcode::Read => {
                // A hurried step would read the input, and could then give up on storing it.
                self.observer.rarely(|_| Ok(()))?;
                let target = self.target(flag, arg1(fields))?;
                let value = self.console.read_number(i32::MIN.into()..=i32::MAX.into(), self.observer)?;
                return self.assign(target, value as i32);
            }
            Opcode::Stop => return Err(Exit::Halted),
            Opcode::Invalid | Opcode::Disabled => return Err(bad_instruction(&self.code.1.image, self.address).into()),
        }
        Ok(self.address + 1)
    }

    /// The index of the cell that a field names.
    #[inline(always)]
    fn target(&mut self, mode: u8, field: u16) -> Result<usize, Exit> {
        let index = self.core.locate(field.into(), self.observer)?;
        if mode == DIRECT { Ok(index) } else { self.core.locate(self.core.read(index, self.observer), self.observer) }
    }

    #[inline(always)]
    fn operand(&mut self, mode: u8, field: u16) -> Result<i32, Exit> {
        if mode == IMMEDIATE {
            return Ok((field as i16).into());
        }
        let index = self.target(mode, field)?;
        Ok(self.core.read(index, self.observer))
    }

    /// The operand of an instruction whose immediate has all 32 bits.
    #[inline(always)]
    fn wide_operand(&mut self, mode: u8, fields: i32) -> Result<i32, Exit> {
        if mode == IMMEDIATE { Ok(fields) } else { self.operand(mode, arg1(fields)) }
    }

    #[inline(always)]
    fn assign(&mut self, target: usize, value: i32) -> Result<usize, Exit> {
        self.core.write(target, value, self.observer)?;
        Ok(if target == IP { self.jump(value.wrapping_add(CELL_BYTES)) } else { self.address + 1 })
    }

    #[inline(always)]
    fn calculate(
        &mut self,
        flag: u8,
        fields: i32,
        operation: impl FnOnce(i32, i32) -> Option<i32>,
    ) -> Result<(), Exit> {
        let (x, y) = (self.operand(flag % 4, arg1(fields))?, self.operand(flag / 4, arg0(fields))?);
        let result = operation(x, y).ok_or_else(|| self.observer.fault(|| division_by_zero(x)))?;
        self.core.write(AG, result, self.observer)
    }

    #[inline(always)]
    fn jump(&mut self, address: i32) -> usize {
        self.core.last_jump = (self.address as u32, address);
        index_of(address)
    }
}

/// The quotient rounded toward minus infinity, and the remainder that goes with it.
#[inline(always)]
fn floor_division(x: i32, y: i32) -> Option<(i32, i32)> {
    let (quotient, remainder) = (y != 0).then(|| (x.wrapping_div(y), x.wrapping_rem(y)))?;
    Some(if remainder != 0 && (remainder ^ y) < 0 { (quotient - 1, remainder + y) } else { (quotient, remainder) })
}

#[inline(never)]
fn print_number(value: i32, console: &mut Console, observer: &mut impl Observer) -> Result<(), Exit> {
    console.write(itoa::Buffer::new().format(value).as_bytes(), observer)
}

#[inline(never)]
fn print_character(code: i32, console: &mut Console, observer: &mut impl Observer) -> Result<(), Exit> {
    let character = char::from_u32(code as u32).ok_or_else(|| {
        Diagnostic::error(ErrorKind::BadOutput, format!("{code} is not the code of a Unicode character"))
    })?;
    console.write(character.encode_utf8(&mut [0; 4]).as_bytes(), observer)
}

/// The fault of a cell that is disabled, or is no instruction.
#[cold]
fn bad_instruction(image: &Image, index: usize) -> Diagnostic {
    let cell = image.cells[index];
    if let Some(code) = cell.code() {
        return disabled_instruction(code.row());
    }
    let message = match Opcode::ALL.get(usize::from(cell.opcode).wrapping_sub(1)) {
        Some(code) => format!("{} has no flag {}", code.mnemonic(), cell.flag),
        None => format!("there is no opcode {}: they run from 1 to 15", cell.opcode),
    };
    Diagnostic::error(ErrorKind::BadInstruction, message)
}

#[cold]
fn division_by_zero(dividend: i32) -> Diagnostic {
    Diagnostic::error(ErrorKind::DivisionByZero, format!("division by zero: {dividend} is divided by 0"))
}
