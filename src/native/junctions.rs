//! Works out where paths meet in a function, and which slots to keep in registers there.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use super::constants::Constants;
use super::graph::{Graph, Vertex};
use super::ir::SlotSet;
use super::unrolling::Unrolling;

/// How many instructions ahead a junction looks for the slots that are worth a register.
const HORIZON: u32 = 40;

pub(super) struct Junction {
    /// The slots that must hold these numbers, in the frame too.
    pub constants: Constants,
    /// The slots that arrive in registers.
    pub carried: SlotSet,
    /// Those of them that may not have been written back to the frame.
    pub unsaved: SlotSet,
    /// The slots that may be read, or seen by leaving native code, before they are overwritten.
    pub observed: SlotSet,
    /// Set at the head of a loop that is laid out as a tree.
    pub unrolling: Option<Unrolling>,
}

/// What is known of the whole program.
pub(super) struct Context<'a> {
    pub entries: &'a BTreeSet<u32>,
    pub forecasts: &'a BTreeMap<u32, Constants>,
    pub derived: SlotSet,
}

/// The junction at each step of the graph.
pub(super) fn junctions(graph: &Graph, unrollings: &[Unrolling], context: &Context<'_>) -> Vec<Option<Junction>> {
    let mut arrivals = vec![0; graph.0.len()];
    for vertex in &graph.0 {
        let unrolling = unrollings.iter().find(|unrolling| unrolling.contains(vertex.address));
        for next in vertex.successors() {
            // Each copy of a loop has its own ways out of it.
            let is_repeated = unrolling.is_some_and(|unrolling| !unrolling.contains(graph.0[next].address));
            arrivals[next] += 1 + usize::from(is_repeated);
        }
    }
    let live = graph.needed(0, 0);
    let observed = graph.needed(!context.derived, SlotSet::MAX);
    let loops = graph.loops();
    let mut useful = 0;
    let mut junctions = Vec::new();
    for (position, vertex) in graph.0.iter().enumerate() {
        junctions.push((arrivals[position] > 1 || context.entries.contains(&vertex.address)).then(|| {
            let scope = scope(graph, position, &loops);
            let carried = live[position] & scope.iter().fold(0, |set, vertex| set | vertex.reads);
            let writes = scope.iter().fold(0, |set, vertex| set | vertex.writes());
            useful |= carried | observed[position] & writes;
            Junction {
                constants: context.forecasts[&vertex.address].clone(),
                carried,
                unsaved: carried & writes,
                observed: observed[position],
                unrolling: unrollings.iter().copied().find(|unrolling| unrolling.head == vertex.address),
            }
        }));
    }
    // All junctions follow the same slots, so that a path from one to the next need test none.
    for junction in junctions.iter_mut().flatten() {
        junction.constants.retain(|(slot, _)| useful >> slot & 1 == 1);
        junction.carried &= !junction.constant_slots();
        junction.unsaved &= junction.carried;
    }
    junctions
}

impl Junction {
    pub fn constant_slots(&self) -> SlotSet {
        self.constants.iter().fold(0, |set, (slot, _)| set | 1 << slot)
    }
}

/// The steps that decide what is carried at a junction: the innermost loop, or else what comes next.
fn scope<'a>(Graph(vertices): &'a Graph, position: usize, loops: &[RangeInclusive<usize>]) -> &'a [Vertex] {
    let length = |range: &&RangeInclusive<usize>| vertices[*range.end()].address - vertices[*range.start()].address;
    let around = loops.iter().filter(|range| range.contains(&position)).min_by_key(length);
    if let Some(range) = around.filter(|range| length(range) <= 4 * HORIZON) {
        return &vertices[range.clone()];
    }
    let ahead = &vertices[position..];
    &ahead[..ahead.partition_point(|vertex| vertex.address - ahead[0].address < HORIZON)]
}
