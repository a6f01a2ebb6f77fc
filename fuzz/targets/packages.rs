//! The YAML files of a Kattis package, with `|` between them. Its scores must stay within their bounds.

#![no_main]

use std::fs;
use std::sync::LazyLock;

use cogbox::{Overrides, Problem, Program, machines};
use tempfile::TempDir;

const TESTS: [(&str, &str); 4] = [("sample/1", ""), ("secret/a/1", "1"), ("secret/a/2", ""), ("secret/b/1", "")];

static PROGRAM: LazyLock<Program> = LazyLock::new(|| machines::QASM.compile("").unwrap());

libfuzzer_sys::fuzz_target!(|text: &str| {
    let folder = TempDir::new().unwrap();
    let data = folder.path().join("data");
    for (name, answer) in TESTS {
        let path = data.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path.with_extension("in"), "").and_then(|()| fs::write(path.with_extension("ans"), answer)).unwrap();
    }
    let mut files = text.split('|');
    fs::write(folder.path().join("problem.yaml"), files.next().unwrap_or_default()).unwrap();
    for (group, settings) in ["secret", "secret/a", "secret/b", ""].into_iter().zip(files) {
        for name in ["testdata.yaml", "test_group.yaml"] {
            fs::write(data.join(group).join(name), settings).unwrap();
        }
    }
    match Problem::open(folder.path(), &Overrides::default()) {
        Ok(problem) => {
            let results: Vec<_> = (0..problem.tests().len()).map(|test| problem.judge(&PROGRAM, test)).collect();
            let most: f64 = problem.tests().iter().map(|test| test.points()).sum();
            assert!((0.0..=most + 0.001).contains(&problem.scores(&results).iter().sum()));
        }
        Err(error) => assert!(!error.to_string().is_empty()),
    }
});
