//! What a piece of native code takes for granted, and where it finds the machine's state.

use super::super::rewritten::Rewritten;
use crate::machines::described::effect::{Fetched, Rules, Store};
use crate::native::{SLOTS, Slot};

/// The windows, which are all indexed by the store's slots.
pub const CELLS: u8 = 0;
pub const USED: u8 = 1;
pub const GUARDS: u8 = 2;

/// The address of a step after which the fetch may fail.
pub const PREVIOUS: Slot = 0;
/// The guarded cell that a store was about to write.
pub const TRIPPED: Slot = 1;
const FIRST_FREE: usize = 2;

pub struct Terms {
    pub(super) rules: Rules<'static>,
    pub(super) slots: Slots,
    /// Slots of the store, with the values that they must have.
    pub(super) constants: Vec<(usize, i64)>,
    /// Instructions that the program was not loaded with, on a machine that fetches only from cells in use.
    pub(super) in_use: Vec<usize>,
    /// Whether each slot of the store is a constant or a variable.
    pub(super) guards: Vec<bool>,
    pub(super) rewritten: Rewritten,
}

/// The registers and variables that have slots in the frame, by their slots in the store.
#[derive(Default)]
pub struct Slots(Vec<usize>);

impl Terms {
    pub(super) fn hold_for(&self, rules: &Rules<'_>, store: &Store) -> bool {
        self.rules.are_same_as(rules)
            && self.in_use.iter().all(|&slot| store.used[slot])
            && self.changed_constants(store).next().is_none()
    }

    pub(super) fn changed_constants(&self, store: &Store) -> impl Iterator<Item = usize> {
        self.constants.iter().filter(|&&(slot, value)| store.slots[slot] != value).map(|&(slot, _)| slot)
    }

    /// The instruction at an address, if it is a rewritten one of a shape that the code does not test for.
    pub(super) fn unknown_shape(&self, rules: &Rules<'_>, store: &Store, address: i64) -> Option<Fetched<i64>> {
        let description = rules.description;
        let fetched = rules.fetch(store, address).filter(|fetched| self.rewritten.touches(description, fetched))?;
        self.rewritten.new_shape(description, &fetched).map(|_| fetched)
    }
}

impl Slots {
    /// Each slot of the frame, with the slot of the store that it stands for.
    pub fn each(&self) -> impl Iterator<Item = (usize, usize)> {
        (FIRST_FREE..).zip(self.0.iter().copied())
    }

    /// Gives a register or a variable a slot, while there are any.
    pub fn of(&mut self, home: usize) -> Option<Slot> {
        if !self.0.contains(&home) && FIRST_FREE + self.0.len() < SLOTS {
            self.0.push(home);
        }
        self.each().find(|&(_, held)| held == home).map(|(slot, _)| slot as Slot)
    }
}
