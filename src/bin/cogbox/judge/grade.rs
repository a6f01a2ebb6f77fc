//! One submission's results, and the class's.

use std::cmp::Reverse;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use cogbox::support::printable;
use cogbox::{Diagnostic, Error, ErrorKind, Problem, Test, TestResult, Verdict};
use rayon::prelude::*;

pub struct Grade {
    pub path: PathBuf,
    pub results: Vec<TestResult>,
    pub scores: Vec<f64>,
    /// Why the submission could not be loaded.
    pub refusal: Option<Error>,
}

pub struct Class<'a> {
    pub problem: &'a Problem,
    pub folder: &'a Path,
    /// The options that a command needs to repeat a run.
    pub flags: Vec<String>,
    pub grades: Vec<Grade>,
}

/// A fault of cogbox itself fails the submission that met it, and no other.
fn guarded<T>(work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        Err(Diagnostic::error(
            ErrorKind::Internal,
            "cogbox itself failed on this submission, which needs a person's look",
        )
        .into())
    })
}

impl Grade {
    pub fn of(problem: &Problem, path: &Path) -> Self {
        let program = guarded(|| problem.load(path));
        let judge = |test| {
            let result = program
                .as_ref()
                .map_err(|error| error.first().clone().into())
                .and_then(|it| guarded(|| Ok(problem.judge(it, test))));
            result.unwrap_or_else(|error| TestResult::invalid(error.first().clone()))
        };
        let results: Vec<TestResult> = (0..problem.tests().len()).into_par_iter().map(judge).collect();
        Self { path: path.to_owned(), scores: problem.scores(&results), results, refusal: program.err() }
    }

    pub fn name(&self) -> String {
        self.path.display().to_string()
    }

    pub fn first_failure(&self) -> Option<usize> {
        self.results.iter().position(|result| result.verdict != Verdict::Accepted)
    }

    pub fn verdict(&self) -> Verdict {
        self.first_failure().map_or(Verdict::Accepted, |test| self.results[test].verdict)
    }

    pub fn passed(&self) -> usize {
        self.results.iter().filter(|result| result.verdict == Verdict::Accepted).count()
    }

    pub fn score(&self) -> f64 {
        total(self.scores.iter().copied())
    }

    pub fn steps(&self) -> u64 {
        self.results.iter().map(|result| result.steps).fold(0, u64::saturating_add)
    }
}

/// Shares of a group's points do not add up exactly, so a sum is rounded.
fn total(points: impl Iterator<Item = f64>) -> f64 {
    (points.sum::<f64>() * 1e6).round() / 1e6
}

impl Class<'_> {
    pub fn tests(&self) -> &[Test] {
        self.problem.tests()
    }

    pub fn max_score(&self) -> f64 {
        total(self.tests().iter().map(Test::points))
    }

    /// By score and then by steps, each with its rank. Those that never ran come last, and equals share a rank.
    pub fn ranked(&self) -> Vec<(usize, &Grade)> {
        let key = |grade: &Grade| (Reverse((grade.score() * 1e6) as u64), grade.refusal.is_some(), grade.steps());
        let mut keyed: Vec<_> = self.grades.iter().map(|grade| (key(grade), grade)).collect();
        keyed.sort_by_key(|(key, _)| *key);
        keyed.iter().map(|(key, grade)| (keyed.partition_point(|(other, _)| other < key) + 1, *grade)).collect()
    }

    /// The command that shows a failure again.
    pub fn reproduction(&self, grade: &Grade, test: usize) -> String {
        // A leading dash would make a name an option.
        let path = |path: &Path| {
            format!("{}{}", if path.to_string_lossy().starts_with('-') { "./" } else { "" }, path.display())
        };
        let mut words =
            vec!["cogbox".to_owned(), "debug".to_owned(), path(&grade.path), "--problem".to_owned(), path(self.folder)];
        match self.tests()[test].name() {
            name if name.starts_with('-') => words.push(format!("--test={name}")),
            name => words.extend(["--test", name].map(str::to_owned)),
        }
        let quoted = words.iter().chain(&self.flags).map(|word| shlex::try_quote(word).unwrap_or_default());
        printable(&quoted.collect::<Vec<_>>().join(" ")).into_owned()
    }

    /// What went wrong in a test, and how to see it again.
    pub fn explanation(&self, grade: &Grade, test: usize) -> String {
        match (&grade.refusal, &grade.results[test].error) {
            (Some(refusal), _) => {
                refusal.diagnostics().iter().take(3).map(|error| error.render(false) + "\n").collect()
            }
            (None, Some(error)) => format!("{}\nto see it: {}\n", error.render(false), self.reproduction(grade, test)),
            (None, None) => String::new(),
        }
    }
}
