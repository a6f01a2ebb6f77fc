//! What is fixed for a whole run, and the fetch that follows from it.

use std::ops::Range;

use super::step::Fetched;
use super::walk::Settings;
use crate::machine::InstructionSet;
use crate::machines::described::model::{Description, Instruction};

#[derive(Clone, Copy)]
pub struct Rules<'d> {
    pub description: &'d Description,
    pub settings: Settings,
    pub disabled: InstructionSet,
    /// The address after the last that can be fetched.
    pub end: i64,
}

/// The values of the registers and cells, by slot.
#[derive(Clone)]
pub struct Store {
    pub slots: Vec<i64>,
    /// Which cells count toward the peak memory.
    pub used: Vec<bool>,
}

impl Store {
    /// Blocks add slots of their own, and should not have to move all the others for that.
    const SPARE_SLOTS: usize = 1024;

    pub fn zeroed(length: usize) -> Self {
        let mut slots = vec![0; length + Self::SPARE_SLOTS];
        slots.truncate(length);
        Self { slots, used: vec![false; length] }
    }

    /// How many of some slots are in use.
    pub fn count_used(&self, slots: Range<usize>) -> u64 {
        // Sums that fit a byte are made many at a time.
        let count = |chunk: &[bool]| chunk.iter().map(|&is_used| u8::from(is_used)).sum::<u8>();
        self.used[slots].chunks(128).map(|chunk| u64::from(count(chunk))).sum()
    }

    /// A copy without the slots that blocks have added for themselves.
    pub fn without_temporaries(&self) -> Self {
        Self { slots: self.slots[..self.used.len()].to_vec(), used: self.used.clone() }
    }
}

impl Rules<'_> {
    /// For two runs of one program.
    pub fn are_same_as(&self, other: &Rules<'_>) -> bool {
        std::ptr::eq(self.description, other.description)
            && self.settings == other.settings
            && self.disabled == other.disabled
    }

    /// The instruction at an address, unless fetching it is a fault or the end.
    #[inline]
    pub fn fetch(&self, store: &Store, address: i64) -> Option<Fetched<i64>> {
        let slot = self.code_slot(address)?;
        if self.description.fetch.faults_on_unused_cell && !store.used[slot] {
            return None;
        }
        let decoded = self.description.decode(|offset| Some(store.slots[self.code_slot(address + offset as i64)?]));
        Some(Fetched { address, word: store.slots[slot], decoded: decoded.map(|it| (it.instruction, it.operands)) })
    }

    #[inline]
    pub fn code_slot(&self, address: i64) -> Option<usize> {
        (0..self.end).contains(&address).then(|| self.description.code().base + address as usize)
    }

    #[inline]
    pub fn is_disabled(&self, instruction: &Instruction) -> bool {
        instruction.row.is_some_and(|row| self.disabled.contains(row))
    }
}
