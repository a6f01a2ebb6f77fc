//! Tests that drive the commands, as a user does.

#![cfg(feature = "cli")]

#[path = "../common/mod.rs"]
mod common;

mod asm;
mod docs;
mod image;
mod originals;
mod programs;
mod run;
