//! Tools that work on every machine, through its contract alone.

mod runner;

pub use runner::{Runner, StreamError};
