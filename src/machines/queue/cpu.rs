//! The Queue Machine's processor.

use std::sync::Arc;

use super::isa::{ADDRESSES, Op, Opcode, wrapped_byte};
use crate::machine::{
    Allowance, Console, Core, Event, Exit, Form, Interpreter, Limits, Observer, Place, Region, RegionKind, Ring, Setup,
    State, Step, disabled_instruction, forms, run_steps,
};
use crate::text::{Diagnostic, ErrorKind, counted};

#[derive(Clone)]
pub(super) struct Cpu {
    pub code: Arc<Code>,
    pub address: usize,
    pub queue: Queue,
    #[cfg(feature = "native")]
    pub tier: crate::native::Tier,
}

/// A program as prepared for one set of disabled instructions.
pub(super) struct Code {
    pub ops: [Op; ADDRESSES],
    #[cfg(feature = "native")]
    pub native: Arc<crate::native::CodeCache<()>>,
}

#[derive(Clone)]
pub(super) struct Queue {
    pub ring: Ring<u8>,
    pub peak: u64,
    pub max_length: u64,
}

impl Cpu {
    pub fn new(code: Arc<Code>, setup: &Setup<'_>) -> Self {
        let max_length = setup.limits.max_memory.unwrap_or(Limits::DEFAULT_MAX_MEMORY);
        Self {
            code,
            address: 0,
            queue: Queue { ring: Ring::default(), peak: 0, max_length },
            #[cfg(feature = "native")]
            tier: crate::native::Tier::new(setup.engine),
        }
    }
}

impl Interpreter for Cpu {
    fn interpret(&mut self, console: &mut Console, fuel: &mut u64, observer: &mut impl Observer) -> Exit {
        let exit = run_steps(&mut self.queue, &self.code.ops, &mut self.address, fuel, console, observer);
        self.address %= ADDRESSES;
        match (exit, self.code.ops[self.address].code) {
            (Exit::OutOfFuel, Opcode::Stop | Opcode::End) => Exit::Ended,
            (exit, _) => exit,
        }
    }

    #[cfg(feature = "native")]
    fn run_unobserved(&mut self, console: &mut Console, fuel: &mut u64) -> Exit {
        crate::native::run(self, console, fuel)
    }
}

fn place(index: u64) -> Place {
    Place::Cell { region: 0, index: index as i64 }
}

impl Core for Queue {
    type Code<'a> = &'a [Op; ADDRESSES];
    type Op<'a> = &'a Op;
    const FORMS: usize = Opcode::EVERY.len();
    const COMMON: &[Form] = forms![Opcode: Nop Push Pop Peek Drop Add Sub Jmp Je Jn];

    #[inline(always)]
    fn fetch<'a>(&self, ops: Self::Code<'a>, address: usize) -> Option<(Form, &'a Op)> {
        let op = &ops[address % ADDRESSES];
        Some((op.form, op))
    }

    #[inline(always)]
    fn execute(step: Step<'_, '_, Self, impl Observer>, form: Form) -> Result<usize, Exit> {
        let jumps = step.core.perform(Opcode::EVERY[usize::from(form)], step.op, step.console, step.observer)?;
        Ok(if jumps { step.op.target.into() } else { (step.address + 1) % ADDRESSES })
    }

    fn outside(&mut self, _: Self::Code<'_>, _: usize) -> Result<usize, Exit> {
        Err(Exit::Ended)
    }
}

impl Queue {
    /// Executes an instruction, and says whether it jumps.
    #[inline]
    fn perform(
        &mut self,
        code: Opcode,
        op: &Op,
        console: &mut Console,
        observer: &mut impl Observer,
    ) -> Result<bool, Exit> {
        match code {
            Opcode::Stop | Opcode::End => return Err(Exit::Ended),
            Opcode::Nop => {}
            Opcode::Read => {
                // A step on the fast path would read the input, and could then give up on growing.
                observer.rarely(|_| Ok(self.ring.reserve()?))?;
                let value = console
                    .read_word(observer, |word| wrapped_byte(word).ok_or_else(|| Console::not_a_number(word)))?;
                self.grow(value, observer)?;
            }
            Opcode::Write => console.write_line(self.take(op, observer)?.into(), observer)?,
            Opcode::Push => self.grow(op.value, observer)?,
            Opcode::Pop => {
                let value = self.ring.rotate().ok_or_else(|| observer.fault(|| too_few_values(op.code, 1, 0)))?.into();
                observer.event(Event::Remove { place: place(self.ring.front - 1), value });
                observer.event(Event::Insert { place: place(self.ring.back - 1), value });
            }
            Opcode::Peek => {
                let value = self.front(op, observer)?;
                self.grow(value, observer)?;
            }
            Opcode::Drop => drop(self.take(op, observer)?),
            Opcode::Add => self.combine(op, observer, |a, b| Some(a.wrapping_add(b)))?,
            Opcode::Sub => self.combine(op, observer, |a, b| Some(a.wrapping_sub(b)))?,
            Opcode::Mul => self.combine(op, observer, |a, b| Some(a.wrapping_mul(b)))?,
            Opcode::Div => self.combine(op, observer, u8::checked_div)?,
            Opcode::Mod => self.combine(op, observer, u8::checked_rem)?,
            Opcode::And => self.combine(op, observer, |a, b| Some(a & b))?,
            Opcode::Or => self.combine(op, observer, |a, b| Some(a | b))?,
            Opcode::Xor => self.combine(op, observer, |a, b| Some(a ^ b))?,
            Opcode::Jmp => return Ok(true),
            Opcode::Jl => return Ok(self.front(op, observer)? < op.value),
            Opcode::Jle => return Ok(self.front(op, observer)? <= op.value),
            Opcode::Jg => return Ok(self.front(op, observer)? > op.value),
            Opcode::Jge => return Ok(self.front(op, observer)? >= op.value),
            Opcode::Je => return Ok(self.front(op, observer)? == op.value),
            Opcode::Jn => return Ok(self.front(op, observer)? != op.value),
            Opcode::Disabled => return Err(disabled_instruction(&Opcode::TABLE[usize::from(op.value)]).into()),
        }
        Ok(false)
    }

    #[inline(always)]
    fn front(&mut self, op: &Op, observer: &mut impl Observer) -> Result<u8, Exit> {
        let value = *self.ring.first().ok_or_else(|| observer.fault(|| too_few_values(op.code, 1, 0)))?;
        observer.event(Event::Read { place: place(self.ring.front), value: value.into() });
        Ok(value)
    }

    #[inline(always)]
    fn take(&mut self, op: &Op, observer: &mut impl Observer) -> Result<u8, Exit> {
        let value = self.ring.pop().ok_or_else(|| observer.fault(|| too_few_values(op.code, 1, 0)))?;
        observer.event(Event::Remove { place: place(self.ring.front - 1), value: value.into() });
        Ok(value)
    }

    /// Adds a value in the room that another has just left.
    #[inline(always)]
    fn put(&mut self, value: u8, observer: &mut impl Observer) {
        observer.event(Event::Insert { place: place(self.ring.back), value: value.into() });
        self.ring.push(value);
    }

    /// Adds a value. As in the original judge, the one that passes the limit still goes in.
    #[inline(always)]
    fn grow(&mut self, value: u8, observer: &mut impl Observer) -> Result<(), Exit> {
        if self.ring.len() < self.peak {
            self.put(value, observer);
            return Ok(());
        }
        observer.rarely(|_| Ok(self.ring.reserve()?))?;
        self.put(value, observer);
        self.peak += 1;
        if self.peak > self.max_length { Err(Exit::Exceeded(Allowance::exceeded(self.max_length))) } else { Ok(()) }
    }

    /// Adds a value from outside the program. One that would pass the limit is refused.
    fn preload(&mut self, value: u8) -> Result<(), Diagnostic> {
        if self.ring.len() >= self.max_length {
            return Err(Allowance::exceeded(self.max_length));
        }
        self.ring.reserve()?;
        self.ring.push(value);
        self.peak = self.peak.max(self.ring.len());
        Ok(())
    }

    #[inline(always)]
    fn combine(
        &mut self,
        op: &Op,
        observer: &mut impl Observer,
        operation: impl FnOnce(u8, u8) -> Option<u8>,
    ) -> Result<(), Exit> {
        let front = self.ring.front as i64;
        let (a, b) = self
            .ring
            .get(front)
            .zip(self.ring.get(front + 1))
            .ok_or_else(|| observer.fault(|| too_few_values(op.code, 2, self.ring.len())))?;
        let result = operation(a, b).ok_or_else(|| observer.fault(|| division_by_zero(a)))?;
        self.take(op, observer)?;
        self.take(op, observer)?;
        self.put(result, observer);
        Ok(())
    }
}

#[cold]
fn too_few_values(code: Opcode, needed: u64, length: u64) -> Diagnostic {
    let state = if length == 0 { "is empty" } else { "holds only one" };
    let message = format!("`{}` needs {}, but the queue {state}", code.mnemonic(), counted(needed, "value"));
    Diagnostic::error(ErrorKind::EmptyStructure, message)
        .help("WRITE, DROP and arithmetic use their values up; PEEK makes a copy")
}

#[cold]
fn division_by_zero(dividend: u8) -> Diagnostic {
    Diagnostic::error(
        ErrorKind::DivisionByZero,
        format!("division by zero: the front value is {dividend} and the next is 0"),
    )
}

impl State for Cpu {
    fn address(&self) -> usize {
        self.address
    }

    fn peak_memory(&self) -> u64 {
        self.queue.peak
    }

    fn register_names(&self) -> &'static [&'static str] {
        &["PC"]
    }

    fn follows_instruction(&self, register: usize) -> bool {
        register == 0
    }

    fn regions(&self) -> Vec<Region> {
        vec![Region::new(0, "Q", RegionKind::Queue, self.queue.ring.indices(), self.queue.peak)]
    }

    fn get(&self, place: Place) -> Option<i64> {
        match place {
            Place::Register(0) => Some(self.address as i64),
            Place::Cell { region: 0, index } => self.queue.ring.get(index).map(i64::from),
            _ => None,
        }
    }

    fn set(&mut self, place: Place, value: i64) -> Option<Result<(), Diagnostic>> {
        match place {
            Place::Register(0) => self.address = value as usize,
            Place::Cell { region: 0, index } if index == self.queue.ring.indices().end => {
                return Some(self.queue.preload(value as u8));
            }
            Place::Cell { region: 0, index } => {
                let ring = &mut self.queue.ring;
                ring.get(index)?;
                let slot = index as usize % ring.cells.len();
                ring.cells[slot] = value as u8;
            }
            _ => return None,
        }
        Some(Ok(()))
    }

    fn bytes(&self) -> usize {
        self.queue.ring.cells.len()
    }
}
