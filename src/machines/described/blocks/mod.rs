//! The fast way to run: code that is often reached is specialised, a block at a time.
//!
//! A block comes from the same walk over the effects as a plain step, with the addresses and the instructions known
//! and the data unknown. It only takes short cuts: at a fault, input, output or a write to compiled code it leaves
//! the exact state, and the walker takes that step.

mod build;
mod code;
mod graph;
mod lower;
mod op;
mod path;
mod rewritten;

pub use self::build::Taken;
use self::build::{Builder, MAX_STEPS};
pub use self::code::report_step;
use self::code::{Code, Entry};
use self::graph::Graph;
use self::lower::Lowering;
use self::rewritten::Rewritten;
use super::effect::{Fetched, Rules, Store};
use crate::machine::Observer;

/// Making a block costs as much as walking it about this often.
const HOT_VISITS: u8 = 24;
/// A run shorter than this never pays for the tables.
const FIRST_REST: u64 = 256;
/// The rest after dropping all blocks doubles each time, up to this many times, so that remaking them never dominates.
const MAX_DOUBLINGS: u32 = 14;
/// All blocks are dropped when they have more steps in their exits than this.
const MAX_RECORDED_STEPS: usize = 1 << 22;

pub struct Blocks {
    code: Code,
    rewritten: Rewritten,
    /// Blocks are made on the first visit, as `--engine native` asks.
    is_eager: bool,
    /// The steps to leave to the walker before looking for blocks again.
    rest: u64,
    drops: u32,
}

impl Blocks {
    pub fn new(is_eager: bool) -> Self {
        Self {
            code: Code::default(),
            rewritten: Rewritten::default(),
            is_eager,
            rest: if is_eager { 0 } else { FIRST_REST },
            drops: 0,
        }
    }

    pub fn is_eager(&self) -> bool {
        self.is_eager
    }

    /// Runs blocks until the walker is needed. It gives the address of the last step, if it took any.
    #[inline]
    pub fn run(
        &mut self,
        rules: &Rules<'_>,
        store: &mut Store,
        fuel: &mut u64,
        observer: &mut impl Observer,
    ) -> Option<u32> {
        if self.rest > 0 {
            self.rest -= 1;
            return None;
        }
        let counter = rules.description.layout.counter;
        let mut last = None;
        while *fuel >= MAX_STEPS as u64
            && let Some(first) = self.block_at(rules, store, store.slots[counter])
        {
            let arrival = self.code.run(first, store, fuel, observer);
            store.slots[counter] = arrival.next;
            last = arrival.last.or(last);
            if arrival.needs_walker {
                break;
            }
        }
        last
    }

    /// The walker is about to take this step.
    #[inline]
    pub fn note_fetch(&mut self, rules: &Rules<'_>, store: &mut Store, fetched: &Fetched<i64>) {
        if self.rewritten.touches(rules.description, fetched) && self.rewritten.learn(rules.description, fetched) {
            self.drop_all(rules, store);
        }
    }

    /// Something other than a block has written to the code at this address.
    #[inline]
    pub fn note_write(&mut self, rules: &Rules<'_>, store: &mut Store, address: usize) {
        if self.code.is_compiled.get(address) == Some(&true) {
            self.rewritten.cells.insert(address as i64);
            self.drop_all(rules, store);
        }
    }

    pub fn drop_all(&mut self, rules: &Rules<'_>, store: &mut Store) {
        if !self.code.entries.is_empty() {
            self.code = Code::default();
            store.slots.truncate(rules.description.layout.slots());
            self.rest = if self.is_eager && self.drops < MAX_DOUBLINGS {
                0
            } else {
                FIRST_REST << self.drops.min(MAX_DOUBLINGS)
            };
            self.drops += 1;
        }
    }

    #[inline]
    fn block_at(&mut self, rules: &Rules<'_>, store: &mut Store, address: i64) -> Option<u32> {
        let index = usize::try_from(address).ok().filter(|_| address < rules.end)?;
        if index >= self.code.entries.len() {
            self.code.entries.resize(index + 1, Entry::Visits(0));
            self.code.is_compiled.resize(rules.description.code().cells, false);
        }
        match &mut self.code.entries[index] {
            Entry::Block(first) => Some(*first),
            Entry::Unusual => None,
            Entry::Visits(visits) if *visits < HOT_VISITS && !self.is_eager => {
                *visits += 1;
                None
            }
            Entry::Visits(_) => self.compile(rules, store, address),
        }
    }

    #[inline(never)]
    fn compile(&mut self, rules: &Rules<'_>, store: &mut Store, address: i64) -> Option<u32> {
        let (block, graph, compiled) = loop {
            let rewritten = &mut self.rewritten;
            let mut builder =
                Builder { rules, store, rewritten, graph: Graph::default(), compiled: Vec::new(), written: Vec::new() };
            let block = builder.block(address);
            let Builder { graph, compiled, written, .. } = builder;
            // A block writes to a fixed cell without looking, so no block may take that cell for a constant.
            self.rewritten.cells.extend(&written);
            if written.iter().any(|&cell| self.code.is_compiled[cell as usize])
                || self.code.steps.len() > MAX_RECORDED_STEPS
            {
                self.drop_all(rules, store);
                return None;
            }
            if !written.iter().any(|cell| compiled.contains(cell)) {
                break (block, graph, compiled);
            }
        };
        if block.actions.is_empty() && block.exit.steps.is_empty() {
            self.code.entries[address as usize] = Entry::Unusual;
            return None;
        }
        compiled.into_iter().for_each(|cell| self.code.is_compiled[cell as usize] = true);
        let first = Lowering { graph: &graph, code: &mut self.code, slots: &mut store.slots }.lower(&block);
        self.code.entries[address as usize] = Entry::Block(first);
        Some(first)
    }
}
