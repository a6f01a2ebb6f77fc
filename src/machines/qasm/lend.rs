//! Lends qASM's state to native code, and takes it back.
//!
//! Each structure that the program names gets a window on its cells. Its marks track growth, and it may
//! grow by an equal share of the memory that is left, so native code can never pass a limit.

use std::sync::Arc;

use rand_xoshiro::rand_core::Rng;

use super::cpu::Cpu;
use super::data::Data;
use super::loans::{CALLS, Enabled, LAST_STAT, Loan};
use super::lower::Lowerer;
use super::op::{REGISTER_NAMES, STATUS_REGISTERS, implicit};
use super::storage::{Pool, Queue, Stack, Tape};
use super::structure::{Kind, Structure, Structures};
use crate::native::{Accelerated, CodeCache, Fit, Frame, Lowered, Returned, Scope, Slot, Tier, Unit, Window};

impl Accelerated for Cpu {
    type Terms = Enabled;

    fn cache(&self) -> &Arc<CodeCache<Enabled>> {
        &self.code.native
    }

    fn tier(&mut self) -> &mut Tier {
        &mut self.tier
    }

    fn addresses(&self) -> u32 {
        self.code.ops.len() as u32
    }

    fn lowerer(&self) -> impl FnOnce(Scope) -> (Lowered, Enabled) + Send + 'static {
        let code = Arc::clone(&self.code);
        let enabled = enabled(&self.data.structures);
        move |scope| (Lowerer { ops: &code.ops, loans: &code.loans, enabled }.lower(&scope), enabled)
    }

    fn run_unit(&mut self, unit: &Unit, terms: &Enabled, fuel: &mut u64) -> Fit {
        if *terms != enabled(&self.data.structures) {
            return Fit::Refused;
        }
        let loans = &self.code.loans;
        let Data { registers, structures, calls, random, .. } = &mut self.data;
        let Structures { stacks, queues, tapes, pools, allowance, .. } = structures;
        let share = allowance.left() / (loans.count as u64 + 1);
        let mut generator = || random.next_u32();
        let mut frame = Frame::new();
        frame.slots()[..REGISTER_NAMES.len()].copy_from_slice(&registers[..REGISTER_NAMES.len()]);
        frame.generator = Some(&mut generator);
        loans
            .each(Kind::Stack, stacks)
            .chain([(&mut *calls, CALLS)])
            .for_each(|(it, loan)| it.lend(&mut frame, loan, share));
        loans.each(Kind::Queue, queues).for_each(|(it, loan)| it.lend(&mut frame, loan, share));
        loans.each(Kind::Tape, tapes).for_each(|(it, loan)| it.lend(&mut frame, loan, share));
        loans.each(Kind::Pool, pools).for_each(|(it, loan)| it.lend(&mut frame, loan, share));

        let departure = unit.run(&mut frame, self.address, fuel);

        self.address = departure.address as usize;
        let returned = &frame.finish();
        registers[..REGISTER_NAMES.len()].copy_from_slice(&returned.slots()[..REGISTER_NAMES.len()]);
        let mut claim = |cells: u32| allowance.used += u64::from(cells);
        loans
            .each(Kind::Stack, stacks)
            .chain([(calls, CALLS)])
            .for_each(|(it, loan)| claim(it.take_back(returned, loan)));
        loans.each(Kind::Queue, queues).for_each(|(it, loan)| claim(it.take_back(returned, loan)));
        loans.each(Kind::Tape, tapes).for_each(|(it, loan)| claim(it.take_back(returned, loan, share)));
        loans
            .each(Kind::Pool, pools)
            .for_each(|(it, loan)| claim(it.memory.extend_to(returned.marks(loan.number).end)));

        let [region, cursor, low, high] = std::array::from_fn(|offset| slot(returned, LAST_STAT + offset as Slot));
        if let Some(structure) = (region as usize).checked_sub(1).and_then(Structure::from_region) {
            let mut status = structures.status(structure);
            match (structure.kind, loans.get(structure, *terms)) {
                (Kind::Stack | Kind::Queue, _) => status.size = cursor,
                (Kind::Tape, Some(loan)) => {
                    // The tape's present head gives both its position and its index in the window.
                    let origin = slot(returned, loan.cursor).wrapping_sub(status.positions[0]);
                    status.size = high - low;
                    status.positions = [cursor, low, high - 1].map(|index| index.wrapping_sub(origin));
                }
                _ => {}
            }
            let values = STATUS_REGISTERS.into_iter().map(implicit).zip(status.values());
            values
                .filter(|(register, _)| loans.derived >> register & 1 == 1)
                .for_each(|(register, value)| registers[usize::from(register)] = value);
        }
        Fit::Good(departure)
    }
}

fn enabled(structures: &Structures) -> Enabled {
    [structures.stacks.len(), structures.queues.len(), structures.tapes.len(), structures.pools.len()]
}

fn slot(returned: &Returned, slot: Slot) -> u32 {
    returned.slots()[usize::from(slot)]
}

fn install<'a>(frame: &mut Frame<'a>, loan: Loan, mut window: Window<'a>, capacity: u32, extra: u32) {
    window.parameters = [capacity, extra];
    frame.windows[usize::from(loan.number)] = window;
}

/// The size that a structure may reach.
fn ceiling(peak: u32, share: u64, capacity: u32) -> u32 {
    share.saturating_add(peak.into()).min(capacity.into()) as u32
}

// Each `take_back` gives the number of cells by which the structure grew.

impl Stack {
    fn lend<'a>(&'a mut self, frame: &mut Frame<'a>, loan: Loan, share: u64) {
        frame.slots()[usize::from(loan.cursor)] = self.len;
        let window = Window::new(&mut self.cells, ceiling(self.peak, share, self.capacity).into(), 0..self.peak);
        install(frame, loan, window, self.capacity, 0);
    }

    fn take_back(&mut self, returned: &Returned, loan: Loan) -> u32 {
        let growth = returned.marks(loan.number).end.saturating_sub(self.peak);
        self.len = slot(returned, loan.cursor);
        self.peak += growth;
        growth
    }
}

impl Queue {
    fn lend<'a>(&'a mut self, frame: &mut Frame<'a>, loan: Loan, share: u64) {
        let state = [self.ring.len() as u32, self.ring.front as u32, self.peak];
        frame.slots()[usize::from(loan.cursor)..][..state.len()].copy_from_slice(&state);
        if self.ring.cells.is_empty() {
            // If this fails, the window has the wrong shape, and the code does not run.
            drop(self.ring.reserve());
        }
        let cells = self.ring.cells.len().min(Window::MAX_CELLS) as u32;
        let longest = ceiling(self.peak, share, self.capacity).min(cells);
        install(frame, loan, Window::whole(&mut self.ring.cells), self.capacity, longest);
    }

    fn take_back(&mut self, returned: &Returned, loan: Loan) -> u32 {
        self.ring.front += u64::from(slot(returned, loan.front()).wrapping_sub(self.ring.front as u32));
        self.ring.back = self.ring.front + u64::from(slot(returned, loan.cursor));
        slot(returned, loan.peak()) - std::mem::replace(&mut self.peak, slot(returned, loan.peak()))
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
        frame.slots()[usize::from(loan.cursor)] = head;
        install(frame, loan, Window::new(&mut self.cells[range], u64::MAX, low..high), self.capacity, origin);
    }

    fn take_back(&mut self, returned: &Returned, loan: Loan, share: u64) -> u32 {
        let Some(range) = self.loan_range(share) else { return 0 };
        let before = self.len();
        let marks = returned.marks(loan.number);
        [self.head, self.leftmost, self.rightmost] =
            [slot(returned, loan.cursor), marks.start, marks.end - 1].map(|it| it as usize + range.start);
        self.len() - before
    }
}

impl Pool {
    fn lend<'a>(&'a mut self, frame: &mut Frame<'a>, loan: Loan, share: u64) {
        let window = Window::on_memory(&mut self.memory, self.capacity, (!self.read_only).then_some(share));
        install(frame, loan, window, self.capacity, (!self.read_only).into());
    }
}
