//! Decides when to compile, and when entering native code is worth its cost.

use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};
use std::thread;

use super::ir::Lower;
use super::plan::{MAX_ADDRESSES, Plan};
use super::unit::Unit;
use crate::machine::{Console, Engine, Exit, Interpreter, Unobserved};

/// The most units of one program, which with the size of a unit bounds all compiling.
const MAX_UNITS: usize = 8;

/// A program is compiled once interpreting it has cost about as much as compiling it will.
const HOT_STEPS: u64 = 300_000;
const HOT_STEPS_PER_ADDRESS: u64 = 5000;

/// The most steps that are interpreted between two looks for native code.
const BURST: u64 = 1 << 16;

/// What lending the state and entering native code costs, in steps of the interpreter.
const ENTRY_COST: i64 = 150;
/// What a step costs that is taken alone, in search of an entry.
const SEARCH_COST: i64 = 15;
const MAX_CREDIT: i64 = 10_000;

/// A machine that native code can run.
pub(crate) trait Accelerated: Interpreter {
    fn cache(&self) -> &Arc<CodeCache>;
    fn tier(&mut self) -> &mut Tier;
    fn program(&self) -> impl Lower;

    /// Lends the state to `unit`, runs it, and takes the state back.
    fn run_unit(&mut self, unit: &Unit, fuel: &mut u64);
}

/// The native code of one program, shared by all its runs and freed with it.
#[derive(Default)]
pub(crate) struct CodeCache {
    /// Filled in order. `None` is a failure, after which nothing more is compiled.
    units: [OnceLock<Option<Unit>>; MAX_UNITS],
    /// How many units are filled or being compiled.
    claimed: AtomicUsize,
    /// The steps interpreted where there was no native code, by all runs, since the last compiling.
    heat: AtomicU64,
}

/// One run's account with native code.
#[derive(Clone)]
pub(crate) struct Tier {
    engine: Engine,
    /// The steps that native code has saved lately. A run that keeps leaving it goes into debt.
    credit: i64,
    /// The steps to interpret before trying again, and how many that will be after the next debt.
    rest: u64,
    next_rest: u64,
}

impl Tier {
    pub fn new(engine: Engine) -> Self {
        let credit = if engine == Engine::Native { MAX_CREDIT } else { 2 * ENTRY_COST };
        Self { engine, credit, rest: 0, next_rest: 0 }
    }

    fn earn(&mut self, steps: i64) {
        self.credit = (self.credit + steps).min(MAX_CREDIT);
        if self.credit == MAX_CREDIT {
            self.next_rest = 0;
        } else if self.credit < 0 {
            self.next_rest = (self.next_rest * 4).clamp(2048, 4 * BURST);
            (self.credit, self.rest) = (100 * SEARCH_COST, self.next_rest);
        }
    }
}

/// Runs as [`Interpreter::interpret`] does, with native code where that is quicker.
pub(crate) fn run(machine: &mut impl Accelerated, console: &mut Console, fuel: &mut u64) -> Exit {
    if machine.tier().engine == Engine::Interpreter {
        return machine.interpret(console, fuel, &mut Unobserved);
    }
    let cache = Arc::clone(machine.cache());
    loop {
        let address = machine.address() as u32;
        let is_covered = cache.units().any(|unit| unit.covers(address));
        if !is_covered && cache.warm_up(machine) {
            continue;
        }
        let mut burst = machine.tier().rest;
        if burst == 0 {
            burst = if is_covered { take_short_cut(machine, &cache, fuel) } else { BURST };
        }
        let granted = burst.min(*fuel);
        let mut left = granted;
        let exit = machine.interpret(console, &mut left, &mut Unobserved);
        *fuel -= granted - left;
        machine.tier().rest = machine.tier().rest.saturating_sub(granted - left);
        if !is_covered {
            cache.heat.fetch_add(granted - left, Ordering::Relaxed);
        }
        if *fuel == 0 || !matches!(exit, Exit::OutOfFuel) {
            return exit;
        }
    }
}

/// Enters native code if it can be entered here, and gives the steps to interpret next.
fn take_short_cut(machine: &mut impl Accelerated, cache: &CodeCache, fuel: &mut u64) -> u64 {
    let address = machine.address() as u32;
    match cache.units().find(|unit| unit.can_enter(address)) {
        Some(unit) if *fuel <= unit.margin() => return *fuel,
        Some(unit) => {
            let before = *fuel;
            machine.run_unit(unit, fuel);
            machine.tier().earn((before - *fuel) as i64 - ENTRY_COST);
        }
        None => machine.tier().earn(-SEARCH_COST),
    }
    1
}

impl CodeCache {
    fn units(&self) -> impl Iterator<Item = &Unit> {
        self.units.iter().map_while(|unit| unit.get()?.as_ref())
    }

    /// Compiles around the machine's address if it is time to. Says whether there is new code already.
    fn warm_up(self: &Arc<Self>, machine: &mut impl Accelerated) -> bool {
        // One thread at a time compiles in the background, however many programs are hot.
        static BUSY: AtomicBool = AtomicBool::new(false);
        let (at_once, filled) = (machine.tier().engine == Engine::Native, self.units().count());
        let threshold = HOT_STEPS + HOT_STEPS_PER_ADDRESS * machine.program().len().min(MAX_ADDRESSES as u32) as u64;
        let is_due = at_once || self.heat.load(Ordering::Relaxed) >= threshold && !BUSY.load(Ordering::Relaxed);
        let claim = || self.claimed.compare_exchange(filled, filled + 1, Ordering::Relaxed, Ordering::Relaxed).is_ok();
        if filled == MAX_UNITS || !is_due || !claim() {
            return false;
        }
        let (cache, plan) = (Arc::clone(self), Plan::new(&machine.program(), machine.address() as u32));
        let compile = move || {
            cache.units[filled].get_or_init(|| Unit::compile(plan));
            cache.heat.store(0, Ordering::Relaxed);
        };
        if at_once {
            compile();
            return self.units().count() > filled;
        }
        // The interpreter carries on meanwhile, so a run that ends soon after loses nothing.
        BUSY.store(true, Ordering::Relaxed);
        let background = thread::Builder::new().name("cogbox-compiler".to_owned()).spawn(move || {
            compile();
            BUSY.store(false, Ordering::Relaxed);
        });
        if background.is_err() {
            BUSY.store(false, Ordering::Relaxed);
        }
        false
    }
}
