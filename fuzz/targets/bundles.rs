//! A class's download: the bytes as a zip, and their lines as the names of its files.

#![no_main]

use std::fs;
use std::sync::LazyLock;
use std::time::Duration;

use cogbox::support::judging::{Bundle, Choice, Grader};
use cogbox::{ErrorKind, Overrides, Problem};
use tempfile::TempDir;

static PROBLEM: LazyLock<Problem> = LazyLock::new(|| {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("problem.toml"), "max_steps = 100\n[[tests]]\nanswer = ''").unwrap();
    Problem::open(folder.path(), &Overrides::default()).unwrap()
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let scratch = TempDir::new().unwrap();
    let zip = scratch.path().join("class.zip");
    let folder = scratch.path().join("class");
    fs::write(&zip, bytes).unwrap();
    for name in String::from_utf8_lossy(bytes).lines().take(20) {
        // No name may lead out of the folder, and one that the system refuses is simply left out.
        let path = folder.join(name.trim_start_matches('/').replace("..", "."));
        let _ = fs::create_dir_all(path.parent().unwrap()).and_then(|()| fs::write(path, bytes));
    }
    let choice = Choice::default();
    let grader = Grader { problem: &PROBLEM, checker: None, choice, keeps_sources: true, give_up_after: Duration::MAX };
    for bundle in [zip, folder].iter().filter_map(|path| Bundle::open(path, &[], None, None).ok()) {
        for student in &bundle.students {
            let refusal = grader.grade_student(student).unwrap().refusal;
            assert!(refusal.is_none_or(|error| error.first().kind() != ErrorKind::Internal));
        }
    }
});
