//! What a file's name says about its part in a problem.

use super::names::{file_name, split_extension, without_added_txt};

const INPUT_WORDS: [&str; 4] = ["in", "input", "inputs", "inp"];
const ANSWER_WORDS: [&str; 8] = ["ans", "answer", "answers", "expected", "exp", "out", "output", "outputs"];
/// These suggest a test, but not which half of one.
const TEST_WORDS: [&str; 7] = ["test", "case", "testcase", "stdin", "stdout", "sol", "ok"];
const DATA_EXTENSIONS: [&str; 3] = ["", "txt", "dat"];
const SETTINGS_EXTENSIONS: [&str; 7] = ["toml", "tml", "ini", "yaml", "yml", "cfg", "conf"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Part {
    Input,
    /// `.ans`, which is surely an answer.
    Answer,
    /// `.out` and its kin, which may also be what some run wrote.
    Output,
}

/// The test and the part that an extension gives a file, as in `1.in` and `1.ans.txt`.
pub(super) fn by_extension(path: &str) -> Option<(&str, Part)> {
    let (stem, extension) = split_extension(without_added_txt(path));
    match extension.as_str() {
        "in" => Some((stem, Part::Input)),
        "ans" => Some((stem, Part::Answer)),
        "out" => Some((stem, Part::Output)),
        _ => None,
    }
}

/// The part that words give a file, as in `input1.txt` and `out/1.txt`, and a key that its other half shares.
pub(super) fn by_words(path: &str) -> Option<(String, Part)> {
    let path = path.to_lowercase().replace("expected_output", "output").replace("expected-output", "output");
    let extension = split_extension(&path).1;
    if !DATA_EXTENSIONS.contains(&extension.as_str()) && part_of(&extension).is_none() {
        return None;
    }
    let mut part = None;
    let mut key = String::new();
    for run in runs(&path) {
        part = part_of(run).or(part);
        key += if part_of(run).is_some() { "*" } else { run };
    }
    Some((key, part?))
}

/// Whether someone may have meant the file as a test.
pub(super) fn looks_like_test(path: &str) -> bool {
    let path = path.to_lowercase();
    let (stem, extension) = split_extension(file_name(&path));
    let is_telling = |word: &str| part_of(word).is_some() || TEST_WORDS.contains(&word);
    let is_data = DATA_EXTENSIONS.contains(&extension.as_str());
    let is_numbered = !stem.is_empty() && stem.bytes().all(|byte| byte.is_ascii_digit());
    // `1.in.bak` and `1.ans2` count, and `test.qasm` does not.
    file_name(&path).split('.').skip(1).flat_map(runs).any(is_telling)
        || is_data && (runs(stem).any(is_telling) || by_words(&path).is_some())
        || is_numbered && (is_data || extension == "a")
}

/// Whether someone may have meant the file as settings.
pub(super) fn looks_like_settings(path: &str) -> bool {
    let name = file_name(path).to_lowercase();
    let has_extension = name.split('.').skip(1).flat_map(runs).any(|word| SETTINGS_EXTENSIONS.contains(&word));
    has_extension && name != "desktop.ini" || ["limits", "limits.txt", "problem", "problem.json"].contains(&&*name)
}

fn part_of(word: &str) -> Option<Part> {
    INPUT_WORDS.contains(&word).then_some(Part::Input).or(ANSWER_WORDS.contains(&word).then_some(Part::Output))
}

/// The words of a name, and what stands between them.
fn runs(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let is_word = text.chars().next()?.is_alphabetic();
        let end = text.find(|character: char| character.is_alphabetic() != is_word).unwrap_or(text.len());
        let run = &text[..end];
        text = &text[end..];
        Some(run)
    })
}
