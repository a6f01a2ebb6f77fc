//! Tools that work on every machine, through its contract alone.

mod debugger;
mod growth;
mod judge;
mod profile;
mod runner;
mod trace;

pub(crate) use debugger::StepRecord;
pub use debugger::{Debugger, Motion, Pause};
#[cfg(feature = "cli")]
pub use growth::report as growth_report;
pub(crate) use growth::wording::{describe_memory, describe_steps};
pub use growth::{Class, Experiment, Fit, Generator, Growth, Point};
pub use judge::support as judging;
pub use judge::{Comparison, Overrides, Problem, Test, TestResult, Verdict};
#[cfg(feature = "cli")]
pub use profile::render_profile;
pub use profile::{Count, FunctionProfile, LineProfile, Profile, Profiler};
pub use runner::{Runner, StreamError};
pub use trace::{TraceCategory, TraceOptions, Tracer};
