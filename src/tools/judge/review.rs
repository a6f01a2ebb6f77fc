//! Warns of a problem that a wrong program would pass, or a right one fail.

use super::compare::{Answer, Comparison, Matcher};
use super::findings::Findings;
use super::names::some_of;
use super::state::Assignment;
use super::test::Test;

pub(super) fn review(tests: &[Test], findings: &mut Findings) {
    if let [first, others @ ..] = tests
        && !others.is_empty()
        && others.iter().all(|test| has_same_answer(first, test))
    {
        let count = tests.len();
        findings.warn(format!("all {count} tests have the same answer, so a program that ignores its input can pass"));
    }
    let lacks_numbers = |test: &&Test| {
        let is_wordy =
            |answer: &Answer| !answer.text.trim().is_empty() && answer.difference(b"", test.matcher).is_none();
        matches!(test.matcher, Matcher::Chosen(Comparison::Numbers(_))) && test.answers.iter().any(is_wordy)
    };
    let names: Vec<&str> = tests.iter().filter(lacks_numbers).map(Test::name).collect();
    if !names.is_empty() {
        let names = some_of(&names);
        findings.warn(format!("only numbers are compared, and the answer has none, so any words pass: {names}"));
    }
    let has_odd_space = |test: &&Test| test.answers.iter().any(|answer| answer.text.contains('\u{a0}'));
    let names: Vec<&str> = tests.iter().filter(has_odd_space).map(Test::name).collect();
    if !names.is_empty() {
        findings
            .warn(format!("the answer has a non-breaking space, which no plain space matches: {}", some_of(&names)));
    }
}

fn has_same_answer(first: &Test, second: &Test) -> bool {
    let state = |test: &Test| test.state_checks.expected.iter().map(Assignment::describe).collect::<Vec<_>>();
    let same_output = match (first.answers.first(), second.answers.first()) {
        (Some(answer), Some(_)) => second.difference(answer.text.as_bytes()).is_none(),
        (None, None) => !first.state_checks.expected.is_empty() && first.pattern.is_none(),
        _ => false,
    };
    same_output && state(first) == state(second)
}
