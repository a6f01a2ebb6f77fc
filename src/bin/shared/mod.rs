//! What the commands `cogbox`, `qasmint` and `turing` have in common.

pub mod outcome;
pub mod streams;
pub mod terminal;
