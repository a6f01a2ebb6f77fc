//! Where qASM's structures are in the frame that native code works on.

use super::isa::{Opcode, Operand};
use super::op::{Op, REGISTER_NAMES, STATUS_REGISTERS, implicit};
use super::structure::{INSTANCES, Kind, Structure};
use crate::native::{Field, SLOTS, Shape, Slot, SlotSet, WINDOWS, WindowRef};

/// A window's parameters.
pub(super) const CAPACITY: Field = Field::Parameter(0);
/// A queue's greatest length for now, a tape's origin, or whether a pool is writable.
pub(super) const EXTRA: Field = Field::Parameter(1);

/// How many structures of each kind are enabled. Code is made for one such count.
pub(super) type Enabled = [usize; Kind::ALL.len()];

/// Where a structure is in the frame.
#[derive(Clone, Copy)]
pub(super) struct Loan {
    pub number: u8,
    /// A stack's or a queue's length, or a tape's head.
    pub cursor: Slot,
}

impl Loan {
    pub fn window(self) -> WindowRef {
        WindowRef::Fixed(self.number)
    }

    /// The low bits of the index of a queue's front.
    pub fn front(self) -> Slot {
        self.cursor + 1
    }

    /// A queue's greatest length so far.
    pub fn peak(self) -> Slot {
        self.cursor + 2
    }
}

/// The call stack's window follows those of the pools, which have their own numbers.
pub(super) const CALLS: Loan = Loan { number: INSTANCES, cursor: REGISTER_NAMES.len() as Slot };

/// The slots for the last `stat`: one more than its structure's region, its cursor, and a tape's two marks.
pub(super) const LAST_STAT: Slot = CALLS.cursor + 1;
pub(super) const LAST_STAT_SLOTS: Slot = 4;

/// The structures that a program names, as far as the frame has room for them.
pub(super) struct Loans {
    /// By region.
    structures: [Option<Loan>; Structure::REGIONS],
    pub count: usize,
    /// The registers that only `stat` writes. Storing all nine each time would be most of a loop's work, so
    /// native code keeps a `LAST_STAT` instead.
    pub derived: SlotSet,
}

impl Loans {
    pub fn new(ops: &[Op]) -> Self {
        let mut structures = [None; _];
        let mut next = Loan { number: CALLS.number + 1, cursor: LAST_STAT + LAST_STAT_SLOTS };
        let mut add = |structure: Structure| {
            let loan = &mut structures[structure.region()];
            let slots = if structure.kind == Kind::Queue { 3 } else { 1 };
            let has_room = usize::from(next.number) < WINDOWS && usize::from(next.cursor + slots) <= SLOTS;
            if structure.kind == Kind::Pool {
                *loan = Some(Loan { number: structure.instance, cursor: 0 });
            } else if loan.is_none() && has_room {
                *loan = Some(next);
                next = Loan { number: next.number + 1, cursor: next.cursor + slots };
            }
        };
        for op in ops.iter().filter(|op| (Opcode::Load as u8..=Opcode::IndStat as u8).contains(&(op.code as u8))) {
            match op.code.operands().iter().position(|operand| !matches!(operand, Operand::Dst | Operand::Src)) {
                Some(field) => add(op.structure(field)),
                None => (0..INSTANCES).for_each(|pool| add(Kind::Pool.instance(pool))),
            }
        }
        let bit = |register: u8| 1 << register;
        let results = ops
            .iter()
            .filter(|op| (op.code as usize) < Opcode::ALL.len() && op.code.operands().first() == Some(&Operand::Dst));
        let status = STATUS_REGISTERS.into_iter().map(implicit).fold(0, |set: SlotSet, register| set | bit(register));
        let derived = results.fold(status, |set, op| set & !bit(op.fields[0]));
        Self { structures, count: structures.iter().flatten().count(), derived }
    }

    pub fn get(&self, structure: Structure, enabled: Enabled) -> Option<Loan> {
        self.structures[structure.region()]
            .filter(|_| usize::from(structure.instance) < enabled[structure.kind as usize])
    }

    /// Pairs the enabled structures of one kind with their loans.
    pub fn each<'a, T>(&self, kind: Kind, bank: &'a mut [T]) -> impl Iterator<Item = (&'a mut T, Loan)> {
        let loans = &self.structures[kind.instance(0).region()..];
        bank.iter_mut().zip(loans).filter_map(|(structure, &loan)| Some((structure, loan?)))
    }

    /// The window of a queue or a tape always has a cell.
    pub fn shapes(&self, enabled: Enabled) -> Vec<Shape> {
        let mut shapes = vec![Shape::default(); WINDOWS];
        for kind in [Kind::Queue, Kind::Tape] {
            for loan in (0..INSTANCES).filter_map(|instance| self.get(kind.instance(instance), enabled)) {
                shapes[usize::from(loan.number)].marked = 1;
            }
        }
        shapes
    }
}
