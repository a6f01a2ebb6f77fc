//! Why a machine stopped running.

use crate::text::Diagnostic;

/// Why a machine stopped. After the first three the run is over, and running again gives the same
/// answer. After the others it can go on.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// The program ended normally.
    Halted,
    /// The program did something that its machine forbids. The state is as it was before that instruction.
    Fault(Diagnostic),
    /// The program reached one of its limits.
    Limit(Diagnostic),
    /// It took all the steps that this call allowed.
    Paused,
    /// It needs [more input](super::Machine::feed_input), or [to be told that there is none](super::Machine::close_input).
    NeedsInput,
    /// Its output should be [taken](super::Machine::take_output) before it writes more.
    OutputFull,
    /// It executed a `breakpoint` instruction that the limits enable.
    Breakpoint,
    /// An [`Interrupter`](super::Interrupter) stopped it.
    Interrupted,
}

impl Stop {
    /// Whether the run is over.
    pub fn is_final(&self) -> bool {
        matches!(self, Self::Halted | Self::Fault(_) | Self::Limit(_))
    }

    /// What went wrong, after a fault or a limit.
    pub fn error(&self) -> Option<&Diagnostic> {
        match self {
            Self::Fault(error) | Self::Limit(error) => Some(error),
            _ => None,
        }
    }
}
