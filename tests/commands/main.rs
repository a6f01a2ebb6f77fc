//! Tests that drive the commands, as a user does.

#![cfg(feature = "cli")]

#[path = "../common/mod.rs"]
mod common;

mod asm;
mod debug;
mod described;
mod docs;
mod growth;
mod hack_scripts;
mod image;
mod instruments;
mod judge;
mod limits;
mod originals;
mod programs;
mod promises;
mod run;
mod saving;
mod share;
