//! How a tool watches a run from inside the interpreter.

use super::{Exit, Place};
use crate::text::Diagnostic;

/// Something that an instruction does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Event<'a> {
    Read {
        place: Place,
        value: i64,
    },
    Write {
        place: Place,
        old: i64,
        new: i64,
    },
    /// A stack or a queue gained this cell.
    Insert {
        place: Place,
        value: i64,
    },
    /// A stack or a queue lost this cell.
    Remove {
        place: Place,
        value: i64,
    },
    /// A tape's head moved to this cell.
    Seek {
        place: Place,
    },
    /// Two regions exchanged their contents.
    Swap {
        regions: [usize; 2],
    },
    /// The instruction at `site` called the function that starts at `entry`.
    Call {
        site: usize,
        entry: usize,
    },
    Return {
        site: usize,
    },
    Input(&'a [u8]),
    Output(&'a [u8]),
    /// The program switched a tool on or off.
    Switch {
        site: usize,
        collector: Collector,
        on: bool,
    },
}

impl Event<'_> {
    /// A copy that can be kept. The bytes of an input or an output go to `bytes` instead.
    pub fn without_bytes(self, bytes: &mut Vec<u8>) -> Event<'static> {
        match self {
            Self::Read { place, value } => Event::Read { place, value },
            Self::Write { place, old, new } => Event::Write { place, old, new },
            Self::Insert { place, value } => Event::Insert { place, value },
            Self::Remove { place, value } => Event::Remove { place, value },
            Self::Seek { place } => Event::Seek { place },
            Self::Swap { regions } => Event::Swap { regions },
            Self::Call { site, entry } => Event::Call { site, entry },
            Self::Return { site } => Event::Return { site },
            Self::Switch { site, collector, on } => Event::Switch { site, collector, on },
            Self::Input(text) | Self::Output(text) => {
                text.clone_into(bytes);
                if matches!(self, Self::Input(_)) { Event::Input(&[]) } else { Event::Output(&[]) }
            }
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Collector {
    Profile,
    Trace,
}

/// An instruction's events come first, and `completed` after them. One that faults or waits for input
/// may report reads, but changes nothing and does not complete.
pub(crate) trait Observer {
    /// Whether it needs every event, and may pause. One that does not sees a faster run, in which an
    /// instruction's reads may be reported twice.
    const ATTENTIVE: bool = false;
    /// Whether it gets functions for pairs too. They are most of the time that this crate takes to build.
    const RUNS_PAIRS: bool = false;
    const IS_FAST_PATH: bool = false;

    /// Whether to stop before the instruction at `address`.
    #[inline(always)]
    fn pauses_before(&mut self, _address: usize) -> bool {
        false
    }

    #[inline(always)]
    fn event(&mut self, _event: Event<'_>) {}

    /// The row of the instruction table that has just run, from a machine whose programs can change that.
    #[inline(always)]
    fn decoded(&mut self, _row: u8) {}

    #[inline(always)]
    fn completed(&mut self, _address: usize, _next: usize) {}

    /// Does work that the common path of an instruction has no need of, unless the step is on the fast path.
    #[inline(always)]
    fn rarely<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T, Exit>) -> Result<T, Exit> {
        std::hint::cold_path();
        if Self::IS_FAST_PATH { Err(Exit::Unusual) } else { work(self) }
    }

    /// Words a fault, unless the step is on the fast path.
    #[inline(always)]
    fn fault(&self, word: impl FnOnce() -> Diagnostic) -> Exit {
        std::hint::cold_path();
        if Self::IS_FAST_PATH { Exit::Unusual } else { Exit::Failed(word()) }
    }

    /// Reads from a file of 32-bit registers, and reports it.
    #[inline(always)]
    fn read_register(&mut self, registers: &[u32; 256], register: u8) -> u32 {
        let value = registers[usize::from(register)];
        self.event(Event::Read { place: Place::Register(register.into()), value: value.into() });
        value
    }

    /// Writes to a file of 32-bit registers, and reports it.
    #[inline(always)]
    fn write_register(&mut self, registers: &mut [u32; 256], register: u8, value: u32) {
        let old = std::mem::replace(&mut registers[usize::from(register)], value);
        self.event(Event::Write { place: Place::Register(register.into()), old: old.into(), new: value.into() });
    }
}

/// The observer that compiles away.
pub(crate) struct Unobserved;

impl Observer for Unobserved {
    const RUNS_PAIRS: bool = true;
}

/// The observer of a step that makes no calls on its common path, and so needs no stack frame.
pub(crate) struct FastPathObserver<'a, O>(pub &'a mut O);

impl<O: Observer> Observer for FastPathObserver<'_, O> {
    const IS_FAST_PATH: bool = true;

    #[inline(always)]
    fn event(&mut self, event: Event<'_>) {
        self.0.event(event);
    }

    #[inline(always)]
    fn decoded(&mut self, row: u8) {
        self.0.decoded(row);
    }
}
