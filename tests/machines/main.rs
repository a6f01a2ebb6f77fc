//! Tests of the machines, through the library.

#[path = "../common/mod.rs"]
mod common;

mod course_machines;
mod described_engines;
mod descriptions;
mod detection;
mod encodings;
mod engines;
mod library;
mod limits_files;
mod mends;
mod neumann_compiler;
mod neumann_images;
mod properties;
mod qasm_values;
mod variants;
