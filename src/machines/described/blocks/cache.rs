//! The blocks of one run: when to make them, and when to drop them.

use super::build::{Builder, MAX_STEPS};
use super::code::{Code, Entry};
use super::lower::Lowering;
use super::rewritten::Rewritten;
use crate::machine::Observer;
use crate::machines::described::effect::{Fetched, Rules, Store};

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
    pub(super) rewritten: Rewritten,
    /// Blocks are made on the first visit, as `--engine native` asks.
    is_eager: bool,
    /// The steps to leave to the walker before looking for blocks again.
    rest: u64,
    drops: u32,
    /// Native code has run since the blocks did, and may have written to their code.
    pub may_be_stale: bool,
}

impl Blocks {
    pub fn new(is_eager: bool) -> Self {
        Self {
            code: Code::default(),
            rewritten: Rewritten::default(),
            is_eager,
            rest: if is_eager { 0 } else { FIRST_REST },
            drops: 0,
            may_be_stale: false,
        }
    }

    pub fn is_eager(&self) -> bool {
        self.is_eager
    }

    pub(super) fn is_empty(&self) -> bool {
        self.code.ops.is_empty()
    }

    /// Starts with the blocks that another run of the program has left, and with the slots that they had added.
    pub(super) fn inherit(&mut self, earlier: Self, temporaries: &[i64], rules: &Rules<'_>, store: &mut Store) {
        self.code = earlier.code;
        self.rewritten = earlier.rewritten;
        self.rest = 0;
        store.slots.truncate(store.used.len());
        store.slots.extend_from_slice(temporaries);
        self.code.suspend_unready(store);
        self.check_code(rules, store);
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
        if self.may_be_stale && *fuel >= MAX_STEPS as u64 {
            self.check_code(rules, store);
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
        if self.code.is_watched.get(address) == Some(&true) {
            self.code.is_watched[address] = false;
            self.rewritten.add(address);
            if self.code.is_compiled.get(address) == Some(&true) {
                self.drop_all(rules, store);
            }
        }
    }

    fn drop_all(&mut self, rules: &Rules<'_>, store: &mut Store) {
        if !self.code.entries.is_empty() {
            self.code = Code { is_watched: std::mem::take(&mut self.code.is_watched), ..Code::default() };
            store.slots.truncate(rules.description.layout.slots());
            self.rest = if self.is_eager && self.drops < MAX_DOUBLINGS {
                0
            } else {
                FIRST_REST << self.drops.min(MAX_DOUBLINGS)
            };
            self.drops += 1;
        }
    }

    #[cold]
    fn check_code(&mut self, rules: &Rules<'_>, store: &mut Store) {
        self.may_be_stale = false;
        let base = rules.description.code().base;
        let changed = self.code.compiled.iter().find(|&&(address, word)| store.slots[base + address] != word);
        if let Some(&(address, _)) = changed {
            self.note_write(rules, store, address);
        }
    }

    #[inline]
    fn block_at(&mut self, rules: &Rules<'_>, store: &mut Store, address: i64) -> Option<u32> {
        let index = usize::try_from(address).ok().filter(|_| address < rules.end)?;
        if index >= self.code.entries.len() {
            self.code.entries.resize(index + 1, Entry::Visits(0));
            self.code.is_compiled.resize(rules.description.code().cells, false);
            self.code.is_watched.resize(rules.description.code().cells, false);
        }
        match &mut self.code.entries[index] {
            Entry::Block(first) => Some(*first),
            Entry::Unusual => None,
            Entry::Visits(visits) if *visits < HOT_VISITS && !self.is_eager => {
                *visits += 1;
                None
            }
            Entry::Waiting(visits) if *visits < HOT_VISITS => {
                *visits += 1;
                self.code.resume(index, store)
            }
            Entry::Visits(_) | Entry::Waiting(_) => self.compile(rules, store, address),
        }
    }

    #[inline(never)]
    fn compile(&mut self, rules: &Rules<'_>, store: &mut Store, address: i64) -> Option<u32> {
        let (block, graph, compiled) = loop {
            let mut builder = Builder::new(rules, store, &mut self.rewritten);
            let block = builder.block(address);
            let Builder { graph, compiled, written, .. } = builder;
            // A block writes to a fixed cell without looking, so no block may take that cell for a constant.
            for &cell in &written {
                self.rewritten.add(cell as usize);
            }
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
        self.code.needs.remove(&(address as usize));
        if block.actions.is_empty() && block.exit.steps.is_empty() {
            self.code.entries[address as usize] = Entry::Unusual;
            return None;
        }
        for cell in compiled.into_iter().map(|cell| cell as usize) {
            self.code.is_watched[cell] = true;
            if !std::mem::replace(&mut self.code.is_compiled[cell], true) {
                self.code.compiled.push((cell, store.slots[rules.description.code().base + cell]));
            }
        }
        let first_step = self.code.steps.len();
        let first = Lowering { graph: &graph, code: &mut self.code, slots: &mut store.slots }.lower(&block);
        self.code.entries[address as usize] = Entry::Block(first);
        // A run that pauses inside this block should find its way back to the next, and not start a second chain.
        for step in &self.code.steps[first_step..] {
            if let Some(Entry::Visits(visits)) = self.code.entries.get_mut(step.address as usize) {
                *visits = 0;
            }
        }
        if !graph.used_cells.is_empty() {
            self.code.needs.insert(address as usize, (first, graph.used_cells));
        }
        Some(first)
    }
}
