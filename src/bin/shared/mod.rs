//! What the commands `cogbox`, `qasmint` and `turing` have in common.

#![allow(dead_code, reason = "each command uses some of this")]

pub mod console;
pub mod files;
pub mod instruments;
pub mod keys;
pub mod outcome;
pub mod streams;
pub mod terminal;
