//! Native code from blocks.
//!
//! The code takes some cells for constants, its own instructions among them, and keeps others in registers. It is
//! entered only while the constants hold, and it leaves before a computed store to a cell of either kind. What was
//! wrong is remembered, and the next code is made without that assumption.

mod passes;
mod terms;
mod translate;

use std::collections::HashSet;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub use self::passes::Snapshot;
pub use self::terms::Terms;
use self::terms::{CELLS, GUARDS, PREVIOUS, TRIPPED, USED};
use super::cache::Blocks;
use super::rewritten::Rewritten;
use crate::machines::described::effect::{Rules, Store};
use crate::native::{CodeCache, Fit, Frame, Lowered, Scope, Unit, Window};

/// A program's native code, and what its runs have learnt.
#[derive(Default)]
pub struct Shared {
    pub cache: Arc<CodeCache<Terms>>,
    seen_changes: Mutex<SeenChanges>,
}

#[derive(Clone, Default)]
struct SeenChanges {
    /// The slots of the cells that have changed without being named.
    volatile: HashSet<usize>,
    rewritten: Rewritten,
}

impl Shared {
    pub fn learn_from(&self, blocks: &Blocks) {
        self.seen_changes().rewritten.merge(&blocks.rewritten);
    }

    pub fn lower(&self, snapshot: Snapshot<'_>, scope: &Scope) -> (Lowered, Terms) {
        let SeenChanges { volatile, rewritten } = self.seen_changes().clone();
        let (lowered, terms) = passes::lower(snapshot, &volatile, rewritten, scope);
        self.seen_changes().rewritten.merge(&terms.rewritten);
        (lowered, terms)
    }

    pub fn run(
        &self,
        unit: &Unit,
        terms: &Terms,
        rules: &Rules<'_>,
        store: &mut Store,
        previous: &mut Option<u32>,
        fuel: &mut u64,
    ) -> Fit {
        if !terms.hold_for(rules, store) {
            self.seen_changes().volatile.extend(terms.changed_constants(store));
            return Fit::Refused;
        }
        let counter = rules.description.layout.counter;
        let start = store.slots[counter] as usize;
        let mut frame = Frame::new();
        frame.slots()[usize::from(PREVIOUS)] = -1i64;
        frame.slots()[usize::from(TRIPPED)] = -1i64;
        terms.slots.each().for_each(|(slot, home)| frame.slots()[slot] = store.slots[home]);
        frame.windows[usize::from(CELLS)] = Window::whole(&mut store.slots);
        frame.windows[usize::from(USED)] = Window::whole(&mut store.used);
        frame.windows[usize::from(GUARDS)] = Window::read_only(&terms.guards);

        let departure = unit.run(&mut frame, start, fuel);

        let returned = frame.finish();
        let slots: &[i64] = returned.slots();
        let registers = terms.slots.each().filter(|&(_, home)| home < rules.description.layout.registers.len());
        registers.for_each(|(slot, home)| store.slots[home] = slots[slot]);
        store.slots[counter] = departure.address;
        *previous = u32::try_from(slots[usize::from(PREVIOUS)]).ok().or(*previous);
        if let Ok(slot) = usize::try_from(slots[usize::from(TRIPPED)]) {
            self.seen_changes().volatile.insert(slot);
            return Fit::Outdated;
        }
        if let Some(fetched) = terms.unknown_shape(rules, store, departure.address) {
            self.seen_changes().rewritten.learn(rules.description, &fetched);
            return Fit::Outdated;
        }
        Fit::Good(departure)
    }

    fn seen_changes(&self) -> MutexGuard<'_, SeenChanges> {
        self.seen_changes.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
