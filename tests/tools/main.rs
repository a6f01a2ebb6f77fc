//! Tests of the tools, through the library.

#[path = "../common/mod.rs"]
mod common;

mod debugger;
mod growth;
mod profiler;
