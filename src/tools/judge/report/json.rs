//! The results as a line of JSON for each grade.

use serde::Serialize;

use super::results::Results;
use crate::text::{ErrorEntry, json_line};
use crate::tools::judge::class::Grade;

#[derive(Serialize)]
struct GradeEntry<'a> {
    #[serde(flatten)]
    student: Option<StudentEntry<'a>>,
    submission: &'a str,
    verdict: &'static str,
    score: Option<f64>,
    max_score: f64,
    steps: u64,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    warnings: Vec<ErrorEntry<'a>>,
    tests: Vec<TestEntry<'a>>,
}

#[derive(Serialize)]
struct StudentEntry<'a> {
    student: &'a str,
    id: &'a str,
    late: bool,
    note: String,
    passed_over: &'a [String],
}

#[derive(Serialize)]
struct TestEntry<'a> {
    name: &'a str,
    verdict: &'static str,
    score: f64,
    steps: u64,
    peak_memory: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<ErrorEntry<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    input: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reproduce: Option<String>,
}

/// The line for one grade.
pub fn line(results: &Results<'_>, grade: &Grade) -> String {
    let tests = results.tests().iter().zip(&grade.results).enumerate().map(|(position, (test, result))| {
        let failure = (!test.is_secret()).then(|| grade.failure(results.problem, position)).flatten();
        TestEntry {
            name: test.name(),
            verdict: result.verdict.name(),
            score: grade.scores[position],
            steps: result.steps,
            peak_memory: result.peak_memory,
            error: result.error.as_ref().map(Into::into),
            input: failure.map(|failure| failure.input.to_string()),
            reproduce: results.reproduction(grade, position),
        }
    });
    let student = grade.student.as_ref().map(|student| StudentEntry {
        student: &student.name,
        id: &student.id,
        late: student.is_late,
        note: grade.notes.join(". "),
        passed_over: &grade.passed_over,
    });
    json_line(&GradeEntry {
        student,
        submission: &grade.submission,
        verdict: grade.verdict().name(),
        score: grade.reported_score(),
        max_score: results.max_score(),
        steps: grade.steps(),
        warnings: grade.warnings.iter().map(Into::into).collect(),
        tests: tests.collect(),
    })
}
