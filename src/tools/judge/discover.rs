//! Finds a problem's tests among its files.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use crate::machine::has_extension;
use crate::text::{Diagnostic, ErrorKind};

/// Folders of an ICPC package whose `.in` files are not tests.
const NOT_TESTS: [&str; 6] =
    ["attachments", "invalid_input", "invalid_inputs", "invalid_output", "valid_output", "submissions"];

#[derive(Default)]
pub(super) struct TestFiles {
    pub input: Option<PathBuf>,
    pub answer: Option<PathBuf>,
}

/// Whether a file or folder is hidden, or is what macOS adds to an archive.
pub fn is_hidden(name: &OsStr) -> bool {
    name.as_encoded_bytes().starts_with(b".") || name == "__MACOSX"
}

/// Every file below a folder, apart from hidden ones.
///
/// An entry that cannot be read is an error with its path, and the walk goes on.
pub fn visible_files(folder: &Path) -> impl Iterator<Item = Result<PathBuf, (PathBuf, Diagnostic)>> + use<> {
    let is_visible = |entry: &DirEntry| entry.depth() == 0 || !is_hidden(entry.file_name());
    WalkDir::new(folder).follow_links(true).into_iter().filter_entry(is_visible).filter_map(|entry| match entry {
        Ok(entry) => (!entry.file_type().is_dir()).then(|| Ok(entry.into_path())),
        Err(error) => {
            let path = error.path().unwrap_or(Path::new("")).to_owned();
            let cause =
                error.into_io_error().unwrap_or_else(|| std::io::Error::other("it is a link to a folder above it"));
            Some(Err((path.clone(), Diagnostic::io("read", path.display(), &cause))))
        }
    })
}

/// The files of each test, by its name: its path below the problem's folder, without the extension.
pub(super) fn test_files(folder: &Path) -> Result<BTreeMap<String, TestFiles>, Diagnostic> {
    let is_package = folder.join("data/sample").is_dir() || folder.join("data/secret").is_dir();
    let mut tests = BTreeMap::<String, TestFiles>::new();
    for entry in visible_files(folder) {
        let path = entry.as_ref().unwrap_or_else(|(path, _)| path);
        let is = |extension| has_extension(&path.to_string_lossy(), extension);
        let stem = path.strip_prefix(folder).unwrap_or(path).with_extension("");
        let parts: Vec<_> = stem.iter().map(|part| part.to_string_lossy()).collect();
        let is_relevant = ["in", "ans", "out"].into_iter().any(is) || entry.is_err() && path.extension().is_none();
        if !is_relevant || is_package && parts.iter().any(|part| NOT_TESTS.contains(&&**part)) {
            continue;
        }
        if !entry.clone().map_err(|(_, error)| error)?.is_file() {
            return Err(Diagnostic::error(ErrorKind::Io, format!("{} is not a regular file", path.display())));
        }
        let test = tests.entry(parts.join("/")).or_default();
        match () {
            () if is("in") => test.input = Some(path.clone()),
            () if is("ans") || test.answer.is_none() => test.answer = Some(path.clone()),
            () => {}
        }
    }
    // A stray `a.out` is no test, but a stray answer is a test that has lost its input.
    tests.retain(|_, test| {
        test.input.is_some() || test.answer.as_ref().is_some_and(|it| has_extension(&it.to_string_lossy(), "ans"))
    });
    Ok(tests)
}

/// A key that sorts `2` before `10`.
pub(super) fn natural_key(name: &str) -> Vec<(usize, Vec<u8>)> {
    let runs = name.as_bytes().chunk_by(|first, second| first.is_ascii_digit() == second.is_ascii_digit());
    runs.map(|run| (if run[0].is_ascii_digit() { run.len() } else { usize::MAX }, run.to_vec())).collect()
}

/// Whether a group's pattern names a test: as whole parts of its path, or with a final `*` as their start.
pub(super) fn matches(pattern: &str, name: &str) -> bool {
    let wanted = pattern
        .strip_suffix('*')
        .map_or_else(|| format!("/{}/", pattern.trim_matches('/')), |start| format!("/{start}"));
    format!("/{name}/").contains(&wanted)
}
