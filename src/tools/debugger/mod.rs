//! A debugger that runs backwards. Runs are deterministic, so going back is a checkpoint and a replay.

mod history;
mod motion;
mod recent;
mod travel;
mod triggers;

use self::history::{Edit, History, InputLog, RunState};
use self::motion::Goal;
pub use self::motion::{Motion, Pause};
pub(crate) use self::recent::StepRecord;
use self::triggers::{Request, Trigger, Triggers};
use super::profile::{LineProfile, line_counts};
use crate::machine::{Machine, Stop};
use crate::text::{Diagnostic, Error, ErrorKind};

const DEFAULT_HISTORY_BYTES: usize = 128 << 20;
const MAX_KEYS: usize = 100_000;
const MAX_INPUT_BYTES: usize = 64 << 20;

/// Moves through a run in both directions. Going back restores everything, the input and output too.
///
/// ```
/// # use cogbox::{Debugger, Machine, Motion, Options, Pause, machines};
/// let program = machines::QASM.compile("set A 7\nset B 0\ninc C\ndiv C A B")?;
/// let mut debugger = Debugger::new(Machine::new(&program, &Options::default())?);
/// assert!(matches!(debugger.go(Motion::Continue), Pause::Ended(_)));
///
/// let divisor = debugger.machine().state().find("B")?;
/// debugger.go(Motion::LastWrite(divisor));
/// assert_eq!(debugger.machine().state().line(), Some(2));
/// # Ok::<(), cogbox::Error>(())
/// ```
pub struct Debugger {
    now: RunState,
    history: History,
    input: InputLog,
    triggers: Triggers,
    triggers_made: usize,
    goal: Option<Goal>,
    fresh_output: Vec<u8>,
    furthest: u64,
}

impl Debugger {
    /// Takes over a machine that has been preloaded as wanted. Input should go to the debugger instead.
    pub fn new(machine: Machine) -> Self {
        let now = RunState::new(machine);
        Self {
            history: History::new(&now, DEFAULT_HISTORY_BYTES),
            furthest: now.step(),
            now,
            input: InputLog::default(),
            triggers: Triggers::new(),
            triggers_made: 0,
            goal: None,
            fresh_output: Vec::new(),
        }
    }

    /// Bounds the memory of the checkpoints, which is 128 MiB by default. With less, going back takes longer.
    #[must_use]
    pub fn history_budget(mut self, bytes: usize) -> Self {
        self.history.budget = bytes;
        self
    }

    /// Keeps [`Debugger::line_counts`] from here on, which becomes the start. The run then stays in the interpreter.
    #[must_use]
    pub fn counting(mut self) -> Self {
        self.now.tally = Some(self.machine().tally(false));
        self.input.edits.clear();
        self.now.edits_made = 0;
        self.history = History::new(&self.now, self.history.budget);
        self
    }

    /// The machine, at the present step.
    pub fn machine(&self) -> &Machine {
        &self.now.machine
    }

    /// The latest step that the run has ever reached.
    pub fn furthest_step(&self) -> u64 {
        self.furthest
    }

    /// Adds to the input, which is kept for replays. That fails beyond 64 MiB, and after the input was closed.
    pub fn feed_input(&mut self, bytes: impl AsRef<[u8]>) -> Result<(), Error> {
        if self.input.is_closed {
            return Err(Diagnostic::error(ErrorKind::BadInput, "the input has been ended already").into());
        }
        if self.input.bytes.len() + bytes.as_ref().len() > MAX_INPUT_BYTES {
            let message = format!("the debugger keeps at most {} MiB of input", MAX_INPUT_BYTES >> 20);
            return Err(Diagnostic::error(ErrorKind::InputLimit, message).into());
        }
        self.input.bytes.extend_from_slice(bytes.as_ref());
        Ok(())
    }

    /// Forgets the last `length` bytes of input, for which `step` asked, and sets out back to that step.
    pub(crate) fn take_back_input(&mut self, length: usize, step: u64) {
        self.input.bytes.truncate(self.input.bytes.len().saturating_sub(length));
        self.input.edits.retain(|edit| edit.step <= step);
        self.history.forget_from(step);
        self.now = self.history.restore(step, &self.input);
        self.furthest = step;
        self.begin(Motion::Goto(step));
    }

    /// Says that there is no more input.
    pub fn close_input(&mut self) {
        self.input.is_closed = true;
    }

    /// Goes back to the start, and forgets all input, all that was set, and all that followed. Breakpoints and watches stay.
    pub fn forget_input(&mut self) {
        self.now = self.history.before(0).clone();
        self.history = History::new(&self.now, self.history.budget);
        self.input = InputLog::default();
        self.goal = None;
        self.furthest = self.now.step();
    }

    /// Starts again with another machine, such as one for a program that has been edited. The input is kept.
    ///
    /// Each breakpoint and watch is set again as it was asked for, under its old number. Those that no longer can be
    /// are removed, and come back here with the reason.
    pub fn reload(&mut self, machine: Machine) -> Vec<(usize, Error)> {
        let mut fresh = Self::new(machine).history_budget(self.history.budget);
        if self.now.tally.is_some() {
            fresh = fresh.counting();
        }
        fresh.input = InputLog { edits: Vec::new(), ..std::mem::take(&mut self.input) };
        fresh.triggers_made = self.triggers_made;
        let mut lost = Vec::new();
        for (number, old) in std::mem::take(&mut self.triggers) {
            match Trigger::new(old.request, fresh.machine().state()) {
                Ok(trigger) => drop(fresh.triggers.insert(number, trigger)),
                Err(error) => lost.push((number, error)),
            }
        }
        *self = fresh;
        lost
    }

    /// Changes a register, a variable or a cell, as [`Machine::set`] does. Going back past this step undoes it.
    ///
    /// After a fault, the run can go on, and tries the faulting instruction again.
    pub fn set(&mut self, name: &str, value: i64) -> Result<(), Error> {
        let step = self.now.step();
        let place = self.machine().state().find(name)?;
        // A stack or a queue would grow by a cell that is not there yet.
        self.machine().state().get(name)?;
        if let Some(Stop::Fault(_)) = self.machine().ending() {
            let mut replay = self.history.restore(step, &self.input);
            while replay.step() < step {
                replay.run(step, &self.input, None);
            }
            self.now = replay;
        }
        self.record(Edit { step, name: name.to_owned(), place, value, is_key: false })?;
        self.goal = None;
        Ok(())
    }

    /// Holds down a key, named as for [`StateView::key_press`](crate::StateView::key_press). A run forward goes on.
    ///
    /// Going back keeps the keys, so going forward plays the same game, until another key changes it.
    pub(crate) fn hold_key(&mut self, key: &str) -> Result<(), Error> {
        let state = self.machine().state();
        let Some((place, value)) = state.key_press(key) else { return Ok(()) };
        let is_replaying = matches!(self.goal, Some(Goal::Seek(..) | Goal::Search(_)));
        if is_replaying || self.machine().ending().is_some() || state.value(place) == Some(value) {
            return Ok(());
        }
        if self.input.edits.len() >= MAX_KEYS {
            return Err(Diagnostic::error(ErrorKind::InputLimit, "that is more keys than the debugger keeps").into());
        }
        self.record(Edit { step: self.now.step(), name: state.name(place), place, value, is_key: true })
    }

    /// Makes an edit at the present step. What followed that step belongs to a run that is no more.
    fn record(&mut self, edit: Edit) -> Result<(), Error> {
        self.now.machine.set(&edit.name, edit.value)?;
        self.history.forget_from(edit.step);
        self.furthest = edit.step;
        self.input.edits.truncate(self.now.edits_made);
        self.input.edits.push(edit);
        self.now.edits_made += 1;
        Ok(())
    }

    /// The end of the output up to the present step, at least 64 KiB of it, and how many bytes came before that.
    pub fn output(&self) -> (&[u8], u64) {
        (&self.now.output, self.now.written - self.now.output.len() as u64)
    }

    /// What the last call of [`Debugger::advance`] wrote, if it was running forward rather than replaying.
    pub fn fresh_output(&self) -> &[u8] {
        &self.fresh_output
    }

    /// Carries out a motion to its end.
    pub fn go(&mut self, motion: Motion) -> Pause {
        self.begin(motion);
        loop {
            if let Some(pause) = self.advance(u64::MAX) {
                return pause;
            }
        }
    }

    /// Sets out on a motion, in place of any that is under way. [`Debugger::advance`] carries it out.
    pub fn begin(&mut self, motion: Motion) {
        self.goal = Some(self.goal(motion));
    }

    /// As [`Debugger::begin`] with [`Motion::Continue`], but it also ends at a `location`, given as for a breakpoint.
    pub fn begin_until(&mut self, location: &str) -> Result<(), Error> {
        let until = triggers::addresses(self.machine().program(), location)?;
        self.goal =
            Some(Goal::Forward { last: u64::MAX, statements: None, within: 0, depth: 0, awaits_return: false, until });
        Ok(())
    }

    /// Carries the motion on for at most about `steps` steps. `None` means that there is more to do.
    pub fn advance(&mut self, steps: u64) -> Option<Pause> {
        self.fresh_output.clear();
        let Some(mut goal) = self.goal.take() else { return Some(Pause::Arrived) };
        let pause = self.advance_toward(&mut goal, steps.max(1));
        self.goal = matches!(pause, None | Some(Pause::NeedsInput)).then_some(goal);
        pause
    }

    /// Adds a breakpoint, and gives its number. `location` is a line, a label, a function or `*ADDRESS`.
    /// A condition is a comparison of names and numbers, such as `A > 5`.
    pub fn add_breakpoint(&mut self, location: &str, condition: Option<&str>) -> Result<usize, Error> {
        self.add(Request::Breakpoint { location: location.to_owned(), condition: condition.map(str::to_owned) })
    }

    /// Adds a watch on a register, a variable, a cell or a whole structure, and gives its number.
    pub fn add_watch(&mut self, name: &str) -> Result<usize, Error> {
        self.add(Request::Watch(name.to_owned()))
    }

    /// Removes a breakpoint or a watch, and says whether there was one with this number.
    pub fn remove(&mut self, number: usize) -> bool {
        self.triggers.remove(&number).is_some()
    }

    /// The numbers of the breakpoints and watches, each with a description such as `at line 3 if A > 5`.
    pub fn triggers(&self) -> impl Iterator<Item = (usize, &str)> {
        self.triggers.iter().map(|(&number, trigger)| (number, trigger.description.as_str()))
    }

    /// The number of a breakpoint at the present step.
    pub(crate) fn breakpoint_here(&self) -> Option<usize> {
        triggers::breakpoint_here(&self.triggers, self.machine().state())
    }

    /// The steps taken on each line up to the present, if the debugger is [counting](Debugger::counting).
    pub fn line_counts(&self) -> Vec<LineProfile> {
        self.now.tally.as_ref().map(|tally| line_counts(tally, self.machine().program().listing())).unwrap_or_default()
    }

    /// A copy of the machine to compare with later, unless that would take over 32 MiB.
    pub fn snapshot(&self) -> Option<Machine> {
        (self.machine().bytes() <= 32 << 20).then(|| self.machine().clone())
    }

    fn add(&mut self, request: Request) -> Result<usize, Error> {
        let trigger = Trigger::new(request, self.machine().state())?;
        self.triggers_made += 1;
        self.triggers.insert(self.triggers_made, trigger);
        Ok(self.triggers_made)
    }
}
