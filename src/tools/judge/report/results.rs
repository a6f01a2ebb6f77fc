//! The grades of one command, and the words that several formats share.

use std::path::Path;

use crate::text::{Diagnostic, ErrorKind, Severity, counted, printable, shell};
use crate::tools::judge::class::{Grade, Summary, max_score};
use crate::tools::judge::excerpt::Excerpt;
use crate::tools::judge::names::some_of;
use crate::tools::judge::{Problem, Test, Verdict};

/// The most lines of an input that stand in running text.
const INPUT_LINES: usize = 8;
const ERRORS_SHOWN: usize = 3;

/// What every form of results is made from.
pub struct Results<'a> {
    /// What was asked.
    pub problem: &'a Problem,
    /// The problem's path, as the user gave it.
    pub folder: &'a Path,
    /// The options that a command needs to repeat a run.
    pub flags: Vec<String>,
    /// One for each row.
    pub grades: Vec<Grade>,
    /// Whether each grade is a student's, rather than a file's.
    pub is_class: bool,
}

impl Results<'_> {
    pub(super) fn tests(&self) -> &[Test] {
        self.problem.tests()
    }

    pub(super) fn max_score(&self) -> f64 {
        max_score(self.problem)
    }

    /// What the teacher should look at before the grades go out.
    pub fn concerns(&self) -> Vec<String> {
        let mut concerns = Vec::new();
        for grade in &self.grades {
            match (&grade.doubt, grade.verdict()) {
                (Some(reason), Verdict::Ungraded) => concerns.push(format!("{} is ungraded: {reason}", grade.label())),
                (Some(doubt), _) => concerns.push(format!("{} {doubt}", grade.label())),
                _ => {}
            }
        }
        let was_slow =
            |grade: &Grade| grade.refusal.as_ref().is_some_and(|it| it.first().kind() == ErrorKind::TimeLimit);
        if self.grades.iter().any(was_slow) {
            concerns.push("to grade a slow program, raise --give-up-after, or lower `max_steps`".to_owned());
        }
        if !self.is_class {
            return concerns;
        }
        let is_unjudged = |grade: &&Grade| {
            grade.verdict() == Verdict::Missing && !grade.passed_over.is_empty() && grade.doubt.is_none()
        };
        let unjudged: Vec<String> = self.grades.iter().filter(is_unjudged).map(Grade::label).collect();
        if !unjudged.is_empty() {
            let count = counted(unjudged.len() as u64, "student");
            concerns.push(format!("{count} handed in something, but no program: {}", some_of(&unjudged)));
        }
        let failed = Summary::of(self.problem, &self.grades).failed_by_all();
        let failed: Vec<&str> = failed.into_iter().map(|test| self.tests()[test].name()).collect();
        if !failed.is_empty() {
            concerns.push(format!("nobody passes these tests, so check them: {}", some_of(&failed)));
        }
        concerns
    }

    /// The name of the test that failed first, unless nothing could be run.
    pub(super) fn failed_test(&self, grade: &Grade) -> Option<&str> {
        grade.first_failure().filter(|_| grade.refusal.is_none()).map(|test| self.tests()[test].name())
    }

    /// The command that shows a failure again. There is none for a file inside a zip.
    pub(super) fn reproduction(&self, grade: &Grade, test: usize) -> Option<String> {
        let file = grade.on_disk.as_ref().filter(|_| grade.refusal.is_none() && grade.results[test].error.is_some())?;
        let path = |path: &Path| shell::file_argument(path).display().to_string();
        let mut words =
            vec!["cogbox".to_owned(), "debug".to_owned(), path(file), "--problem".to_owned(), path(self.folder)];
        let row = self.problem.failed_row(&grade.results[test]).map(|row| format!(":{row}")).unwrap_or_default();
        match &*format!("{}{row}", self.tests()[test].name()) {
            name if name.starts_with('-') => words.push(format!("--test={name}")),
            name => words.extend(["--test", name].map(str::to_owned)),
        }
        let quoted = words.iter().chain(&self.flags).map(|word| shell::quote(word));
        Some(printable(&quoted.collect::<Vec<_>>().join(" ")).into_owned())
    }

    /// What went wrong in a test, with the input of a visible one.
    pub(super) fn explanation(&self, grade: &Grade, test: usize) -> String {
        let Some(failure) = grade.failure(self.problem, test) else { return refusal(grade) };
        let mut text = failure.error.render(false) + "\n";
        if !self.tests()[test].is_secret() {
            text += &labelled("start", &failure.start);
            text += &labelled("input", &failure.input);
        }
        text
    }

    /// As `explanation`, and how to see it again.
    pub(super) fn explanation_for_teacher(&self, grade: &Grade, test: usize) -> String {
        let command = self.reproduction(grade, test).map(|command| format!("to see it: {command}\n"));
        self.explanation(grade, test) + &command.unwrap_or_default()
    }
}

/// Why nothing could be run. It is empty if something could.
pub fn refusal(grade: &Grade) -> String {
    let errors = grade.refusal.iter().flat_map(|refusal| refusal.diagnostics());
    errors.take(ERRORS_SHOWN).map(|error| error.render(false) + "\n").collect()
}

/// The first `count` warnings, a line for each.
pub fn warning_lines(grade: &Grade, count: usize) -> Vec<String> {
    let kind = |it: &Diagnostic| if it.severity() == Severity::Note { "note" } else { "warning" };
    let mut lines: Vec<_> = grade.warnings.iter().take(count).map(|it| format!("{}: {it}", kind(it))).collect();
    let more = grade.warnings.len() - lines.len();
    lines.extend((more > 0).then(|| format!("`cogbox check` shows {more} more")));
    lines
}

fn labelled(label: &str, excerpt: &Excerpt) -> String {
    match &excerpt.first(INPUT_LINES).lines()[..] {
        [] => String::new(),
        [(line, _)] => format!("{label}: {line}\n"),
        lines => lines.iter().fold(format!("{label}:\n"), |text, (line, _)| text + "  " + line + "\n"),
    }
}
