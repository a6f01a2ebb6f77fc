//! `problem.toml`, as it is written.

use std::collections::BTreeMap;
use std::ops::Range;

use serde::Deserialize;
use toml::Spanned;

use crate::text::{Diagnostic, ErrorKind, Source, did_you_mean};

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub(super) struct ProblemFile {
    pub machine: Option<Spanned<String>>,
    pub compat: bool,
    pub strict: bool,
    pub ascii: bool,
    pub max_steps: Option<Limit>,
    pub max_memory: Option<Limit>,
    pub reference: Option<Spanned<String>>,
    pub statement: Option<Spanned<String>>,
    pub starter: Option<Spanned<String>>,
    pub max_output: Option<u64>,
    pub seed: Option<u64>,
    pub disable: Vec<Spanned<String>>,
    pub limits: Option<String>,
    pub compare: Option<Spanned<String>>,
    pub tolerance: Option<Spanned<f64>>,
    pub set: Assignments,
    pub load: Assignments,
    pub data: Vec<Spanned<String>>,
    pub expect: Assignments,
    pub groups: Vec<Spanned<GroupEntry>>,
    pub tests: Vec<Spanned<TestEntry>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct GroupEntry {
    pub name: String,
    pub points: f64,
    /// Patterns. Without any, the group's name is the pattern.
    #[serde(default)]
    pub tests: Vec<String>,
    #[serde(default)]
    pub partial: bool,
    #[serde(default)]
    pub secret: bool,
    pub max_steps: Option<Limit>,
    pub max_memory: Option<Limit>,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub(super) struct TestEntry {
    pub name: Option<String>,
    pub input: Option<String>,
    #[serde(alias = "output")]
    pub answer: Option<String>,
    pub answers: Vec<String>,
    pub pattern: Option<Spanned<String>>,
    pub secret: bool,
    pub max_steps: Option<Limit>,
    pub max_memory: Option<Limit>,
    pub call: Option<Spanned<String>>,
    pub keeps: Vec<Spanned<String>>,
    pub set: Assignments,
    pub load: Assignments,
    pub data: Vec<Spanned<String>>,
    pub expect: Assignments,
}

pub(super) type Assignments = BTreeMap<String, Spanned<toml::Value>>;

/// `500`, or `"1.5x"` for a multiple of what the reference solution needs.
#[derive(Clone, Copy, Deserialize, PartialEq)]
#[serde(try_from = "toml::Value")]
pub(super) enum Limit {
    Number(u64),
    Multiple(f64),
}

impl Limit {
    pub fn number(self) -> Option<u64> {
        if let Self::Number(number) = self { Some(number) } else { None }
    }
}

impl TryFrom<toml::Value> for Limit {
    type Error = &'static str;

    fn try_from(value: toml::Value) -> Result<Self, Self::Error> {
        let number = value.as_integer().and_then(|number| number.try_into().ok());
        let factor = value.as_str().and_then(|text| text.trim().strip_suffix(['x', 'X', '×'])?.trim().parse().ok());
        let multiple = factor.filter(|&factor: &f64| factor > 0.0 && factor.is_finite()).map(Self::Multiple);
        number.map(Self::Number).or(multiple).ok_or("invalid value, expected a limit")
    }
}

impl ProblemFile {
    pub fn parse(source: &Source) -> Result<Self, Diagnostic> {
        // Word processors and web pages put these where TOML wants a space. Both take two bytes, so places stay true.
        let parsed = toml::from_str(source.text());
        parsed.or_else(|_| toml::from_str(&source.text().replace('\u{a0}', "  "))).map_err(|error| {
            let mut quoted = error.message().split('`').skip(1).step_by(2);
            let diagnostic = match quoted.next().filter(|_| error.message().starts_with("unknown field")) {
                Some(key) => {
                    let known: Vec<&str> = quoted.collect();
                    let help = did_you_mean(key, known.iter().copied())
                        .unwrap_or_else(|| format!("here the keys are {}", known.join(", ")));
                    Diagnostic::error(ErrorKind::BadOption, format!("unknown key `{key}`")).help(help)
                }
                None => wrong_type(error.message()).unwrap_or_else(|| {
                    Diagnostic::error(ErrorKind::BadOption, error.message().trim().replace('\n', "; "))
                }),
            };
            locate(diagnostic, source, error.span())
        })
    }
}

/// Says in a teacher's words what the parser's `message` says in Rust's.
fn wrong_type(message: &str) -> Option<Diagnostic> {
    let (found, wanted) = message.strip_prefix("invalid ")?.rsplit_once(", expected ")?;
    let (wanted, help) = match wanted.trim() {
        "u64" => ("a whole number that is not negative", "write it in digits, without quotes"),
        "a limit" => (
            "a whole number that is not negative",
            "write it in digits, without quotes, or as \"2x\" for twice what the `reference` solution needs",
        ),
        "f64" => ("a number", "write it without quotes"),
        "a boolean" => ("true or false", "write it without quotes"),
        "a string" if found.ends_with("sequence") => ("text", "put it in quotes; a list of right answers is `answers`"),
        "a string" => ("text", "put it in quotes"),
        "a sequence" if found.ends_with("map") => ("a list", "head each entry with double brackets, as in [[groups]]"),
        "a sequence" => ("a list", "put it in brackets, as in [\"one\", \"another\"]"),
        "a map" => ("names with values", "write them as { A = 1, B = 2 }"),
        _ => return None,
    };
    Some(Diagnostic::error(ErrorKind::BadOption, format!("this must be {wanted}")).help(help))
}

/// Points a diagnostic at some bytes of the problem file, unless it has a place already.
pub(super) fn locate(diagnostic: Diagnostic, source: &Source, bytes: Option<Range<usize>>) -> Diagnostic {
    match bytes.filter(|_| diagnostic.line().is_none()) {
        Some(bytes) => diagnostic.at(source.span(bytes)),
        None => diagnostic,
    }
}
