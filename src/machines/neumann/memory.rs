//! The one memory that holds registers, globals, code and stack, and the rules for reaching it.

use super::image::Image;
use super::isa::{CELL_BYTES, IP, MAX_CELLS, REGISTER_NAMES, SP, address_of, index_of};
use crate::machine::{Allowance, Event, Observer, Place};
use crate::text::{Diagnostic, ErrorKind, counted};

const DEFAULT_STACK_CELLS: u64 = 1_000_000;

/// The ids of the two regions.
pub(super) const IMAGE: usize = 0;
pub(super) const STACK: usize = 1;

#[derive(Clone)]
pub(super) struct Memory {
    /// Bytes 2 to 5 of each cell, up to the highest that has been written. Opcodes and flags never change.
    pub values: Vec<i32>,
    pub stack_base: usize,
    /// One more than the index of the last cell that the stack may have.
    stack_end: usize,
}

impl Memory {
    pub fn new(image: &Image, max_memory: Option<u64>) -> Self {
        let mut values: Vec<i32> = image.cells.iter().map(|cell| cell.value).collect();
        values[SP] = address_of(values.len() - 1);
        let capacity = max_memory.unwrap_or(DEFAULT_STACK_CELLS).min((MAX_CELLS - image.stack_base) as u64);
        let stack_end = image.stack_base + capacity as usize;
        values.truncate(stack_end);
        Self { values, stack_base: image.stack_base, stack_end }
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
    pub fn locate(&self, address: i32) -> Result<usize, Diagnostic> {
        let index = index_of(address);
        if index < self.stack_base || address <= self.values[SP] && index < self.stack_end {
            return Ok(index);
        }
        Err(self.bad_address(address))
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
    pub fn write(&mut self, index: usize, value: i32, observer: &mut impl Observer) -> Result<(), Diagnostic> {
        let old = std::mem::replace(self.cell(index)?, value);
        observer.event(Event::Write { place: self.place(index), old: old.into(), new: value.into() });
        Ok(())
    }

    #[inline(always)]
    pub fn push(&mut self, value: i32, observer: &mut impl Observer) -> Result<(), Diagnostic> {
        let address = self.values[SP].wrapping_add(CELL_BYTES);
        let index = index_of(address);
        if !(self.stack_base..self.stack_end).contains(&index) {
            return Err(self.bad_push(address));
        }
        *self.cell(index)? = value;
        observer.event(Event::Insert { place: self.place(index), value: value.into() });
        self.write(SP, address, observer)
    }

    #[inline(always)]
    pub fn pop(&mut self, observer: &mut impl Observer) -> Result<(), Diagnostic> {
        let top = self.values[SP];
        if top < self.stack_base as i32 * CELL_BYTES {
            return Err(empty_stack());
        }
        let index = (top / CELL_BYTES) as usize;
        observer.event(Event::Remove { place: self.place(index), value: self.value(index).into() });
        self.write(SP, top - CELL_BYTES, observer)
    }

    /// The address of the cell after the one that has just written `written`, which may have been `ip`.
    #[inline(always)]
    pub fn next_after_write(&self, current: usize, written: usize) -> usize {
        if written == IP {
            std::hint::cold_path();
            return index_of(self.values[IP].wrapping_add(CELL_BYTES));
        }
        current + 1
    }

    /// One more than the index of the top of the stack.
    pub fn stack_top(&self) -> usize {
        (self.values[SP].max(0) as usize / CELL_BYTES as usize + 1).clamp(self.stack_base, self.stack_end)
    }

    #[inline(always)]
    pub fn cell(&mut self, index: usize) -> Result<&mut i32, Diagnostic> {
        if index >= self.values.len() {
            self.extend_to(index)?;
        }
        Ok(&mut self.values[index])
    }

    #[cold]
    fn extend_to(&mut self, index: usize) -> Result<(), Diagnostic> {
        self.values.try_reserve(index + 1 - self.values.len()).map_err(|_| Allowance::host_exhausted())?;
        self.values.resize(index + 1, 0);
        Ok(())
    }

    /// Why a program may not reach `address`.
    #[cold]
    pub fn objection(&self, address: i32) -> String {
        match address {
            ..0 => "is negative".to_owned(),
            _ if address % CELL_BYTES != 0 => "is no multiple of 6".to_owned(),
            _ if address > self.values[SP] => format!("is past the code, and above sp, which is {}", self.values[SP]),
            _ => format!("is past the stack's capacity of {}", counted(self.capacity(), "cell")),
        }
    }

    fn capacity(&self) -> u64 {
        (self.stack_end - self.stack_base) as u64
    }

    #[cold]
    fn bad_address(&self, address: i32) -> Diagnostic {
        Diagnostic::error(ErrorKind::BadAddress, format!("the address {address} {}", self.objection(address)))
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
            _ => self.bad_address(address),
        }
    }
}

#[cold]
fn empty_stack() -> Diagnostic {
    Diagnostic::error(ErrorKind::EmptyStructure, "POP from the stack, which is empty")
}
