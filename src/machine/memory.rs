//! Memory that costs only what a run touches, and the count that `--max-memory` bounds.

use std::collections::BTreeMap;
use std::ops::Range;

use super::{Exit, Observer};
use crate::text::{Diagnostic, ErrorKind, counted};

/// Addresses below this are always in the flat part of a [`Memory`].
const ALWAYS_FLAT: u64 = 1 << 20;
const PAGE_CELLS: u32 = 1024;
/// A flat part that is being filled in order grows by this many cells at a time, once it has as many.
const GROWTH_CELLS: usize = 1 << 16;

/// The cells that a run has claimed, and the most that it may.
#[derive(Clone, Copy)]
pub(crate) struct Allowance {
    pub used: u64,
    pub limit: u64,
}

impl Allowance {
    pub fn new(limit: u64) -> Self {
        Self { used: 0, limit }
    }

    pub fn left(self) -> u64 {
        self.limit - self.used
    }

    /// Fails if `cells` more would pass the limit. Otherwise calls `allocate`, and counts them.
    pub fn claim(&mut self, cells: u64, allocate: impl FnOnce() -> Result<(), Diagnostic>) -> Result<(), Diagnostic> {
        if cells > self.left() {
            return Err(Self::exceeded(self.limit));
        }
        allocate()?;
        self.used += cells;
        Ok(())
    }

    #[cold]
    pub fn host_exhausted() -> Diagnostic {
        Diagnostic::error(ErrorKind::MemoryLimit, "this computer has no memory left for the program")
    }

    #[cold]
    pub fn exceeded(limit: u64) -> Diagnostic {
        Diagnostic::error(
            ErrorKind::MemoryLimit,
            format!("the program needs more than {} of memory", counted(limit, "cell")),
        )
        .help("look for a loop or a recursion that never ends, or raise --max-memory")
    }
}

/// Lengthens `cells` to a power of two that holds `needed`, keeping the first `kept` and zeroing the rest.
///
/// The new block comes zeroed from the allocator, so its untouched part takes no real memory.
pub(crate) fn grow_zeroed<T: bytemuck::Pod>(cells: &mut Vec<T>, kept: usize, needed: usize) -> Result<(), Diagnostic> {
    if needed > cells.len() {
        let larger = needed.max(16).checked_next_power_of_two().and_then(|len| bytemuck::try_zeroed_vec(len).ok());
        let mut larger = larger.ok_or_else(Allowance::host_exhausted)?;
        larger[..kept].copy_from_slice(&cells[..kept]);
        *cells = larger;
    }
    Ok(())
}

/// An array of up to 2³² zeroed cells.
///
/// It is flat from address 0 to the highest one written, which is what it counts as. A write far
/// beyond that takes only a page.
#[derive(Clone, Default)]
pub(crate) struct Memory {
    /// Zero from `extent` on.
    flat: Vec<u32>,
    /// One more than the highest address written in the flat part.
    extent: u32,
    /// Pages beyond `extent`, by their first address.
    pages: BTreeMap<u32, Box<[u32; PAGE_CELLS as usize]>>,
}

impl Memory {
    pub fn get(&self, address: u32) -> u32 {
        let in_page = || self.pages.get(&page_of(address)).map(|page| page[(address % PAGE_CELLS) as usize]);
        self.get_near(address).or_else(in_page).unwrap_or(0)
    }

    /// The value at `address`, if it can be had without a search.
    #[inline(always)]
    fn get_near(&self, address: u32) -> Option<u32> {
        if address < self.extent {
            self.flat.get(address as usize).copied()
        } else {
            self.pages.is_empty().then_some(0)
        }
    }

    /// The cell at `address`, claiming memory for it if it is new.
    pub fn cell(&mut self, address: u32, allowance: &mut Allowance) -> Result<&mut u32, Diagnostic> {
        if address < self.extent { Ok(&mut self.flat[address as usize]) } else { self.far_cell(address, allowance) }
    }

    /// As `cell`, if that needs no allocation and cannot fail.
    #[inline(always)]
    fn near_cell(&mut self, address: u32, allowance: &mut Allowance) -> Option<&mut u32> {
        let cell = self.flat.get_mut(address as usize)?;
        if address >= self.extent {
            std::hint::cold_path();
            let new_cells = u64::from(address - self.extent) + 1;
            if !self.pages.is_empty() || new_cells > allowance.left() {
                return None;
            }
            allowance.used += new_cells;
            self.extent = address + 1;
        }
        Some(cell)
    }

    /// Reads a cell for an instruction.
    #[inline(always)]
    pub fn load(&self, address: u32, observer: &mut impl Observer) -> Result<u32, Exit> {
        self.get_near(address).map_or_else(|| observer.rarely(|_| Ok(self.get(address))), Ok)
    }

    /// Writes a cell for an instruction, and gives its old value.
    #[inline(always)]
    pub fn store(
        &mut self,
        address: u32,
        value: u32,
        allowance: &mut Allowance,
        observer: &mut impl Observer,
    ) -> Result<u32, Exit> {
        match self.near_cell(address, allowance) {
            Some(cell) => Ok(std::mem::replace(cell, value)),
            None => observer.rarely(|_| Ok(std::mem::replace(self.cell(address, allowance)?, value))),
        }
    }

    /// The cells from `first` up to the highest that has been written in the flat part.
    pub fn row(&self, first: usize) -> &[u32] {
        self.flat[..self.extent as usize].get(first..).unwrap_or_default()
    }

    /// The cells from `first` to `last`, if they can be claimed in the flat part.
    pub fn row_mut(&mut self, first: u32, last: u32, allowance: &mut Allowance) -> Option<&mut [u32]> {
        (self.pages.is_empty() && u64::from(last) < self.flat_reach()).then_some(())?;
        self.cell(last, allowance).ok()?;
        self.flat.get_mut(first as usize..=last as usize)
    }

    /// Makes every cell zero and unclaimed, and keeps the room of the flat part.
    pub fn clear(&mut self) {
        // Filling an empty vector is slow on some processors, as its pointer leads to no page.
        if self.extent > 0 {
            self.flat[..self.extent as usize].fill(0);
            self.extent = 0;
        }
        self.pages.clear();
    }

    /// The address from which every cell is zero.
    pub fn end(&self) -> i64 {
        self.occupied().next_back().map_or(0, |last| last.end)
    }

    /// The cells that it counts as.
    pub fn peak(&self) -> u64 {
        u64::from(self.extent) + self.pages.len() as u64 * u64::from(PAGE_CELLS)
    }

    /// The ranges outside which every cell is zero.
    pub fn occupied(&self) -> impl DoubleEndedIterator<Item = Range<i64>> {
        let pages = self.pages.keys().map(|&first| i64::from(first)..i64::from(first) + i64::from(PAGE_CELLS));
        std::iter::once(0..i64::from(self.extent)).chain(pages)
    }

    pub fn bytes(&self) -> usize {
        4 * (self.flat.len() + self.pages.len() * PAGE_CELLS as usize)
    }

    /// A write below this address extends the flat part. It is a page boundary, so no page straddles it.
    fn flat_reach(&self) -> u64 {
        ALWAYS_FLAT.max(2 * self.peak()).next_multiple_of(PAGE_CELLS.into()).min(page_of(u32::MAX).into())
    }

    fn far_cell(&mut self, address: u32, allowance: &mut Allowance) -> Result<&mut u32, Diagnostic> {
        if u64::from(address) < self.flat_reach() {
            self.extend_flat(address, allowance)?;
            return Ok(&mut self.flat[address as usize]);
        }
        if !self.pages.contains_key(&page_of(address)) {
            allowance.claim(PAGE_CELLS.into(), || Ok(()))?;
        }
        let page = self.pages.entry(page_of(address)).or_insert_with(|| Box::new([0; _]));
        Ok(&mut page[(address % PAGE_CELLS) as usize])
    }

    /// Extends the flat part over `address`, taking in the pages on the way.
    fn extend_flat(&mut self, address: u32, allowance: &mut Allowance) -> Result<(), Diagnostic> {
        let absorbed = self.pages.range(..=address).count() as u32;
        let extent =
            if self.pages.contains_key(&page_of(address)) { page_of(address) + PAGE_CELLS } else { address + 1 };
        let new_cells = extent - self.extent - absorbed * PAGE_CELLS;
        allowance.claim(new_cells.into(), || self.make_room(extent as usize))?;
        for (first, page) in (0..absorbed).filter_map(|_| self.pages.pop_first()) {
            self.flat[first as usize..][..page.len()].copy_from_slice(&*page);
        }
        self.extent = extent;
        Ok(())
    }

    /// The allocator lengthens a large block without copying it. Only after a leap is a new one cheaper.
    fn make_room(&mut self, needed: usize) -> Result<(), Diagnostic> {
        let length = self.flat.len();
        if length < GROWTH_CELLS || !(length + 1..=length + GROWTH_CELLS).contains(&needed) {
            return grow_zeroed(&mut self.flat, self.extent as usize, needed);
        }
        self.flat.try_reserve(GROWTH_CELLS).map_err(|_| Allowance::host_exhausted())?;
        self.flat.resize(length + GROWTH_CELLS, 0);
        Ok(())
    }
}

/// For lending the flat part to native code.
#[cfg(feature = "native")]
impl Memory {
    pub fn extent(&self) -> u32 {
        self.extent
    }

    /// The cells that can be written without moving a page, and whether all the others are zero.
    pub fn near_cells(&mut self) -> (&mut [u32], bool) {
        if self.pages.is_empty() { (&mut self.flat, true) } else { (&mut self.flat[..self.extent as usize], false) }
    }

    /// Notes that near cells below `extent` were written, and gives the number that are new.
    pub fn extend_to(&mut self, extent: u32) -> u32 {
        let growth = extent.saturating_sub(self.extent);
        self.extent += growth;
        growth
    }
}

fn page_of(address: u32) -> u32 {
    address - address % PAGE_CELLS
}

#[cfg(test)]
mod tests {
    use rand_xoshiro::SplitMix64;
    use rand_xoshiro::rand_core::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn behaves_as_an_array_and_counts_what_it_claims() {
        let mut random = SplitMix64::seed_from_u64(1);
        let mut memory = Memory::default();
        let mut allowance = Allowance::new(u64::MAX);
        let mut model = BTreeMap::new();
        for value in 1..3000 {
            let address = random.next_u32() % [3000, 1_100_000, 6_000_000, u32::MAX][value as usize % 4];
            *memory.cell(address, &mut allowance).unwrap() = value;
            model.insert(address, value);
            assert_eq!(allowance.used, memory.peak());
        }
        assert!(model.iter().all(|(&address, &value)| memory.get(address) == value));
        assert!(memory.extent > 5_000_000 && !memory.pages.is_empty());
    }

    #[test]
    fn a_far_write_takes_one_page() {
        let mut memory = Memory::default();
        let mut allowance = Allowance::new(1034);
        *memory.cell(9, &mut allowance).unwrap() = 1;
        *memory.cell(u32::MAX - 1, &mut allowance).unwrap() = 2;
        assert_eq!(memory.peak(), 10 + 1024);
        assert_eq!(memory.cell(10, &mut allowance).unwrap_err().kind(), ErrorKind::MemoryLimit);
    }
}
