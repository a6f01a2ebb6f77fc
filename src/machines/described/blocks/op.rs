//! The small operations that blocks are made of, and the functions that run them.
//!
//! As in `machine/dispatch.rs`, choosing an operation costs more than doing it. So each common sequence has a function
//! of its own, which ends by calling the next one's, and the optimiser turns that call into a jump.

use super::graph::Interval;
use crate::machines::described::model::Operator;

/// A register, a cell, or one of the constants and intermediate results that follow them.
pub type Slot = u32;

#[derive(Clone, Copy)]
pub struct Op {
    pub kind: Kind,
    pub to: Slot,
    pub left: Slot,
    pub right: Slot,
    /// For a jump, the position of an operation. For `Leave`, that of a way out. For `Select`, the slot that is tested.
    pub target: u32,
    /// What a test asks about, or a wrap keeps to. For a load or a store, its start is added to the address.
    pub interval: Interval,
    pub operator: Operator,
    run: Handler,
}

/// Those before `Other` are common, and any two of them in a row run as one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Copy,
    Add,
    Subtract,
    Multiply,
    /// A sum or a difference, wrapped into a count of values that is a power of two.
    AddMasked,
    SubtractMasked,
    /// The same for any other count, which the result misses by less than one round.
    AddWrapped,
    SubtractWrapped,
    /// `left` if the tested slot is within the interval, and otherwise `right`.
    Select,
    /// From the address in `left`.
    Load,
    /// `right`, to the address in `left`.
    Store,
    StoreAndMarkUsed,
    JumpIfWithin,
    Leave,
    Other,
    Remainder,
    MarkUsed,
    IsWatched,
    JumpIfWatched,
}

/// What the operations need beside the slots.
pub struct Context<'a> {
    pub ops: &'a [Op],
    pub used: &'a mut [bool],
    pub is_watched: &'a [bool],
}

/// Runs the first of some operations and those after it, and gives the way out that they come to.
type Handler = fn(&mut Context<'_>, &mut [i64], &[Op]) -> u32;

const KINDS: [Kind; 19] = {
    use Kind::*;
    [
        Copy,
        Add,
        Subtract,
        Multiply,
        AddMasked,
        SubtractMasked,
        AddWrapped,
        SubtractWrapped,
        Select,
        Load,
        Store,
        StoreAndMarkUsed,
        JumpIfWithin,
        Leave,
        Other,
        Remainder,
        MarkUsed,
        IsWatched,
        JumpIfWatched,
    ]
};
/// Pads a sequence of fewer than four kinds.
const NONE: usize = KINDS.len();

impl Op {
    pub fn new(kind: Kind, to: Slot, left: Slot, right: Slot) -> Self {
        Self {
            kind,
            to,
            left,
            right,
            target: 0,
            interval: Interval::new(0, 0),
            operator: Operator::Add,
            run: SINGLES[kind as usize],
        }
    }

    pub fn with(self, interval: Interval) -> Self {
        Self { interval, ..self }
    }

    pub fn aimed_at(self, target: u32) -> Self {
        Self { target, ..self }
    }

    /// Gives each operation the function for the longest sequence that starts with it.
    pub fn fuse(ops: &mut [Self]) {
        for position in 0..ops.len() {
            let long = long_handler(&ops[position..]);
            // A pair must not take the first operation of a longer sequence.
            let next_is_long = long_handler(&ops[position + 1..]).is_some();
            let second = ops.get(position + 1).filter(|_| !next_is_long);
            let pair = || PAIRS.get(ops[position].kind as usize)?.get(second?.kind as usize);
            ops[position].run = *long.or_else(pair).unwrap_or(&ops[position].run);
        }
    }
}

/// The handler of the long sequence that the operations start with.
fn long_handler(ops: &[Op]) -> Option<&'static Handler> {
    let starts_with = |kinds: &[Kind]| ops.iter().map(|op| op.kind).take(kinds.len()).eq(kinds.iter().copied());
    LONG.iter().find(|(kinds, _)| starts_with(kinds)).map(|(_, handler)| handler)
}

#[inline(always)]
pub fn run_from(context: &mut Context<'_>, slots: &mut [i64], position: u32) -> u32 {
    let ops = &context.ops[position as usize..];
    (ops[0].run)(context, slots, ops)
}

fn handler<const A: usize, const B: usize, const C: usize, const D: usize>(
    context: &mut Context<'_>,
    slots: &mut [i64],
    ops: &[Op],
) -> u32 {
    let length = const { 1 + (B != NONE) as usize + (C != NONE) as usize + (D != NONE) as usize };
    // The code ends with a spare operation, so this is the only check that the sequence needs.
    assert!(ops.len() > length);
    macro_rules! perform {
        ($($kind:ident $position:literal)*) => {$(
            if $kind != NONE {
                let op = &ops[$position];
                let kind = const { KINDS[$kind % NONE] };
                if kind == Kind::Leave {
                    return op.target;
                }
                if perform(kind, op, context, slots) {
                    return run_from(context, slots, op.target);
                }
            }
        )*};
    }
    perform!(A 0 B 1 C 2 D 3);
    (ops[length].run)(context, slots, &ops[length..])
}

/// Gives whether to jump.
#[cfg_attr(optimized, inline(always))]
fn perform(kind: Kind, op: &Op, context: &mut Context<'_>, slots: &mut [i64]) -> bool {
    let left = slots[op.left as usize];
    let right = |slots: &[i64]| slots[op.right as usize];
    let cell = left.wrapping_add(op.interval.first) as usize;
    slots[op.to as usize] = match kind {
        Kind::Copy => left,
        Kind::Add => left.wrapping_add(right(slots)),
        Kind::Subtract => left.wrapping_sub(right(slots)),
        Kind::Multiply => left.wrapping_mul(right(slots)),
        Kind::AddMasked => masked(left.wrapping_add(right(slots)), op.interval),
        Kind::SubtractMasked => masked(left.wrapping_sub(right(slots)), op.interval),
        Kind::AddWrapped => wrapped(left.wrapping_add(right(slots)), op.interval),
        Kind::SubtractWrapped => wrapped(left.wrapping_sub(right(slots)), op.interval),
        Kind::Select => {
            std::hint::select_unpredictable(op.interval.contains(slots[op.target as usize]), left, right(slots))
        }
        Kind::Load => slots[cell],
        Kind::Other => op.operator.apply(left, right(slots)),
        // A division is slow, and most values that must keep their low digits have no others.
        Kind::Remainder if left.unsigned_abs() < right(slots).unsigned_abs() => left,
        Kind::Remainder => Operator::Remainder.apply(left, right(slots)),
        Kind::IsWatched => context.is_watched[left as usize].into(),
        Kind::Store | Kind::StoreAndMarkUsed => {
            slots[cell] = right(slots);
            if kind == Kind::StoreAndMarkUsed {
                context.used[cell] = true;
            }
            return false;
        }
        Kind::MarkUsed => {
            context.used[op.left as usize] = true;
            return false;
        }
        Kind::JumpIfWithin => return op.interval.contains(left),
        Kind::JumpIfWatched => return context.is_watched[left as usize],
        Kind::Leave => return false,
    };
    false
}

#[inline(always)]
fn masked(value: i64, word: Interval) -> i64 {
    (value.wrapping_sub(word.first) & word.span as i64).wrapping_add(word.first)
}

#[inline(always)]
fn wrapped(value: i64, word: Interval) -> i64 {
    let count = word.span as i64 + 1;
    let change = std::hint::select_unpredictable(value < word.first, count, -count);
    std::hint::select_unpredictable(word.contains(value), value, value.wrapping_add(change))
}

macro_rules! handlers {
    (singles $($kind:literal)*) => { [$(handler::<$kind, NONE, NONE, NONE>),*] };
    (pairs $($first:literal)*) => { [$(handlers!(after $first: 0 1 2 3 4 5 6 7 8 9 10 11 12 13)),*] };
    (after $first:literal: $($second:literal)*) => { [$(handler::<$first, $second, NONE, NONE>),*] };
    (long $([$($kind:ident)*] $($padding:ident)?,)*) => {
        [$((&[$(Kind::$kind),*], handler::<$({ Kind::$kind as usize }),* $(, $padding)?>)),*]
    };
}

static SINGLES: [Handler; KINDS.len()] = handlers!(singles 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18);
static PAIRS: [[Handler; Kind::Other as usize]; Kind::Leave as usize] = handlers!(pairs 0 1 2 3 4 5 6 7 8 9 10 11 12);

/// A checked load or store at a computed address, a checked sum that is stored, and flags that are set on the way out.
static LONG: [(&[Kind], Handler); 11] = handlers!(long
    [AddMasked JumpIfWithin JumpIfWatched StoreAndMarkUsed],
    [AddMasked JumpIfWithin Load] NONE,
    [AddMasked JumpIfWatched StoreAndMarkUsed] NONE,
    [AddMasked Load Subtract JumpIfWithin],
    [Add AddMasked Store] NONE,
    [Add JumpIfWithin Copy] NONE,
    [Subtract JumpIfWithin Copy] NONE,
    [Other Multiply JumpIfWithin] NONE,
    [Select Select Leave] NONE,
    [Select Select Add Leave],
    [AddMasked Select Select Leave],
);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_kinds_are_listed_in_their_order() {
        assert!(KINDS.iter().enumerate().all(|(position, &kind)| kind as usize == position));
    }
}
