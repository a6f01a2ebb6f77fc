//! The results as a table, for a terminal or a spreadsheet.

use super::results::{Results, warning_lines};
use crate::text::{ErrorKind, Table, grouped, printable};
use crate::tools::judge::Verdict;
use crate::tools::judge::class::{Grade, ranked};

const STUDENT_COLUMNS: [&str; 3] = ["student", "id", "late"];
const WARNINGS_SHOWN: usize = 3;

/// The ranking, and below it each first failure.
pub fn text(results: &Results<'_>) -> String {
    let of_student = if results.is_class { &STUDENT_COLUMNS[..] } else { &[] };
    let headings = [&["rank"], of_student, &["submission", "verdict", "score", "passed", "steps"]].concat();
    let mut table = Table::new(&headings, 3 + of_student.len());
    let mut remarks = String::new();
    let max_score = results.max_score();
    for (rank, grade) in ranked(&results.grades) {
        let mut row = vec![rank.to_string()];
        if let Some(student) = &grade.student {
            row.extend(
                [student.name.as_str(), &student.id, if student.is_late { "late" } else { "" }].map(str::to_owned),
            );
        }
        row.extend([
            grade.submission.clone(),
            grade.verdict().name().to_owned(),
            grade.reported_score().map(|score| format!("{score}/{max_score}")).unwrap_or_default(),
            format!("{}/{}", grade.passed(), grade.results.len()),
            grouped(grade.steps()),
        ]);
        table.add(row);
        remarks += &remark(results, grade);
    }
    format!("{table}{remarks}")
}

/// What there is to say of a grade below the table.
fn remark(results: &Results<'_>, grade: &Grade) -> String {
    let mut lines: Vec<String> = grade.notes.iter().map(|note| printable(note).into_owned()).collect();
    if let Some(test) = grade.first_failure().filter(|_| grade.verdict() != Verdict::Missing) {
        lines.extend(results.explanation_for_teacher(grade, test).lines().map(str::to_owned));
    }
    // Style alone is not worth a paragraph on a program that is right.
    if grade.verdict() != Verdict::Accepted || grade.warnings.iter().any(|it| it.kind() != ErrorKind::Style) {
        lines.extend(warning_lines(grade, WARNINGS_SHOWN));
    }
    if lines.is_empty() && grade.verdict() == Verdict::Accepted {
        return String::new();
    }
    let place = results.failed_test(grade).map(|name| format!(", test {name}")).unwrap_or_default();
    let title = format!("{}{place}: {}", grade.label(), grade.verdict().name());
    lines.iter().fold(format!("\n{}\n", printable(&title)), |text, line| text + "  " + line + "\n")
}

/// CSV or TSV, with a row for each grade.
pub fn separated(results: &Results<'_>, separator: u8) -> String {
    let of_file = ["submission", "verdict", "score", "max_score", "passed", "tests", "steps", "failed_test", "message"];
    let headings =
        if results.is_class { [&STUDENT_COLUMNS[..], &of_file, &["note"]].concat() } else { of_file.to_vec() };
    let mut table = Table::new(&headings, 0);
    let max_score = results.max_score();
    for grade in &results.grades {
        let error = grade.first_failure().and_then(|test| grade.results[test].error.as_ref());
        let mut message: Vec<String> = error.iter().map(ToString::to_string).collect();
        if grade.verdict() != Verdict::Accepted {
            message.extend(warning_lines(grade, WARNINGS_SHOWN));
        }
        let mut row = Vec::new();
        if let Some(student) = &grade.student {
            row.extend([student.name.clone(), student.id.clone(), student.is_late.to_string()]);
        }
        row.extend([
            grade.submission.clone(),
            grade.verdict().name().to_owned(),
            grade.reported_score().map(|score| score.to_string()).unwrap_or_default(),
            max_score.to_string(),
            grade.passed().to_string(),
            grade.results.len().to_string(),
            grade.steps().to_string(),
            results.failed_test(grade).unwrap_or_default().to_owned(),
            message.join(". "),
        ]);
        row.extend(results.is_class.then(|| grade.notes.join(". ")));
        table.add(row);
    }
    // Without this mark, Excel reads the accents in names as a local code page.
    let mark = if results.is_class { "\u{feff}" } else { "" };
    format!("{mark}{}", table.separated_by(separator))
}
