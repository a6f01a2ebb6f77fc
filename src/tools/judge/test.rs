//! One test of a problem.

use std::path::{Path, PathBuf};

use super::compare::{Answer, Comparison, Difference, Matcher, Pattern, escaped};
use super::file::Limit;
use super::state::StateChecks;
use crate::text::quoted;

/// One test of a problem.
pub struct Test {
    pub(super) name: String,
    /// Its place among all the tests, which stays when only some are judged.
    pub(super) position: usize,
    pub(super) input: Vec<u8>,
    /// The output is right if it equals any of these, or matches the pattern.
    pub(super) answers: Vec<Answer>,
    pub(super) pattern: Option<Pattern>,
    pub(super) answer_path: Option<PathBuf>,
    pub(super) matcher: Matcher,
    /// What a package passes to its validator.
    pub(super) validator_flags: Vec<String>,
    pub(super) state_checks: StateChecks,
    /// Limits that replace the problem's. Loading turns each multiple into a number.
    pub(super) max_steps: Option<Limit>,
    pub(super) max_memory: Option<Limit>,
    pub(super) max_output: Option<u64>,
    pub(super) is_secret: bool,
    /// Whether `problem.toml` says so, which no setting of a package undoes.
    pub(super) is_declared_secret: bool,
    pub(super) points: f64,
    /// What it is worth inside its group, which is the scale of a checker's points.
    pub(super) worth: f64,
}

impl Test {
    /// Its path below the problem's folder without the extension, or the name that `problem.toml` gives it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What the program reads.
    pub fn input(&self) -> &[u8] {
        &self.input
    }

    /// The file that holds its answer, or would. An inline test has none.
    pub fn answer_path(&self) -> Option<&Path> {
        self.answer_path.as_deref()
    }

    /// Whether students should not see it.
    pub fn is_secret(&self) -> bool {
        self.is_secret
    }

    /// The most that it can earn: 1, or where there are groups its share of its group's points.
    pub fn points(&self) -> f64 {
        self.points
    }

    /// A test that reads nothing and checks nothing.
    pub(super) fn new(name: String, position: usize) -> Self {
        Self {
            name,
            position,
            input: Vec::new(),
            answers: Vec::new(),
            pattern: None,
            answer_path: None,
            matcher: Matcher::Chosen(Comparison::Tokens),
            validator_flags: Vec::new(),
            state_checks: StateChecks::default(),
            max_steps: None,
            max_memory: None,
            max_output: None,
            is_secret: false,
            is_declared_secret: false,
            points: 0.0,
            worth: 0.0,
        }
    }

    /// How an output differs from the first answer, unless it is right by any.
    pub(super) fn difference(&self, output: &[u8]) -> Option<Difference> {
        let mut first = None;
        for answer in &self.answers {
            let difference = answer.difference(output, self.matcher)?;
            first.get_or_insert(difference);
        }
        if let Some(pattern) = &self.pattern {
            let output = escaped(output);
            if pattern.accepts(&output) {
                return None;
            }
            let message = format!("the output {} does not match {}", quoted(output.trim()), quoted(&pattern.text));
            first.get_or_insert(Difference::new(message));
        }
        let mut first = first?;
        if self.answers.len() + usize::from(self.pattern.is_some()) > 1 {
            first.message += "; nor is it any other right answer";
        }
        Some(first)
    }
}
