//! The results as JUnit XML, with a suite for each grade.

use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};

use super::results::{Results, warning_lines};
use crate::text::printable;
use crate::tools::judge::Verdict;
use crate::tools::judge::class::Grade;

const WARNINGS_SHOWN: usize = 20;

/// The whole document.
pub fn report(results: &Results<'_>) -> String {
    let mut report = Report::new(printable(&results.folder.display().to_string()).into_owned());
    report.add_test_suites(results.grades.iter().map(|grade| suite(results, grade)));
    report.to_string().expect("a string takes any text")
}

fn suite(results: &Results<'_>, grade: &Grade) -> TestSuite {
    let name = printable(&grade.label()).into_owned();
    let mut suite = TestSuite::new(&name);
    if let Some(student) = &grade.student {
        let properties = [
            ("student", &student.name),
            ("id", &student.id),
            ("late", &student.is_late.to_string()),
            ("submission", &grade.submission),
            ("note", &grade.notes.join(". ")),
        ];
        for (key, value) in properties {
            suite.add_property((key, &*printable(value)));
        }
    }
    if !grade.warnings.is_empty() {
        suite.set_system_err(warning_lines(grade, WARNINGS_SHOWN).join("\n"));
    }
    for (test, result) in grade.results.iter().enumerate() {
        let mut status = match result.verdict {
            Verdict::Accepted => TestCaseStatus::success(),
            Verdict::Invalid | Verdict::Missing | Verdict::Ungraded => {
                TestCaseStatus::non_success(NonSuccessKind::Error)
            }
            _ => TestCaseStatus::non_success(NonSuccessKind::Failure),
        };
        status.set_type(result.verdict.name());
        if let Some(error) = &result.error {
            status.set_message(error.to_string()).set_description(results.explanation_for_teacher(grade, test));
        }
        let mut case = TestCase::new(printable(results.tests()[test].name()).into_owned(), status);
        case.set_classname(&name);
        suite.add_test_case(case);
    }
    suite
}
