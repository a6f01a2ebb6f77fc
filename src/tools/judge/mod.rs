//! Grades programs against a problem's tests. No verdict depends on the clock, the engine or other runs.

#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports, reason = "some parts serve only `class`"))]

mod account;
#[cfg(feature = "cli")]
mod class;
mod compare;
mod discover;
mod excerpt;
mod file;
mod findings;
mod handout;
mod load;
mod names;
mod open_script;
mod open_tests;
mod overrides;
mod package;
mod problem;
mod reader;
mod reference;
#[cfg(feature = "cli")]
pub mod report;
mod review;
mod rules;
mod scoring;
mod script;
mod spelling;
mod state;
mod test;
mod verdict;
mod walk;
mod yaml;

pub use compare::Comparison;
pub use overrides::Overrides;
pub use problem::Problem;
pub use test::Test;
pub use verdict::{TestResult, Verdict};

/// What the command `cogbox judge` is made of.
pub mod support {
    #[cfg(feature = "cli")]
    pub use super::class::*;
    pub use super::excerpt::Excerpt;
    pub(crate) use super::handout::Handout;
    pub use super::load::open_problem;
    pub use super::names::{some_of, without_added_txt};
    pub(crate) use super::open_script::OpenScript;
    pub(crate) use super::open_tests::{Ceiling, OpenTests};
    pub use super::overrides::CommandContext;
    #[cfg(feature = "cli")]
    pub use super::report;
    pub use super::script::is_script;
}
