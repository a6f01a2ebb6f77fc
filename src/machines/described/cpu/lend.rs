//! Lends a described machine's state to native code.

use std::sync::Arc;

use super::run::Cpu;
use crate::machines::described::blocks::native::{Snapshot, Terms};
use crate::native::{Accelerated, CodeCache, Fit, Lowered, Scope, Tier, Unit};

impl Accelerated for Cpu {
    type Terms = Terms;

    /// A step alone is walked, and that is slow beside blocks.
    const SEARCH_COST: i64 = 60;

    fn cache(&self) -> &Arc<CodeCache<Terms>> {
        &self.program.native.cache
    }

    fn tier(&mut self) -> &mut Tier {
        &mut self.tier
    }

    fn addresses(&self) -> u32 {
        self.rules.end as u32
    }

    fn lowerer(&self) -> impl FnOnce(Scope) -> (Lowered, Terms) + Send + 'static {
        let program = Arc::clone(&self.program);
        let rules = self.rules;
        let store = self.store.without_temporaries();
        program.native.learn_from(&self.blocks);
        move |scope| {
            let start = &program.image.load(rules.description);
            program.native.lower(Snapshot { rules, store: &store, start, listing: &program.listing }, &scope)
        }
    }

    fn run_unit(&mut self, unit: &Unit, terms: &Terms, fuel: &mut u64) -> Fit {
        self.blocks.may_be_stale = true;
        self.program.native.run(unit, terms, &self.rules, &mut self.store, &mut self.previous, fuel)
    }
}
