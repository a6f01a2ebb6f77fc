//! Submissions that are simply files, with no student to each.

use std::collections::BTreeMap;
use std::io;
use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use walkdir::WalkDir;

use super::entry::{Blame, Content, Entry, Obstacle};
use super::student::{Attempt, HandedIn, Student};
use crate::text::{Diagnostic, Error, ErrorKind, Source};
use crate::tools::judge::names::{some_of, split_extension, without_added_txt};
use crate::tools::judge::walk::is_hidden;

/// A file to judge. One that cannot be read is still a submission, and gets the verdict that says so.
pub struct LooseFile {
    /// Where it is.
    pub path: PathBuf,
    obstacle: Option<Obstacle>,
}

/// The files at and below `paths`, in order, and the warnings about them.
///
/// A link that a student made could lead to an answer or a solution, so none is followed inside a folder.
pub fn loose_files(paths: &[PathBuf], problem: &Path, ignored: &[PathBuf]) -> (Vec<LooseFile>, Vec<String>) {
    let real_problem = problem.canonicalize().unwrap_or_default();
    let ignored: Vec<PathBuf> = ignored.iter().filter_map(|path| path.canonicalize().ok()).collect();
    let mut files = BTreeMap::new();
    let mut warnings = Vec::new();
    let mut passed_over = Vec::new();
    for path in paths {
        let real = path.canonicalize().unwrap_or_default();
        // The shell turns `class/*` into names, so a named link may be a student's too.
        if path.is_symlink() && real.starts_with(&real_problem) && (paths.len() > 1 || !real.is_dir()) {
            files.insert(path.clone(), Some(Obstacle::link()));
            continue;
        }
        if path.is_symlink() && paths.len() > 1 && real.exists() {
            warnings.push(format!("{} is a link, so what is judged is {}", path.display(), real.display()));
        }
        let is_wanted = |entry: &walkdir::DirEntry| {
            let place = real.join(entry.path().strip_prefix(path).unwrap_or(entry.path()));
            entry.depth() == 0 || !is_hidden(entry.file_name()) && !ignored.contains(&place)
        };
        for found in WalkDir::new(path).into_iter().filter_entry(is_wanted) {
            match found {
                Ok(found) if found.depth() > 0 && found.path_is_symlink() => {
                    files.insert(found.into_path(), Some(Obstacle::link()));
                }
                Ok(found) if found.path().is_dir() => {}
                Ok(found) if found.depth() > 0 && is_test_or_setting(found.path()) => {
                    passed_over.extend((!real_problem.starts_with(&real)).then(|| found.path().display().to_string()));
                }
                Ok(found) => {
                    let obstacle = (!found.path().is_file()).then(Obstacle::irregular);
                    files.insert(found.into_path(), obstacle);
                }
                Err(error) => {
                    let path = error.path().unwrap_or(path).to_owned();
                    let cause = io::Error::from(error);
                    // A name that leads to no file stands for nobody's work.
                    let blame = if cause.kind() == io::ErrorKind::NotFound { Blame::Student } else { Blame::Others };
                    files.insert(path, Some(Obstacle { blame, ..Obstacle::unreadable(&cause) }));
                }
            }
        }
        warnings
            .extend(empty_folders(path).map(|folder| format!("{} is empty, so it has no result", folder.display())));
    }
    if !passed_over.is_empty() {
        passed_over.sort();
        warnings.push(format!("these are neither programs nor tests, and are passed over: {}", some_of(&passed_over)));
    }
    (files.into_iter().map(|(path, obstacle)| LooseFile { path, obstacle }).collect(), warnings)
}

impl LooseFile {
    pub(super) fn read(&self) -> Result<Vec<u8>, (Error, Blame)> {
        if let Some(Obstacle { text, blame }) = &self.obstacle {
            return Err((Diagnostic::error(ErrorKind::Io, format!("{} {text}", self.path.display())).into(), *blame));
        }
        Source::read_file(&self.path).map_err(|error| match error.first().kind() {
            ErrorKind::Io => (error, Blame::Others),
            _ => (error, Blame::Student),
        })
    }
}

impl Student {
    /// Someone without a name, who handed in all of these files.
    pub fn with_files(files: &[LooseFile]) -> Self {
        let handed_in = |file: &LooseFile| {
            // As in a zip, so that `--pick` finds the parts of the path on Windows too.
            let path = file.path.display().to_string().replace(MAIN_SEPARATOR, "/");
            let content = file.obstacle.clone().map_or_else(|| Content::File(file.path.clone()), Content::Unreadable);
            HandedIn { name: path.clone(), entry: Entry { path, content } }
        };
        let attempt = Attempt { files: files.iter().map(handed_in).collect(), ..Attempt::default() };
        Self { attempts: vec![attempt], ..Self::default() }
    }
}

/// A student who handed in nothing has no row in the results, and would be missed.
fn empty_folders(class: &Path) -> impl Iterator<Item = PathBuf> {
    let entries = class.read_dir().into_iter().flatten().flatten();
    let entries = entries.filter(|entry| !is_hidden(&entry.file_name()) && !entry.path().is_symlink());
    let mut folders: Vec<PathBuf> = entries.map(|entry| entry.path()).chain([class.to_owned()]).collect();
    let is_empty = |folder: &PathBuf| {
        let mut walk = WalkDir::new(folder).min_depth(1).into_iter().filter_entry(|it| !is_hidden(it.file_name()));
        walk.all(|found| found.is_ok_and(|found| found.file_type().is_dir()))
    };
    folders.retain(|folder| folder.is_dir() && is_empty(folder));
    folders.sort();
    folders.into_iter()
}

fn is_test_or_setting(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let name = without_added_txt(&name);
    name == "problem.toml" || ["in", "ans", "out", "ini"].contains(&split_extension(name).1.as_str())
}
