//! The processor of every described machine.

mod exact;
mod run;
mod state;

pub use self::run::Cpu;
