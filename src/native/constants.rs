//! Finds the slots that hold the same number whenever a step is reached, as registers do where there are no
//! immediates.
//!
//! The result is only a forecast: the code tests it at each entry. So instructions that are left
//! to the interpreter can be taken to change nothing, and a forecast that fails makes a stray of its address.

use std::collections::{BTreeMap, BTreeSet};

use super::ir::{Operation, Slot, Step};
use super::lowered::Lowered;

pub(super) type Constants = Vec<(Slot, u64)>;

/// `returns` gives the addresses that a return in a step is likely to go to.
pub(super) fn forecast(lowered: &Lowered, returns: impl Fn(&Step) -> Vec<u32>) -> BTreeMap<u32, Constants> {
    let successors = |step: &Step, end: &Step| -> Vec<u32> {
        let after_interpreter = end.landing.filter(|_| end.leaves());
        let returns = if end.is_return() { returns(step) } else { Vec::new() };
        let next = end.target().into_iter().chain(after_interpreter).chain(returns);
        next.filter_map(|address| lowered.next_compiled(address)).collect()
    };
    let all_ends = lowered.steps.values().flat_map(|step| step.ends().into_iter().map(move |end| (step, end)));
    let reached: BTreeSet<u32> = all_ends.flat_map(|(step, end)| successors(step, end)).collect();
    let is_root = |address: &u32| !reached.contains(address) || lowered.strays.contains(address);
    let mut pending: BTreeSet<u32> = lowered.steps.keys().copied().filter(is_root).collect();
    let mut forecasts: BTreeMap<u32, Constants> = pending.iter().map(|&root| (root, Vec::new())).collect();
    // A loop that was found from within has no root before it.
    let mut others = lowered.steps.keys().copied();
    while let Some(address) = pending.pop_first().or_else(|| others.find(|it| !forecasts.contains_key(it))) {
        let step = &lowered.steps[&address];
        let mut outcomes = Vec::new();
        evaluate(step, forecasts.entry(address).or_default(), &mut Vec::new(), &mut outcomes);
        for (end, mut constants) in outcomes {
            constants.retain(|(slot, _)| lowered.transient >> slot & 1 == 0);
            for next in successors(step, end) {
                let before = forecasts.get(&next).map(Vec::len);
                let forecast = forecasts.entry(next).or_insert_with(|| constants.clone());
                forecast.retain(|constant| constants.contains(constant));
                pending.extend((before != Some(forecast.len())).then_some(next));
            }
        }
    }
    forecasts
}

/// Adds the constants after each end of a step to `outcomes`.
fn evaluate<'a>(
    step: &'a Step,
    before: &Constants,
    values: &mut Vec<Option<u64>>,
    outcomes: &mut Vec<(&'a Step, Constants)>,
) {
    let earlier = values.len();
    for operation in &step.operations {
        let value = match operation {
            Operation::Constant(constant) => Some(*constant),
            Operation::Get(slot) => before.iter().find(|(held, _)| held == slot).map(|&(_, constant)| constant),
            Operation::Branch(_, branch) => {
                evaluate(branch, before, values, outcomes);
                None
            }
            _ => None,
        };
        values.push(value);
    }
    let mut after = before.clone();
    for &(slot, value) in &step.results {
        after.retain(|&(held, _)| held != slot);
        after.extend(values[value.0].map(|constant| (slot, constant)));
    }
    outcomes.push((step, after));
    values.truncate(earlier);
}
