//! The QC-32's processor.

use std::sync::Arc;

use super::Code;
use super::isa::{Op, Opcode, VALUE_MASK};
use crate::machine::{
    Allowance, Console, Cursor, Event, Exit, Interpreter, Memory, Observer, Place, Setup, disabled_instruction,
    run_steps,
};
use crate::text::{Diagnostic, ErrorKind, counted};

const DEFAULT_MEMORY_WORDS: u64 = 1 << 20;

pub(super) const MEMORY: usize = 0;

#[derive(Clone)]
pub(super) struct Cpu {
    pub code: Arc<Code>,
    pub address: usize,
    pub data: Data,
}

#[derive(Clone)]
pub(super) struct Data {
    /// Only 8 are used. With 256, a byte indexes them with no bounds check.
    pub registers: [u32; 256],
    pub memory: Memory,
    pub memory_words: u64,
    ascii: bool,
    /// The address of the branch that left the program, if one has.
    stray_branch: Option<usize>,
}

impl Cpu {
    pub fn new(code: Arc<Code>, setup: &Setup<'_>) -> Self {
        let memory_words = setup.limits.max_memory.unwrap_or(DEFAULT_MEMORY_WORDS);
        let (registers, memory) = ([0; _], Memory::default());
        let mut data = Data { registers, memory, memory_words, ascii: setup.ascii, stray_branch: None };
        if code.compat
            && let Ok(first) = data.cell(0)
        {
            *first = 255;
        }
        Self { code, address: 0, data }
    }
}

impl Interpreter for Cpu {
    fn interpret(&mut self, console: &mut Console, fuel: &mut u64, observer: &mut impl Observer) -> Exit {
        let (code, data) = (&*self.code, &mut self.data);
        let ops = &code.ops[..];
        run_steps(
            &mut self.address,
            fuel,
            observer,
            #[inline(always)]
            |cursor, observer| match ops.get(cursor.address) {
                Some(op) => data.execute(op, code, cursor, console, observer),
                None => Err(bad_fetch(code, cursor.address, data.stray_branch).into()),
            },
        )
    }
}

impl Data {
    /// Executes an instruction, and gives the address of the next.
    #[inline(always)]
    fn execute(
        &mut self,
        op: &Op,
        code: &Code,
        cursor: &mut Cursor,
        console: &mut Console,
        observer: &mut impl Observer,
    ) -> Result<usize, Exit> {
        let [a, b, c] = &op.registers;
        match op.code {
            Opcode::Add => self.binary(op, observer, u32::wrapping_add),
            Opcode::Sub => self.binary(op, observer, u32::wrapping_sub),
            Opcode::Mul => self.binary(op, observer, u32::wrapping_mul),
            Opcode::Div => {
                let (dividend, divisor) = (self.get(*b, observer), self.get(*c, observer));
                let quotient = dividend.checked_div(divisor).ok_or_else(|| division_by_zero(op, dividend))?;
                self.set(*a, quotient, observer);
            }
            Opcode::Halt => return Err(Exit::Halted),
            Opcode::Output => self.output(*c, console, observer)?,
            Opcode::Input => self.input(*c, console, observer)?,
            Opcode::Load => {
                let address = self.get(*b, observer);
                let value = self.check(address).map(|()| self.memory.get(address))?;
                observer.event(Event::Read { place: cell_place(address), value: value.into() });
                self.set(*a, value, observer);
            }
            Opcode::Store => {
                let (value, address) = (self.get(*a, observer), self.get(*b, observer));
                let old = std::mem::replace(self.cell(address)?, value);
                observer.event(Event::Write { place: cell_place(address), old: old.into(), new: value.into() });
            }
            Opcode::Branch => return Ok(self.branch(*c, code, cursor, observer)),
            Opcode::BranchIfZero if self.get(*b, observer) == 0 => return Ok(self.branch(*a, code, cursor, observer)),
            Opcode::BranchUnlessZero if self.get(*b, observer) != 0 => {
                return Ok(self.branch(*a, code, cursor, observer));
            }
            Opcode::BranchIfZero | Opcode::BranchUnlessZero => {}
            Opcode::Nand => self.binary(op, observer, |x, y| !(x & y) & code.nand_mask()),
            Opcode::Or => self.binary(op, observer, |x, y| x | y),
            Opcode::Move => {
                let value = self.get(*b, observer);
                self.set(*a, value, observer);
            }
            Opcode::LoadImmediate => self.set(*a, op.value, observer),
            Opcode::Disabled => return Err(disabled_instruction(&Opcode::TABLE[op.value as usize]).into()),
        }
        Ok(cursor.address + 1)
    }

    #[inline(always)]
    fn get(&self, register: u8, observer: &mut impl Observer) -> u32 {
        observer.read_register(&self.registers, register)
    }

    #[inline(always)]
    fn set(&mut self, register: u8, value: u32, observer: &mut impl Observer) {
        observer.write_register(&mut self.registers, register, value);
    }

    #[inline(always)]
    fn binary(&mut self, op: &Op, observer: &mut impl Observer, operation: impl FnOnce(u32, u32) -> u32) {
        let value = operation(self.get(op.registers[1], observer), self.get(op.registers[2], observer));
        self.set(op.registers[0], value, observer);
    }

    #[inline(always)]
    fn branch(&mut self, register: u8, code: &Code, cursor: &Cursor, observer: &mut impl Observer) -> usize {
        let target = self.get(register, observer).wrapping_add(code.branch_offset()) as usize;
        if target >= code.ops.len() {
            std::hint::cold_path();
            self.stray_branch = Some(cursor.address);
        }
        target
    }

    #[inline(always)]
    fn check(&self, address: u32) -> Result<(), Diagnostic> {
        if u64::from(address) < self.memory_words { Ok(()) } else { Err(outside_memory(address, self.memory_words)) }
    }

    #[inline(always)]
    pub fn cell(&mut self, address: u32) -> Result<&mut u32, Diagnostic> {
        self.check(address)?;
        // The size of the memory is its only bound.
        self.memory.cell(address, &mut Allowance::new(u64::MAX))
    }

    #[inline(never)]
    fn output(&self, register: u8, console: &mut Console, observer: &mut impl Observer) -> Result<(), Exit> {
        let value = self.get(register, observer);
        if !self.ascii {
            return console.write_line(value.into(), observer);
        }
        let byte = u8::try_from(value).map_err(|_| {
            Diagnostic::error(
                ErrorKind::BadOutput,
                format!("r{register} is {value}, but --ascii writes a byte, 0 to 255"),
            )
            .help_if((value == u32::MAX).then_some("INPUT gives this value at the end of the input"))
        })?;
        console.write(&[byte], observer)
    }

    #[inline(never)]
    fn input(&mut self, register: u8, console: &mut Console, observer: &mut impl Observer) -> Result<(), Exit> {
        let value = if self.ascii {
            console.read_byte()?.inspect(|&byte| observer.event(Event::Input(&[byte]))).map_or(u32::MAX, u32::from)
        } else {
            console.read_number(0..=u32::MAX.into(), observer)? as u32
        };
        self.set(register, value, observer);
        Ok(())
    }
}

impl Code {
    /// How far past the address in its register a branch lands.
    #[inline(always)]
    pub fn branch_offset(&self) -> u32 {
        self.compat.into()
    }

    #[inline(always)]
    pub fn nand_mask(&self) -> u32 {
        if self.compat { VALUE_MASK } else { u32::MAX }
    }
}

fn cell_place(address: u32) -> Place {
    Place::Cell { region: MEMORY, index: address.into() }
}

#[cold]
fn division_by_zero(op: &Op, dividend: u32) -> Diagnostic {
    let [_, b, c] = op.registers;
    Diagnostic::error(ErrorKind::DivisionByZero, format!("division by zero: r{b} is {dividend} and r{c} is 0"))
}

#[cold]
fn outside_memory(address: u32, words: u64) -> Diagnostic {
    let help = match address as i32 {
        signed @ ..0 => format!("as a signed number it is {signed}: did a pointer go below 0?"),
        _ => "--max-memory sets the size of the memory".to_owned(),
    };
    let message = format!("address {address} is outside the memory of {}", counted(words, "word"));
    Diagnostic::error(ErrorKind::BadAddress, message).help(help)
}

#[cold]
fn bad_fetch(code: &Code, address: usize, branch: Option<usize>) -> Diagnostic {
    let Some(branch) = branch else {
        return Diagnostic::error(ErrorKind::BadFetch, "the program ran past its last instruction")
            .help("end it with HALT");
    };
    let origin = code.listing.line(branch).map_or(format!("at address {branch}"), |line| format!("on line {line}"));
    let message = format!("the branch {origin} went to address {address}, but the last is {}", code.ops.len() - 1);
    Diagnostic::error(ErrorKind::BadFetch, message)
        .help("a branch takes its address from a register: load that with a label")
}
