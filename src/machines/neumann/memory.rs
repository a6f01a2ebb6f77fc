//! The one memory that holds registers, globals, code and stack, and the rules for reaching it.

use super::image::Image;
use super::isa::{CELL_BYTES, IP, MAX_CELLS, REGISTER_NAMES, SP, address_of, index_of};
use crate::machine::{Allowance, Event, Exit, Observer, Place};
use crate::text::{Diagnostic, ErrorKind, counted};

const DEFAULT_STACK_CELLS: u64 = 1_000_000;

/// The ids of the two regions.
pub(super) const IMAGE: usize = 0;
pub(super) const STACK: usize = 1;

/// The return address of the function that a run begins in. No cell has it.
pub(super) const NO_CALLER: i32 = -CELL_BYTES;

#[derive(Clone)]
pub(super) struct Memory {
    /// Bytes 2 to 5 of each cell, up to the highest that has been written. Opcodes and flags never change.
    pub values: Vec<i32>,
    pub stack_base: usize,
    /// One more than the index of the last cell that the stack may have.
    pub stack_end: usize,
    /// The address of the last cell below the stack.
    code_end: i32,
    /// The index of a jump that has just gone out of the code, to explain it if it is a bad one.
    pub stray_jump: Option<usize>,
    /// `sp`, for the quick tests that an address is within reach. It fails them all once the code has been rewritten.
    pub fast_sp: i32,
    /// `i32::MAX` until then, and `i32::MIN` after.
    fast_sp_ceiling: i32,
    /// Whether a function has returned to [`NO_CALLER`].
    pub has_returned: bool,
}

impl Memory {
    pub fn new(image: &Image, max_memory: Option<u64>) -> Self {
        let mut values: Vec<i32> = image.cells.iter().map(|cell| cell.value).collect();
        values[SP] = address_of(values.len() - 1);
        let capacity = max_memory.unwrap_or(DEFAULT_STACK_CELLS).min((MAX_CELLS - image.stack_base) as u64);
        let stack_end = image.stack_base + capacity as usize;
        values.truncate(stack_end);
        Self {
            values,
            stack_base: image.stack_base,
            stack_end,
            code_end: address_of(image.stack_base - 1),
            stray_jump: None,
            fast_sp: 0,
            fast_sp_ceiling: i32::MAX,
            has_returned: false,
        }
    }

    pub fn refresh(&mut self) {
        self.fast_sp = self.values[SP].min(self.fast_sp_ceiling);
    }

    #[cfg(feature = "native")]
    pub fn has_rewritten_code(&self) -> bool {
        self.fast_sp_ceiling == i32::MIN
    }

    /// Must come before any write that may be to an instruction.
    pub fn note_write(&mut self, index: usize, image: &Image) {
        if image.is_instruction(index) {
            self.fast_sp = i32::MIN;
            self.fast_sp_ceiling = i32::MIN;
        }
    }

    #[inline(always)]
    pub fn place(&self, index: usize) -> Place {
        match index {
            _ if index < REGISTER_NAMES.len() => Place::Register(index),
            _ => Place::Cell { region: if index < self.stack_base { IMAGE } else { STACK }, index: index as i64 },
        }
    }

    /// The index of the cell at `address`, if a program may reach it.
    #[inline(always)]
    pub fn locate(&self, address: i32, observer: &mut impl Observer) -> Result<usize, Exit> {
        let index = index_of(address);
        if index != IP && index < self.values.len() && address <= self.fast_sp {
            return Ok(index);
        }
        observer.rarely(|_| {
            self.why_unreachable(address).map_or(Ok(index), |reason| Err(bad_address(address, &reason).into()))
        })
    }

    #[inline(always)]
    pub fn value(&self, index: usize) -> i32 {
        self.values.get(index).copied().unwrap_or(0)
    }

    #[inline(always)]
    pub fn read(&self, index: usize, observer: &mut impl Observer) -> i32 {
        let value = self.value(index);
        observer.event(Event::Read { place: self.place(index), value: value.into() });
        value
    }

    #[inline(always)]
    pub fn write(&mut self, index: usize, value: i32, observer: &mut impl Observer) -> Result<(), Exit> {
        let old = self.replace(index, value, observer)?;
        if index == SP {
            self.fast_sp = value.min(self.fast_sp_ceiling);
        }
        observer.event(Event::Write { place: self.place(index), old: old.into(), new: value.into() });
        Ok(())
    }

    #[inline(always)]
    pub fn push(&mut self, value: i32, observer: &mut impl Observer) -> Result<(), Exit> {
        let address = self.value(SP).wrapping_add(CELL_BYTES);
        let index = index_of(address);
        if !(self.stack_base..self.stack_end).contains(&index) {
            return Err(observer.fault(|| self.bad_push(address)));
        }
        self.replace(index, value, observer)?;
        observer.event(Event::Insert { place: self.place(index), value: value.into() });
        self.write(SP, address, observer)
    }

    #[inline(always)]
    pub fn pop(&mut self, observer: &mut impl Observer) -> Result<(), Exit> {
        let top = self.value(SP);
        if top < self.code_end + CELL_BYTES {
            return Err(observer.fault(empty_stack));
        }
        let index = (top / CELL_BYTES) as usize;
        observer.event(Event::Remove { place: self.place(index), value: self.value(index).into() });
        self.write(SP, top - CELL_BYTES, observer)
    }

    #[inline(always)]
    fn replace(&mut self, index: usize, value: i32, observer: &mut impl Observer) -> Result<i32, Exit> {
        match self.values.get_mut(index) {
            Some(cell) => Ok(std::mem::replace(cell, value)),
            None => observer.rarely(|_| Ok(std::mem::replace(self.cell(index)?, value))),
        }
    }

    /// One more than the index of the top of the stack.
    pub fn stack_top(&self) -> usize {
        (self.values[SP].max(0) as usize / CELL_BYTES as usize + 1).clamp(self.stack_base, self.stack_end)
    }

    pub fn cell(&mut self, index: usize) -> Result<&mut i32, Diagnostic> {
        if index >= self.values.len() {
            self.values.try_reserve(index + 1 - self.values.len()).map_err(|_| Allowance::host_exhausted())?;
            self.values.resize(index + 1, 0);
        }
        Ok(&mut self.values[index])
    }

    /// Why a program may not reach `address`, unless it may.
    pub fn why_unreachable(&self, address: i32) -> Option<String> {
        Some(match address {
            ..0 => "is negative".to_owned(),
            _ if address % CELL_BYTES != 0 => "is no multiple of 6".to_owned(),
            _ if address > self.code_end.max(self.values[SP]) => {
                format!("is past the code, and above sp, which is {}", self.values[SP])
            }
            _ if index_of(address) >= self.stack_end => {
                format!("is past the stack's capacity of {}", counted(self.capacity(), "cell"))
            }
            _ => return None,
        })
    }

    fn capacity(&self) -> u64 {
        (self.stack_end - self.stack_base) as u64
    }

    #[cold]
    fn bad_push(&self, address: i32) -> Diagnostic {
        match index_of(address) {
            index if index < self.stack_base => {
                let base = address_of(self.stack_base);
                Diagnostic::error(
                    ErrorKind::BadAddress,
                    format!("PUSH would land at {address}, below the stack at {base}"),
                )
            }
            index if index < MAX_CELLS => Allowance::exceeded(self.capacity()),
            _ => bad_address(address, &self.why_unreachable(address).unwrap_or_default()),
        }
    }
}

#[cold]
fn empty_stack() -> Diagnostic {
    Diagnostic::error(ErrorKind::EmptyStructure, "POP from the stack, which is empty")
}

#[cold]
fn bad_address(address: i32, reason: &str) -> Diagnostic {
    Diagnostic::error(ErrorKind::BadAddress, format!("the address {address} {reason}"))
}
