//! The state that a machine lends to native code, which can reach nothing else.

use std::marker::PhantomData;
use std::ops::Range;

use crate::machine::Memory;

pub(crate) const SLOTS: usize = 128;
pub(crate) const WINDOWS: usize = 48;
pub(crate) const PARAMETERS: usize = 3;

#[repr(C)]
pub(crate) struct Frame<'a> {
    pub slots: [u32; SLOTS],
    pub windows: [Window<'a>; WINDOWS],
    pub generator: Option<&'a mut dyn FnMut() -> u32>,
    pub(super) fuel: i64,
}

/// Cells that native code may reach. Its constructors keep `high_mark <= writable <= readable`, and
/// `readable` within the slice, which is what makes the checks in the generated code sufficient.
#[repr(C)]
pub(crate) struct Window<'a> {
    pub(super) cells: *mut u32,
    pub(super) readable: u32,
    pub(super) writable: u32,
    /// Cells from `readable` up to here are known to be zero.
    pub(super) zeros_end: u32,
    pub(super) low_mark: u32,
    pub(super) high_mark: u32,
    /// Numbers for the machine's own use.
    pub parameters: [u32; PARAMETERS],
    borrow: PhantomData<&'a mut [u32]>,
}

/// The range of a window's cells that is in use, which native code widens as it goes.
pub(crate) type Marks = Range<u32>;

impl<'a> Frame<'a> {
    pub fn new(registers: &[u32]) -> Self {
        let mut slots = [0; SLOTS];
        slots[..registers.len()].copy_from_slice(registers);
        Self { slots, windows: std::array::from_fn(|_| Window::new(&mut [], 0, 0..0)), generator: None, fuel: 0 }
    }

    /// Ends the loan, and gives the slots and each window's marks.
    pub fn finish(self) -> ([u32; SLOTS], [Marks; WINDOWS]) {
        (self.slots, self.windows.map(|window| window.low_mark..window.high_mark))
    }

    pub(super) extern "C" fn draw(frame: &mut Self) -> u32 {
        frame.generator.as_mut().map_or(0, |generator| generator())
    }
}

impl<'a> Window<'a> {
    /// The most cells in a window, so that an index is never negative as a signed number.
    pub const MAX_CELLS: usize = i32::MAX as usize;

    /// A window whose first `writable` cells may be written. A slice that is too long gives an empty one.
    pub fn new(cells: &'a mut [u32], writable: u64, marks: Marks) -> Self {
        let readable = if cells.len() <= Self::MAX_CELLS { cells.len() as u32 } else { 0 };
        let writable = writable.min(readable.into()) as u32;
        Self {
            cells: cells.as_mut_ptr(),
            readable,
            writable,
            zeros_end: 0,
            low_mark: marks.start,
            high_mark: marks.end.min(writable),
            parameters: [0; _],
            borrow: PhantomData,
        }
    }

    /// A window on a memory of `size` cells that may grow by `growth`.
    /// With no growth at all it is read-only.
    pub fn on_memory(memory: &'a mut Memory, size: u32, growth: Option<u64>) -> Self {
        let extent = memory.extent();
        let (cells, rest_is_zero) = memory.near_cells();
        let length = cells.len().min(size as usize);
        let window =
            Self::new(&mut cells[..length], growth.map_or(0, |growth| growth.saturating_add(extent.into())), 0..extent);
        Self { zeros_end: if rest_is_zero && window.readable as usize == length { size } else { 0 }, ..window }
    }
}
