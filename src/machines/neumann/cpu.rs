//! The von Neumann machine's processor.

use std::sync::Arc;

use super::image::{Image, Role};
use super::isa::{AG, CHARACTER, DIRECT, HAS_ELSE, IMMEDIATE, IP, Opcode, address_of, arg0, arg1, holds, index_of};
use super::memory::Memory;
use crate::machine::{Console, Event, Exit, InstructionSet, Interpreter, Observer, disabled_instruction, run_steps};
use crate::text::{Diagnostic, ErrorKind};

#[derive(Clone)]
pub(super) struct Cpu {
    pub code: Arc<Code>,
    pub memory: Memory,
    /// The indices of the last jump and of its target, to explain a bad one.
    last_jump: (usize, usize),
}

/// An image as prepared for one set of disabled instructions.
pub(super) struct Code {
    pub image: Arc<Image>,
    /// The opcode and flag of each cell below the stack. A program can rewrite only the other bytes.
    heads: Vec<(Opcode, u8)>,
    stack_head: (Opcode, u8),
}

impl Code {
    pub fn new(image: &Arc<Image>, disabled: InstructionSet) -> Self {
        let head = |code: Option<Opcode>, flag| match code {
            Some(code) if disabled.contains(code as u8) => (Opcode::Disabled, code as u8),
            code => (code.unwrap_or(Opcode::Invalid), flag),
        };
        let heads = image.cells[..image.stack_base].iter().map(|cell| head(cell.code(), cell.flag)).collect();
        Self { image: Arc::clone(image), heads, stack_head: head(Some(Opcode::Stack), 0) }
    }
}

impl Cpu {
    pub fn new(code: Arc<Code>, max_memory: Option<u64>) -> Self {
        Self { memory: Memory::new(&code.image, max_memory), code, last_jump: (0, usize::MAX) }
    }
}

impl Interpreter for Cpu {
    fn interpret(&mut self, console: &mut Console, fuel: &mut u64, observer: &mut impl Observer) -> Exit {
        let Self { code, memory, last_jump } = self;
        let (code, mut index) = (&**code, index_of(memory.values[IP]));
        let exit = run_steps(
            &mut index,
            fuel,
            observer,
            #[inline(always)]
            |cursor, observer| Step { code, memory, last_jump, index: cursor.address, observer }.execute(console),
        );
        memory.values[IP] = address_of(index);
        exit
    }
}

/// One instruction being executed. Everything here is inlined into the interpreter's loop.
struct Step<'a, O> {
    code: &'a Code,
    memory: &'a mut Memory,
    last_jump: &'a mut (usize, usize),
    index: usize,
    observer: &'a mut O,
}

impl<O: Observer> Step<'_, O> {
    /// Executes the cell, and gives the index of the next.
    #[inline(always)]
    fn execute(mut self, console: &mut Console) -> Result<usize, Exit> {
        self.memory.values[IP] = address_of(self.index);
        let (code, flag) = match self.code.heads.get(self.index) {
            Some(&head) => head,
            None => fetch_from_stack(self.code, self.memory, self.index, *self.last_jump)?,
        };
        let fields = self.memory.value(self.index);
        match code {
            Opcode::Glob | Opcode::Stack => {}
            Opcode::Push => {
                let value = self.wide_operand(flag, fields)?;
                self.memory.push(value, self.observer)?;
            }
            Opcode::Pop => self.memory.pop(self.observer)?,
            Opcode::Move => {
                let (value, target) = (self.operand(flag % 4, arg1(fields))?, self.target(flag / 4, arg0(fields))?);
                return Ok(self.assign(target, value)?);
            }
            Opcode::Jump => {
                let target = if flag == IMMEDIATE { arg1(fields).into() } else { self.operand(flag, arg1(fields))? };
                match self.code.image.symbols.sites.get(self.index).map(|site| site.role) {
                    Some(Role::Call) => self.observer.event(Event::Call { entry: index_of(target) }),
                    Some(Role::Return) => self.observer.event(Event::Return),
                    _ => {}
                }
                return Ok(self.jump(target));
            }
            Opcode::CondJump if holds(flag, self.memory.read(AG, self.observer)) => {
                return Ok(self.jump(arg1(fields).into()));
            }
            Opcode::CondJump if flag & HAS_ELSE != 0 => return Ok(self.jump(arg0(fields).into())),
            Opcode::CondJump => {}
            Opcode::Add => self.calculate(flag, fields, |x, y| Some(x.wrapping_add(y)))?,
            Opcode::Sub => self.calculate(flag, fields, |x, y| Some(x.wrapping_sub(y)))?,
            Opcode::Mul => self.calculate(flag, fields, |x, y| Some(x.wrapping_mul(y)))?,
            Opcode::Div => self.calculate(flag, fields, |x, y| floor_division(x, y).map(|(quotient, _)| quotient))?,
            Opcode::Mod => self.calculate(flag, fields, |x, y| floor_division(x, y).map(|(_, remainder)| remainder))?,
            Opcode::Print if flag == CHARACTER => print_character(fields, console, self.observer)?,
            Opcode::Print => print_number(self.wide_operand(flag, fields)?, console, self.observer)?,
            Opcode::Read => {
                let target = self.target(flag, arg1(fields))?;
                let value = console.read_number(i32::MIN.into()..=i32::MAX.into(), self.observer)?;
                return Ok(self.assign(target, value as i32)?);
            }
            Opcode::Stop => return Err(Exit::Halted),
            Opcode::Invalid => return Err(bad_instruction(&self.code.image, self.index).into()),
            Opcode::Disabled => return Err(disabled_instruction(&Opcode::TABLE[usize::from(flag)]).into()),
        }
        Ok(self.index + 1)
    }

    /// The index of the cell that a field names.
    #[inline(always)]
    fn target(&mut self, mode: u8, field: u16) -> Result<usize, Diagnostic> {
        let index = self.memory.locate(field.into())?;
        if mode == DIRECT { Ok(index) } else { self.memory.locate(self.memory.read(index, self.observer)) }
    }

    #[inline(always)]
    fn operand(&mut self, mode: u8, field: u16) -> Result<i32, Diagnostic> {
        if mode == IMMEDIATE {
            return Ok((field as i16).into());
        }
        let index = self.target(mode, field)?;
        Ok(self.memory.read(index, self.observer))
    }

    /// The operand of an instruction whose immediate has all 32 bits.
    #[inline(always)]
    fn wide_operand(&mut self, mode: u8, fields: i32) -> Result<i32, Diagnostic> {
        if mode == IMMEDIATE { Ok(fields) } else { self.operand(mode, arg1(fields)) }
    }

    #[inline(always)]
    fn assign(&mut self, target: usize, value: i32) -> Result<usize, Diagnostic> {
        self.memory.write(target, value, self.observer)?;
        let next = self.memory.next_after_write(self.index, target);
        Ok(if target == IP { self.jump(address_of(next)) } else { next })
    }

    #[inline(always)]
    fn calculate(
        &mut self,
        flag: u8,
        fields: i32,
        operation: impl FnOnce(i32, i32) -> Option<i32>,
    ) -> Result<(), Diagnostic> {
        let (x, y) = (self.operand(flag % 4, arg1(fields))?, self.operand(flag / 4, arg0(fields))?);
        self.memory.write(AG, operation(x, y).ok_or_else(|| division_by_zero(x))?, self.observer)
    }

    #[inline(always)]
    fn jump(&mut self, address: i32) -> usize {
        *self.last_jump = (self.index, index_of(address));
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

#[cold]
fn fetch_from_stack(
    code: &Code,
    memory: &Memory,
    index: usize,
    (from, to): (usize, usize),
) -> Result<(Opcode, u8), Diagnostic> {
    let address = address_of(index);
    memory.locate(address).map(|_| code.stack_head).map_err(|_| {
        let objection = memory.objection(address);
        if to == index {
            let message = format!("the jump at address {} went to {address}, which {objection}", address_of(from));
            return Diagnostic::error(ErrorKind::BadFetch, message);
        }
        let message = format!("execution reached address {address}, which {objection}");
        Diagnostic::error(ErrorKind::BadFetch, message).help("end the code with STOP")
    })
}

#[cold]
fn bad_instruction(image: &Image, index: usize) -> Diagnostic {
    let cell = image.cells[index];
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
