//! The QC-32's processor.

use std::sync::Arc;

use super::isa::{Op, Opcode};
use crate::machine::{
    Allowance, Console, Core, Event, Exit, Form, Interpreter, Listing, Memory, Observer, Place, Setup, Step,
    disabled_instruction, forms, run_steps,
};
use crate::text::{Diagnostic, ErrorKind, counted};

const DEFAULT_MEMORY_WORDS: u64 = 1 << 20;

pub(super) const MEMORY: usize = 0;

/// A program as prepared for one set of disabled instructions.
pub(super) struct Code {
    pub ops: Vec<Op>,
    pub words: Arc<[u32]>,
    pub compat: bool,
    pub listing: Arc<Listing>,
    #[cfg(feature = "native")]
    pub native: Arc<crate::native::CodeCache<()>>,
}

#[derive(Clone)]
pub(super) struct Cpu {
    pub code: Arc<Code>,
    pub address: usize,
    pub data: Data,
    #[cfg(feature = "native")]
    pub tier: crate::native::Tier,
}

#[derive(Clone)]
pub(super) struct Data {
    /// Only 8 are used. With 256, a byte indexes them with no bounds check.
    pub registers: [u32; 256],
    pub memory: Memory,
    pub memory_words: u64,
    /// Unbounded, as the size of the memory is its only limit.
    pub allowance: Allowance,
    ascii: bool,
    /// The address of a branch that went out of the program, and the lines, to explain it.
    stray_branch: Option<u32>,
    listing: Arc<Listing>,
}

impl Cpu {
    pub fn new(code: Arc<Code>, setup: &Setup<'_>) -> Self {
        let mut data = Data {
            registers: [0; _],
            memory: Memory::default(),
            memory_words: setup.limits.max_memory.unwrap_or(DEFAULT_MEMORY_WORDS),
            allowance: Allowance::new(u64::MAX),
            ascii: setup.ascii,
            stray_branch: None,
            listing: Arc::clone(&code.listing),
        };
        if code.compat
            && let Ok(first) = data.memory.cell(0, &mut data.allowance)
        {
            *first = 255;
        }
        Self {
            code,
            address: 0,
            data,
            #[cfg(feature = "native")]
            tier: crate::native::Tier::new(setup.engine),
        }
    }
}

impl Interpreter for Cpu {
    fn interpret(&mut self, console: &mut Console, fuel: &mut u64, observer: &mut impl Observer) -> Exit {
        run_steps(&mut self.data, &self.code.ops, &mut self.address, fuel, console, observer)
    }

    #[cfg(feature = "native")]
    fn run_unobserved(&mut self, console: &mut Console, fuel: &mut u64) -> Exit {
        crate::native::run(self, console, fuel)
    }
}

impl Core for Data {
    type Code<'a> = &'a [Op];
    type Op<'a> = &'a Op;
    const FORMS: usize = Opcode::EVERY.len();
    const COMMON: &[Form] =
        forms![Opcode: Add Sub Mul Div Load Store Branch BranchIfZero BranchUnlessZero Move LoadImmediate];

    #[inline(always)]
    fn fetch<'a>(&self, ops: Self::Code<'a>, address: usize) -> Option<(Form, &'a Op)> {
        ops.get(address).map(|op| (op.form, op))
    }

    #[cfg_attr(optimized, inline(always))]
    fn execute(step: Step<'_, '_, Self, impl Observer>, form: Form) -> Result<usize, Exit> {
        let Step { core: data, code: ops, op, address: here, console, observer } = step;
        let [a, b, c] = &op.registers;
        match Opcode::EVERY[usize::from(form)] {
            Opcode::Add => data.binary(op, observer, u32::wrapping_add),
            Opcode::Sub => data.binary(op, observer, u32::wrapping_sub),
            Opcode::Mul => data.binary(op, observer, u32::wrapping_mul),
            Opcode::Div => {
                let dividend = data.get(*b, observer);
                let divisor = data.get(*c, observer);
                let quotient =
                    dividend.checked_div(divisor).ok_or_else(|| observer.fault(|| division_by_zero(op, dividend)))?;
                data.set(*a, quotient, observer);
            }
            Opcode::Halt => return Err(Exit::Halted),
            Opcode::Output => data.output(*c, console, observer)?,
            Opcode::Input => data.input(*c, console, observer)?,
            Opcode::Load => {
                let address = data.address_in(*b, observer)?;
                let value = data.memory.load(address, observer)?;
                observer.event(Event::Read { place: cell_place(address), value: value.into() });
                data.set(*a, value, observer);
            }
            Opcode::Store => {
                let value = data.get(*a, observer);
                let address = data.address_in(*b, observer)?;
                let old = data.memory.store(address, value, &mut data.allowance, observer)?;
                observer.event(Event::Write { place: cell_place(address), old: old.into(), new: value.into() });
            }
            Opcode::Branch => return Ok(data.branch(ops, op, *c, here, observer)),
            Opcode::BranchIfZero if data.get(*b, observer) == 0 => return Ok(data.branch(ops, op, *a, here, observer)),
            Opcode::BranchUnlessZero if data.get(*b, observer) != 0 => {
                return Ok(data.branch(ops, op, *a, here, observer));
            }
            Opcode::BranchIfZero | Opcode::BranchUnlessZero => {}
            Opcode::Nand => data.binary(op, observer, |x, y| !(x & y) & op.value),
            Opcode::Or => data.binary(op, observer, |x, y| x | y),
            Opcode::Move => {
                let value = data.get(*b, observer);
                data.set(*a, value, observer);
            }
            Opcode::LoadImmediate => data.set(*a, op.value, observer),
            Opcode::Disabled => return Err(disabled_instruction(&Opcode::TABLE[op.value as usize]).into()),
        }
        Ok(here + 1)
    }

    fn outside(&mut self, ops: &[Op], address: usize) -> Result<usize, Exit> {
        let Some(branch) = self.stray_branch else {
            let last = ops.len().checked_sub(1).and_then(|last| self.listing.line(last));
            let place = last.map(|line| format!(", which is on line {line}")).unwrap_or_default();
            let error =
                Diagnostic::error(ErrorKind::BadFetch, format!("the program ran past its last instruction{place}"));
            return Err(error.help("end it with HALT").into());
        };
        let origin =
            self.listing.line(branch as usize).map_or(format!("at address {branch}"), |line| format!("on line {line}"));
        let message = format!("the branch {origin} went to address {address}, but the last is {}", ops.len() - 1);
        let help = "a branch takes its address from a register: load that with a label";
        Err(Diagnostic::error(ErrorKind::BadFetch, message).help(help).into())
    }
}

impl Data {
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
    fn branch(&mut self, ops: &[Op], op: &Op, register: u8, here: usize, observer: &mut impl Observer) -> usize {
        // The two arms agree. But with the first, the host goes ahead before it has read the register.
        let target = match self.get(register, observer) {
            held if held == op.value => op.likely_target,
            held => {
                std::hint::cold_path();
                held.wrapping_add(op.offset.into())
            }
        };
        if target as usize >= ops.len() {
            std::hint::cold_path();
            self.stray_branch = Some(here as u32);
        }
        target as usize
    }

    #[inline(always)]
    fn address_in(&self, register: u8, observer: &mut impl Observer) -> Result<u32, Exit> {
        match self.get(register, observer) {
            address if u64::from(address) < self.memory_words => Ok(address),
            address => Err(observer.fault(|| outside_memory(address, self.memory_words))),
        }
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
