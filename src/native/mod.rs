//! Native code, as a short cut that never changes a result.
//!
//! A machine describes its instructions in the small language of [`ir`], and lends its state in a [`Frame`].
//! Compiled code returns at anything unusual with the exact state, and the interpreter takes that step.

mod arithmetic;
mod cache;
mod codegen;
mod constants;
mod emitter;
mod frame;
mod graph;
mod ir;
mod junctions;
mod known;
mod lowered;
mod operator;
mod partition;
mod plan;
mod tier;
mod unit;
mod unrolling;
mod windows;

pub(crate) use cache::CodeCache;
pub(crate) use frame::{CellKind, Frame, Returned, SLOTS, Shape, WINDOWS, Window};
pub(crate) use ir::{Field, Slot, SlotSet, Step, Value, WindowRef};
pub(crate) use lowered::{Lowered, Scope};
pub(crate) use operator::{Binary, Unary};
pub(crate) use tier::{Accelerated, Fit, Tier, run};
#[cfg(test)]
pub(crate) use unit::STEPS_TAKEN;
pub(crate) use unit::Unit;
