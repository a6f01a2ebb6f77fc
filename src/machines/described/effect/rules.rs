//! What is fixed for a whole run, and the fetch that follows from it.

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

impl Rules<'_> {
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
