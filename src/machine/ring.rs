//! A queue in which every value keeps one index for as long as it is there.

use std::ops::Range;

use super::grow_zeroed;
use crate::text::Diagnostic;

/// A value's index counts the values that entered before it, and it lies at that index modulo the length of `cells`.
#[derive(Clone, Default)]
pub(crate) struct Ring<T> {
    /// Empty, or as long as a power of two.
    pub cells: Vec<T>,
    pub front: u64,
    pub back: u64,
}

impl<T: bytemuck::Pod> Ring<T> {
    #[inline(always)]
    pub fn len(&self) -> u64 {
        self.back - self.front
    }

    pub fn indices(&self) -> Range<i64> {
        self.front as i64..self.back as i64
    }

    pub fn get(&self, index: i64) -> Option<T> {
        self.indices().contains(&index).then(|| self.cells[self.slot(index as u64)])
    }

    #[inline(always)]
    pub fn first(&mut self) -> Option<&mut T> {
        let slot = self.slot(self.front);
        self.cells.get_mut(slot).filter(|_| self.front != self.back)
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<T> {
        let value = *self.first()?;
        self.front += 1;
        Some(value)
    }

    /// Adds a value, for which there must be room.
    #[inline(always)]
    pub fn push(&mut self, value: T) {
        let slot = self.slot(self.back);
        self.cells[slot] = value;
        self.back += 1;
    }

    /// Moves the front value to the back, and gives it.
    #[inline(always)]
    pub fn rotate(&mut self) -> Option<T> {
        let Self { front, back, .. } = *self;
        let from = self.slot(front);
        let to = self.slot(back);
        let value = *self.cells.get(from).filter(|_| front != back)?;
        self.cells[to] = value;
        self.front = front + 1;
        self.back = back + 1;
        Some(value)
    }

    /// Makes room for one more value.
    pub fn reserve(&mut self) -> Result<(), Diagnostic> {
        self.grow_to(self.len() as usize + 1)
    }

    /// Makes room for `needed` values.
    pub fn grow_to(&mut self, needed: usize) -> Result<(), Diagnostic> {
        let mut filled = self.cells.len();
        grow_zeroed(&mut self.cells, filled, needed)?;
        // Repeating the old ring puts each value where its index falls in the longer one.
        while filled > 0 && filled < self.cells.len() {
            self.cells.copy_within(..filled, filled);
            filled *= 2;
        }
        Ok(())
    }

    #[inline(always)]
    fn slot(&self, index: u64) -> usize {
        index as usize & self.cells.len().wrapping_sub(1)
    }
}
