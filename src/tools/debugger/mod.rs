//! A debugger that runs backwards. Runs are deterministic, so going back is a checkpoint and a replay.

mod history;
mod motion;
mod triggers;

use self::history::{History, InputLog, Moment};
use self::motion::Goal;
pub use self::motion::{Motion, Pause};
use self::triggers::{Cause, Condition, Trigger, Triggers, Watched};
use super::profile::{LineProfile, line_counts};
use crate::machine::{Event, Listener, Machine, Place, Stop, Tally};
use crate::text::{Diagnostic, Error, ErrorKind};

const DEFAULT_HISTORY_BYTES: usize = 128 << 20;
const MAX_REPLAY_FOR_WRITES: u64 = 1 << 24;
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
    now: Moment,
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
        let now = Moment::new(machine);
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
        self.now.tally = Some(Tally::new(self.machine().program().listing(), self.machine().address(), false));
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

    /// Says that there is no more input.
    pub fn close_input(&mut self) {
        self.input.is_closed = true;
    }

    /// Goes back to the start, and forgets all input and all that followed from it. Breakpoints and watches stay.
    pub fn forget_input(&mut self) {
        self.now = self.history.before(0).clone();
        self.history = History::new(&self.now, self.history.budget);
        (self.input, self.goal, self.furthest) = (InputLog::default(), None, self.now.step());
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

    /// Carries the motion on for at most about `steps` steps. `None` means that there is more to do.
    pub fn advance(&mut self, steps: u64) -> Option<Pause> {
        self.fresh_output.clear();
        let Some(mut goal) = self.goal.take() else { return Some(Pause::Arrived) };
        let pause = self.pursue(&mut goal, steps.max(1));
        self.goal = matches!(pause, None | Some(Pause::NeedsInput)).then_some(goal);
        pause
    }

    /// Adds a breakpoint, and gives its number. `location` is a line, a label, a function or `*ADDRESS`.
    /// A condition is a comparison of names and numbers, such as `A > 5`.
    pub fn add_breakpoint(&mut self, location: &str, condition: Option<&str>) -> Result<usize, Error> {
        let program = self.machine().program();
        let addresses = triggers::addresses(program, location)?;
        let place = program.listing().line(addresses[0]).map_or(location.to_owned(), |line| format!("line {line}"));
        let description = format!("at {place}{}", condition.map(|text| format!(" if {text}")).unwrap_or_default());
        let condition = condition.map(|text| Condition::parse(text, self.machine().state())).transpose()?;
        Ok(self.add(description, Cause::Arrival { addresses, condition }))
    }

    /// Adds a watch on a register, a variable, a cell or a whole structure, and gives its number.
    pub fn add_watch(&mut self, name: &str) -> Result<usize, Error> {
        let state = self.machine().state();
        let is_variable = state.variables(1).iter().any(|variable| variable.name == name);
        let watched = match state.region(name).ok().filter(|_| !is_variable) {
            Some(region) => Watched::Region(region.id),
            None => Watched::Place(state.find(name)?),
        };
        Ok(self.add(format!("on {name}"), Cause::Change(watched)))
    }

    /// Removes a breakpoint or a watch, and says whether there was one with this number.
    pub fn remove(&mut self, number: usize) -> bool {
        self.triggers.remove(&number).is_some()
    }

    /// The numbers of the breakpoints and watches, each with a description such as `at line 3 if A > 5`.
    pub fn triggers(&self) -> impl Iterator<Item = (usize, &str)> {
        self.triggers.iter().map(|(&number, trigger)| (number, trigger.description.as_str()))
    }

    /// The places that the step before the present one wrote. None are given if finding them would take long,
    /// which needs a state too large for frequent checkpoints.
    pub fn last_writes(&self) -> Vec<Place> {
        struct Writes(Vec<Place>);
        impl Listener for Writes {
            fn event(&mut self, event: Event<'_>) {
                if let Event::Write { place, .. } | Event::Insert { place, .. } = event {
                    self.0.push(place);
                }
            }
        }
        let (mut writes, now) = (Writes(Vec::new()), self.now.step());
        let checkpoint = self.history.before(now.saturating_sub(1));
        if now - checkpoint.step() > MAX_REPLAY_FOR_WRITES {
            return Vec::new();
        }
        let mut replay = checkpoint.clone();
        replay.tally = None;
        while replay.step() < now {
            let (last, listener) =
                if replay.step() + 1 == now { (now, Some(&mut writes as &mut dyn Listener)) } else { (now - 1, None) };
            if replay.run(last, &self.input, listener).0 == Stop::Interrupted {
                return Vec::new();
            }
        }
        writes.0
    }

    /// The steps taken on each line up to the present, if the debugger is [counting](Debugger::counting).
    pub fn line_counts(&self) -> Vec<LineProfile> {
        self.now.tally.as_ref().map(|tally| line_counts(tally, self.machine().program().listing())).unwrap_or_default()
    }

    /// A copy of the machine to compare with later, unless that would take over 32 MiB.
    pub fn snapshot(&self) -> Option<Machine> {
        (self.machine().bytes() <= 32 << 20).then(|| self.machine().clone())
    }

    fn add(&mut self, description: String, cause: Cause) -> usize {
        self.triggers_made += 1;
        self.triggers.insert(self.triggers_made, Trigger { description, cause });
        self.triggers_made
    }
}
