//! A program in its machine's own form, as an assembler gives it.

use std::sync::{Arc, Mutex, PoisonError};

use super::{Cpu, InstructionSet, Listing, Setup};
use crate::text::Diagnostic;

/// A program in its machine's own form.
pub(crate) trait Executable: Send + Sync {
    /// A processor in its start state.
    fn start(&self, setup: &Setup<'_>) -> Box<dyn Cpu>;

    /// The stored form, on a machine that has one.
    fn image(&self) -> Option<Result<Vec<u8>, Diagnostic>> {
        None
    }

    /// Source that assembles to the same instructions, where that can be had from the stored form.
    fn source_text(&self) -> Option<Result<String, Diagnostic>> {
        None
    }

    /// The region, the index and the word of each cell that it fills, where it may leave gaps.
    fn filled_cells(&self) -> Option<Vec<(usize, usize, i64)>> {
        None
    }
}

pub(crate) struct Assembled {
    pub executable: Box<dyn Executable>,
    pub listing: Arc<Listing>,
}

impl Assembled {
    pub fn new(executable: impl Executable + 'static, listing: impl Into<Arc<Listing>>) -> Self {
        Self { executable: Box::new(executable), listing: listing.into() }
    }
}

/// A program's code as prepared for each set of disabled instructions, shared by the runs that use it.
pub(crate) struct Variants<T>(Mutex<Vec<(InstructionSet, Arc<T>)>>);

impl<T> Variants<T> {
    /// A program is rarely run under more than one set, so only the latest few are kept.
    const KEPT: usize = 4;

    pub fn get(&self, disabled: InstructionSet, prepare: impl FnOnce() -> T) -> Arc<T> {
        let mut variants = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, code)) = variants.iter().find(|(key, _)| *key == disabled) {
            return Arc::clone(code);
        }
        let code = Arc::new(prepare());
        variants.truncate(Self::KEPT - 1);
        variants.insert(0, (disabled, Arc::clone(&code)));
        code
    }
}

impl<T> Default for Variants<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}
