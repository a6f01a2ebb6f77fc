//! The fast way to run: code that is often reached is specialised, a block at a time.
//!
//! A block comes from the same walk over the effects as a plain step, with the addresses and the instructions known
//! and the data unknown. It only takes short cuts: at a fault, input, output or a write to compiled code it leaves
//! the exact state, and the walker takes that step.

mod build;
mod cache;
mod code;
mod graph;
mod lower;
#[cfg(feature = "native")]
pub mod native;
mod op;
mod path;
mod rewritten;
mod spares;

pub use self::build::Taken;
pub use self::cache::Blocks;
pub use self::code::report_step;
pub use self::spares::Spares;
