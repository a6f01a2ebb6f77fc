//! Tools that work on every machine, through its contract alone.

mod debugger;
mod growth;
mod judge;
mod profile;
mod runner;
mod trace;

pub use debugger::{Debugger, Motion, Pause};
pub use growth::{Class, Experiment, Fit, Generator, Growth, Point};
pub use judge::{Comparison, Overrides, Problem, Test, TestResult, Verdict, is_hidden, visible_files};
pub use profile::{Count, FunctionProfile, LineProfile, Profile, Profiler};
pub use runner::{Runner, StreamError};
pub use trace::{TraceCategory, TraceOptions, Tracer};
