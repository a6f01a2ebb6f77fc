//! Counts a run's steps by address and by call. It does work only where a run jumps, calls or returns.

use std::collections::VecDeque;

use super::listing::Symbol;
use super::{Collector, Event, Listing, Observer};

/// The most frames in one call path. Each path is written out in full, so a recursion would otherwise cost the
/// square of its depth. Deeper calls count toward their caller's path.
const MAX_PATH_DEPTH: usize = 128;

/// The most frames in all the recorded call paths together.
const MAX_PATH_FRAMES: usize = 2_000_000;

/// A program may call without ever returning. No machine that needs this record follows more calls than this.
const MAX_CALLERS: usize = 1 << 14;

/// Machines with a fixed memory execute addresses that their listing lacks.
const MIN_ADDRESSES: usize = 256;

#[derive(Clone)]
pub(crate) struct Tally {
    /// For each address, how much more often it ran than the one before. The last entry takes all the rest.
    flow: Vec<i64>,
    /// Steps by row of the instruction table, from machines that report it.
    pub decoded: Box<[u64; 256]>,
    /// 1 while counting, and 0 while the program has switched that off.
    weight: u64,
    /// Where the present straight run began, and the steps before it: all of them, and those counted.
    run_start: usize,
    steps: u64,
    pub counted: u64,
    /// The function that each address stands for, or `UNKNOWN`.
    function_at: Vec<u32>,
    /// The functions in progress, where an address does not tell which is running.
    chain: Option<Chain>,
    /// Those of the listing, and then those that only a computed call has reached.
    pub functions: Vec<FunctionTally>,
    pub paths: Vec<CallPath>,
    path: usize,
    /// The calls in progress that have no path of their own.
    unrecorded: u64,
    path_frames: usize,
    /// `counted` when `path` last changed.
    path_since: u64,
}

const UNKNOWN: u32 = u32::MAX;

#[derive(Clone, Default)]
struct Chain {
    running: usize,
    callers: VecDeque<u32>,
    /// The one function that stands for every entry beyond the listing.
    outside: Option<usize>,
}

#[derive(Clone, Default)]
pub(crate) struct FunctionTally {
    pub entry: usize,
    /// The steps during which it was the running one. They are counted only where there is a chain.
    own: u64,
    pub calls: u64,
    /// Over the outermost calls that have returned.
    inclusive: u64,
    active: u64,
    entered_at: u64,
}

/// A function, as reached by one chain of calls. The first path is where the run began.
#[derive(Clone)]
pub(crate) struct CallPath {
    pub function: usize,
    pub caller: usize,
    own: u64,
    depth: usize,
    callees: Vec<(usize, usize)>,
}

impl Tally {
    /// Starts counting at `address`, where `running` has an address for the running function and each caller.
    ///
    /// Without `records_paths` a tally stays small enough to copy often.
    pub fn new(listing: &Listing, address: usize, running: impl Iterator<Item = usize>, records_paths: bool) -> Self {
        let mut tally = Self::empty(listing, address, records_paths);
        let known = if tally.chain.is_some() { MAX_CALLERS + 1 } else { 1 };
        let functions: Vec<usize> = running.take(known).map(|entry| tally.function_entered_at(entry)).collect();
        for &function in &functions {
            tally.functions[function].active += 1;
        }
        tally.functions[functions[0]].calls = 1;
        tally.paths[0].function = functions[0];
        if let Some(chain) = &mut tally.chain {
            chain.running = functions[0];
            chain.callers = functions[1..].iter().rev().map(|&function| function as u32).collect();
        }
        tally
    }

    fn empty(listing: &Listing, address: usize, records_paths: bool) -> Self {
        let chain = listing.main_entry.map(|_| Chain::default());
        let unlisted = if chain.is_some() { UNKNOWN } else { 0 };
        let function_at =
            (0..listing.len()).map(|at| listing.function_index(at).map_or(unlisted, |it| it as u32)).collect();
        let listed = |function: &Symbol| FunctionTally { entry: function.address, ..FunctionTally::default() };
        let mut functions: Vec<_> = listing.functions.iter().map(listed).collect();
        if functions.is_empty() && chain.is_none() {
            functions.push(FunctionTally::default());
        }
        Self {
            flow: vec![0; listing.len().max(MIN_ADDRESSES) + 1],
            decoded: Box::new([0; _]),
            weight: 1,
            run_start: address,
            steps: 0,
            counted: 0,
            function_at,
            chain,
            functions,
            paths: vec![CallPath { function: 0, caller: 0, own: 0, depth: 1, callees: Vec::new() }],
            path: 0,
            unrecorded: 0,
            path_frames: if records_paths { 1 } else { MAX_PATH_FRAMES },
            path_since: 0,
        }
    }

    /// How often each address has run.
    pub fn counts(&self) -> Vec<u64> {
        let running_sum = |count: &mut i64, change: &i64| {
            *count += change;
            Some(*count as u64)
        };
        self.flow[..self.flow.len() - 1].iter().scan(0, running_sum).collect()
    }

    /// The steps during which a function was on the call stack, however many times over.
    pub fn inclusive(&self, function: usize) -> u64 {
        let tally = &self.functions[function];
        tally.inclusive + if tally.active > 0 { self.counted - tally.entered_at } else { 0 }
    }

    pub fn own(&self, path: usize) -> u64 {
        self.paths[path].own + if path == self.path { self.counted - self.path_since } else { 0 }
    }

    /// The steps of each function's own instructions.
    pub fn own_steps(&self) -> Vec<u64> {
        let mut own: Vec<u64> = self.functions.iter().map(|function| function.own).collect();
        match &self.chain {
            Some(chain) => own[chain.running] += self.counted - self.path_since,
            None => {
                for (address, count) in self.counts().into_iter().enumerate() {
                    own[self.function_holding(address)] += count;
                }
            }
        }
        own
    }

    pub fn bytes(&self) -> usize {
        let callers = self.chain.as_ref().map_or(0, |chain| 4 * chain.callers.len());
        callers + 12 * self.flow.len() + size_of::<FunctionTally>() * self.functions.len() + size_of_val(&*self.decoded)
    }

    pub(super) fn begin(&mut self, address: usize) {
        self.run_start = address;
        self.steps = 0;
    }

    /// Closes the books after a run of this many steps.
    pub(super) fn end(&mut self, steps: u64) {
        let end = self.run_start + (steps - self.steps) as usize;
        self.close_run(end, end);
    }

    /// Counts the straight run up to but not including `end`, and starts another at `next`.
    #[inline(always)]
    fn close_run(&mut self, end: usize, next: usize) {
        let length = (end - self.run_start) as u64;
        let last = self.flow.len() - 1;
        self.flow[self.run_start.min(last)] += self.weight as i64;
        self.flow[end.min(last)] -= self.weight as i64;
        self.steps += length;
        self.counted += length * self.weight;
        self.run_start = next;
    }

    /// Brings the present path up to the end of the instruction at `site`, and gives the steps counted by then.
    /// The straight run stays open, since the jump that follows closes it.
    #[inline(always)]
    fn settle(&mut self, site: usize) -> u64 {
        let now = self.counted + (site + 1 - self.run_start) as u64 * self.weight;
        let steps = now - std::mem::replace(&mut self.path_since, now);
        self.paths[self.path].own += steps;
        if let Some(chain) = &self.chain {
            self.functions[chain.running].own += steps;
        }
        now
    }

    #[inline(always)]
    fn call(&mut self, function: usize, now: u64) {
        let tally = &mut self.functions[function];
        if tally.active == 0 {
            tally.entered_at = now;
        }
        tally.calls += self.weight;
        tally.active += 1;
        match self.paths[self.path].callees.iter().find(|(callee, _)| *callee == function) {
            Some(&(_, path)) if self.unrecorded == 0 => self.path = path,
            _ => self.add_path(function),
        }
    }

    #[inline(never)]
    fn add_path(&mut self, function: usize) {
        let caller = self.path;
        let depth = self.paths[self.path].depth + 1;
        if self.unrecorded > 0 || depth > MAX_PATH_DEPTH || self.path_frames + depth > MAX_PATH_FRAMES {
            return self.unrecorded += 1;
        }
        self.path = self.paths.len();
        self.path_frames += depth;
        self.paths[caller].callees.push((function, self.path));
        self.paths.push(CallPath { function, caller, own: 0, depth, callees: Vec::new() });
    }

    #[inline(always)]
    fn leave(&mut self, function: usize, now: u64) {
        let tally = &mut self.functions[function];
        if tally.active == 1 {
            tally.inclusive += now - tally.entered_at;
        }
        tally.active = tally.active.saturating_sub(1);
        if self.unrecorded > 0 { self.unrecorded -= 1 } else { self.path = self.paths[self.path].caller }
    }

    #[inline(always)]
    fn function_holding(&self, address: usize) -> usize {
        self.function_at.get(address).map_or(0, |&function| function as usize)
    }

    /// The function that a call of `entry` starts, which becomes the running one.
    #[inline(always)]
    fn enter(&mut self, entry: usize) -> usize {
        let function = self.function_entered_at(entry);
        if let Some(chain) = &mut self.chain {
            if chain.callers.len() == MAX_CALLERS {
                chain.callers.pop_front();
            }
            chain.callers.push_back(std::mem::replace(&mut chain.running, function) as u32);
        }
        function
    }

    /// The function that a return at `site` ends.
    #[inline(always)]
    fn end_running(&mut self, site: usize) -> usize {
        let Some(chain) = &mut self.chain else { return self.function_holding(site) };
        // Where the callers are forgotten, a recursion is the likeliest, and its last return is to the start.
        let is_recursive = self.functions[chain.running].active > 1;
        let guess = if is_recursive { chain.running } else { self.paths[0].function };
        let caller = chain.callers.pop_back().map_or(guess, |caller| caller as usize);
        std::mem::replace(&mut chain.running, caller)
    }

    #[inline(always)]
    fn function_entered_at(&mut self, entry: usize) -> usize {
        match self.function_at.get(entry) {
            Some(&function) if function != UNKNOWN => function as usize,
            _ => self.add_function(entry),
        }
    }

    #[inline(never)]
    fn add_function(&mut self, entry: usize) -> usize {
        let Some(chain) = &mut self.chain else { return 0 };
        let new = self.functions.len();
        match self.function_at.get_mut(entry) {
            Some(function) => *function = new as u32,
            None => match chain.outside {
                Some(function) => return function,
                None => chain.outside = Some(new),
            },
        }
        self.functions.push(FunctionTally { entry, ..FunctionTally::default() });
        new
    }
}

impl Observer for Tally {
    #[inline(always)]
    fn event(&mut self, event: Event<'_>) {
        match event {
            Event::Call { site, entry } => {
                let now = self.settle(site);
                let function = self.enter(entry);
                self.call(function, now);
            }
            Event::Return { site } => {
                let now = self.settle(site);
                let function = self.end_running(site);
                self.leave(function, now);
            }
            Event::Switch { site, collector: Collector::Profile, on } => {
                self.close_run(site + 1, site + 1);
                self.weight = on.into();
            }
            _ => {}
        }
    }

    #[inline(always)]
    fn decoded(&mut self, row: u8) {
        self.decoded[usize::from(row)] += 1;
    }

    #[inline(always)]
    fn completed(&mut self, address: usize, next: usize) {
        if next != address + 1 {
            self.close_run(address + 1, next);
        }
    }
}
