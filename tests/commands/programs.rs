//! Runs the programs in `tests/programs` and `examples`, which carry their expectations in comments.
//!
//! A file holds one program, or several that each follow a line `=== title`. The comments are:
//!
//! - `input: TEXT` and `output: TEXT`, a line each; `options: ARGUMENTS`; `limits: LINE` of a limits file
//! - `steps: N` and `peak: N`; `shows: NAME VALUE`, for a register or a cell after the run
//! - `fault KIND: TEXT` or `limit KIND: TEXT`, for a run that ends so, with that text in its message
//! - `error KIND: TEXT`, for each error of a source, and `warning: TEXT`, for each that `check` gives
//!
//! The last three stand on the line that they blame, or alone where there is none.

use std::fs;
use std::path::Path;

use cogbox::machines;

use crate::common::{Sandbox, files_below, project};

const MARKERS: [&str; 4] = ["#", "//", ";", "/"];

struct Case<'a>(&'a str);

impl Case<'_> {
    /// The comments that start with `word`: the line that each blames, its label and its text.
    fn directives(&self, word: &str) -> Vec<(Option<usize>, &str, &str)> {
        let found = self.0.lines().zip(1..).filter_map(|(line, number)| {
            let (code, rest) = MARKERS.iter().find_map(|marker| line.split_once(&format!("{marker} {word}")))?;
            let (label, text) = rest.split_once(':').filter(|_| rest.starts_with([':', ' ']))?;
            Some(((!code.is_empty()).then_some(number), label.trim(), text.strip_prefix(' ').unwrap_or(text)))
        });
        found.filter(|(_, label, _)| !label.contains(' ')).collect()
    }

    /// The program without these comments, whose quoted messages would earn warnings of their own.
    fn source(&self) -> String {
        let markers = MARKERS.map(|marker| {
            ["fault", "limit", "error", "warning", "input", "output"].map(|word| format!("{marker} {word}"))
        });
        let code = |line: &str| markers.as_flattened().iter().filter_map(|marker| line.find(marker)).min();
        self.0.lines().map(|line| format!("{}\n", &line[..code(line).unwrap_or(line.len())])).collect()
    }

    fn lines(&self, word: &str) -> String {
        self.directives(word).into_iter().map(|(.., text)| format!("{text}\n")).collect()
    }
}

fn check(file: &str, case: &Case<'_>) {
    let sandbox = Sandbox::with(&[(file, &case.source()), ("limits.ini", &case.lines("limits"))]);
    let options = case.lines("options").replace('\n', " ");
    let shown = case.lines("shows");
    let shown: Vec<(&str, &str)> = shown.lines().map(|line| line.split_once(' ').unwrap()).collect();
    let show: String = shown.iter().map(|(name, _)| format!(" --show '{name}'")).collect();
    let command = format!("cogbox run {file} -l limits.ini --report report.json {options}{show}");
    let ran = sandbox.feed(&command, case.lines("input"));
    let report = sandbox.json("report.json");
    let ending = [("fault", "fault", 1), ("error", "invalid", 2), ("limit", "limit", 3)];
    let (word, status, code) =
        ending.into_iter().find(|it| !case.directives(it.0).is_empty()).unwrap_or(("halt", "halted", 0));
    assert_eq!((report["status"].as_str().unwrap(), ran.code), (status, code), "{}", ran.stderr);

    if !options.contains("--seed") {
        assert_eq!(ran.stdout, case.lines("output"));
    }
    for (key, word) in [("steps", "steps"), ("peak_memory", "peak")] {
        case.directives(word).iter().for_each(|(.., number)| assert_eq!(report[key].to_string(), *number, "{key}"));
    }
    shown.iter().for_each(|(name, value)| assert_eq!(report["shown"][name].to_string(), *value, "{name}"));
    let expected = case.directives(word);
    if let Some(&(line, kind, _)) = expected.first() {
        assert_eq!(
            (report["error"]["line"].as_u64(), report["error"]["kind"].as_str()),
            (line.map(|n| n as u64), Some(kind))
        );
    }
    check_messages(&ran.stderr, "error: ", file, &expected);
    if status != "invalid" {
        let is_of_language = |option: &&str| *option == "--compat" || option.starts_with("--machine=");
        let language = options.split(' ').filter(is_of_language).collect::<Vec<_>>().join(" ");
        let checked = sandbox.run(&format!("cogbox check {file} -l limits.ini {language}")).says(0, "");
        check_messages(&checked.stderr, "warning: ", file, &case.directives("warning"));
    }
}

fn check_messages(stderr: &str, prefix: &str, file: &str, expected: &[(Option<usize>, &str, &str)]) {
    // The lines of source are left out, as they hold the expected text themselves.
    let spoken: String = stderr.lines().filter(|line| !line.contains(" | ")).map(|line| format!("\n{line}")).collect();
    let messages: Vec<&str> = spoken.split(&format!("\n{prefix}")).skip(1).collect();
    assert_eq!(messages.len(), expected.len(), "{stderr}");
    for (line, _, text) in expected {
        let place = line.map(|line| format!("{file}:{line}:")).unwrap_or_default();
        assert!(
            messages.iter().any(|it| it.contains(text) && it.contains(&place)),
            "no `{text}` at {place} in\n{stderr}"
        );
    }
}

fn check_file(path: &Path) {
    let (text, file) = (fs::read_to_string(path).unwrap(), path.file_name().unwrap().to_str().unwrap());
    println!("{}", path.display());
    let Some(titled) = text.strip_prefix("=== ") else { return check(file, &Case(&text)) };
    for (title, source) in titled.split("\n=== ").map(|case| case.split_once('\n').unwrap()) {
        println!("{file}: {title}");
        check(file, &Case(source));
    }
}

#[test]
fn test_programs() {
    let files = files_below("tests/programs");
    assert!(files.len() >= machines::all().len());
    files.iter().for_each(|file| check_file(file));
}

#[test]
fn examples() {
    for kind in machines::all() {
        let files = files_below(&format!("examples/{}", kind.name()));
        assert!(files.len() >= 4 && files.len() == kind.examples().len(), "{kind:?} should embed each of its examples");
        Sandbox::new()
            .run(&format!("cogbox check --strict {}/*", project("examples").join(kind.name()).display()))
            .output();
        files.iter().for_each(|file| check_file(file));
    }
}
