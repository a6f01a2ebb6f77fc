//! The `results.json` of Gradescope's autograder. Students see it at once, apart from what is `after_published`.

use serde_json::{Value, json};

use super::results::{Results, refusal, warning_lines};
use crate::text::{grouped, json_line, printable};
use crate::tools::judge::Verdict;
use crate::tools::judge::class::{Grade, depends_on_secrets};

/// The largest whole number that every JSON reader holds exactly.
const LAST_PLACE: u64 = (1 << 53) - 1;
const WARNINGS_SHOWN: usize = 20;

/// A document for each grade.
pub fn lines<'a>(results: &'a Results<'_>) -> impl Iterator<Item = String> + 'a {
    let is_withheld = depends_on_secrets(results.problem);
    results.grades.iter().map(move |grade| json_line(&document(results, grade, &is_withheld)))
}

/// For when the problem or the checker is broken. The cause could quote a secret test, so it is not here.
pub fn failure() -> String {
    json_line(&no_grade(
        "The autograder failed, so this is not a grade. It is not your fault. Please tell your teacher.",
    ))
}

/// Gradescope needs a score all the same.
fn no_grade(output: &str) -> Value {
    json!({"score": 0, "output": output, "output_format": "text", "stdout_visibility": "hidden", "tests": []})
}

fn document(results: &Results<'_>, grade: &Grade, is_withheld: &[bool]) -> Value {
    let mut document = match grade.doubt.as_ref().filter(|_| grade.verdict() == Verdict::Ungraded) {
        Some(reason) => no_grade(&format!("This is not a grade: {reason}. Please tell your teacher.")),
        None => graded(results, grade, is_withheld),
    };
    if let Some(student) = grade.student.as_ref().filter(|_| results.is_class) {
        document["extra_data"] =
            json!({"student": student.name, "id": student.id, "late": student.is_late, "submission": grade.submission});
    }
    document
}

fn graded(results: &Results<'_>, grade: &Grade, is_withheld: &[bool]) -> Value {
    let mut output: Vec<String> = grade.notes.iter().map(|note| printable(note).into_owned()).collect();
    if grade.verdict() != Verdict::Missing {
        output.extend(grade.refusal.as_ref().map(ToString::to_string));
    }
    output.extend(warning_lines(grade, WARNINGS_SHOWN));
    let mut document = json!({
        "score": hundredths(grade.score()),
        "output": output.join("\n"),
        "output_format": "text",
        "test_output_format": "text",
        "test_name_format": "text",
        "stdout_visibility": "hidden",
        "tests": tests(results, grade, is_withheld),
        "leaderboard": leaderboard(results, grade),
    });
    // Gradescope shows no total while a test is hidden. Each visible test says that it is, and that wins.
    if results.tests().iter().any(|test| test.is_secret()) {
        document["visibility"] = json!("after_published");
    }
    document
}

fn tests(results: &Results<'_>, grade: &Grade, is_withheld: &[bool]) -> Vec<Value> {
    let mut entries = Vec::new();
    let mut points_so_far = 0.0;
    let mut withheld_score = 0.0;
    let mut withheld_points = 0.0;
    for (position, (test, result)) in results.tests().iter().zip(&grade.results).enumerate() {
        // Rounding the running total keeps the sum whole: 0.33, 0.34 and 0.33.
        let mut points = hundredths(hundredths(points_so_far + test.points()) - hundredths(points_so_far));
        points_so_far += test.points();
        let earned = grade.scores[position];
        let mut score = hundredths(if test.points() > 0.0 { earned / test.points() * points } else { earned });
        let passed = result.verdict == Verdict::Accepted;
        let mut remark =
            if passed && earned == 0.0 && points > 0.0 { "; it needs another test, which failed" } else { "" };
        if is_withheld[position] {
            withheld_score += std::mem::take(&mut score);
            withheld_points += std::mem::take(&mut points);
            remark = "; its points depend on secret tests, and are shown with those";
        }
        let is_hidden = test.is_secret() && result.steps == 0 && result.error.is_none();
        let steps = if is_hidden { String::new() } else { format!(", {} steps", grouped(result.steps)) };
        let explanation = if grade.refusal.is_some() { refusal(grade) } else { results.explanation(grade, position) };
        entries.push(json!({
            "name": test.name(),
            "score": score,
            "max_score": points,
            "status": if passed { "passed" } else { "failed" },
            "output": format!("{}{steps}{remark}\n{explanation}", result.verdict.name()),
            "visibility": if test.is_secret() { "after_published" } else { "visible" },
        }));
    }
    if is_withheld.contains(&true) {
        entries.push(json!({
            "name": "points of the visible tests that depend on secret ones",
            "score": hundredths(withheld_score),
            "max_score": hundredths(withheld_points),
            "visibility": "after_published",
        }));
    }
    entries
}

/// Only the visible tests count, or a student's place would tell how the secret ones went.
fn leaderboard(results: &Results<'_>, grade: &Grade) -> Vec<Value> {
    let visible = || results.tests().iter().zip(&grade.results).filter(|(test, _)| !test.is_secret()).map(|it| it.1);
    // A wrong program must not top the leaderboard by giving up early.
    let all_pass = visible().all(|result| result.verdict == Verdict::Accepted);
    let steps = if all_pass { visible().map(|result| result.steps).fold(0, u64::saturating_add) } else { LAST_PLACE };
    visible().next().map(|_| json!({"name": "steps", "value": steps, "order": "asc"})).into_iter().collect()
}

fn hundredths(points: f64) -> f64 {
    (points * 100.0).round() / 100.0 + 0.0
}
