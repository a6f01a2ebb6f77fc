//! Divides lowered steps among functions.
//!
//! Going from one function to another costs several steps. So a function takes along a copy of each small subroutine
//! that it calls, wherever in the program that stands.

use std::collections::{BTreeMap, BTreeSet};

use super::ir::Step;
use super::lowered::Lowered;

/// The usual size of a function. Cranelift's time is not linear in that, but it is in their number.
const MAX_FUNCTION_SIZE: usize = 6000;

/// The greatest size of a subroutine that is copied, with those that it calls.
const MAX_COPIED_SIZE: usize = 1000;

/// The steps of one function, by address.
pub(super) type Part<'a> = BTreeMap<u32, &'a Step>;

/// For the first address of each of the program's subroutines, the landings of its calls.
pub(super) type Calls = BTreeMap<u32, Vec<u32>>;

struct Subroutine<'a> {
    steps: Part<'a>,
    size: usize,
    callers: usize,
}

pub(super) fn partition<'a>(lowered: &'a Lowered, calls: &Calls) -> Vec<Part<'a>> {
    if lowered.size() <= MAX_FUNCTION_SIZE {
        return Vec::from_iter((!lowered.steps.is_empty()).then(|| by_address(lowered.steps.values())));
    }
    let small = |(&entry, landings): (&u32, &Vec<u32>)| Some((entry, subroutine(lowered, entry, landings.len())?));
    let subroutines: BTreeMap<u32, Subroutine<'_>> = calls.iter().filter_map(small).collect();
    let without = |taken: BTreeSet<&u32>| -> Vec<&Step> {
        lowered.steps.iter().filter(|(address, _)| !taken.contains(address)).map(|(_, step)| step).collect()
    };
    let mut parts = divide(&without(subroutines.values().flat_map(|it| it.steps.keys()).collect()), &subroutines);
    let never_copied = without(parts.iter().flat_map(Part::keys).collect());
    parts.extend(divide(&never_copied, &subroutines));
    parts
}

fn by_address<'a>(steps: impl Iterator<Item = &'a Step>) -> Part<'a> {
    steps.map(|step| (step.addresses.start, step)).collect()
}

/// All that can be reached from an entry before a return, if that is little.
fn subroutine(lowered: &Lowered, entry: u32, callers: usize) -> Option<Subroutine<'_>> {
    let mut found = Subroutine { steps: Part::new(), size: 0, callers };
    let mut pending = vec![entry];
    while let Some(address) = pending.pop() {
        let Some(step) = lowered.next_compiled(address).map(|address| &lowered.steps[&address]) else { continue };
        if found.steps.insert(step.addresses.start, step).is_none() {
            found.size += step.size();
            (found.size <= MAX_COPIED_SIZE).then_some(())?;
            pending.extend(step.ends().into_iter().flat_map(|end| end.target().into_iter().chain(end.landing)));
        }
    }
    Some(found)
}

fn divide<'a>(steps: &[&'a Step], subroutines: &BTreeMap<u32, Subroutine<'a>>) -> Vec<Part<'a>> {
    let called = |step: &Step| -> Vec<&Subroutine<'a>> {
        step.ends().into_iter().filter_map(|end| subroutines.get(&end.target()?)).collect()
    };
    let weight = |step: &Step| step.size() + called(step).iter().map(|it| it.size / it.callers).sum::<usize>();
    let starts = function_starts(steps, weight);
    let ends = starts.iter().skip(1).copied().chain([steps.len()]);
    let part = |(&start, end): (&usize, usize)| {
        let own = &steps[start..end];
        let mut part = by_address(own.iter().copied());
        let mut copied = 0;
        for subroutine in own.iter().flat_map(|step| called(step)) {
            if copied <= MAX_FUNCTION_SIZE {
                let is_new = |&(&address, &step): &(&u32, &&'a Step)| part.insert(address, step).is_none();
                copied += subroutine.steps.iter().filter(is_new).map(|(_, step)| step.size()).sum::<usize>();
            }
        }
        part
    };
    starts.iter().zip(ends).map(part).collect()
}

/// The position of each function's first step. A cut goes where the fewest jumps cross it, and loops count most.
fn function_starts(steps: &[&Step], weight: impl Fn(&Step) -> usize) -> Vec<usize> {
    let mut changes = vec![0i64; steps.len() + 1];
    for (from, step) in steps.iter().enumerate() {
        for target in step.ends().into_iter().filter_map(Step::target) {
            let Ok(to) = steps.binary_search_by_key(&target, |step| step.addresses.start) else { continue };
            let cost = if to <= from { 8 } else { 1 };
            changes[from.min(to) + 1] += cost;
            changes[from.max(to) + 1] -= cost;
        }
    }
    let mut starts = Vec::from_iter((!steps.is_empty()).then_some(0));
    let mut crossings = 0;
    let mut size = 0;
    // The crossings at the best cut so far, its position, and the size before it.
    let mut best: Option<(i64, usize, usize)> = None;
    for (position, step) in steps.iter().enumerate() {
        crossings += changes[position];
        if size >= MAX_FUNCTION_SIZE / 2 && best.is_none_or(|(fewest, ..)| crossings <= fewest) {
            best = Some((crossings, position, size));
        }
        size += weight(step);
        if let Some((_, cut, size_before)) = best.take_if(|_| size > MAX_FUNCTION_SIZE) {
            starts.push(cut);
            size -= size_before;
        }
    }
    starts
}

#[cfg(test)]
mod tests {
    use super::super::lowered::Scope;
    use super::*;

    /// The first half of the addresses call one each of the second half, which return at once.
    #[test]
    fn each_call_stays_in_its_function_however_far_its_subroutine_is() {
        const CALLS: u32 = 5000;
        let scope = Scope { hot: vec![0], landings: Vec::new(), budget: usize::MAX, end: 2 * CALLS };
        let lowered = scope.follow(|address| {
            let mut step = Step::at(address);
            if address < CALLS {
                step.jump(CALLS + address);
                step.expect_landing(address + 1);
            } else {
                let target = step.get(0);
                step.jump_to(target);
            }
            Some(step)
        });
        let parts = partition(&lowered, &(0..CALLS).map(|call| (CALLS + call, vec![call + 1])).collect());
        assert_eq!(parts.iter().map(Part::len).sum::<usize>(), 2 * CALLS as usize);
        for part in &parts {
            assert!(part.values().map(|step| step.size()).sum::<usize>() <= MAX_FUNCTION_SIZE);
            assert!(part.range(..CALLS).all(|(call, _)| part.contains_key(&(CALLS + call))));
        }
    }
}
