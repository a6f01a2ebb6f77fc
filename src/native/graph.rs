//! The steps of one function as a graph, and what follows from its shape.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::ir::{Flow, SlotSet, Step};

/// The steps in order of address.
pub(super) struct Graph(pub Vec<Vertex>);

pub(super) struct Vertex {
    pub address: u32,
    pub size: usize,
    /// The most instructions that it takes.
    pub length: u32,
    pub reads: SlotSet,
    can_fail: bool,
    returns_to_many: bool,
    edges: Vec<Edge>,
}

struct Edge {
    to: Destination,
    /// The slots that are written on the way.
    written: SlotSet,
}

#[derive(Clone, Copy)]
enum Destination {
    /// A position in the graph.
    Step(usize),
    Interpreter,
    /// Any entry of any function.
    Elsewhere,
}

impl Vertex {
    pub fn writes(&self) -> SlotSet {
        self.edges.iter().fold(0, |set, edge| set | edge.written)
    }

    pub fn successors(&self) -> impl Iterator<Item = usize> {
        self.edges.iter().filter_map(|edge| if let Destination::Step(next) = edge.to { Some(next) } else { None })
    }
}

impl Graph {
    /// Takes steps in order of address, each with its likely returns.
    pub fn new(steps: &[(&Step, Vec<u32>)]) -> Self {
        let destination = |address: u32| {
            let position = steps.binary_search_by_key(&address, |(step, _)| step.addresses.start);
            position.map_or(Destination::Elsewhere, Destination::Step)
        };
        let vertex = |(step, returns): &(&Step, Vec<u32>)| {
            let mut edges = Vec::new();
            for end in step.ends() {
                let mut destinations = Vec::from_iter(end.target().map(destination));
                match end.flow {
                    Flow::Jump(_) => {}
                    Flow::Leave(_) => destinations.push(Destination::Interpreter),
                    Flow::Computed { guess, .. } => {
                        destinations.extend(returns.iter().filter(|_| guess.is_none()).copied().map(destination));
                        destinations.push(Destination::Elsewhere);
                    }
                }
                edges.extend(destinations.into_iter().map(|to| Edge { to, written: end.writes() }));
            }
            Vertex {
                address: step.addresses.start,
                size: step.size(),
                length: step.ends().iter().map(|end| end.length).max().unwrap_or(0),
                reads: step.reads(),
                can_fail: step.can_fail(),
                returns_to_many: returns.len() > 2,
                edges,
            }
        };
        Self(steps.iter().map(vertex).collect())
    }

    /// For each step, the slots whose values may be needed from its start on, if the interpreter needs `on_leaving`,
    /// and code elsewhere needs `on_straying`.
    pub fn needed(&self, on_leaving: SlotSet, on_straying: SlotSet) -> Vec<SlotSet> {
        let mut needed = vec![0; self.0.len()];
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (position, vertex) in self.0.iter().enumerate().rev() {
                let after = |edge: &Edge| match edge.to {
                    Destination::Step(next) if next > position => needed[next],
                    // A jump backward tests the fuel, and so may leave.
                    Destination::Step(next) => needed[next] | on_leaving,
                    Destination::Interpreter => on_leaving,
                    Destination::Elsewhere => on_straying,
                };
                let own = vertex.reads | if vertex.can_fail { on_leaving } else { 0 };
                let set = vertex.edges.iter().fold(own, |set, edge| set | after(edge) & !edge.written);
                changed |= std::mem::replace(&mut needed[position], set) != set;
            }
        }
        needed
    }

    /// The most instructions on a path that never jumps backward.
    pub fn longest_run(&self) -> u64 {
        let mut lengths = vec![0; self.0.len()];
        for (position, vertex) in self.0.iter().enumerate().rev() {
            let rest = vertex.successors().filter(|&next| next > position).map(|next| lengths[next]).max();
            lengths[position] = u64::from(vertex.length) + rest.unwrap_or(0);
        }
        lengths.into_iter().max().unwrap_or(0)
    }

    /// From the target of each plain jump backward to the last jump that goes there.
    pub fn loops(&self) -> Vec<RangeInclusive<usize>> {
        let mut ends = BTreeMap::new();
        for (position, vertex) in self.0.iter().enumerate().filter(|(_, vertex)| !vertex.returns_to_many) {
            ends.extend(vertex.successors().filter(|&head| head <= position).map(|head| (head, position)));
        }
        ends.into_iter().map(|(head, end)| head..=end).collect()
    }
}
