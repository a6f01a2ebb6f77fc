//! The tools that watch a run, joined into one observer.

use super::{Event, Observer, Tally};

/// A tool that sees every event of every step, and may pause the run.
pub(crate) trait Listener {
    fn pauses_before(&mut self, _address: usize) -> bool {
        false
    }

    fn event(&mut self, event: Event<'_>);
}

/// Who watches a run. With a listener this is itself the observer, so all tools share one copy of each interpreter.
#[derive(Default)]
pub(crate) struct Watch<'a> {
    pub tally: Option<&'a mut Tally>,
    pub listener: Option<&'a mut dyn Listener>,
}

impl Observer for Watch<'_> {
    const ATTENTIVE: bool = true;

    fn pauses_before(&mut self, address: usize) -> bool {
        self.listener.as_mut().is_some_and(|listener| listener.pauses_before(address))
    }

    #[inline]
    fn event(&mut self, event: Event<'_>) {
        self.tally.iter_mut().for_each(|tally| tally.event(event));
        self.listener.iter_mut().for_each(|listener| listener.event(event));
    }

    fn decoded(&mut self, row: u8) {
        self.tally.iter_mut().for_each(|tally| tally.decoded(row));
    }

    fn completed(&mut self, address: usize, next: usize) {
        self.tally.iter_mut().for_each(|tally| tally.completed(address, next));
    }
}
