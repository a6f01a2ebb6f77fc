//! Any earlier step of a run, by a checkpoint and replay.

use std::collections::BTreeMap;

use crate::machine::{Listener, Machine, Place, Stop, Tally, Watch};

/// The end of the output that is kept is at least this long.
const OUTPUT_TAIL: usize = 64 << 10;
const INPUT_CHUNK: usize = 16 << 10;
const MAX_CHECKPOINTS: usize = 256;

/// The fewest steps between checkpoints. A large state is copied less often, so that copying never dominates.
const MIN_INTERVAL: u64 = 1 << 21;

/// Everything that the program has been given, so that a replay need not ask again.
#[derive(Default)]
pub(super) struct InputLog {
    pub bytes: Vec<u8>,
    pub is_closed: bool,
    /// In the order of their steps. Only keys are after the present, since going back past any other undoes it.
    pub edits: Vec<Edit>,
}

/// A value that was set from outside. It is part of the state at its step.
pub(super) struct Edit {
    pub step: u64,
    pub name: String,
    pub place: Place,
    pub value: i64,
    /// A key is input, so going back keeps it for the way forward.
    pub is_key: bool,
}

/// A run at one step, with all that going back must restore.
#[derive(Clone)]
pub(super) struct RunState {
    pub machine: Machine,
    pub tally: Option<Tally>,
    /// The end of the output so far, and the length of all of it.
    pub output: Vec<u8>,
    pub written: u64,
    fed: usize,
    /// How many of the log's edits it has had.
    pub edits_made: usize,
}

impl RunState {
    pub fn new(machine: Machine) -> Self {
        Self { machine, tally: None, output: Vec::new(), written: 0, fed: 0, edits_made: 0 }
    }

    pub fn step(&self) -> u64 {
        self.machine.steps()
    }

    /// Runs toward step `last`, and gives why it stopped and what it wrote. It needs input only beyond the log.
    pub fn run(&mut self, last: u64, input: &InputLog, listener: Option<&mut dyn Listener>) -> (Stop, Vec<u8>) {
        let last = input.edits.get(self.edits_made).map_or(last, |edit| last.min(edit.step));
        let watch = &mut Watch { tally: self.tally.as_mut(), listener: listener.map(|it| it as &mut dyn Listener) };
        let mut stop = self.machine.run_watched(last - self.machine.steps(), watch);
        let unfed = &input.bytes[self.fed..];
        if stop == Stop::NeedsInput && (!unfed.is_empty() || input.is_closed) {
            let chunk = &unfed[..unfed.len().min(INPUT_CHUNK)];
            if chunk.is_empty() {
                self.machine.close_input()
            } else {
                self.machine.feed_input(chunk)
            }
            self.fed += chunk.len();
            stop = Stop::Paused;
        }
        let output = self.machine.take_output();
        self.written += output.len() as u64;
        self.output.extend_from_slice(&output);
        // Cutting at whole multiples makes what is kept depend on the step alone, and not on the way there.
        let kept = OUTPUT_TAIL + (self.written % OUTPUT_TAIL as u64) as usize;
        self.output.drain(..self.output.len().saturating_sub(kept));
        self.make_edits(input);
        (stop, output)
    }

    /// Repeats the edits that belong to the present step.
    pub fn make_edits(&mut self, input: &InputLog) {
        while let Some(edit) = input.edits.get(self.edits_made).filter(|edit| edit.step == self.step()) {
            // It succeeded on this very state before.
            let _ = self.machine.set(&edit.name, edit.value);
            self.edits_made += 1;
        }
    }

    pub fn bytes(&self) -> usize {
        self.machine.bytes() + self.output.len() + self.tally.as_ref().map_or(0, Tally::bytes)
    }
}

/// Checkpoints within a memory budget: close together near the present, and sparser with distance.
pub(super) struct History {
    /// By step, each with its size. The first is never dropped.
    checkpoints: BTreeMap<u64, (RunState, usize)>,
    pub budget: usize,
}

impl History {
    pub fn new(start: &RunState, budget: usize) -> Self {
        Self { checkpoints: BTreeMap::from([(start.step(), (start.clone(), 0))]), budget }
    }

    pub fn first_step(&self) -> u64 {
        self.checkpoints.keys().next().copied().unwrap_or(0)
    }

    /// The last checkpoint that is not after `step`.
    pub fn before(&self, step: u64) -> &RunState {
        let (run_state, _) =
            self.checkpoints.range(..=step.max(self.first_step())).next_back().expect("the first is kept").1;
        run_state
    }

    /// A copy of that checkpoint, to run on from.
    pub fn restore(&self, step: u64, input: &InputLog) -> RunState {
        let mut run_state = self.before(step).clone();
        run_state.make_edits(input);
        run_state
    }

    /// Drops the checkpoints from `step` on, which belong to a run that is no more.
    pub fn forget_from(&mut self, step: u64) {
        self.checkpoints.split_off(&step.max(self.first_step() + 1));
    }

    /// Keeps a copy of `run_state` if one is due, and gives the step at which to offer the next.
    pub fn save_if_due(&mut self, run_state: &RunState) -> u64 {
        let step = run_state.step();
        let bytes = run_state.bytes();
        let interval = MIN_INTERVAL.max(bytes as u64);
        let due = self.before(step).step() + interval;
        if step < due {
            return due;
        }
        if bytes <= self.budget && run_state.machine.ending().is_none() {
            while self.checkpoints.len() >= MAX_CHECKPOINTS || self.used() + bytes > self.budget {
                self.drop_one(step);
            }
            self.checkpoints.insert(step, (run_state.clone(), bytes));
        }
        step + interval
    }

    fn used(&self) -> usize {
        self.checkpoints.values().map(|(_, bytes)| bytes).sum()
    }

    /// Drops the checkpoint whose loss leaves the smallest gap for its distance from the present.
    fn drop_one(&mut self, present: u64) {
        let mut steps: Vec<u64> = self.checkpoints.keys().copied().collect();
        steps.push(present.max(steps[steps.len() - 1] + MIN_INTERVAL));
        let loss = |three: &&[u64]| (three[2] - three[0]) as f64 / (three[1].abs_diff(present) + MIN_INTERVAL) as f64;
        if let Some(three) = steps.windows(3).min_by(|first, second| loss(first).total_cmp(&loss(second))) {
            self.checkpoints.remove(&three[1]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::machine::Options;
    use crate::machines::QASM;

    #[test]
    fn checkpoints_keep_to_the_budget_and_thin_out_with_distance() {
        let program = QASM.compile("store MA@9999 A\nlabel Spin\njump Spin").unwrap();
        let mut run_state = RunState::new(Machine::new(&program, &Options::default()).unwrap());
        let mut history = History::new(&run_state, 600_000);
        while run_state.step() < 20 * MIN_INTERVAL {
            let due = history.save_if_due(&run_state);
            run_state.run(due, &InputLog::default(), None);
            assert!(history.used() <= history.budget);
        }
        let steps: Vec<u64> = history.checkpoints.keys().map(|step| step / MIN_INTERVAL).collect();
        assert!(steps.len() <= 10 && steps[0] == 0 && steps[1] > 3 && steps.ends_with(&[18, 19]), "{steps:?}");
    }
}
