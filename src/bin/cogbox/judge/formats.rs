//! The forms of the judge's results.

use askama::Template;
use cogbox::support::{grouped, printable};
use cogbox::{Diagnostic, Verdict};
use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};
use serde::Serialize;
use serde_json::json;

use super::Format;
use super::grade::{Class, Grade};
use crate::files::json_line;
use crate::table::Table;

pub fn render(class: &Class<'_>, format: Format) -> String {
    match format {
        Format::Table => table(class),
        Format::Json => class.grades.iter().map(|grade| json(class, grade)).collect(),
        Format::Csv => csv(class),
        Format::Junit => junit(class),
        Format::Html => Page { class }.to_string(),
        Format::Gradescope => class.grades.iter().map(|grade| gradescope(class, grade)).collect(),
    }
}

fn table(class: &Class<'_>) -> String {
    let mut table = Table::new(&["rank", "submission", "verdict", "score", "passed", "steps"], 3);
    let mut failures = String::new();
    for (rank, grade) in class.ranked() {
        let (score, passed) =
            (format!("{}/{}", grade.score(), class.max_score()), format!("{}/{}", grade.passed(), grade.results.len()));
        table.add([&rank.to_string(), &grade.name(), grade.verdict().name(), &score, &passed, &grouped(grade.steps())]);
        if let Some(test) = grade.first_failure() {
            let place =
                if grade.refusal.is_some() { String::new() } else { format!(", test {}", class.tests()[test].name()) };
            failures += &format!("\n{}\n", printable(&format!("{}{place}: {}", grade.name(), grade.verdict().name())));
            failures.extend(class.explanation(grade, test).lines().map(|line| format!("  {line}\n")));
        }
    }
    format!("{table}{failures}")
}

#[derive(Serialize)]
struct SubmissionEntry<'a> {
    submission: String,
    verdict: &'static str,
    score: f64,
    max_score: f64,
    steps: u64,
    tests: Vec<TestEntry<'a>>,
}

#[derive(Serialize)]
struct TestEntry<'a> {
    name: &'a str,
    verdict: &'static str,
    score: f64,
    steps: u64,
    peak_memory: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<crate::report::ErrorEntry<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reproduce: Option<String>,
}

fn json(class: &Class<'_>, grade: &Grade) -> String {
    let tests = grade.results.iter().enumerate().map(|(test, result)| TestEntry {
        name: class.tests()[test].name(),
        verdict: result.verdict.name(),
        score: grade.scores[test],
        steps: result.steps,
        peak_memory: result.peak_memory,
        error: result.error.as_ref().map(Into::into),
        reproduce: result.error.as_ref().filter(|_| grade.refusal.is_none()).map(|_| class.reproduction(grade, test)),
    });
    let (submission, verdict, tests) = (grade.name(), grade.verdict().name(), tests.collect());
    json_line(&SubmissionEntry {
        submission,
        verdict,
        score: grade.score(),
        max_score: class.max_score(),
        steps: grade.steps(),
        tests,
    })
}

fn csv(class: &Class<'_>) -> String {
    let mut table = Table::new(
        &["submission", "verdict", "score", "max_score", "passed", "tests", "steps", "failed_test", "message"],
        0,
    );
    for grade in &class.grades {
        let failure = grade.first_failure();
        let test = failure.filter(|_| grade.refusal.is_none()).map_or("", |test| class.tests()[test].name());
        let message =
            failure.and_then(|test| grade.results[test].error.as_ref()).map(Diagnostic::to_string).unwrap_or_default();
        let [score, most, passed, tests, steps]: [&dyn ToString; 5] =
            [&grade.score(), &class.max_score(), &grade.passed(), &grade.results.len(), &grade.steps()];
        let numbers = [score, most, passed, tests, steps].map(ToString::to_string);
        table.add(
            [grade.name(), grade.verdict().name().to_owned()]
                .into_iter()
                .chain(numbers)
                .chain([test.to_owned(), message]),
        );
    }
    table.to_csv()
}

fn junit(class: &Class<'_>) -> String {
    let mut report = Report::new(printable(&class.folder.display().to_string()).into_owned());
    for grade in &class.grades {
        let name = printable(&grade.name()).into_owned();
        let mut suite = TestSuite::new(&name);
        for (test, result) in grade.results.iter().enumerate() {
            let mut status = TestCaseStatus::success();
            if let Some(error) = &result.error {
                status = TestCaseStatus::non_success(if result.verdict == Verdict::Invalid {
                    NonSuccessKind::Error
                } else {
                    NonSuccessKind::Failure
                });
                status
                    .set_type(result.verdict.name())
                    .set_message(error.to_string())
                    .set_description(class.explanation(grade, test));
            }
            let mut case = TestCase::new(printable(class.tests()[test].name()).into_owned(), status);
            case.set_classname(&name);
            suite.add_test_case(case);
        }
        report.add_test_suite(suite);
    }
    report.to_string().expect("a string takes any text")
}

fn gradescope(class: &Class<'_>, grade: &Grade) -> String {
    let tests = class.tests().iter().zip(&grade.results).enumerate().map(|(position, (test, result))| {
        let passed = result.verdict == Verdict::Accepted;
        let forfeit = if passed && grade.scores[position] < test.points() { "; another test of its group failed" } else { "" };
        json!({
            "name": test.name(),
            "score": grade.scores[position],
            "max_score": test.points(),
            "status": if passed { "passed" } else { "failed" },
            "output": format!("{}, {} steps{forfeit}\n{}", result.verdict.name(), grouped(result.steps), class.explanation(grade, position)),
            "visibility": if test.is_secret() { "hidden" } else { "visible" },
        })
    });
    // A wrong program must not top the leaderboard by giving up early.
    let steps = if grade.verdict() == Verdict::Accepted { grade.steps() } else { (1 << 53) - 1 };
    json_line(&json!({
        "score": grade.score(),
        "output": grade.refusal.as_ref().map(ToString::to_string).unwrap_or_default(),
        "output_format": "text",
        "test_output_format": "text",
        "test_name_format": "text",
        "tests": tests.collect::<Vec<_>>(),
        "leaderboard": [{"name": "steps", "value": steps, "order": "asc"}],
    }))
}

#[derive(Template)]
#[template(path = "results.html")]
struct Page<'a> {
    class: &'a Class<'a>,
}

impl Page<'_> {
    fn accepted(&self) -> usize {
        self.class.grades.iter().filter(|grade| grade.verdict() == Verdict::Accepted).count()
    }

    fn text(name: impl ToString) -> String {
        printable(&name.to_string()).into_owned()
    }

    fn steps(grade: &Grade) -> String {
        grouped(grade.steps())
    }

    fn failure(&self, grade: &Grade) -> Option<(String, String)> {
        let test = grade.first_failure()?;
        let title = if grade.refusal.is_some() {
            "it could not be run".to_owned()
        } else {
            format!("first failure: test {}", self.class.tests()[test].name())
        };
        Some((title, self.class.explanation(grade, test)))
    }
}
