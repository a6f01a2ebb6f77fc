//! The results of one student, or of one file.

use std::cmp::Reverse;
use std::path::PathBuf;

use super::student::Identity;
use crate::text::{Diagnostic, Error};
use crate::tools::judge::compare::as_text;
use crate::tools::judge::excerpt::Excerpt;
use crate::tools::judge::problem::Problem;
use crate::tools::judge::state::Assignment;
use crate::tools::judge::test::Test;
use crate::tools::judge::verdict::{TestResult, Verdict};

/// One row of the results.
#[derive(Clone, Default)]
pub struct Grade {
    /// Whose it is, when a class is judged.
    pub student: Option<Identity>,
    /// The file that counted. It is empty if there was none.
    pub submission: String,
    /// Where that is, unless it is inside a zip.
    pub on_disk: Option<PathBuf>,
    /// Its text, if that was asked for.
    pub source: Option<String>,
    /// A result for each test.
    pub results: Vec<TestResult>,
    /// What each test earned.
    pub scores: Vec<f64>,
    /// Why nothing could be run.
    pub refusal: Option<Error>,
    /// What `cogbox check` would say of the program.
    pub warnings: Vec<Diagnostic>,
    /// How the program was chosen, or why there is none.
    pub notes: Vec<String>,
    /// The student's other files.
    pub passed_over: Vec<String>,
    /// Why the score may not be the student's true one. It then goes into no gradebook.
    pub doubt: Option<String>,
    /// Why the student may have handed in work, although none was found. That keeps a 0 out of a gradebook too.
    pub doubt_of_absence: Option<String>,
    /// The address of the student's page, from the teacher's.
    pub feedback_link: Option<String>,
}

/// A failed test, as a page shows it.
pub struct Failure<'a> {
    /// The first difference, or the fault.
    pub error: &'a Diagnostic,
    /// The function that is called, and what is preloaded.
    pub start: Excerpt,
    /// The values that must be there after the run.
    pub end: Excerpt,
    /// What the program reads.
    pub input: Excerpt,
    /// The answer, if the output is compared with one.
    pub expected: Option<Excerpt>,
    /// What the program wrote.
    pub output: Excerpt,
}

/// Shares of a group's points do not add up exactly, so a sum is rounded.
pub fn rounded(points: f64) -> f64 {
    (points * 1e6).round() / 1e6 + 0.0
}

/// The score of a program that passes every test.
pub fn max_score(problem: &Problem) -> f64 {
    rounded(problem.tests().iter().map(Test::points).sum())
}

impl Grade {
    /// The grade of something that cannot be run.
    pub(super) fn refused(problem: &Problem, verdict: Verdict, error: Error) -> Self {
        let result = TestResult { error: Some(error.first().clone()), ..TestResult::bare(verdict) };
        let count = problem.tests().len();
        Self { results: vec![result; count], scores: vec![0.0; count], refusal: Some(error), ..Self::default() }
    }

    /// No grade, through no fault of the student's.
    pub(super) fn ungraded(problem: &Problem, reason: Diagnostic) -> Self {
        Self { doubt: Some(reason.message().to_owned()), ..Self::refused(problem, Verdict::Ungraded, reason.into()) }
    }

    /// The student, or else the file.
    pub fn label(&self) -> String {
        self.student.as_ref().map_or_else(|| self.submission.clone(), Identity::label)
    }

    /// The position of the first test that failed.
    pub fn first_failure(&self) -> Option<usize> {
        self.results.iter().position(|result| result.verdict != Verdict::Accepted)
    }

    /// The verdict of the first test that failed.
    pub fn verdict(&self) -> Verdict {
        self.first_failure().map_or(Verdict::Accepted, |test| self.results[test].verdict)
    }

    /// The number of tests passed.
    pub fn passed(&self) -> usize {
        self.results.iter().filter(|result| result.verdict == Verdict::Accepted).count()
    }

    /// The points earned.
    pub fn score(&self) -> f64 {
        rounded(self.scores.iter().sum())
    }

    /// The score as reports give it.
    pub fn reported_score(&self) -> Option<f64> {
        (self.verdict() != Verdict::Ungraded).then(|| self.score())
    }

    /// The steps of all tests together.
    pub fn steps(&self) -> u64 {
        self.results.iter().map(|result| result.steps).fold(0, u64::saturating_add)
    }

    /// Whether no file of the student's was found at all.
    pub(super) fn is_of_nothing(&self) -> bool {
        self.verdict() == Verdict::Missing && self.passed_over.is_empty() && self.doubt.is_none()
    }

    /// A key that sorts the better first. A wrong program gains nothing by giving up early.
    pub(super) fn ranking_key(&self) -> impl Ord + Copy + use<> {
        let steps = if self.verdict() == Verdict::Accepted { self.steps() } else { 0 };
        let never_ran =
            (self.refusal.is_some(), self.verdict() == Verdict::Missing, self.verdict() == Verdict::Ungraded);
        (Reverse((self.score() * 1e6).round() as u64), Reverse(self.passed()), never_ran, steps)
    }

    /// Drops the messages after the first `messages`, and the outputs after the first `outputs`.
    /// A class's grades would otherwise hold all that its programs printed.
    pub fn keep_only(&mut self, messages: usize, outputs: usize) {
        for (position, result) in self.results.iter_mut().filter(|result| result.error.is_some()).enumerate() {
            if position >= messages {
                result.error = None;
                result.evidence = None;
            } else if position >= outputs
                && let Some(evidence) = &mut result.evidence
            {
                evidence.output = Excerpt::default();
            }
        }
    }

    /// Leaves each secret test its verdict and its points. Even a step count can carry an input out.
    pub fn hide_secrets(&mut self, problem: &Problem) {
        for (result, _) in self.results.iter_mut().zip(problem.tests()).filter(|(_, test)| test.is_secret()) {
            *result = TestResult::bare(result.verdict);
        }
    }

    /// Takes out what is for the teacher alone: what a checker said to them, and how to raise a limit.
    pub fn hide_judge_messages(&mut self) {
        for result in &mut self.results {
            if let Some(error) = result.evidence.as_mut().and_then(|evidence| evidence.for_student.take()) {
                result.error = Some(error);
            }
            result.error = result.error.take().map(Diagnostic::for_student);
        }
    }

    /// What there is to show of a test. There is nothing if it passed, is hidden, or nothing could be run.
    pub fn failure(&self, problem: &Problem, position: usize) -> Option<Failure<'_>> {
        let result = &self.results[position];
        let error = result.error.as_ref().filter(|_| self.refusal.is_none())?;
        let test = &problem.tests()[position];
        let call = test.state_checks.call.iter().map(|function| format!("call {}", function.get_ref()));
        let preloads =
            problem.rule_book.common.preload.iter().chain(&test.state_checks.preload).map(Assignment::describe);
        let answer_line = result.evidence.as_ref().and_then(|evidence| evidence.answer_line);
        let pattern = test.pattern.as_ref().map(|pattern| Excerpt::of(&pattern.text, None));
        Some(Failure {
            error,
            start: Excerpt::of(&call.chain(preloads).collect::<Vec<_>>().join("\n"), None),
            end: Excerpt::of(&problem.final_values(position).join("\n"), None),
            input: Excerpt::of(&as_text(&test.input), None),
            expected: test.answers.first().map(|answer| Excerpt::of(&answer.text, answer_line)).or(pattern),
            output: result.evidence.as_ref().map(|evidence| evidence.output.clone()).unwrap_or_default(),
        })
    }
}
