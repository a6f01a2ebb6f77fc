//! The blocks of one run, and the loop that goes from one to the next.

use std::collections::HashMap;

use super::build::{MAX_STEPS, Taken};
use super::op::{Context, Op, Slot, run_from};
use crate::machine::{Event, Observer};
use crate::machines::described::effect::Store;
use crate::machines::described::model::Flow;

#[derive(Clone, Copy)]
pub struct WayOut {
    /// Its first item in [`Code::moves`] and in [`Code::steps`], and how many it has.
    pub first_move: u32,
    pub first_step: u32,
    pub moves: u16,
    pub steps: u8,
    pub next: Slot,
    pub destination: Destination,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Destination {
    Walker,
    Computed,
    /// A fixed address, whose block has not been looked up yet.
    Fixed,
    Op(u32),
}

/// What is known of an address of the code.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Entry {
    /// How often the walker has been here.
    Visits(u8),
    Block(u32),
    /// It has a block from an earlier run, which waits for cells to come into use. The walker has been here this often.
    Waiting(u8),
    /// Only the walker takes the step here.
    Unusual,
}

#[derive(Default)]
pub struct Code {
    pub ops: Vec<Op>,
    pub ways_out: Vec<WayOut>,
    /// Pairs of a register and the slot that it takes its value from.
    pub moves: Vec<(Slot, Slot)>,
    pub steps: Vec<Taken>,
    pub constants: HashMap<i64, Slot>,
    /// The slots for intermediate results, which all blocks share.
    pub temporaries: Vec<Slot>,
    /// By address, up to the last that has been visited.
    pub entries: Vec<Entry>,
    pub is_compiled: Vec<bool>,
    /// The addresses of those cells, with what they held.
    pub compiled: Vec<(usize, i64)>,
    /// By address, whether a computed store is left to the walker. That outlasts the blocks, so that a loop which
    /// rewrites many cells shows them all at once, and does not cost all the blocks for each.
    pub is_watched: Vec<bool>,
    /// By address, each block that takes some cells to be in use, with their slots.
    pub needs: HashMap<usize, (u32, Vec<usize>)>,
}

/// Where a run of blocks ended.
pub struct Arrival {
    pub next: i64,
    /// The address of the last step, if there was one.
    pub last: Option<u32>,
    pub needs_walker: bool,
}

impl Code {
    /// Puts aside the blocks that rely on cells which this run has not used.
    pub fn suspend_unready(&mut self, store: &Store) {
        for (&address, (first, slots)) in &self.needs {
            self.entries[address] = if are_used(slots, store) { Entry::Block(*first) } else { Entry::Waiting(0) };
        }
        for way_out in self.ways_out.iter_mut().filter(|way_out| matches!(way_out.destination, Destination::Op(_))) {
            way_out.destination = Destination::Fixed;
        }
    }

    /// Takes a waiting block back, if its cells are in use by now.
    pub fn resume(&mut self, address: usize, store: &Store) -> Option<u32> {
        let &(first, _) = self.needs.get(&address).filter(|(_, slots)| are_used(slots, store))?;
        self.entries[address] = Entry::Block(first);
        Some(first)
    }

    /// Runs from an operation on, from block to block, while there is fuel for a whole one.
    #[inline(never)]
    pub fn run(
        &mut self,
        mut position: u32,
        store: &mut Store,
        fuel: &mut u64,
        observer: &mut impl Observer,
    ) -> Arrival {
        let slots = &mut store.slots[..];
        let context = &mut Context { ops: &self.ops, used: &mut store.used, is_watched: &self.is_watched };
        let mut left = *fuel;
        let mut end_of_steps = 0;
        let (next, needs_walker) = loop {
            let way_out = &mut self.ways_out[run_from(context, slots, position) as usize];
            let next = slots[way_out.next as usize];
            for &(to, from) in &self.moves[way_out.first_move as usize..][..way_out.moves.into()] {
                slots[to as usize] = slots[from as usize];
            }
            let steps = way_out.first_step as usize..way_out.first_step as usize + usize::from(way_out.steps);
            left -= u64::from(way_out.steps);
            end_of_steps = if way_out.steps > 0 { steps.end } else { end_of_steps };
            report(self.steps.get(steps).unwrap_or_default(), next, observer);
            position = match way_out.destination {
                _ if left < MAX_STEPS as u64 => break (next, true),
                Destination::Op(first) => first,
                Destination::Walker => break (next, true),
                unlinked => {
                    let Some(&Entry::Block(first)) = self.entries.get(next as usize) else { break (next, false) };
                    if unlinked == Destination::Fixed {
                        way_out.destination = Destination::Op(first);
                    }
                    first
                }
            };
        };
        *fuel = left;
        Arrival { next, last: end_of_steps.checked_sub(1).map(|last| self.steps[last].address), needs_walker }
    }
}

fn are_used(slots: &[usize], store: &Store) -> bool {
    slots.iter().all(|&slot| store.used[slot])
}

#[inline(always)]
fn report(steps: &[Taken], last_next: i64, observer: &mut impl Observer) {
    for (position, step) in steps.iter().enumerate() {
        let next = steps.get(position + 1).map_or(last_next as u32, |following| following.address);
        report_step(*step, next as usize, observer);
    }
}

#[inline(always)]
pub fn report_step(step: Taken, next: usize, observer: &mut impl Observer) {
    let site = step.address as usize;
    match step.flow {
        Flow::Plain => {}
        Flow::Call => observer.event(Event::Call { site, entry: next }),
        Flow::Return => observer.event(Event::Return { site }),
    }
    step.row.into_iter().for_each(|row| observer.decoded(row));
    observer.completed(site, next);
}
