//! The state that a machine lends to native code, which can reach nothing else.

use std::marker::PhantomData;
use std::ops::Range;

use bytemuck::Pod;

use crate::machine::Memory;

pub(crate) const SLOTS: usize = 128;
pub(crate) const WINDOWS: usize = 48;
pub(crate) const PARAMETERS: usize = 2;

#[repr(C)]
pub(crate) struct Frame<'a> {
    /// A machine of 32 bits packs its slots into the first half.
    pub(super) slots: [u64; SLOTS],
    pub windows: [Window<'a>; WINDOWS],
    pub generator: Option<&'a mut dyn FnMut() -> u32>,
    pub(super) fuel: i64,
    pub(super) address: u64,
}

/// What is left of a frame when the loan ends.
pub(crate) struct Returned {
    slots: [u64; SLOTS],
    marks: [Marks; WINDOWS],
}

/// Cells that native code may reach. Its constructors keep `high_mark <= writable <= readable`, and
/// `readable` within the slice, which is what makes the checks in the generated code sufficient.
#[repr(C)]
pub(crate) struct Window<'a> {
    pub(super) cells: *mut u8,
    pub(super) readable: u32,
    pub(super) writable: u32,
    /// Cells from `readable` up to here are known to be zero.
    pub(super) zeros_end: u32,
    pub(super) low_mark: u32,
    pub(super) high_mark: u32,
    /// Numbers for the machine's own use.
    pub parameters: [u32; PARAMETERS],
    pub(super) kind: CellKind,
    borrow: PhantomData<&'a mut [u8]>,
}

/// The range of a window's cells that is in use, which native code widens as it goes.
pub(crate) type Marks = Range<u32>;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
#[repr(u32)]
pub(crate) enum CellKind {
    #[default]
    Bits32,
    Bits64,
    Byte,
    /// A byte that is 0 or 1.
    Flag,
}

/// What a machine promises of one of its windows, so that code can leave out checks. It is tested on entry.
#[derive(Clone, Copy, Default)]
pub(crate) struct Shape {
    pub kind: CellKind,
    /// The fewest cells that it has, and the least that its high mark is.
    pub readable: u32,
    pub marked: u32,
}

/// Private to `native`, since the safety of the code rests on each type having its right kind.
pub(crate) trait Cell: sealed::Sealed {
    const KIND: CellKind;
}

mod sealed {
    pub trait Sealed {}
}

macro_rules! cells {
    ($($cell:ty: $kind:ident),*) => {$(
        impl sealed::Sealed for $cell {}
        impl Cell for $cell {
            const KIND: CellKind = CellKind::$kind;
        }
    )*};
}

cells!(u32: Bits32, i32: Bits32, i64: Bits64, u8: Byte, bool: Flag);

impl Frame<'_> {
    #[inline]
    pub fn new() -> Self {
        let windows = [const { Window::EMPTY }; _];
        Self { slots: [0; _], windows, generator: None, fuel: 0, address: 0 }
    }

    /// The slots, as words of the machine's width.
    pub fn slots<Word: Pod>(&mut self) -> &mut [Word] {
        bytemuck::cast_slice_mut(&mut self.slots)
    }

    /// Ends the loan.
    #[inline]
    pub fn finish(&self) -> Returned {
        Returned { slots: self.slots, marks: self.windows.each_ref().map(|window| window.low_mark..window.high_mark) }
    }

    pub(super) extern "C" fn draw(frame: &mut Self) -> u32 {
        frame.generator.as_mut().map_or(0, |generator| generator())
    }
}

impl Returned {
    pub fn slots<Word: Pod>(&self) -> &[Word] {
        bytemuck::cast_slice(&self.slots)
    }

    pub fn marks(&self, window: u8) -> Marks {
        self.marks[usize::from(window)].clone()
    }
}

impl<'a> Window<'a> {
    /// The most cells in a window, so that an index is never negative as a signed number.
    pub const MAX_CELLS: usize = i32::MAX as usize;

    const EMPTY: Self = Self {
        cells: std::ptr::null_mut(),
        readable: 0,
        writable: 0,
        zeros_end: 0,
        low_mark: 0,
        high_mark: 0,
        parameters: [0; _],
        kind: CellKind::Bits32,
        borrow: PhantomData,
    };

    /// A window whose first `writable` cells may be written. A slice that is too long gives an empty one.
    pub fn new<T: Cell>(cells: &'a mut [T], writable: u64, marks: Marks) -> Self {
        let readable = Window::read_only(cells).readable;
        let writable = writable.min(readable.into()) as u32;
        Self {
            cells: cells.as_mut_ptr().cast(),
            readable,
            writable,
            low_mark: marks.start,
            high_mark: marks.end.min(writable),
            kind: T::KIND,
            ..Self::EMPTY
        }
    }

    /// A window whose cells are all in use.
    pub fn whole<T: Cell>(cells: &'a mut [T]) -> Self {
        Self::new(cells, u64::MAX, 0..u32::MAX)
    }

    pub fn read_only<T: Cell>(cells: &'a [T]) -> Self {
        let readable = if cells.len() <= Self::MAX_CELLS { cells.len() as u32 } else { 0 };
        Self { cells: cells.as_ptr().cast_mut().cast(), readable, kind: T::KIND, ..Self::EMPTY }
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

    pub(super) fn has_shape(&self, shape: Shape) -> bool {
        self.kind == shape.kind && self.readable >= shape.readable && self.high_mark >= shape.marked
    }
}

impl Shape {
    /// The shape of [`Window::whole`] on at least this many cells.
    pub fn whole(kind: CellKind, cells: usize) -> Self {
        Self { kind, readable: cells as u32, marked: cells as u32 }
    }
}
