//! The processor of every described machine.

mod exact;
#[cfg(feature = "native")]
mod lend;
mod run;
mod state;

pub use self::run::{Cpu, Loaded};
