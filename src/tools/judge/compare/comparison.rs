//! The ways to compare that a teacher can choose.

use std::str::FromStr;

use crate::text::{Diagnostic, Error, ErrorKind, quoted};

/// How an output is compared with its answer.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Comparison {
    /// The same words, whatever white space is between them.
    #[default]
    Tokens,
    /// The same text. Only the very last line end is optional.
    Exact,
    /// As `Tokens`, in any letter case.
    CaseBlind,
    /// As `Tokens`, with numbers allowed this absolute or relative error.
    Float(f64),
    /// The same numbers with the same signs, allowed this absolute or relative error. Other text is ignored.
    Numbers(f64),
    /// The same lines in any order, each compared as `Tokens`.
    Unordered,
}

impl FromStr for Comparison {
    type Err = Error;

    /// Takes `tokens`, `exact`, `case-blind`, `numbers`, `unordered` or `float`, which has a tolerance of 0.0001.
    fn from_str(name: &str) -> Result<Self, Error> {
        match name.to_lowercase().replace('_', "-").as_str() {
            "tokens" => Ok(Self::Tokens),
            "exact" => Ok(Self::Exact),
            "case-blind" => Ok(Self::CaseBlind),
            "float" => Ok(Self::Float(1e-4)),
            "numbers" => Ok(Self::Numbers(0.0)),
            "unordered" => Ok(Self::Unordered),
            _ => Err(Diagnostic::error(ErrorKind::BadOption, format!("there is no comparison {}", quoted(name)))
                .help("they are tokens, exact, case-blind, float, numbers and unordered")
                .into()),
        }
    }
}
