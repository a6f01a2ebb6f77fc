//! Works out all that generating one function needs to know.

use std::collections::{BTreeMap, BTreeSet};

use super::constants::{Constants, forecast};
use super::graph::Graph;
use super::ir::{Operation, SlotSet, Step, Value};
use super::junctions::{Context, Junction, junctions};
use super::lowered::Lowered;
use super::partition::{Calls, Part, partition};
use super::unrolling::unrollings;

/// The most addresses between two entries, so that the interpreter soon reaches one in a long loop too.
const ENTRY_SPACING: u32 = 128;

/// A return tries the landings of its subroutine in turn, if there are no more than this.
const MAX_LIKELY_RETURNS: usize = 8;

/// What one function is made from.
pub(super) struct Plan<'a> {
    pub lowered: &'a Lowered,
    pub nodes: BTreeMap<u32, Node<'a>>,
    pub entries: Vec<u32>,
    /// The slots that mostly hold floats.
    pub floats: SlotSet,
    /// The most steps between two tests of the fuel, which happen on entry and on jumps backward.
    pub longest_run: u64,
}

pub(super) struct Node<'a> {
    pub step: &'a Step,
    /// The addresses that a return in it compares its target with.
    pub returns: Vec<u32>,
    /// Set where paths meet, which is where a block of native code starts.
    pub junction: Option<Junction>,
}

/// What is worked out for all the functions together.
struct Survey<'a> {
    lowered: &'a Lowered,
    entries: BTreeSet<u32>,
    calls: Calls,
    constants: BTreeMap<u32, Constants>,
}

/// The plans of all the functions. Each is worked out only when it is asked for.
pub(super) fn plans(lowered: &Lowered) -> impl Iterator<Item = Plan<'_>> {
    let calls = calls(lowered);
    let parts = partition(lowered, &calls);
    let entries = entries(lowered, &parts);
    let constants = forecast(lowered, |step| likely_returns(&calls, step).to_vec());
    let survey = Survey { lowered, entries, calls, constants };
    parts.into_iter().map(move |part| survey.plan(&part))
}

impl<'a> Survey<'a> {
    fn plan(&self, part: &Part<'a>) -> Plan<'a> {
        let Self { lowered, entries, calls, constants } = self;
        let steps: &Vec<&Step> = &part.values().copied().collect();
        let is_own = |address: &u32| part.contains_key(address);
        let returns = |step: &Step| likely_returns(calls, step).iter().copied().filter(is_own).collect();
        let with_returns: Vec<(&Step, Vec<u32>)> = steps.iter().map(|&step| (step, returns(step))).collect();
        let graph = Graph::new(&with_returns);
        let unrollings = unrollings(&graph, &lowered.hot);
        let junctions =
            junctions(&graph, &unrollings, &Context { entries, forecasts: constants, derived: lowered.derived });
        let nodes = with_returns.into_iter().zip(junctions);
        let nodes = nodes.map(|((step, returns), junction)| (step.addresses.start, Node { step, returns, junction }));
        Plan {
            lowered,
            entries: part.keys().copied().filter(|address| entries.contains(address)).collect(),
            floats: float_slots(steps),
            longest_run: graph.longest_run() + unrollings.iter().map(|it| it.extra_steps).sum::<u64>(),
            nodes: nodes.collect(),
        }
    }
}

/// A return belongs to the nearest subroutine that starts before it.
fn likely_returns<'a>(calls: &'a Calls, step: &Step) -> &'a [u32] {
    match calls.range(..=step.addresses.start).next_back() {
        Some((_, landings)) if landings.len() <= MAX_LIKELY_RETURNS && step.ends().iter().any(|it| it.is_return()) => {
            landings
        }
        _ => &[],
    }
}

/// Landings, the heads of loops, what another function jumps to, and what nothing jumps to.
fn entries(lowered: &Lowered, parts: &[Part<'_>]) -> BTreeSet<u32> {
    let arrivals = lowered.arrivals();
    let mut entries = lowered.landings.clone();
    for part in parts {
        for (&address, step) in part {
            let targets = step.ends().into_iter().filter_map(Step::target);
            entries.extend(targets.filter(|target| *target <= address || !part.contains_key(target)));
            entries.extend((!arrivals.contains_key(&address)).then_some(address));
        }
    }
    entries.retain(|address| lowered.steps.contains_key(address));
    for &address in lowered.steps.keys() {
        if entries.range(address.saturating_sub(ENTRY_SPACING)..=address).next().is_none() {
            entries.insert(address);
        }
    }
    entries
}

fn calls(lowered: &Lowered) -> Calls {
    let mut calls = Calls::new();
    for end in lowered.steps.values().flat_map(Step::ends) {
        if let (Some(entry), Some(landing)) = (end.target(), end.landing)
            && entry != end.addresses.end
        {
            calls.entry(entry).or_default().push(landing);
        }
    }
    calls.values_mut().for_each(Vec::dedup);
    calls
}

fn float_slots(steps: &[&Step]) -> SlotSet {
    let mut votes = [0i32; SlotSet::BITS as usize];
    for Step { operations, results, .. } in steps {
        let shape = |operation: &Operation| match *operation {
            Operation::Unary(kind, x) => Some((kind.floats(), [x, x])),
            Operation::Binary(kind, x, y) => Some((kind.floats(), [x, y])),
            _ => None,
        };
        let mut vote = |slot: u8, is_float: bool| votes[usize::from(slot)] += if is_float { 1 } else { -1 };
        for ((takes_floats, _), operands) in operations.iter().filter_map(shape) {
            for Value(operand) in operands {
                if let Operation::Get(slot) = operations[operand] {
                    vote(slot, takes_floats);
                }
            }
        }
        for &(slot, Value(result)) in results {
            match &operations[result] {
                Operation::OneNan(..) => vote(slot, true),
                other => shape(other).into_iter().for_each(|((_, gives_float), _)| vote(slot, gives_float)),
            }
        }
    }
    votes.iter().enumerate().fold(0, |set, (slot, &votes)| set | SlotSet::from(votes > 0) << slot)
}
