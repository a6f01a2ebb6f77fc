//! Native code, as a short cut that never changes a result.
//!
//! A machine describes its instructions in the small language of [`ir`], and lends its state in a [`Frame`].
//! Compiled code returns at anything unusual with the exact state, and the interpreter takes that step.

mod codegen;
mod frame;
mod ir;
mod operations;
mod plan;
mod tier;
mod unit;

pub(crate) use frame::{Frame, Marks, SLOTS, WINDOWS, Window};
pub(crate) use ir::{Binary, Field, Lower, Slot, SlotSet, Step, Unary, Value, WindowRef};
pub(crate) use tier::{Accelerated, CodeCache, Tier, run};
pub(crate) use unit::Unit;
