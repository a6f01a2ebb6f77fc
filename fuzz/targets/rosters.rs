//! A gradebook export, which must come back unchanged when it gets no scores.

#![no_main]

use std::fs;
use std::sync::LazyLock;
use std::time::Duration;

use cogbox::support::judging::{Choice, Gradebook, Grader, Roster};
use cogbox::{Overrides, Problem};
use tempfile::TempDir;

static PROBLEM: LazyLock<Problem> = LazyLock::new(|| {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("problem.toml"), "[[tests]]\nanswer = ''").unwrap();
    Problem::open(folder.path(), &Overrides::default()).unwrap()
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(roster) = Roster::parse("roster", bytes) else { return };
    let Ok(gradebook) = Gradebook::new(&roster, None, None, 1.0) else { return };
    assert_eq!(gradebook.fill(&[]).unwrap().0, bytes);

    let mut students = Vec::new();
    roster.enrol(&mut students);
    let choice = Choice::default();
    let grader =
        Grader { problem: &PROBLEM, checker: None, choice, keeps_sources: false, give_up_after: Duration::MAX };
    let grades: Vec<_> = students.iter().map(|student| grader.grade_student(student).unwrap()).collect();
    assert!(!gradebook.fill(&grades).unwrap().0.is_empty());
});
