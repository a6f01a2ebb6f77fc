//! The teacher's page, and each student's.

use std::collections::BTreeSet;

use askama::Template;

use super::results::{Results, refusal};
use crate::text::{Diagnostic, counted, grouped, printable};
use crate::tools::judge::class::{Failure, Grade, Summary, max_score, ranked, rounded};
use crate::tools::judge::{Problem, Test, Verdict};

/// With every failure of every student in full, a large class's page would not open. The others get a line each.
pub const FAILURES_SHOWN: usize = 3;
const WARNINGS_SHOWN: usize = 20;

#[derive(Template)]
#[template(path = "results.html")]
struct ResultsPage<'a> {
    results: &'a Results<'a>,
    summary: Summary<'a>,
    rows: Vec<(usize, &'a Grade)>,
}

#[derive(Template)]
#[template(path = "feedback.html")]
struct FeedbackPage<'a> {
    problem: &'a Problem,
    grade: &'a Grade,
}

#[derive(Template)]
#[template(path = "failure.html")]
struct FailurePart<'a> {
    test: &'a Test,
    failure: Failure<'a>,
    command: Option<String>,
}

/// The whole class, with its secrets.
pub fn results_page(results: &Results<'_>) -> String {
    let summary = Summary::of(results.problem, &results.grades);
    ResultsPage { results, summary, rows: ranked(&results.grades) }.to_string()
}

/// The page is made from a grade that holds no secrets, so no slip in it can show one.
pub fn feedback_page(problem: &Problem, grade: &Grade) -> String {
    let mut grade = grade.clone();
    grade.hide_secrets(problem);
    grade.hide_judge_messages();
    // That is for the teacher, and may name other students.
    grade.notes.retain(|note| Some(note) != grade.doubt_of_absence.as_ref());
    FeedbackPage { problem, grade: &grade }.to_string()
}

impl ResultsPage<'_> {
    /// The rows that have a verdict.
    fn count(&self, verdict: &str) -> usize {
        self.results.grades.iter().filter(|grade| Self::verdicts_of(grade).contains(&verdict)).count()
    }

    fn verdicts(&self) -> BTreeSet<&'static str> {
        self.results.grades.iter().flat_map(Self::verdicts_of).collect()
    }

    /// Those of all its failed tests. Only a grade without any is accepted.
    fn verdicts_of(grade: &Grade) -> Vec<&'static str> {
        let failures = grade.results.iter().map(|result| result.verdict).filter(|&it| it != Verdict::Accepted);
        let names: BTreeSet<_> = failures.chain([grade.verdict()]).map(Verdict::name).collect();
        names.into_iter().collect()
    }

    /// The line that stands for a grade's details while they are closed.
    fn headline(&self, grade: &Grade) -> String {
        let error = grade.first_failure().and_then(|test| grade.results[test].error.as_ref());
        let failure = match (self.results.failed_test(grade), error) {
            _ if grade.verdict() == Verdict::Missing => None,
            (Some(test), Some(error)) => Some(format!("test {test}: {error}")),
            (Some(test), None) => Some(format!("test {test}")),
            (None, error) => error.map(ToString::to_string),
        };
        let warned = (!grade.warnings.is_empty()).then(|| "has warnings".to_owned());
        let parts: Vec<String> = grade.notes.iter().cloned().chain(failure).chain(warned).collect();
        if parts.is_empty() { "source".to_owned() } else { text(parts.join(". ")) }
    }

    fn failures(&self, grade: &Grade) -> String {
        let parts = self.results.tests().iter().enumerate().filter_map(|(position, test)| {
            let failure = grade.failure(self.results.problem, position)?;
            Some(FailurePart { test, failure, command: self.results.reproduction(grade, position) }.to_string())
        });
        parts.take(FAILURES_SHOWN).collect()
    }

    /// The failures that are not shown in full.
    fn other_failures(&self, grade: &Grade) -> Vec<String> {
        let mut in_full = 0;
        let mut lines = Vec::new();
        for (test, result) in self.results.tests().iter().zip(&grade.results) {
            if result.verdict == Verdict::Accepted || grade.refusal.is_some() {
                continue;
            }
            match &result.error {
                Some(_) if in_full < FAILURES_SHOWN => in_full += 1,
                Some(error) => lines.push(text(format!("{}: {error}", test.name()))),
                None => lines.push(text(format!("{}: {}", test.name(), result.verdict.name()))),
            }
        }
        lines
    }

    /// Each line of the source, with whether the first error points at it.
    fn source_lines(grade: &Grade) -> Vec<(String, bool)> {
        let marked = grade.results.iter().find_map(|result| result.error.as_ref()?.line());
        let lines = grade.source.iter().flat_map(|source| source.lines()).zip(1..);
        lines.map(|(line, number)| (text(line), Some(number) == marked)).collect()
    }
}

impl FeedbackPage<'_> {
    fn max_score(&self) -> f64 {
        max_score(self.problem)
    }

    fn failures(&self) -> String {
        let parts = self.problem.tests().iter().enumerate().filter_map(|(position, test)| {
            let failure = self.grade.failure(self.problem, position)?;
            Some(FailurePart { test, failure, command: None }.to_string())
        });
        parts.collect()
    }

    fn has_secrets(&self) -> bool {
        self.problem.tests().iter().any(Test::is_secret)
    }

    fn points(&self, position: usize) -> String {
        let shown = |points: f64| rounded((points * 100.0).round() / 100.0);
        format!("{} / {}", shown(self.grade.scores[position]), shown(self.problem.tests()[position].points()))
    }

    /// Whether a test passed and still earned nothing, which a student would take for a mistake.
    fn has_forfeit(&self) -> bool {
        let mut tests = self.problem.tests().iter().zip(&self.grade.results).zip(&self.grade.scores);
        tests.any(|((test, result), &score)| result.verdict == Verdict::Accepted && score == 0.0 && test.points() > 0.0)
    }
}

fn text(name: impl ToString) -> String {
    printable(&name.to_string()).into_owned()
}

fn more_failures(lines: &[String]) -> String {
    counted(lines.len() as u64, "more failure")
}

fn steps(grade: &Grade) -> String {
    grouped(grade.steps())
}

fn rendered(diagnostics: &[Diagnostic]) -> String {
    diagnostics.iter().take(WARNINGS_SHOWN).map(|it| it.render(false)).collect::<Vec<_>>().join("\n\n")
}

/// The errors that kept a program from running. A missing one has its reason among the notes.
fn errors(grade: &Grade) -> String {
    if grade.verdict() == Verdict::Missing { String::new() } else { refusal(grade) }
}
