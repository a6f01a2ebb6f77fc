//! The terms in which every machine describes its state.

use std::ops::Range;

use super::Listing;
use crate::text::Diagnostic;

/// Somewhere that holds a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Place {
    /// A register, by its position in [`StateView::registers`](super::StateView::registers).
    Register(usize),
    /// A cell.
    Cell {
        /// The [`Region::id`] of its region.
        region: usize,
        /// Its index, which stays the same for as long as the cell exists.
        index: i64,
    },
}

/// What a region is, and so how to draw it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RegionKind {
    /// The last cell is the top.
    Stack,
    /// The first cell is the front. A cell's index counts the cells that were enqueued before it.
    Queue,
    /// The cursor is the head. Indices may be negative.
    Tape,
    /// Cells reached by address.
    Memory,
    /// Cells that hold the program, and perhaps data too. The cursor is the next instruction.
    Code,
    /// A line buffer, whose cells are characters. The cursor is its position.
    Text,
}

/// A named run of cells.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Region {
    /// Names the region in a [`Place`], for the whole run.
    pub id: usize,
    /// Its name, such as `SA`.
    pub name: String,
    /// What it is.
    pub kind: RegionKind,
    /// The indices of the cells in use.
    pub cells: Range<i64>,
    /// The cell that the machine points at, for the kinds that have one.
    pub cursor: Option<i64>,
    /// The most cells that it has held.
    pub peak: u64,
    /// A cell's address is its index times this. It is 1 unless addresses count bytes.
    pub stride: i64,
    /// The length of a row, where the region is best seen as a grid.
    pub columns: Option<usize>,
}

impl Region {
    pub(crate) fn new(id: usize, name: impl Into<String>, kind: RegionKind, cells: Range<i64>, peak: u64) -> Self {
        Self { id, name: name.into(), kind, cells, cursor: None, peak, stride: 1, columns: None }
    }

    /// The number by which a user knows a cell: its address, or in a queue its distance from the front.
    pub fn address(&self, index: i64) -> i64 {
        if self.kind == RegionKind::Queue { index - self.cells.start } else { index * self.stride }
    }

    /// The inverse of [`Region::address`].
    pub(crate) fn index(&self, address: i64) -> Option<i64> {
        match self.kind {
            RegionKind::Queue => address.checked_add(self.cells.start),
            _ => (address % self.stride == 0).then_some(address / self.stride),
        }
    }
}

/// A variable of the source language.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Variable {
    /// Its name in the source.
    pub name: String,
    /// Where it is now.
    pub place: Place,
    /// The position in the call stack of the call that it belongs to. A global has none.
    pub frame: Option<usize>,
}

/// One level of the call stack.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Frame {
    /// The function, on a machine that has them.
    pub function: Option<String>,
    /// The line of the next instruction, or in an outer frame that of the call.
    pub line: Option<usize>,
}

/// An encoded instruction, taken apart.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Disassembly {
    /// Its address, as the machine counts them.
    pub address: usize,
    /// The stored form, as the machine's listings write it.
    pub encoding: String,
    /// The instruction in assembly language.
    pub text: String,
    /// The names and values of its fields, from the left.
    pub fields: Vec<(&'static str, i64)>,
}

/// What a machine's screen shows.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Screen {
    /// The pixels in a row.
    pub width: usize,
    /// The rows.
    pub height: usize,
    /// Whether each pixel is black, row by row from the top left.
    pub pixels: Vec<bool>,
}

/// What a processor shows of itself. [`StateView`](super::StateView) builds the public view from it.
pub(crate) trait State {
    /// The address of the next instruction.
    fn address(&self) -> usize;

    /// The address of each call in progress, the innermost first.
    fn call_sites(&self) -> Box<dyn Iterator<Item = usize> + '_> {
        Box::new(std::iter::empty())
    }

    /// An address that stands for the running function, and then one for each of its callers.
    /// See [`Listing::main_entry`](super::Listing::main_entry).
    fn function_addresses(&self) -> Box<dyn Iterator<Item = usize> + '_> {
        Box::new(std::iter::once(self.address()).chain(self.call_sites()))
    }

    fn peak_memory(&self) -> u64;

    fn register_names(&self) -> &'static [&'static str];

    /// Other names for registers, with their positions.
    fn register_aliases(&self) -> &'static [(&'static str, usize)] {
        &[]
    }

    fn regions(&self) -> Vec<Region>;

    /// The parts of a region that may hold something other than zero, in order.
    fn occupied(&self, region: &Region) -> Vec<Range<i64>> {
        vec![region.cells.clone()]
    }

    /// The cells from `first` on, as far as the region keeps them in a row of unsigned words.
    fn row(&self, _region: usize, _first: i64) -> &[u32] {
        &[]
    }

    /// Sets many cells at once, and says whether it did. If anything is unusual, it sets none.
    fn set_row(&mut self, _region: usize, _first: i64, _values: &[i64]) -> bool {
        false
    }

    /// The globals, and the variables of the innermost `frames` calls.
    fn variables(&self, _frames: usize) -> Vec<Variable> {
        Vec::new()
    }

    /// Whether any function has a variable of this name.
    fn has_variable(&self, _name: &str) -> bool {
        false
    }

    /// What the function that has just been called was given.
    fn arguments(&self) -> Vec<(String, i64)> {
        Vec::new()
    }

    /// What the function that has just returned gave back.
    fn results(&self) -> Vec<(String, i64)> {
        self.arguments()
    }

    /// Whether the register at this position merely describes the next instruction.
    fn follows_instruction(&self, _register: usize) -> bool {
        false
    }

    /// The cell that a symbol of the program names, on a machine that decides this itself.
    fn symbol(&self, _name: &str) -> Option<Place> {
        None
    }

    /// A word of the machine as this place holds it, where places differ in size or sign.
    fn fit(&self, _place: Place, value: i64) -> Result<i64, Diagnostic> {
        Ok(value)
    }

    fn screen(&self) -> Option<Screen> {
        None
    }

    /// The keyboard's cell, and what it holds while a key is down.
    fn key_press(&self, _key: &str) -> Option<(Place, i64)> {
        None
    }

    /// The name that events use for a place that has two.
    fn canonical(&self, place: Place) -> Place {
        place
    }

    fn get(&self, place: Place) -> Option<i64>;

    /// Changes a place from outside, to a value in the machine's range. `None` means that it cannot be set.
    fn set(&mut self, place: Place, value: i64) -> Option<Result<(), Diagnostic>>;

    /// Makes the run a call of the function or subroutine `name`, whose return halts. `None` means that the
    /// machine has no calls.
    fn enter(&mut self, _name: &str, _listing: &Listing) -> Option<Result<(), Diagnostic>> {
        None
    }

    /// Whether the run ended with the return of the function that was entered.
    fn has_returned(&self) -> bool {
        false
    }

    /// The instruction at `address`, on a machine that encodes them.
    fn disassemble(&self, _address: usize) -> Option<Disassembly> {
        None
    }

    /// Something that the summary of a run should mention.
    fn remark(&self) -> Option<String> {
        None
    }

    /// The heap memory that a copy would take.
    fn bytes(&self) -> usize;
}
