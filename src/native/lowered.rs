//! The part of a program that is to be compiled, found by following it from where it is hot.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use super::frame::Shape;
use super::ir::{Flow, SlotSet, Step};

/// What to compile.
pub(crate) struct Scope {
    /// Addresses at which runs have found no native code.
    pub(super) hot: Vec<u32>,
    /// Addresses at which computed jumps have found no entry.
    pub landings: Vec<u32>,
    /// How much may be lowered, as the sum of [`Step::size`].
    pub budget: usize,
    /// The number of addresses.
    pub(super) end: u32,
}

#[derive(Default)]
pub(crate) struct Lowered {
    pub steps: BTreeMap<u32, Step>,
    /// See [`Scope::hot`].
    pub(super) hot: BTreeSet<u32>,
    /// Addresses that must be entries.
    pub(super) landings: BTreeSet<u32>,
    /// Those of them that runs have reached in ways that were not foreseen.
    pub(super) strays: BTreeSet<u32>,
    /// For each instruction that is left to the interpreter, the address after it.
    pub(super) skipped: BTreeMap<u32, u32>,
    /// The addresses that were considered, compiled or not.
    pub(super) covered: BTreeSet<u32>,
    /// Whether values and slots have 64 bits, and not 32.
    pub is_wide: bool,
    /// Slots that the machine works out again after native code has left, so that the code need keep them only for
    /// its own use.
    pub derived: SlotSet,
    /// Slots that only report to the machine, and start afresh at each entry.
    pub transient: SlotSet,
    /// By window. One that is missing has cells of 32 bits, and promises nothing.
    pub shapes: Vec<Shape>,
    /// What entering costs beyond the usual, in steps of the interpreter.
    pub entry_cost: usize,
}

impl Scope {
    /// Lowers what can be reached, nearest first. `lower` gives nothing for what only the interpreter runs.
    pub fn follow(&self, mut lower: impl FnMut(u32) -> Option<Step>) -> Lowered {
        let strays: BTreeSet<u32> = self.landings.iter().copied().collect();
        let mut lowered =
            Lowered { hot: self.hot.iter().copied().collect(), landings: strays.clone(), strays, ..Lowered::default() };
        let mut pending: VecDeque<u32> = self.landings.iter().chain(&self.hot).copied().collect();
        let mut seen = BTreeSet::new();
        let mut size = 0;
        while let Some(address) = pending.pop_front().filter(|_| size < self.budget) {
            if address >= self.end || !seen.insert(address) {
                continue;
            }
            let step = lower(address).unwrap_or_else(|| left_to_the_interpreter(address));
            size += step.size();
            for end in step.ends() {
                pending.extend(end.target().into_iter().chain(end.landing));
                lowered.landings.extend(end.landing);
            }
            lowered.covered.extend(step.addresses.clone());
            if step.ends().iter().any(|end| end.length > 0) {
                lowered.steps.insert(address, step);
            } else {
                lowered.skipped.extend(step.landing.map(|after| (address, after)));
            }
        }
        lowered.drop_fragments();
        lowered
    }
}

fn left_to_the_interpreter(address: u32) -> Step {
    let mut step = Step::at(address);
    step.length = 0;
    step.flow = Flow::Leave(address);
    step.expect_landing(address + 1);
    step
}

impl Lowered {
    pub(super) fn size(&self) -> usize {
        self.steps.values().map(Step::size).sum()
    }

    /// The first step that a run comes to from an address, unless the interpreter is long busy there.
    pub(super) fn next_compiled(&self, address: u32) -> Option<u32> {
        const MAX_SKIPPED: usize = 16;
        let onward = std::iter::successors(Some(address), |address| self.skipped.get(address).copied());
        onward.take(MAX_SKIPPED).find(|address| self.steps.contains_key(address))
    }

    /// How many ends of steps go to each address.
    pub(super) fn arrivals(&self) -> BTreeMap<u32, usize> {
        let mut arrivals = BTreeMap::new();
        for target in self.steps.values().flat_map(Step::ends).filter_map(Step::target) {
            *arrivals.entry(target).or_default() += 1;
        }
        arrivals
    }

    /// A hot address may lie inside a step of several instructions. What was lowered from there is a mere copy.
    fn drop_fragments(&mut self) {
        let mut arrivals = self.arrivals();
        let mut covered_to = 0;
        self.steps.retain(|address, step| {
            let is_reached = arrivals.get(address).is_some_and(|&count| count > 0) || self.landings.contains(address);
            if is_reached || *address >= covered_to {
                covered_to = covered_to.max(step.addresses.end);
                return true;
            }
            for target in step.ends().into_iter().filter_map(Step::target) {
                arrivals.entry(target).and_modify(|count| *count -= 1);
            }
            false
        });
    }
}
