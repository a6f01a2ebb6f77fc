//! The blocks of runs that have ended, for the next runs of the same program. Making blocks is most of a short run.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::cache::Blocks;
use crate::machines::described::effect::{Rules, Store};

/// Enough for the runs that a judge has going at once.
const MAX_SPARES: usize = 8;

#[derive(Default)]
pub struct Spares(Mutex<Vec<Spare>>);

struct Spare {
    rules: Rules<'static>,
    blocks: Blocks,
    temporaries: Vec<i64>,
}

impl Spares {
    /// Gives a run that has no blocks those of an earlier one.
    pub fn lend(&self, rules: &Rules<'_>, blocks: &mut Blocks, store: &mut Store) {
        let mut spares = self.lock();
        let position = spares.iter().rposition(|spare| blocks.is_empty() && spare.rules.are_same_as(rules));
        let Some(spare) = position.map(|position| spares.remove(position)) else { return };
        drop(spares);
        blocks.inherit(spare.blocks, &spare.temporaries, rules, store);
    }

    pub fn keep(&self, rules: Rules<'static>, blocks: Blocks, store: &Store) {
        if blocks.is_empty() {
            return;
        }
        let mut spares = self.lock();
        if spares.len() == MAX_SPARES {
            spares.remove(0);
        }
        spares.push(Spare { rules, blocks, temporaries: store.slots[store.used.len()..].to_vec() });
    }

    fn lock(&self) -> MutexGuard<'_, Vec<Spare>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
