//! Takes turns between the interpreter and native code, and decides when entering that is worth its cost.

use std::sync::Arc;

use super::cache::{CodeCache, Compiled, Missing};
use super::lowered::{Lowered, Scope};
use super::unit::{Coverage, Departure, Unit};
use crate::machine::{Console, Engine, Exit, Interpreter, Unobserved};

/// About the most, and the fewest, steps that are interpreted between two looks for native code.
const BURST: u64 = 1 << 16;
const MIN_BURST: u64 = 251;
/// A caller that takes fewer steps than this at a time has no use for native code.
const MIN_FUEL: u64 = 8;
/// A run tells the cache of its heat once it has this much.
const HEAT_WORTH_TELLING: u64 = 4096;
const HEAT_WORTH_TELLING_AT_THE_END: u64 = 64;

/// What lending the state and entering native code costs, in steps of the interpreter.
const ENTRY_COST: i64 = 100;
const MAX_CREDIT: i64 = 10_000;
const CREDIT_AFTER_REST: i64 = 3000;

/// A machine that native code can run.
pub(crate) trait Accelerated: Interpreter {
    /// What its code takes for granted, and what lending needs to know.
    type Terms: Send + Sync + 'static;

    /// What a step costs that is taken alone, in search of an entry.
    const SEARCH_COST: i64 = 15;

    fn cache(&self) -> &Arc<CodeCache<Self::Terms>>;

    fn tier(&mut self) -> &mut Tier;

    /// The number of addresses that may hold code.
    fn addresses(&self) -> u32;

    /// Takes what it needs from this run, to describe the program on another thread.
    fn lowerer(&self) -> impl FnOnce(Scope) -> (Lowered, Self::Terms) + Send + 'static;

    /// Lends the state to `unit`, runs it, and takes the state back.
    fn run_unit(&mut self, unit: &Unit, terms: &Self::Terms, fuel: &mut u64) -> Fit;
}

/// How well some code suited a run.
pub(crate) enum Fit {
    Good(Departure),
    /// It ran, but left at something that it would not if it were made again.
    Outdated,
    /// Its terms do not hold, so it did not run.
    Refused,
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
    /// The steps that have been given to the interpreter where some code was missing.
    missed: u64,
}

/// What to do after a look for native code.
enum Next {
    Interpret(u64),
    /// The same, after noting what was lacking.
    Report(Missing, u64),
    /// The fuel has run low at an entry.
    Refuel,
}

impl Tier {
    pub fn new(engine: Engine) -> Self {
        let credit = if engine == Engine::Native { MAX_CREDIT } else { 10 * ENTRY_COST };
        Self { engine, credit, rest: 0, next_rest: 0, missed: 0 }
    }

    pub fn restart(&mut self) {
        *self = Self::new(self.engine);
    }

    /// How long to interpret where some code is missing. The lengths vary, so that the looks between them find many
    /// places in a loop of any period, such as all the targets of a jump table.
    fn next_burst(&mut self) -> u64 {
        let burst = MIN_BURST + self.missed / 8 % BURST;
        self.missed += burst;
        burst
    }

    fn add_credit(&mut self, steps: i64) {
        self.credit = (self.credit + steps).min(MAX_CREDIT);
        if self.credit == MAX_CREDIT {
            self.next_rest = 0;
        } else if self.credit < 0 {
            self.next_rest = (self.next_rest * 4).clamp(2048, 4 * BURST);
            self.rest = self.next_rest;
            self.credit = CREDIT_AFTER_REST;
        }
    }
}

/// Runs as [`Interpreter::interpret`] does, with native code where that is quicker. It may say that the fuel has run
/// out while some is left, where that is a good time to look at the clock or to take more.
pub(crate) fn run<M: Accelerated>(machine: &mut M, console: &mut Console, fuel: &mut u64) -> Exit {
    let engine = machine.tier().engine;
    if engine == Engine::Interpreter || *fuel < MIN_FUEL {
        return machine.interpret(console, fuel, &mut Unobserved);
    }
    let mut compiled = machine.cache().latest();
    let given = *fuel;
    let mut heat = 0;
    loop {
        let burst = match look(machine, compiled.as_deref(), fuel) {
            Next::Interpret(steps) => steps,
            Next::Refuel if (1..given).contains(fuel) => return Exit::OutOfFuel,
            Next::Refuel => *fuel,
            Next::Report(lack, steps) => {
                let cache = machine.cache();
                cache.note(lack);
                let is_eager = engine == Engine::Native && *fuel > 0;
                if is_eager && cache.compile_now(machine.addresses(), |scope| machine.lowerer()(scope)) {
                    return Exit::OutOfFuel;
                }
                heat += ENTRY_COST as u64;
                steps
            }
        };
        let granted = burst.min(*fuel);
        let mut left = granted;
        let exit = machine.interpret(console, &mut left, &mut Unobserved);
        let taken = granted - left;
        *fuel -= taken;
        heat += taken;
        machine.tier().rest = machine.tier().rest.saturating_sub(taken);
        let is_over = *fuel == 0 || !matches!(exit, Exit::OutOfFuel);
        if heat >= if is_over { HEAT_WORTH_TELLING_AT_THE_END } else { HEAT_WORTH_TELLING } {
            machine.cache().count_interpreted(std::mem::take(&mut heat), machine.addresses(), || machine.lowerer());
            compiled = machine.cache().latest();
        }
        if is_over {
            return exit;
        }
    }
}

/// Runs native code if it can be entered here.
fn look<M: Accelerated>(machine: &mut M, compiled: Option<&Compiled<M::Terms>>, fuel: &mut u64) -> Next {
    let address = machine.address();
    let rest = machine.tier().rest;
    if rest > 0 || address >= machine.addresses() as usize {
        return Next::Interpret(rest.max(1));
    }
    let coverage = compiled.map_or(Coverage::Missing, |compiled| compiled.unit.coverage(address as u64));
    let Compiled { unit, terms, entry_cost } = match (compiled, coverage) {
        (Some(compiled), Coverage::Entry(_)) => compiled,
        (_, Coverage::Passed | Coverage::Skipped) => {
            machine.tier().add_credit(-M::SEARCH_COST);
            return Next::Interpret(1);
        }
        (Some(_), Coverage::Missing) => {
            return Next::Report(Missing::Code(address as u32), machine.tier().next_burst());
        }
        (None, _) => return Next::Report(Missing::Code(address as u32), BURST),
    };
    let before = *fuel;
    if before <= unit.margin() {
        return Next::Refuel;
    }
    let fit = machine.run_unit(unit, terms, fuel);
    let overhead = if let Fit::Good(departure) = fit { departure.overhead } else { 0 };
    machine.tier().add_credit((before - *fuel) as i64 - ENTRY_COST - *entry_cost as i64 - overhead);
    let address = machine.address();
    match fit {
        Fit::Refused => Next::Report(Missing::Knowledge, BURST),
        Fit::Outdated => Next::Report(Missing::Knowledge, 1),
        Fit::Good(_) if *fuel <= unit.margin() => Next::Refuel,
        Fit::Good(_) if address >= machine.addresses() as usize => Next::Interpret(1),
        Fit::Good(departure) if departure.is_stray => Next::Report(Missing::Entry(address as u32), 1),
        Fit::Good(_) => Next::Interpret(1),
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn the_looks_for_missing_code_fall_on_every_part_of_a_loop() {
        for period in 2..=32 {
            let mut tier = Tier::new(Engine::Auto);
            let mut places = BTreeSet::new();
            while tier.missed < 5_000_000 {
                tier.next_burst();
                places.insert(tier.missed % period);
            }
            assert_eq!(places.len() as u64, period);
        }
    }
}
