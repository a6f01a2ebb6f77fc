//! The native code of one program, shared by all its runs, and the choice of when and what to compile.
//!
//! Code is never patched. When runs find it lacking, all of it is made again with what they have learnt. Each time
//! they must first have lost twice as much time as before, so that no program can cause a storm of compiling.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;

use super::lowered::{Lowered, Scope};
use super::unit::Unit;

/// A program is first compiled once interpreting it has cost about as much as compiling it will.
const HOT_STEPS: u64 = 300_000;
const HOT_STEPS_PER_ADDRESS: u64 = 5000;
/// Of a larger program, only a part is likely to be hot.
const MAX_ADDRESSES_COUNTED: u32 = 256;
/// Code is made again only after this many steps for each unit of its size.
const HOT_STEPS_PER_SIZE: u64 = 500;

/// How much is compiled, as the sum of the steps' sizes: this, and more for each neighbourhood that is hot.
const BASE_BUDGET: usize = 4000;
const BUDGET_PER_NEIGHBOURHOOD: usize = 2000;
const NEIGHBOURHOOD: u32 = 128;
const MAX_BUDGET: usize = 400_000;
const MAX_NOTES: usize = 1 << 14;

/// What [`Engine::Native`](crate::Engine::Native) may compile without waiting for heat. A run cannot be stopped
/// meanwhile, so it is little. Each time counts for at least `MIN_EAGER_CHARGE`.
const EAGER_BUDGET: usize = 12_000;
const MIN_EAGER_CHARGE: usize = 1000;

pub(crate) struct CodeCache<Terms>(Mutex<State<Terms>>);

/// Code, and the terms on which it is right for a run.
pub(super) struct Compiled<Terms> {
    pub unit: Unit,
    pub terms: Terms,
    pub entry_cost: usize,
}

/// What a run has found lacking.
#[derive(Clone, Copy)]
pub(super) enum Missing {
    Code(u32),
    Entry(u32),
    /// The machine has learnt something that the code was made without.
    Knowledge,
}

struct State<Terms> {
    latest: Option<Arc<Compiled<Terms>>>,
    hot: BTreeSet<u32>,
    landings: BTreeSet<u32>,
    is_lacking: bool,
    /// It stays set after a failure, so that nothing more is compiled.
    is_compiling: bool,
    /// The steps that all runs have interpreted since the last compiling, and how many call for the next.
    heat: u64,
    next_heat: u64,
    eager_budget: usize,
}

/// One thread at a time compiles in the background, however many programs are hot.
static IS_BUSY: AtomicBool = AtomicBool::new(false);

/// Holds [`IS_BUSY`] for as long as it lives.
struct BackgroundPermit;

impl<Terms> Default for CodeCache<Terms> {
    fn default() -> Self {
        Self(Mutex::new(State {
            latest: None,
            hot: BTreeSet::new(),
            landings: BTreeSet::new(),
            is_lacking: false,
            is_compiling: false,
            heat: 0,
            next_heat: 0,
            eager_budget: EAGER_BUDGET,
        }))
    }
}

impl<Terms: Send + Sync + 'static> CodeCache<Terms> {
    pub(super) fn latest(&self) -> Option<Arc<Compiled<Terms>>> {
        self.state().latest.clone()
    }

    pub(super) fn note(&self, lack: Missing) {
        let state = &mut *self.state();
        state.is_lacking = true;
        match lack {
            Missing::Code(address) if state.hot.len() < MAX_NOTES => drop(state.hot.insert(address)),
            Missing::Entry(address) if state.landings.len() < MAX_NOTES => drop(state.landings.insert(address)),
            _ => {}
        }
    }

    /// Compiles what is lacking on this thread, while the eager budget lasts. Says whether it did.
    pub(super) fn compile_now(&self, end: u32, lower: impl FnOnce(Scope) -> (Lowered, Terms)) -> bool {
        let mut state = self.state();
        if state.is_compiling || !state.is_lacking || state.eager_budget == 0 {
            return false;
        }
        let scope = Scope { budget: state.eager_budget, ..state.begin(end) };
        drop(state);
        let (lowered, terms) = lower(scope);
        let unit = Unit::compile(&lowered, || true);
        let mut state = self.state();
        let charge = lowered.size().max(MIN_EAGER_CHARGE);
        // With less left than this took, the next code would be smaller than this.
        state.eager_budget = state.eager_budget.checked_sub(charge).filter(|&left| left >= charge).unwrap_or(0);
        state.finish(&lowered, unit, terms);
        true
    }

    /// Counts interpreted steps, and starts compiling on another thread if they call for it. The interpreter
    /// carries on meanwhile, so a run can be stopped, and one that ends soon after loses nothing.
    pub(super) fn count_interpreted<Lower>(self: &Arc<Self>, steps: u64, end: u32, lowerer: impl FnOnce() -> Lower)
    where
        Lower: FnOnce(Scope) -> (Lowered, Terms) + Send + 'static,
    {
        let mut state = self.state();
        state.heat += steps;
        let first_heat = HOT_STEPS + HOT_STEPS_PER_ADDRESS * u64::from(end.min(MAX_ADDRESSES_COUNTED));
        let due = if state.next_heat == 0 { first_heat } else { state.next_heat };
        if state.is_compiling || !state.is_lacking || state.heat < due {
            return;
        }
        let Some(permit) = BackgroundPermit::take() else { return };
        state.next_heat = state.next_heat.saturating_mul(2).max(HOT_STEPS);
        let scope = state.begin(end);
        drop(state);
        let lower = lowerer();
        // The thread gives up when the program is dropped.
        let cache = Arc::downgrade(self);
        let compile = move || {
            let (lowered, terms) = lower(scope);
            let unit = Unit::compile(&lowered, || cache.strong_count() > 0);
            if let Some(cache) = cache.upgrade() {
                let mut state = cache.state();
                state.next_heat = state.next_heat.max(HOT_STEPS_PER_SIZE * lowered.size() as u64);
                state.finish(&lowered, unit, terms);
            }
            drop(permit);
        };
        // Where there are no threads, the interpreter does all the work.
        drop(thread::Builder::new().name("cogbox-compiler".to_owned()).spawn(compile));
    }

    fn state(&self) -> MutexGuard<'_, State<Terms>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<Terms> State<Terms> {
    fn begin(&mut self, end: u32) -> Scope {
        self.is_compiling = true;
        let neighbourhoods: BTreeSet<u32> = self.hot.union(&self.landings).map(|it| it / NEIGHBOURHOOD).collect();
        Scope {
            hot: self.hot.iter().copied().collect(),
            landings: self.landings.iter().copied().collect(),
            budget: (BASE_BUDGET + BUDGET_PER_NEIGHBOURHOOD * neighbourhoods.len()).min(MAX_BUDGET),
            end,
        }
    }

    /// What was noted meanwhile was lacking in the old code, so it calls for nothing until it is met again.
    fn finish(&mut self, lowered: &Lowered, unit: Option<Unit>, terms: Terms) {
        let Some(unit) = unit else { return };
        self.latest = Some(Arc::new(Compiled { unit, terms, entry_cost: lowered.entry_cost }));
        self.is_compiling = false;
        self.is_lacking = false;
        self.heat = 0;
    }
}

impl BackgroundPermit {
    fn take() -> Option<Self> {
        if IS_BUSY.swap(true, Ordering::Relaxed) { None } else { Some(Self) }
    }
}

impl Drop for BackgroundPermit {
    fn drop(&mut self) {
        IS_BUSY.store(false, Ordering::Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::AtomicUsize;

    use super::*;

    #[test]
    fn code_that_is_always_lacking_is_made_again_ever_more_rarely() {
        static COMPILINGS: AtomicUsize = AtomicUsize::new(0);
        let lower = |_| (Lowered::default(), COMPILINGS.fetch_add(1, Ordering::Relaxed));
        let cache = Arc::new(CodeCache::default());
        for _ in 0..10_000 {
            cache.note(Missing::Knowledge);
            cache.compile_now(100, lower);
            cache.count_interpreted(100_000, 100, || lower);
            while cache.state().is_compiling {
                thread::yield_now();
            }
        }
        let eager = EAGER_BUDGET / MIN_EAGER_CHARGE;
        let doublings = (10_000 * 100_000 / HOT_STEPS).ilog2() as usize;
        assert!((eager + 2..=eager + doublings + 2).contains(&COMPILINGS.load(Ordering::Relaxed)));
    }
}
