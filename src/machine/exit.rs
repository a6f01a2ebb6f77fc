//! The ways in which an interpreter returns.

use crate::text::Diagnostic;

/// Why an interpreter returned.
#[derive(Debug)]
pub(crate) enum Exit {
    OutOfFuel,
    /// The observer asked to stop before the next instruction.
    Paused,
    NeedsInput,
    /// The instruction did not complete, and changed nothing. The kind tells a fault from a limit.
    Failed(Diagnostic),
    /// A step on the [fast path](super::FastPathObserver) met what it leaves to a plain one. It changed nothing.
    Unusual,
    /// The program is at an end that costs no step.
    Ended,

    /// The instruction completed, and was the last.
    Halted,
    /// The instruction completed, and passed a limit.
    Exceeded(Diagnostic),
    /// The instruction completed, and the output must be drained before the next.
    Wrote,
    /// The instruction completed, and asks for a pause.
    Breakpoint,
}

impl From<Diagnostic> for Exit {
    fn from(fault: Diagnostic) -> Self {
        Self::Failed(fault)
    }
}
