//! The ways to move through a run, and what a motion that is under way has still to do.

use std::collections::VecDeque;

use super::history::RunState;
use crate::machine::{Place, Stop};

/// A move through a run. A statement is one instruction, except in a language that is compiled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Motion {
    /// Forward by statements.
    Step(u64),
    /// Forward by machine instructions.
    StepInstructions(u64),
    /// Forward by one statement, and through any call that it makes.
    Next,
    /// Forward until the current function has returned.
    Finish,
    /// Forward to a breakpoint, a change of something watched, or the end.
    Continue,
    /// Backward by statements.
    Back(u64),
    /// Backward by machine instructions.
    BackInstructions(u64),
    /// Backward to a breakpoint, to just before a change of something watched, or to the start.
    ReverseContinue,
    /// To the state after this many steps, past any breakpoints.
    Goto(u64),
    /// Backward to just before the instruction that last wrote a place.
    LastWrite(Place),
}

/// Why a motion is over.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pause {
    /// It went as far as it was asked to.
    Arrived,
    /// At the breakpoint with this number.
    Breakpoint(usize),
    /// At a change seen by the watch with this number.
    Watch(usize),
    /// After the program's own `breakpoint` instruction.
    BreakpointInstruction,
    /// At the start of the run.
    Start,
    /// Nothing has written the place, so the run stays where it was.
    NeverWritten,
    /// The last to write the place was [`Debugger::set`](crate::Debugger::set), at this step.
    WrittenBySet,
    /// The program waits for input. The motion goes on when it is given some.
    NeedsInput,
    /// An [`Interrupter`](crate::Interrupter) stopped it.
    Interrupted,
    /// The run is over, with this halt, fault or limit.
    Ended(Stop),
}

pub(super) enum Goal {
    Forward {
        last: u64,
        statements: Option<u64>,
        within: i64,
        depth: i64,
        awaits_return: bool,
        /// Reaching any of these addresses ends it too.
        until: Vec<usize>,
    },
    /// Replay, silently, and then give this reason.
    Seek(u64, Pause),
    Search(Box<Search>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum SearchTarget {
    Statement,
    Trigger,
    Write(Place),
}

/// Looks for the latest places of interest, by replaying ever earlier windows of the run.
pub(super) struct Search {
    pub target: SearchTarget,
    /// How many places back the wanted one is.
    pub wanted: usize,
    pub origin: u64,
    /// The steps `start..end` are being looked at, by a replay that is on its way there or through them.
    pub start: u64,
    pub end: u64,
    pub replay: Option<RunState>,
    pub found: VecDeque<(u64, Pause)>,
}
