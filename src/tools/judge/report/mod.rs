//! The judge's results, in each of their forms.

pub mod gradescope;
pub mod json;
pub mod junit;
pub mod pages;
mod results;
pub mod tables;

pub use results::Results;
