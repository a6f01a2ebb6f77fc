//! Stacks, queues, tapes and pools. Each takes memory only as it is used.
//!
//! Growth is tested only when a structure passes its greatest size so far, which keeps the common path short.

use crate::machine::{Allowance, Memory, Ring, grow_zeroed};
use crate::text::Diagnostic;

/// Why an operation on a structure failed. The caller knows which, and words the fault.
pub(super) enum StorageError {
    Disabled,
    Empty,
    Full {
        capacity: u32,
    },
    ReadOnly,
    NoSuchCell {
        address: u32,
        capacity: u32,
    },
    OutOfMemory(Diagnostic),
    /// It has to grow, and was given nothing to grow with.
    MustGrow,
}

pub(super) type Growth<'a> = Option<&'a mut Allowance>;

/// Claims one more cell for a structure whose greatest size so far is `peak`.
#[inline]
fn claim_cell(
    peak: u32,
    capacity: u32,
    allowance: &mut Allowance,
    allocate: impl FnOnce() -> Result<(), Diagnostic>,
) -> Result<(), StorageError> {
    if peak == capacity {
        return Err(StorageError::Full { capacity });
    }
    allowance.claim(1, allocate).map_err(StorageError::OutOfMemory)
}

#[derive(Clone, Default)]
pub(super) struct Stack {
    pub cells: Vec<u32>,
    pub len: u32,
    pub peak: u32,
    pub capacity: u32,
}

impl Stack {
    pub fn new(capacity: u32) -> Self {
        Self { capacity, ..Self::default() }
    }

    pub fn clear(&mut self) {
        self.len = 0;
        self.peak = 0;
    }

    pub fn values(&self) -> &[u32] {
        &self.cells[..self.len as usize]
    }

    #[inline(always)]
    pub fn top(&mut self) -> Result<&mut u32, StorageError> {
        self.cells.get_mut((self.len as usize).wrapping_sub(1)).ok_or(StorageError::Empty)
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Result<u32, StorageError> {
        let value = *self.top()?;
        self.len -= 1;
        Ok(value)
    }

    #[inline(always)]
    pub fn push(&mut self, value: u32, growth: Growth<'_>) -> Result<(), StorageError> {
        if self.len == self.peak {
            self.grow(growth.ok_or(StorageError::MustGrow)?)?;
        }
        self.cells[self.len as usize] = value;
        self.len += 1;
        Ok(())
    }

    /// Overwrites a value, or adds one just above the top.
    pub fn set(&mut self, index: i64, value: u32, allowance: &mut Allowance) -> Option<Result<(), StorageError>> {
        if index == i64::from(self.len) {
            return Some(self.push(value, Some(allowance)));
        }
        *self.cells[..self.len as usize].get_mut(usize::try_from(index).ok()?)? = value;
        Some(Ok(()))
    }

    fn grow(&mut self, allowance: &mut Allowance) -> Result<(), StorageError> {
        let len = self.len as usize;
        claim_cell(self.peak, self.capacity, allowance, || grow_zeroed(&mut self.cells, len, len + 1))?;
        self.peak += 1;
        Ok(())
    }
}

#[derive(Clone, Default)]
pub(super) struct Queue {
    pub ring: Ring<u32>,
    pub peak: u32,
    pub capacity: u32,
}

impl Queue {
    pub fn new(capacity: u32) -> Self {
        Self { capacity, ..Self::default() }
    }

    pub fn clear(&mut self) {
        self.ring.front = 0;
        self.ring.back = 0;
        self.peak = 0;
    }

    #[inline(always)]
    pub fn enqueue(&mut self, value: u32, growth: Growth<'_>) -> Result<(), StorageError> {
        if self.ring.len() == u64::from(self.peak) {
            self.grow(growth.ok_or(StorageError::MustGrow)?)?;
        }
        self.ring.push(value);
        Ok(())
    }

    /// Overwrites a value, or adds one just behind the last.
    pub fn set(&mut self, index: i64, value: u32, allowance: &mut Allowance) -> Option<Result<(), StorageError>> {
        if index == self.ring.indices().end {
            return Some(self.enqueue(value, Some(allowance)));
        }
        self.ring.get(index)?;
        let slot = index as usize % self.ring.cells.len();
        self.ring.cells[slot] = value;
        Some(Ok(()))
    }

    fn grow(&mut self, allowance: &mut Allowance) -> Result<(), StorageError> {
        claim_cell(self.peak, self.capacity, allowance, || self.ring.reserve())?;
        self.peak += 1;
        Ok(())
    }
}

/// The positions below are indices into `cells`, which has spare zeros at both ends.
#[derive(Clone)]
pub(super) struct Tape {
    pub cells: Vec<u32>,
    pub origin: usize,
    pub head: usize,
    pub leftmost: usize,
    pub rightmost: usize,
    pub capacity: u32,
}

impl Tape {
    pub fn new(capacity: u32) -> Self {
        Self { cells: vec![0], origin: 0, head: 0, leftmost: 0, rightmost: 0, capacity }
    }

    pub fn clear(&mut self) {
        self.cells[self.leftmost..=self.rightmost].fill(0);
        self.head = self.origin;
        self.leftmost = self.origin;
        self.rightmost = self.origin;
    }

    #[inline(always)]
    pub fn len(&self) -> u32 {
        (self.rightmost - self.leftmost + 1) as u32
    }

    /// The signed position of an index into `cells`.
    #[inline(always)]
    pub fn position(&self, index: usize) -> i64 {
        index as i64 - self.origin as i64
    }

    #[inline(always)]
    pub fn move_left(&mut self, growth: Growth<'_>) -> Result<(), StorageError> {
        if self.head == self.leftmost {
            self.grow(growth.ok_or(StorageError::MustGrow)?)?;
            self.leftmost -= 1;
        }
        self.head -= 1;
        Ok(())
    }

    #[inline(always)]
    pub fn move_right(&mut self, growth: Growth<'_>) -> Result<(), StorageError> {
        if self.head == self.rightmost {
            self.grow(growth.ok_or(StorageError::MustGrow)?)?;
            self.rightmost += 1;
        }
        self.head += 1;
        Ok(())
    }

    /// This cannot fail, but has the form of the other moves.
    #[inline(always)]
    pub fn center(&mut self) -> Result<(), StorageError> {
        self.head = self.origin;
        Ok(())
    }

    /// Overwrites a cell, or adds one at the right end. The head stays where it is.
    pub fn set(&mut self, position: i64, value: u32, allowance: &mut Allowance) -> Option<Result<(), StorageError>> {
        if position == self.position(self.rightmost) + 1 {
            return Some(self.grow(allowance).map(|()| {
                self.rightmost += 1;
                self.cells[self.rightmost] = value;
            }));
        }
        let index = self.index(position)?;
        self.cells[index] = value;
        Some(Ok(()))
    }

    /// The index into `cells` of a position, if the tape reaches that far.
    pub fn index(&self, position: i64) -> Option<usize> {
        let index = self.origin.checked_add_signed(position.try_into().ok()?)?;
        (self.leftmost..=self.rightmost).contains(&index).then_some(index)
    }

    /// Claims a cell, and makes sure that both ends have a spare one.
    fn grow(&mut self, allowance: &mut Allowance) -> Result<(), StorageError> {
        claim_cell(self.len(), self.capacity, allowance, || {
            if self.leftmost > 0 && self.rightmost + 1 < self.cells.len() {
                return Ok(());
            }
            let len = self.len() as usize;
            let mut cells = Vec::new();
            grow_zeroed(&mut cells, 0, len + len / 4 + 2)?;
            let leftmost = (cells.len() - len) / 2;
            cells[leftmost..][..len].copy_from_slice(&self.cells[self.leftmost..=self.rightmost]);
            let moved = |index: usize| index - self.leftmost + leftmost;
            let origin = moved(self.origin);
            let head = moved(self.head);
            let rightmost = moved(self.rightmost);
            *self = Self { cells, origin, head, leftmost, rightmost, capacity: self.capacity };
            Ok(())
        })
    }
}

#[derive(Clone)]
pub(super) struct Pool {
    pub memory: Memory,
    pub capacity: u32,
    pub read_only: bool,
}
