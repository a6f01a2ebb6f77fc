//! What the steps just before the present did, found by replaying them.

use super::Debugger;
use crate::machine::{Event, Listener, Place, Stop};

const MAX_REPLAY: u64 = 1 << 24;

/// All that one step did. One that had to wait for input has a record of each try.
#[derive(Default)]
pub(crate) struct StepRecord {
    pub address: usize,
    pub events: Vec<Event<'static>>,
    pub input: Vec<u8>,
    pub output: Vec<u8>,
}

struct Recorder(Vec<StepRecord>);

impl Listener for Recorder {
    fn pauses_before(&mut self, address: usize) -> bool {
        self.0.push(StepRecord { address, ..StepRecord::default() });
        false
    }

    fn event(&mut self, event: Event<'_>) {
        let Some(step) = self.0.last_mut() else { return };
        match event {
            Event::Input(bytes) => step.input.extend(bytes),
            Event::Output(bytes) => step.output.extend(bytes),
            _ => step.events.push(event.without_bytes(&mut Vec::new())),
        }
    }
}

impl Debugger {
    /// The places that the step before the present one wrote. None are given if finding them would take long,
    /// which needs a state too large for frequent checkpoints.
    pub fn last_writes(&self) -> Vec<Place> {
        let written = |event| match event {
            Event::Write { place, .. } | Event::Insert { place, .. } => Some(place),
            _ => None,
        };
        self.recent_steps(1).into_iter().flat_map(|step| step.events).filter_map(written).collect()
    }

    /// Up to `count` steps that end at the present, the earliest first. They reach back to a checkpoint at most.
    pub(crate) fn recent_steps(&self, count: u64) -> Vec<StepRecord> {
        let now = self.now.step();
        let checkpoint = self.history.before(now.saturating_sub(1)).step();
        if now - checkpoint > MAX_REPLAY {
            return Vec::new();
        }
        let first = now.saturating_sub(count);
        let mut recorder = Recorder(Vec::new());
        let mut replay = self.history.restore(checkpoint, &self.input);
        replay.tally = None;
        while replay.step() < now {
            let (stop, _) = match replay.step() < first {
                true => replay.run(first, &self.input, None),
                false => replay.run(now, &self.input, Some(&mut recorder)),
            };
            if stop == Stop::Interrupted {
                return Vec::new();
            }
        }
        recorder.0
    }
}
