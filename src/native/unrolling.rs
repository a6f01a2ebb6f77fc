//! Chooses the small loops that are laid out as trees, a few rounds deep.
//!
//! Paths in such a loop do not meet, so each keeps what it knows. The fuel is tested, and the slots that only the
//! interpreter needs are stored, once for all its rounds.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use super::graph::Graph;

const MAX_ROUNDS: u32 = 4;
/// The greatest size of one loop's tree, of a hot one's, and of all those in a function.
const MAX_TREE_SIZE: usize = 400;
const MAX_HOT_TREE_SIZE: usize = 1000;
const MAX_TOTAL_SIZE: usize = 3000;

#[derive(Clone, Copy)]
pub(super) struct Unrolling {
    /// The addresses of its first and last steps.
    pub head: u32,
    last: u32,
    pub rounds: u32,
    /// The most instructions that it adds between two tests of the fuel.
    pub extra_steps: u64,
    size: usize,
}

impl Unrolling {
    pub fn contains(self, address: u32) -> bool {
        (self.head..=self.last).contains(&address)
    }
}

/// Loops in which runs have been found come first, and then the most deeply nested.
pub(super) fn unrollings(graph: &Graph, hot: &BTreeSet<u32>) -> Vec<Unrolling> {
    let loops = graph.loops();
    let next_heads = loops.iter().skip(1).map(|range| *range.start()).chain([usize::MAX]);
    let innermost = loops.iter().zip(next_heads).filter(|(range, next_head)| next_head > range.end());
    let mut ranked: Vec<&RangeInclusive<usize>> = innermost.map(|(range, _)| range).collect();
    let is_hot = |range: &RangeInclusive<usize>| {
        hot.range(graph.0[*range.start()].address..=graph.0[*range.end()].address).next().is_some()
    };
    let depth = |range: &RangeInclusive<usize>| loops.iter().filter(|outer| outer.contains(range.start())).count();
    ranked.sort_by_cached_key(|range| std::cmp::Reverse((is_hot(range), depth(range))));
    let mut room = MAX_TOTAL_SIZE;
    let unrolled = ranked.into_iter().enumerate().filter_map(|(rank, range)| {
        let most = if rank == 0 || is_hot(range) { MAX_HOT_TREE_SIZE } else { MAX_TREE_SIZE };
        unroll(graph, range, most.min(room)).inspect(|unrolling| room -= unrolling.size)
    });
    unrolled.collect()
}

fn unroll(graph: &Graph, range: &RangeInclusive<usize>, most: usize) -> Option<Unrolling> {
    let head = *range.start();
    let vertices = &graph.0[range.clone()];
    // How many paths come to each step from the head, and how many come round to the head again.
    let mut paths = vec![0usize; vertices.len()];
    paths[0] = 1;
    let mut returning = 0;
    let mut round_size = 0;
    for (offset, vertex) in vertices.iter().enumerate() {
        round_size += paths[offset] * vertex.size;
        (round_size <= most).then_some(())?;
        for next in vertex.successors().filter(|next| range.contains(next)) {
            match next - head {
                0 => returning += paths[offset],
                later if later > offset => paths[later] += paths[offset],
                _ => return None,
            }
        }
    }
    let size = |rounds: u32| (0..rounds).map(|round| round_size * returning.pow(round)).sum::<usize>();
    let rounds = (1..=MAX_ROUNDS).take_while(|&rounds| size(rounds) <= most).last()?;
    let round_steps: u64 = vertices.iter().map(|vertex| u64::from(vertex.length)).sum();
    Some(Unrolling {
        head: vertices[0].address,
        last: vertices[vertices.len() - 1].address,
        rounds,
        extra_steps: round_steps * u64::from(rounds - 1),
        size: size(rounds),
    })
}
