//! Compares a program's output with the answers.

mod answer;
mod comparison;
mod numbers;
mod pattern;
mod validator;

pub(super) use answer::{Answer, Difference, Matcher, as_text, escaped};
pub use comparison::Comparison;
pub(super) use pattern::Pattern;
pub(super) use validator::DefaultValidator;
