//! Runs the small machines on which people learn how computers work, with exact step counts.
//!
//! ```
//! use cogbox::{Machine, Options, Stop, machines};
//!
//! let program = machines::QASM.compile("readln\nread A\nmul A A A\nwrite A\nwriteln")?;
//! let mut machine = Machine::new(&program, &Options::default())?;
//! machine.feed_input("12\n");
//!
//! assert_eq!(machine.run(), Stop::Halted);
//! assert_eq!(machine.take_output(), b"144\n");
//! assert_eq!(machine.state().get("A")?, 144);
//! assert_eq!(machine.steps(), 6);
//! # Ok::<(), cogbox::Error>(())
//! ```
//!
//! - [`machines`] lists the machines, and loads a file for whichever it is meant.
//! - A [`Program`] is assembled once, and can be run any number of times, on any thread.
//! - A [`Machine`] is one run, under [`Limits`]. It does no I/O: it returns a [`Stop`] that says what it needs.
//! - A [`Runner`] connects a machine to a reader and a writer.
//! - A [`StateView`] reads the registers, structures and call stack.
//! - A [`Profiler`], a [`Tracer`] and a [`Debugger`] see inside a run, on any machine.
//! - A [`Problem`] grades programs, and an [`Experiment`] measures how their steps grow.
//!
//! With `default-features = false` the library builds without the dependencies of the commands.
//! What these pages show is kept in every later release. Hidden items serve the commands, and may change.

mod machine;
pub mod machines;
#[cfg(feature = "native")]
mod native;
mod text;
mod tools;
#[doc(hidden)]
pub mod workbench;

pub use machine::{
    CompileOptions, Disassembly, Engine, Example, Frame, Instruction, Interrupter, Limits, Machine, MachineKind,
    Options, Place, PoolLimits, Program, Region, RegionKind, Screen, StateView, Stop, StructureLimits, Variable,
};
pub use text::{Diagnostic, Error, ErrorKind, Severity, Source};
pub use tools::{
    Class, Comparison, Count, Debugger, Experiment, Fit, FunctionProfile, Generator, Growth, LineProfile, Motion,
    Overrides, Pause, Point, Problem, Profile, Profiler, Runner, StreamError, Test, TestResult, TraceCategory,
    TraceOptions, Tracer, Verdict,
};

/// Shared with this package's commands, and no part of the library's interface.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod support {
    pub use crate::machine::has_extension;
    pub use crate::machines::qasm::image_mode;
    pub use crate::text::{ErrorEntry, counted, did_you_mean, grouped, json_line, listed, printable, quoted, shell};
    pub use crate::tools::judging;
    pub use crate::tools::{growth_report, render_profile};
}
