//! The von Neumann machine's processor.

use std::sync::Arc;

use super::form::{self, Op};
use super::image::{Image, Role};
use super::isa::{
    AG, CELL_BYTES, CHARACTER, DIRECT, HAS_ELSE, IMMEDIATE, IP, Opcode, TMP, address_of, arg0, arg1, holds, index_of,
};
use super::memory::{Memory, NO_CALLER};
use crate::machine::{
    Console, Core, Event, Exit, Form, InstructionSet, Interpreter, Observer, Step, disabled_instruction, run_steps,
};
use crate::text::{Diagnostic, ErrorKind};

#[derive(Clone)]
pub(super) struct Cpu {
    pub code: Arc<Code>,
    pub memory: Memory,
    #[cfg(feature = "native")]
    pub tier: crate::native::Tier,
}

/// An image as prepared for one set of disabled instructions.
pub(super) struct Code {
    pub image: Arc<Image>,
    /// One for each cell below the stack.
    ops: Vec<Op>,
    pub disabled: InstructionSet,
    #[cfg(feature = "native")]
    pub native: Arc<crate::native::CodeCache<super::lower::Variables>>,
}

impl Code {
    pub fn new(image: &Arc<Image>, disabled: InstructionSet) -> Self {
        let cells = image.cells[..image.stack_base].iter();
        let mut ops: Vec<Op> = cells.map(|&cell| Op::new(cell, image, disabled)).collect();
        Memory::fuse_all(&mut ops, |op| &mut op.form);
        Self {
            image: Arc::clone(image),
            ops,
            disabled,
            #[cfg(feature = "native")]
            native: Arc::default(),
        }
    }
}

impl Interpreter for Cpu {
    fn interpret(&mut self, console: &mut Console, fuel: &mut u64, observer: &mut impl Observer) -> Exit {
        let mut index = index_of(self.memory.values[IP]);
        self.memory.refresh();
        let exit = run_steps(&mut self.memory, (&self.code.ops, &self.code), &mut index, fuel, console, observer);
        self.memory.values[IP] = address_of(index);
        exit
    }

    #[cfg(feature = "native")]
    fn run_unobserved(&mut self, console: &mut Console, fuel: &mut u64) -> Exit {
        crate::native::run(self, console, fuel)
    }
}

impl Core for Memory {
    /// The ops are in the code too, but one pointer nearer here.
    type Code<'a> = (&'a [Op], &'a Code);
    type Op<'a> = &'a Op;
    const FORMS: usize = form::ALL.len();
    const COMMON: &[Form] = &form::COMMON;

    #[inline(always)]
    fn fetch<'a>(&self, (ops, _): Self::Code<'a>, index: usize) -> Option<(Form, Self::Op<'a>)> {
        ops.get(index).map(|op| (op.form, op))
    }

    #[inline(always)]
    fn execute(mut step: Step<'_, '_, Self, impl Observer>, form: Form) -> Result<usize, Exit> {
        let (code, flag, register) = form::ALL[usize::from(form)];
        step.execute(code, flag, register)
    }

    /// A cell of the stack can be executed, and does nothing.
    fn outside(&mut self, (_, code): Self::Code<'_>, index: usize) -> Result<usize, Exit> {
        let address = address_of(index);
        let error = match (self.why_unreachable(address), self.stray_jump) {
            (None, _) if !code.disabled.contains(Opcode::Stack as u8) => {
                self.stray_jump = None;
                return Ok(index + 1);
            }
            (None, _) => disabled_instruction(Opcode::Stack.row()),
            (Some(reason), Some(jump)) => {
                let from = address_of(jump);
                Diagnostic::error(
                    ErrorKind::BadFetch,
                    format!("the jump at address {from} went to {address}, which {reason}"),
                )
            }
            (Some(reason), None) => {
                Diagnostic::error(ErrorKind::BadFetch, format!("execution reached address {address}, which {reason}"))
                    .help("end the code with STOP")
            }
        };
        Err(error.into())
    }
}

/// `arg0` or `arg1`.
#[derive(Clone, Copy)]
struct Field {
    bits: u16,
    half: usize,
    /// The register that it names, if the form tells.
    register: Option<usize>,
}

impl<O: Observer> Step<'_, '_, Memory, O> {
    /// Executes the cell, and gives the index of the next.
    #[cfg_attr(optimized, inline(always))]
    fn execute(&mut self, code: Opcode, flag: u8, register: Option<usize>) -> Result<usize, Exit> {
        // The registers are always there, but saying so once saves a test at each use.
        if O::IS_FAST_PATH && (self.core.fast_sp <= self.op.sp_floor || self.core.values.len() <= TMP) {
            return Err(Exit::Unusual);
        }
        if !O::IS_FAST_PATH {
            // A step on the fast path gives up at any use of `ip`, so only a plain one needs it up to date.
            self.core.values[IP] = address_of(self.address);
        }
        let fields = if O::IS_FAST_PATH { self.op.fields } else { self.core.values[self.address] };
        let high = Field { bits: arg0(fields), half: 0, register: None };
        let low = Field { bits: arg1(fields), half: 1, register };
        match code {
            Opcode::Glob | Opcode::Stack => {}
            Opcode::Push => {
                let value = self.wide_operand(flag, fields, low)?;
                self.core.push(value, self.observer)?;
            }
            Opcode::Pop => self.core.pop(self.observer)?,
            Opcode::Move => {
                let value = self.operand(flag % 4, low)?;
                let target = self.target(flag / 4, high)?;
                if flag / 4 != DIRECT && target < self.core.stack_base {
                    self.observer.rarely(|_| Ok(()))?;
                }
                return self.assign(target, value);
            }
            Opcode::Jump => {
                let target = if flag == IMMEDIATE { self.index(low) } else { index_of(self.operand(flag, low)?) };
                match self.code.1.image.symbols.sites.get(self.address).map(|site| site.role) {
                    Some(Role::Call) => self.observer.event(Event::Call { site: self.address, entry: target }),
                    Some(Role::Return) if target == index_of(NO_CALLER) => {
                        self.core.has_returned = true;
                        return Err(Exit::Halted);
                    }
                    Some(Role::Return) => self.observer.event(Event::Return { site: self.address }),
                    Some(Role::Handover) => {
                        self.observer.event(Event::Return { site: self.address });
                        self.observer.event(Event::Call { site: self.address, entry: target });
                    }
                    _ => {}
                }
                return Ok(self.jump(target));
            }
            Opcode::CondJump if holds(flag, self.core.read(AG, self.observer)) => {
                return Ok(self.jump(self.index(low)));
            }
            Opcode::CondJump if flag & HAS_ELSE != 0 => return Ok(self.jump(self.index(high))),
            Opcode::CondJump => {}
            Opcode::Add => self.calculate(flag, [low, high], |x, y| Some(x.wrapping_add(y)))?,
            Opcode::Sub => self.calculate(flag, [low, high], |x, y| Some(x.wrapping_sub(y)))?,
            Opcode::Mul => self.calculate(flag, [low, high], |x, y| Some(x.wrapping_mul(y)))?,
            Opcode::Div => {
                self.calculate(flag, [low, high], |x, y| floor_division(x, y).map(|(quotient, _)| quotient))?
            }
            Opcode::Mod => {
                self.calculate(flag, [low, high], |x, y| floor_division(x, y).map(|(_, remainder)| remainder))?
            }
            Opcode::Print if flag == CHARACTER => print_character(fields, self.console, self.observer)?,
            Opcode::Print => print_number(self.wide_operand(flag, fields, low)?, self.console, self.observer)?,
            Opcode::Read => {
                // A step on the fast path would read the input, and could then give up on storing it.
                self.observer.rarely(|_| Ok(()))?;
                let target = self.target(flag, low)?;
                let value = self.console.read_number(i32::MIN.into()..=i32::MAX.into(), self.observer)?;
                return self.assign(target, value as i32);
            }
            Opcode::Stop => return Err(Exit::Halted),
            Opcode::Invalid | Opcode::Disabled => return Err(bad_instruction(&self.code.1.image, self.address).into()),
        }
        Ok(self.address + 1)
    }

    #[inline(always)]
    fn index(&self, field: Field) -> usize {
        if O::IS_FAST_PATH {
            field.register.unwrap_or(self.op.indices[field.half].into())
        } else {
            index_of(field.bits.into())
        }
    }

    /// The index of the cell that a field names, directly or through another.
    #[inline(always)]
    fn target(&mut self, mode: u8, field: Field) -> Result<usize, Exit> {
        let index = match self.index(field) {
            index if O::IS_FAST_PATH && index < self.core.values.len() => index,
            _ => self.observer.rarely(|observer| self.core.locate(field.bits.into(), observer))?,
        };
        if mode == DIRECT { Ok(index) } else { self.core.locate(self.core.read(index, self.observer), self.observer) }
    }

    #[inline(always)]
    fn operand(&mut self, mode: u8, field: Field) -> Result<i32, Exit> {
        if mode == IMMEDIATE {
            return Ok((field.bits as i16).into());
        }
        let index = self.target(mode, field)?;
        Ok(self.core.read(index, self.observer))
    }

    /// The operand of an instruction whose immediate has all 32 bits.
    #[inline(always)]
    fn wide_operand(&mut self, mode: u8, fields: i32, low: Field) -> Result<i32, Exit> {
        if mode == IMMEDIATE { Ok(fields) } else { self.operand(mode, low) }
    }

    #[inline(always)]
    fn assign(&mut self, target: usize, value: i32) -> Result<usize, Exit> {
        if !O::IS_FAST_PATH {
            self.core.note_write(target, &self.code.1.image);
        }
        self.core.write(target, value, self.observer)?;
        Ok(if target == IP && !O::IS_FAST_PATH {
            self.jump(index_of(value.wrapping_add(CELL_BYTES)))
        } else {
            self.address + 1
        })
    }

    #[inline(always)]
    fn calculate(
        &mut self,
        flag: u8,
        [low, high]: [Field; 2],
        operation: impl FnOnce(i32, i32) -> Option<i32>,
    ) -> Result<(), Exit> {
        let x = self.operand(flag % 4, low)?;
        let y = self.operand(flag / 4, high)?;
        let result = operation(x, y).ok_or_else(|| self.observer.fault(|| division_by_zero(x)))?;
        self.core.write(AG, result, self.observer)
    }

    #[inline(always)]
    fn jump(&mut self, target: usize) -> usize {
        if target >= self.code.0.len() {
            std::hint::cold_path();
            self.core.stray_jump = Some(self.address);
        }
        target
    }
}

/// The quotient rounded toward minus infinity, and the remainder that goes with it.
#[inline(always)]
fn floor_division(x: i32, y: i32) -> Option<(i32, i32)> {
    // Halving is common, and a shift is far quicker than a division.
    if y > 0 && (y as u32).is_power_of_two() {
        return Some((x >> y.trailing_zeros(), x & (y - 1)));
    }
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
