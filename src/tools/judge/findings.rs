//! Finds a problem's settings under the names that people give them, and notes which files have been read.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::names::without_added_txt;
use crate::text::{Diagnostic, ErrorKind, listed};

/// What reading a problem has turned up so far.
#[derive(Default)]
pub(super) struct Findings {
    pub warnings: Vec<Diagnostic>,
    used: HashSet<PathBuf>,
}

impl Findings {
    pub fn warn(&mut self, message: String) {
        self.warnings.push(Diagnostic::warning(ErrorKind::Dubious, message));
    }

    pub fn mark_used(&mut self, path: &Path) {
        self.used.extend(path.canonicalize());
    }

    pub fn is_used(&self, path: &Path) -> bool {
        !self.used.is_empty() && path.canonicalize().is_ok_and(|path| self.used.contains(&path))
    }

    /// The file in `folder` that is called `name`, or else the one that can only be meant for it.
    pub fn setting(&mut self, folder: &Path, name: &str) -> Result<Option<PathBuf>, Diagnostic> {
        let mut found = spellings(folder, name);
        if found.iter().any(|path| path.ends_with(name)) {
            found.retain(|path| path.ends_with(name));
        }
        if found.len() > 1 {
            let message = format!("{} could each be {name}", listed(found.iter().map(|path| path.display()), "and"));
            return Err(Diagnostic::error(ErrorKind::BadOption, message).help("keep one of them"));
        }
        // Opening a pipe would wait for ever.
        if let Some(odd) = found.iter().find(|path| path.exists() && !path.is_file()) {
            return Err(Diagnostic::error(ErrorKind::Io, format!("{} is not a regular file", odd.display())));
        }
        found.iter().for_each(|path| self.mark_used(path));
        Ok(found.pop())
    }
}

/// What a folder holds under `name`: in any letter case, with `.txt` added, or with `.yml` for `.yaml`.
pub(super) fn spellings(folder: &Path, name: &str) -> Vec<PathBuf> {
    let is_meant = |entry: &std::fs::DirEntry| {
        let actual = entry.file_name().to_string_lossy().to_lowercase();
        let actual = without_added_txt(actual.trim());
        actual.replace(".yml", ".yaml") == name || actual.strip_suffix(".toml") == Some(name)
    };
    let entries = folder.read_dir().into_iter().flatten().flatten();
    let mut found: Vec<PathBuf> = entries.filter(is_meant).map(|entry| entry.path()).collect();
    found.sort();
    found
}
