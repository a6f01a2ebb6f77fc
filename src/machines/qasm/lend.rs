//! Lends qASM's state to native code, and takes it back.
//!
//! Each structure that the program names gets a window on its cells. Its marks track growth, and it may
//! grow by an equal share of the memory that is left, so native code can never pass a limit.

use std::collections::BTreeMap;
use std::sync::Arc;

use rand_xoshiro::rand_core::Rng;

use super::cpu::{Cpu, Data};
use super::isa::{Opcode, Operand};
use super::lower::Lowerer;
use super::op::{Op, REGISTER_NAMES, STATUS_REGISTERS, implicit};
use super::storage::{Pool, Queue, Stack, Tape};
use super::structure::{INSTANCES, Kind, Structure, Structures};
use crate::native::{
    Accelerated, CodeCache, Field, Frame, Lower, Marks, SLOTS, Slot, SlotSet, Tier, Unit, WINDOWS, Window, WindowRef,
};

/// A window's parameters. The first is 0 for a disabled structure, whose window is empty.
pub(super) const IS_ENABLED: Field = Field::Parameter(0);
pub(super) const CAPACITY: Field = Field::Parameter(1);
/// A queue's greatest length for now, a tape's origin, or whether a pool is writable.
pub(super) const EXTRA: Field = Field::Parameter(2);

/// Where a structure is in the frame.
#[derive(Clone, Copy)]
pub(super) struct Loan {
    number: u8,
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

/// Four slots for the last `stat`: one more than its structure's region, its size, and a tape's head and left end.
pub(super) const LAST_STAT: Slot = CALLS.cursor + 1;

/// The structures that a program names, as far as the frame has room for them.
pub(super) struct Loans {
    pub structures: BTreeMap<Structure, Loan>,
    /// The registers that only `stat` writes. Storing all nine each time would be most of a loop's work, so
    /// native code keeps a `LAST_STAT` instead.
    pub derived: SlotSet,
}

impl Loans {
    pub fn new(ops: &[Op]) -> Self {
        let mut loans = BTreeMap::new();
        let mut next = Loan { number: CALLS.number + 1, cursor: LAST_STAT + 4 };
        let mut add = |structure: Structure| {
            let slots = if structure.kind == Kind::Queue { 3 } else { 1 };
            if structure.kind == Kind::Pool {
                loans.insert(structure, Loan { number: structure.instance, cursor: 0 });
            } else if !loans.contains_key(&structure)
                && usize::from(next.number) < WINDOWS
                && usize::from(next.cursor + slots) <= SLOTS
            {
                loans.insert(structure, next);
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
        Self { structures: loans, derived: results.fold(status, |set, op| set & !bit(op.fields[0])) }
    }

    /// Pairs the enabled structures of one kind with their loans.
    fn each<'a, T>(&self, kind: Kind, bank: &'a mut [T]) -> impl Iterator<Item = (&'a mut T, Loan)> {
        bank.iter_mut()
            .zip(0..)
            .filter_map(move |(it, instance)| Some((it, *self.structures.get(&kind.instance(instance))?)))
    }
}

impl Accelerated for Cpu {
    fn cache(&self) -> &Arc<CodeCache> {
        &self.code.native
    }

    fn tier(&mut self) -> &mut Tier {
        &mut self.tier
    }

    fn program(&self) -> impl Lower {
        Lowerer::new(&self.code)
    }

    fn run_unit(&mut self, unit: &Unit, fuel: &mut u64) {
        let loans = &self.code.loans;
        let Data { registers, structures, calls, random, .. } = &mut self.data;
        let Structures { stacks, queues, tapes, pools, allowance, .. } = structures;
        let share = allowance.left() / (loans.structures.len() as u64 + 1);
        let mut generator = || random.next_u32();
        let mut frame = Frame::new(&registers[..REGISTER_NAMES.len()]);
        frame.generator = Some(&mut generator);
        loans
            .each(Kind::Stack, stacks)
            .chain([(&mut *calls, CALLS)])
            .for_each(|(it, loan)| it.lend(&mut frame, loan, share));
        loans.each(Kind::Queue, queues).for_each(|(it, loan)| it.lend(&mut frame, loan, share));
        loans.each(Kind::Tape, tapes).for_each(|(it, loan)| it.lend(&mut frame, loan, share));
        loans.each(Kind::Pool, pools).for_each(|(it, loan)| it.lend(&mut frame, loan, share));

        self.address = unit.run(&mut frame, self.address, fuel);

        let (slots, marks) = frame.finish();
        let returned = Returned { slots: &slots, marks: &marks };
        registers[..REGISTER_NAMES.len()].copy_from_slice(&slots[..REGISTER_NAMES.len()]);
        let mut claim = |cells: u32| allowance.used += u64::from(cells);
        loans
            .each(Kind::Stack, stacks)
            .chain([(calls, CALLS)])
            .for_each(|(it, loan)| claim(it.take_back(returned, loan)));
        loans.each(Kind::Queue, queues).for_each(|(it, loan)| claim(it.take_back(returned, loan)));
        loans.each(Kind::Tape, tapes).for_each(|(it, loan)| claim(it.take_back(returned, loan, share)));
        loans.each(Kind::Pool, pools).for_each(|(it, loan)| claim(it.memory.extend_to(returned.marks(loan).end)));

        let [region, size, head, left] = std::array::from_fn(|offset| returned.slot(LAST_STAT + offset as Slot));
        if let Some(structure) = (region as usize).checked_sub(1).and_then(Structure::from_region) {
            let mut status = structures.status(structure);
            status.size = size;
            if structure.kind == Kind::Tape {
                status.positions = [head, left, left.wrapping_add(size - 1)];
            }
            let values = STATUS_REGISTERS.into_iter().map(implicit).zip(status.values());
            values
                .filter(|(register, _)| loans.derived >> register & 1 == 1)
                .for_each(|(register, value)| registers[usize::from(register)] = value);
        }
    }
}

#[derive(Clone, Copy)]
struct Returned<'a> {
    slots: &'a [u32],
    marks: &'a [Marks],
}

impl Returned<'_> {
    fn slot(self, slot: Slot) -> u32 {
        self.slots[usize::from(slot)]
    }

    fn marks(self, loan: Loan) -> Marks {
        self.marks[usize::from(loan.number)].clone()
    }
}

fn install<'a>(frame: &mut Frame<'a>, loan: Loan, mut window: Window<'a>, capacity: u32, extra: u32) {
    window.parameters = [1, capacity, extra];
    frame.windows[usize::from(loan.number)] = window;
}

/// The size that a structure may reach.
fn ceiling(peak: u32, share: u64, capacity: u32) -> u32 {
    share.saturating_add(peak.into()).min(capacity.into()) as u32
}

// Each `take_back` gives the number of cells by which the structure grew.

impl Stack {
    fn lend<'a>(&'a mut self, frame: &mut Frame<'a>, loan: Loan, share: u64) {
        frame.slots[usize::from(loan.cursor)] = self.len;
        let window = Window::new(&mut self.cells, ceiling(self.peak, share, self.capacity).into(), 0..self.peak);
        install(frame, loan, window, self.capacity, 0);
    }

    fn take_back(&mut self, returned: Returned<'_>, loan: Loan) -> u32 {
        let growth = returned.marks(loan).end.saturating_sub(self.peak);
        (self.len, self.peak) = (returned.slot(loan.cursor), self.peak + growth);
        growth
    }
}

impl Queue {
    fn lend<'a>(&'a mut self, frame: &mut Frame<'a>, loan: Loan, share: u64) {
        let state = [self.ring.len() as u32, self.ring.front as u32, self.peak];
        frame.slots[usize::from(loan.cursor)..][..state.len()].copy_from_slice(&state);
        // The high mark is the length of the ring, and so gives its mask.
        let cells = self.ring.cells.len().min(Window::MAX_CELLS) as u32;
        let longest = ceiling(self.peak, share, self.capacity).min(cells);
        install(frame, loan, Window::new(&mut self.ring.cells, cells.into(), 0..cells), self.capacity, longest);
    }

    fn take_back(&mut self, returned: Returned<'_>, loan: Loan) -> u32 {
        self.ring.front += u64::from(returned.slot(loan.front()).wrapping_sub(self.ring.front as u32));
        self.ring.back = self.ring.front + u64::from(returned.slot(loan.cursor));
        returned.slot(loan.peak()) - std::mem::replace(&mut self.peak, returned.slot(loan.peak()))
    }
}

impl Tape {
    /// The cells that native code may use: half of the allowed growth at each end.
    fn loan_range(&self, share: u64) -> Option<std::ops::Range<usize>> {
        let growth = (ceiling(self.len(), share, self.capacity) - self.len()) as usize / 2;
        let range = self.leftmost.saturating_sub(growth)..self.cells.len().min(self.rightmost + 1 + growth);
        (range.len() <= Window::MAX_CELLS).then_some(range)
    }

    fn lend<'a>(&'a mut self, frame: &mut Frame<'a>, loan: Loan, share: u64) {
        let Some(range) = self.loan_range(share) else { return };
        let [head, origin, low, high] =
            [self.head, self.origin, self.leftmost, self.rightmost + 1].map(|it| (it - range.start) as u32);
        frame.slots[usize::from(loan.cursor)] = head;
        install(frame, loan, Window::new(&mut self.cells[range], u64::MAX, low..high), self.capacity, origin);
    }

    fn take_back(&mut self, returned: Returned<'_>, loan: Loan, share: u64) -> u32 {
        let Some(range) = self.loan_range(share) else { return 0 };
        let (before, marks) = (self.len(), returned.marks(loan));
        [self.head, self.leftmost, self.rightmost] =
            [returned.slot(loan.cursor), marks.start, marks.end - 1].map(|it| it as usize + range.start);
        self.len() - before
    }
}

impl Pool {
    fn lend<'a>(&'a mut self, frame: &mut Frame<'a>, loan: Loan, share: u64) {
        let window = Window::on_memory(&mut self.memory, self.capacity, (!self.read_only).then_some(share));
        install(frame, loan, window, self.capacity, (!self.read_only).into());
    }
}
