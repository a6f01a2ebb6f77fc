//! Tests that drive the commands, as a user does.

#![cfg(feature = "cli")]

#[path = "../common/mod.rs"]
mod common;

mod asm;
mod debug;
mod docs;
mod growth;
mod image;
mod instruments;
mod judge;
mod limits;
mod originals;
mod programs;
mod promises;
mod run;
