//! Generates the accesses to windows. Each is checked here, or is shown to need no check.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I32, I64};
use cranelift_codegen::ir::{self as clif, InstBuilder, MemFlagsData, Type};

use super::emitter::{Emitter, WindowSet};
use super::frame::{CellKind, Frame, PARAMETERS, Shape, WINDOWS, Window};
use super::ir::Field;
use super::known::{Facts, Known};

const CELLS: usize = offset_of!(Window<'_>, cells);
const READABLE: usize = offset_of!(Window<'_>, readable);
const WRITABLE: usize = offset_of!(Window<'_>, writable);
const ZEROS_END: usize = offset_of!(Window<'_>, zeros_end);
const LOW_MARK: usize = offset_of!(Window<'_>, low_mark);
const HIGH_MARK: usize = offset_of!(Window<'_>, high_mark);

/// A window, as the code finds it.
#[derive(Clone, Copy)]
pub(super) struct Site {
    base: clif::Value,
    offset: usize,
    /// A window that is chosen as the code runs has none.
    number: Option<u8>,
    shape: Shape,
}

impl Emitter<'_, '_> {
    pub fn fixed_window(&mut self, number: u8) -> Site {
        assert!(usize::from(number) < WINDOWS, "a machine named a window outside the frame");
        self.used_windows |= 1 << number;
        Site {
            base: self.frame,
            offset: offset_of!(Frame<'_>, windows) + usize::from(number) * size_of::<Window<'_>>(),
            number: Some(number),
            shape: self.shapes.get(usize::from(number)).copied().unwrap_or_default(),
        }
    }

    pub fn numbered_window(&mut self, number: Known) -> Site {
        let is_plain = |shape: &Shape| shape.kind == CellKind::default();
        assert!(self.shapes.iter().all(is_plain), "a machine chose among windows of different kinds");
        self.used_windows = WindowSet::MAX;
        let number = self.integer(number);
        let exists = self.builder.ins().icmp_imm_u(IntCC::UnsignedLessThan, number, WINDOWS as i64);
        self.require(exists);
        let base = self.indexed(self.frame, number, size_of::<Window<'_>>() as u32);
        Site { base, offset: offset_of!(Frame<'_>, windows), number: None, shape: Shape::default() }
    }

    pub fn field(&mut self, site: Site, field: Field) -> Known {
        let offset = match field {
            Field::LowMark => LOW_MARK,
            Field::HighMark => HIGH_MARK,
            Field::Parameter(number) => offset_of!(Window<'_>, parameters) + 4 * (usize::from(number) % PARAMETERS),
        };
        Known::opaque(self.number(site, offset))
    }

    /// The result is below `writable`, which is all that safety asks of an index that passes for marked.
    pub fn ring_index(&mut self, window: u8, position: Known, facts: &mut Facts) -> Known {
        let site = self.fixed_window(window);
        assert!(site.shape.marked > 0, "a machine lent a ring that may be empty");
        let length = self.number(site, WRITABLE);
        let mask = self.builder.ins().iadd_imm_s(length, -1);
        let position = self.integer(position);
        let index = Known::opaque(self.builder.ins().band(position, mask));
        facts.learn_marked(window, index);
        index
    }

    pub fn load(&mut self, site: Site, index: Known, facts: &mut Facts) -> Known {
        if !is_marked(site, index, facts) {
            let is_within = self.is_below(index, site, HIGH_MARK);
            self.require(is_within);
            site.number.into_iter().for_each(|window| facts.learn_marked(window, index));
        }
        self.read_cell(site, index)
    }

    pub fn load_or_zero(&mut self, site: Site, index: Known, facts: &Facts) -> Known {
        if is_marked(site, index, facts) || facts.is_below(index, site.shape.readable) {
            return self.read_cell(site, index);
        }
        let [held, beyond] = [(); 2].map(|()| self.builder.create_block());
        let done = self.block_with([self.word]);
        let is_readable = self.is_below(index, site, READABLE);
        self.builder.ins().brif(is_readable, held, &[], beyond, &[]);

        self.switch_to_cold(beyond);
        let is_zero = self.is_below(index, site, ZEROS_END);
        self.require(is_zero);
        let zero = self.constant(0).value;
        self.builder.ins().jump(done, &[zero.into()]);

        self.builder.switch_to_block(held);
        let value = self.read_cell(site, index).value;
        self.builder.ins().jump(done, &[value.into()]);
        self.builder.switch_to_block(done);
        Known::opaque(self.builder.block_params(done)[0])
    }

    pub fn store(&mut self, site: Site, index: Known, value: Known, facts: &mut Facts) {
        self.raise_high_mark(site, index, facts);
        let kind = cell_type(site.shape.kind);
        let value = match site.shape.kind {
            CellKind::Flag => {
                let value = self.integer(value);
                self.builder.ins().icmp_imm_u(IntCC::NotEqual, value, 0)
            }
            // A float goes in as it is.
            _ => self.resized(value.value, kind),
        };
        let (address, offset) = self.cell(site, index);
        self.builder.ins().store(self.cells, value, address, offset);
    }

    pub fn raise_high_mark(&mut self, site: Site, index: Known, facts: &mut Facts) {
        if !is_marked(site, index, facts) {
            let is_within = self.is_below(index, site, HIGH_MARK);
            self.move_mark_unless(is_within, site, index, HIGH_MARK);
            site.number.into_iter().for_each(|window| facts.learn_marked(window, index));
        }
    }

    pub fn lower_low_mark(&mut self, site: Site, index: Known, facts: &Facts) {
        if site.number.is_some_and(|window| facts.is_above_low_mark(window, index)) {
            return;
        }
        let mark = self.number(site, LOW_MARK);
        let value = self.integer(index);
        let is_within = self.builder.ins().icmp(IntCC::SignedGreaterThanOrEqual, value, mark);
        self.move_mark_unless(is_within, site, index, LOW_MARK);
    }

    /// Moves a mark so that it takes in an index, which must be writable.
    fn move_mark_unless(&mut self, is_within: clif::Value, site: Site, index: Known, mark: usize) {
        let [done, beyond] = [(); 2].map(|()| self.builder.create_block());
        self.builder.ins().brif(is_within, done, &[], beyond, &[]);

        self.switch_to_cold(beyond);
        let is_writable = self.is_below(index, site, WRITABLE);
        self.require(is_writable);
        let index = self.integer(index);
        let index = self.resized(index, I32);
        let moved = self.builder.ins().iadd_imm_u(index, i64::from(mark == HIGH_MARK));
        let flags = self.flags(site, mark);
        self.builder.ins().store(flags, moved, site.base, (site.offset + mark) as i32);
        self.builder.ins().jump(done, &[]);
        self.builder.switch_to_block(done);
    }

    fn is_below(&mut self, index: Known, site: Site, bound: usize) -> clif::Value {
        let bound = self.number(site, bound);
        let index = self.integer(index);
        self.builder.ins().icmp(IntCC::UnsignedLessThan, index, bound)
    }

    /// One of a window's numbers, as a word of the machine.
    fn number(&mut self, site: Site, offset: usize) -> clif::Value {
        let flags = self.flags(site, offset);
        let number = self.builder.ins().load(I32, flags, site.base, (site.offset + offset) as i32);
        self.resized(number, self.word)
    }

    fn flags(&self, site: Site, offset: usize) -> MemFlagsData {
        match offset {
            LOW_MARK => self.low_marks,
            HIGH_MARK => self.high_marks,
            _ => unchanging(site),
        }
    }

    fn read_cell(&mut self, site: Site, index: Known) -> Known {
        let (address, offset) = self.cell(site, index);
        let value = self.builder.ins().load(cell_type(site.shape.kind), self.cells, address, offset);
        Known::opaque(self.resized(value, self.word))
    }

    /// The address of a cell whose index has been checked, as a value and an offset.
    fn cell(&mut self, site: Site, index: Known) -> (clif::Value, i32) {
        let cells = self.builder.ins().load(I64, unchanging(site), site.base, (site.offset + CELLS) as i32);
        let size = cell_type(site.shape.kind).bytes();
        let in_bytes = |count: u64| i32::try_from((count as i64).checked_mul(size.into())?).ok();
        match (index.constant.and_then(in_bytes), in_bytes(index.sum.offset)) {
            (Some(offset), _) => (cells, offset),
            // Only at the width of an address does a sum wrap as the address does.
            (None, Some(offset)) if self.word == I64 => (self.indexed(cells, index.sum.base, size), offset),
            _ => {
                let index = self.integer(index);
                (self.indexed(cells, index, size), 0)
            }
        }
    }

    fn indexed(&mut self, base: clif::Value, index: clif::Value, size: u32) -> clif::Value {
        let index = self.resized(index, I64);
        let offset = self.builder.ins().imul_imm_u(index, i64::from(size));
        self.builder.ins().iadd(base, offset)
    }
}

fn is_marked(site: Site, index: Known, facts: &Facts) -> bool {
    facts.is_below(index, site.shape.marked) || site.number.is_some_and(|window| facts.is_marked(window, index))
}

/// How to load what stays the same while code runs. From a fixed window, that may be done at any time.
fn unchanging(site: Site) -> MemFlagsData {
    let flags = MemFlagsData::trusted();
    if site.number.is_some() { flags.with_readonly().with_can_move() } else { flags }
}

fn cell_type(kind: CellKind) -> Type {
    match kind {
        CellKind::Bits32 => I32,
        CellKind::Bits64 => I64,
        CellKind::Byte | CellKind::Flag => I8,
    }
}
