//! Chooses the instructions to compile, and works out which slots to keep in registers where.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::ops::RangeInclusive;

use super::ir::{Flow, Lower, Operation, SlotSet, Step, Value};

/// The most addresses in one unit, which bounds the time that compiling takes.
pub(super) const MAX_ADDRESSES: usize = 6000;

/// The most addresses between two entries, so that the interpreter soon reaches one in a long loop too.
const ENTRY_SPACING: u32 = 64;

/// How far ahead an instruction looks for the slots that are worth a register.
const HORIZON: usize = 40;

pub(super) struct Plan {
    pub nodes: BTreeMap<u32, Node>,
    /// The addresses at which the code can be entered.
    pub entries: BTreeSet<u32>,
    /// The addresses that were considered, compiled or not.
    pub covered: BTreeSet<u32>,
    /// The slots that mostly hold floats.
    pub floats: SlotSet,
    /// See [`Lower::derived_slots`].
    pub derived: SlotSet,
    /// The most steps between two tests of the fuel, which happen only on jumps backward.
    pub longest_run: u64,
}

pub(super) struct Node {
    pub step: Step,
    /// Set where paths meet, which is where a block of native code starts.
    pub junction: Option<Junction>,
}

#[derive(Clone, Copy)]
pub(super) struct Junction {
    /// The slots that arrive in registers.
    pub carried: SlotSet,
    /// Those of them that may not have been written back to the frame.
    pub unsaved: SlotSet,
    /// The slots that may be read, or seen by leaving native code, before they are overwritten.
    pub observed: SlotSet,
}

impl Plan {
    /// Plans for what can be reached from the `hot` address and then from the start, nearest first.
    pub fn new(program: &impl Lower, hot: u32) -> Self {
        let (mut steps, mut entries, mut covered) = (BTreeMap::new(), BTreeSet::from([0]), BTreeSet::new());
        let mut pending = VecDeque::from([hot]);
        while let Some(address) = pending.pop_front().or((!covered.contains(&0)).then_some(0)) {
            if covered.len() == MAX_ADDRESSES {
                break;
            }
            if !covered.insert(address) || address >= program.len() {
                continue;
            }
            let Some(step) = program.lower(address) else {
                entries.insert(address + 1);
                pending.push_front(address + 1);
                continue;
            };
            for next in successors(address, &step).chain(step.landing) {
                if next == address + 1 { pending.push_front(next) } else { pending.push_back(next) }
            }
            entries.extend(successors(address, &step).filter(|&next| next <= address).chain(step.landing));
            steps.insert(address, step);
        }
        entries.retain(|address| steps.contains_key(address));
        for &address in steps.keys() {
            if entries.range(address.saturating_sub(ENTRY_SPACING)..=address).next().is_none() {
                entries.insert(address);
            }
        }

        let derived = program.derived_slots();
        let junctions = Graph::new(&steps).junctions(&entries, derived);
        let (floats, longest_run) = (float_slots(steps.values()), longest_run(&steps));
        let nodes =
            steps.into_iter().zip(junctions).map(|((address, step), junction)| (address, Node { step, junction }));
        Self { nodes: nodes.collect(), entries, covered, floats, derived, longest_run }
    }
}

fn successors(address: u32, step: &Step) -> impl Iterator<Item = u32> + use<> {
    step.targets(address).into_iter().chain(step.condition.map(|_| address + 1))
}

fn longest_run(steps: &BTreeMap<u32, Step>) -> u64 {
    let mut lengths = BTreeMap::new();
    for (&address, step) in steps.iter().rev() {
        // Only higher addresses are known yet, so a jump backward counts as an end.
        let rest = successors(address, step).filter_map(|next| lengths.get(&next).copied()).max();
        lengths.insert(address, 1 + rest.unwrap_or(0));
    }
    lengths.into_values().max().unwrap_or(0)
}

fn float_slots<'a>(steps: impl Iterator<Item = &'a Step>) -> SlotSet {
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
            if let Some(((_, gives_float), _)) = shape(&operations[result]) {
                vote(slot, gives_float);
            }
        }
    }
    votes.iter().enumerate().fold(0, |set, (slot, &votes)| set | SlotSet::from(votes > 0) << slot)
}

/// The steps in order of address, with their edges as positions in that order.
struct Graph(Vec<Vertex>);

struct Vertex {
    address: u32,
    reads: SlotSet,
    writes: SlotSet,
    can_leave: bool,
    is_computed: bool,
    /// Each with the slots that are written on the way. `None` is an address that is not compiled.
    edges: Vec<(Option<usize>, SlotSet)>,
}

impl Graph {
    fn new(steps: &BTreeMap<u32, Step>) -> Self {
        let addresses: Vec<u32> = steps.keys().copied().collect();
        let position = |address: u32| addresses.binary_search(&address).ok();
        let vertex = |(&address, step): (&u32, &Step)| {
            let (writes, is_computed) = (step.writes(), matches!(step.flow, Flow::Computed { .. }));
            let taken = step.targets(address).into_iter().map(position).chain(is_computed.then_some(None));
            let edges = taken.map(|next| (next, writes)).chain(step.condition.map(|_| (position(address + 1), 0)));
            Vertex {
                address,
                reads: step.reads(),
                writes,
                can_leave: step.can_leave(),
                is_computed,
                edges: edges.collect(),
            }
        };
        Self(steps.iter().map(vertex).collect())
    }

    fn junctions(&self, entries: &BTreeSet<u32>, derived: SlotSet) -> Vec<Option<Junction>> {
        let mut arrivals = vec![0; self.0.len()];
        self.0.iter().flat_map(|vertex| &vertex.edges).filter_map(|edge| edge.0).for_each(|next| arrivals[next] += 1);
        let (live, observed, loops) = (self.needed(0, 0), self.needed(!derived, SlotSet::MAX), self.loops());
        let junction = |(position, vertex): (usize, &Vertex)| {
            (arrivals[position] > 1 || entries.contains(&vertex.address)).then(|| {
                let scope = self.scope(position, &loops);
                let (reads, writes) =
                    scope.iter().fold((0, 0), |(reads, writes), it| (reads | it.reads, writes | it.writes));
                let carried = live[position] & reads;
                Junction { carried, unsaved: carried & writes, observed: observed[position] }
            })
        };
        self.0.iter().enumerate().map(junction).collect()
    }

    /// For each step, the slots whose values may be needed from its start on, if leaving native code
    /// needs `on_leaving`, and a computed jump that goes anywhere needs `on_straying`.
    fn needed(&self, on_leaving: SlotSet, on_straying: SlotSet) -> Vec<SlotSet> {
        let mut needed = vec![0; self.0.len()];
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (position, vertex) in self.0.iter().enumerate().rev() {
                let after = |&(next, written): &(Option<usize>, SlotSet)| match next {
                    Some(next) if next > position => needed[next] & !written,
                    // A jump backward tests the fuel, and so may leave.
                    Some(next) => (needed[next] | on_leaving) & !written,
                    None if vertex.is_computed => on_straying & !written,
                    None => on_leaving & !written,
                };
                let own = vertex.reads | if vertex.can_leave { on_leaving } else { 0 };
                let set = vertex.edges.iter().map(after).fold(own, |set, more| set | more);
                changed |= std::mem::replace(&mut needed[position], set) != set;
            }
        }
        needed
    }

    /// From the target of each plain jump backward to the last jump that goes there.
    fn loops(&self) -> Vec<RangeInclusive<usize>> {
        let mut ends = BTreeMap::new();
        for (position, vertex) in self.0.iter().enumerate() {
            let is_plain = !vertex.is_computed || vertex.edges.iter().filter(|edge| edge.0.is_some()).count() <= 2;
            let heads = vertex.edges.iter().filter_map(|edge| edge.0).filter(|&head| is_plain && head <= position);
            ends.extend(heads.map(|head| (head, position)));
        }
        ends.into_iter().map(|(head, end)| head..=end).collect()
    }

    /// The steps that decide what is carried at a junction: the innermost loop, or else what comes next.
    fn scope(&self, position: usize, loops: &[RangeInclusive<usize>]) -> &[Vertex] {
        let around =
            loops.iter().filter(|range| range.contains(&position)).min_by_key(|range| range.end() - range.start());
        match around.filter(|range| range.end() - range.start() <= 4 * HORIZON) {
            Some(range) => &self.0[range.clone()],
            None => &self.0[position..self.0.len().min(position + HORIZON)],
        }
    }
}
