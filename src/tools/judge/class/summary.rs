//! What the grades of a class show together.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::grade::Grade;
use crate::tools::judge::problem::Problem;
use crate::tools::judge::scoring::Outcome;
use crate::tools::judge::verdict::Verdict;

/// How the tests went for a whole class.
pub struct Summary<'a> {
    /// The number of programs that could be run.
    pub ran: usize,
    /// For each test, how many passed.
    pub passes: Vec<usize>,
    /// The first failures that several have in common, the commonest first.
    pub shared_failures: Vec<SharedFailure<'a>>,
}

/// The same first failure in several grades.
pub struct SharedFailure<'a> {
    /// The test, unless the programs could not be run.
    pub test: Option<usize>,
    /// The verdict's name.
    pub verdict: &'static str,
    /// What went wrong. It is empty for a hidden test.
    pub message: &'a str,
    /// Whose it is.
    pub grades: Vec<&'a Grade>,
}

impl<'a> Summary<'a> {
    /// Sums up the grades for `problem`.
    pub fn of(problem: &Problem, grades: &'a [Grade]) -> Self {
        let passes_of = |test: usize| grades.iter().filter(|it| it.results[test].verdict == Verdict::Accepted).count();
        let mut by_failure = BTreeMap::<_, Vec<&Grade>>::new();
        for (grade, test) in grades.iter().filter_map(|grade| Some((grade, grade.first_failure()?))) {
            let result = &grade.results[test];
            let error = grade.refusal.as_ref().map(|refusal| refusal.first()).or(result.error.as_ref());
            let key =
                (grade.refusal.is_none().then_some(test), result.verdict.name(), error.map_or("", |it| it.message()));
            by_failure.entry(key).or_default().push(grade);
        }
        let shared = by_failure.into_iter().filter(|(_, grades)| grades.len() > 1);
        let mut shared_failures: Vec<_> =
            shared.map(|((test, verdict, message), grades)| SharedFailure { test, verdict, message, grades }).collect();
        shared_failures.sort_by_key(|failure| Reverse(failure.grades.len()));
        Self {
            ran: grades.iter().filter(|grade| grade.refusal.is_none()).count(),
            passes: (0..problem.tests().len()).map(passes_of).collect(),
            shared_failures,
        }
    }

    /// The tests that several programs ran and none passed, which may be the test's fault.
    pub fn failed_by_all(&self) -> Vec<usize> {
        (0..self.passes.len()).filter(|&test| self.ran > 1 && self.passes[test] == 0).collect()
    }
}

/// The grades with their ranks, the best first. Equals share a rank.
pub fn ranked(grades: &[Grade]) -> Vec<(usize, &Grade)> {
    let mut keyed: Vec<_> = grades.iter().map(|grade| (grade.ranking_key(), grade)).collect();
    keyed.sort_by_key(|&(key, _)| key);
    keyed.iter().map(|(key, grade)| (keyed.partition_point(|(other, _)| other < key) + 1, *grade)).collect()
}

/// For each test, whether it is visible but its points could show how a secret test went.
pub fn depends_on_secrets(problem: &Problem) -> Vec<bool> {
    let tests = problem.tests();
    let scores = problem.scores_of(|test| if tests[test].is_secret() { Outcome::FAILED } else { Outcome::PASSED });
    tests.iter().zip(scores).map(|(test, score)| !test.is_secret() && (score - test.points()).abs() > 1e-9).collect()
}
