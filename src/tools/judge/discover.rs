//! Finds a problem's tests among its files, and says which files it passes over.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::path::{Path, PathBuf};

use super::findings::{Findings, spellings};
use super::names::{file_name, parent, some_of, split_extension, without_added_txt};
use super::spelling::{Part, by_extension, by_words, looks_like_settings, looks_like_test};
use super::walk::{files_where, relative};
use crate::machine::CompileOptions;
use crate::machine::ParentFile;
use crate::machines;
use crate::text::{Diagnostic, ErrorKind, Source};

/// The folders of a package, at its top or in `data`, that have other jobs than to hold tests.
const PACKAGE_FOLDERS: [&str; 19] = [
    "answer_validators",
    "attachments",
    "generators",
    "graders",
    "include",
    "input_format_validators",
    "input_validators",
    "input_visualizer",
    "output_validator",
    "output_validators",
    "output_visualizer",
    "problem_slide",
    "problem_statement",
    "solution",
    "statement",
    "static_validator",
    "submissions",
    "valid_output",
    "valid_outputs",
];

#[derive(Default)]
pub(super) struct TestFiles {
    pub input: Option<PathBuf>,
    pub answer: Option<PathBuf>,
}

/// The files of a problem that nothing has used yet, by their paths below its folder.
pub(super) struct Files<'a> {
    folder: &'a Path,
    unused: BTreeMap<String, PathBuf>,
    /// The submissions, as paths below the folder. An empty one stands for the whole of it.
    submissions: HashSet<String>,
}

impl<'a> Files<'a> {
    /// Lists a problem's folder, without what students handed in.
    pub fn list(folder: &'a Path, submissions: &[PathBuf], in_package: bool) -> Result<Self, Diagnostic> {
        let root = folder.canonicalize().map_err(|cause| Diagnostic::io("read", folder.display(), &cause))?;
        let below = |path: PathBuf| match path.starts_with(&root) {
            true => Some(relative(&path, &root)),
            false => root.starts_with(&path).then(String::new),
        };
        let places: HashSet<PathBuf> = submissions.iter().filter_map(|path| path.canonicalize().ok()).collect();
        let submissions: HashSet<String> = places.iter().cloned().filter_map(below).collect();
        let is_package = in_package || ["sample", "secret"].iter().any(|name| folder.join("data").join(name).is_dir());
        let is_wanted = |entry: &walkdir::DirEntry| {
            let path = relative(entry.path(), folder);
            let is_linked = entry.path_is_symlink() && entry.path().canonicalize().is_ok_and(|it| places.contains(&it));
            let is_other = is_linked || submissions.contains(&path) || is_package && has_another_job(&path);
            !(entry.file_type().is_dir() && is_other)
        };
        let mut unused = BTreeMap::new();
        for entry in files_where(folder, is_wanted) {
            match entry {
                Ok(path) => drop(unused.insert(relative(&path, folder), path)),
                Err((path, error)) => {
                    let name = relative(&path, folder);
                    if path.extension().is_none() || looks_like_test(&name) || looks_like_settings(&name) {
                        return Err(error);
                    }
                }
            }
        }
        Ok(Self { folder, unused, submissions })
    }

    /// Takes the files of each test, by its name. `may_be_test` says where tests can be.
    pub fn take_tests(
        &mut self,
        may_be_test: impl Fn(&str) -> bool,
        findings: &mut Findings,
    ) -> Result<BTreeMap<String, TestFiles>, Diagnostic> {
        self.drop_students_files(findings);
        let names: Vec<String> = self.unused.keys().filter(|name| may_be_test(name)).cloned().collect();
        let mut pairs = pairs_by_extension(&names);
        let is_free = |name: &&String| by_extension(name).is_none() && !findings.is_used(&self.unused[*name]);
        for (input, answer) in pairs_by_words(names.iter().filter(is_free)) {
            pairs.entry(split_extension(input).0).or_insert([Some(input), Some(answer)]);
        }
        let mut tests = BTreeMap::new();
        for (name, pair) in pairs {
            let [input, answer] = pair.map(|name| self.unused.remove(name?));
            if let Some(odd) = input.iter().chain(&answer).find(|path| !path.is_file()) {
                return Err(Diagnostic::error(ErrorKind::Io, format!("{} is not a regular file", odd.display())));
            }
            tests.insert(name.to_owned(), TestFiles { input, answer });
        }
        Ok(tests)
    }

    /// Warns of each file that is left, if it looks like a test or like settings.
    pub fn warn_of_the_rest(&self, in_package: bool, machine_files: &[ParentFile], findings: &mut Findings) {
        for (name, path) in &self.unused {
            let lower = file_name(name).to_lowercase();
            // A package's `.out` is what its statement shows, and it keeps notes and pictures beside its tests.
            let extension = split_extension(&lower).1;
            let is_explained = in_package && extension == "out" && path.with_extension("ans").exists()
                || self.submissions.contains(name)
                || machine_files.iter().any(|file| file.name == file_name(name));
            let (what, help) = if lower.starts_with("limits") && looks_like_settings(name) {
                ("limits", format!("to use it, put `limits = \"{name}\"` in problem.toml, or add --limits"))
            } else if ["testdata", "testgroup"].contains(&&*split_extension(&lower).0.replace(['_', '-'], ""))
                && (in_package || extension == "yaml")
                && !["in", "ans"].contains(&&*extension)
            {
                (
                    "settings",
                    "the legacy format has testdata.yaml, and 2025-09 test_group.yaml; problem.yaml names the format"
                        .into(),
                )
            } else if looks_like_settings(name) || lower == "problem.txt" && holds_settings(path) {
                ("settings", "the settings are in problem.toml, at the top of the problem's folder".to_owned())
            } else if looks_like_test(name) && in_package {
                ("part of a test", "a package's tests are NAME.in with NAME.ans, in data/sample or data/secret".into())
            } else if looks_like_test(name) {
                ("part of a test", "a test is one NAME.in with one NAME.ans".to_owned())
            } else {
                continue;
            };
            if !is_explained && !findings.is_used(path) {
                let message = format!("{} looks like {what}, but is not used", path.display());
                findings.warnings.push(Diagnostic::warning(ErrorKind::Dubious, message).help(help));
            }
        }
    }

    /// When only some students are judged, or only their programs are named, their own tests still lie here.
    fn drop_students_files(&mut self, findings: &mut Findings) {
        let is_test = |name: &&str| by_extension(name).is_some() || by_words(name).is_some();
        let tests: Vec<&str> = self.unused.keys().map(String::as_str).filter(is_test).collect();
        let with_tests: HashSet<&str> = tests.iter().flat_map(|name| folders_above(name)).collect();
        let mut with_programs = HashSet::new();
        for (name, path) in &self.unused {
            let is_program = || self.submissions.contains(name) || has_machines_extension(name);
            if with_tests.contains(parent(name))
                && !is_for_tests(parent(name))
                && is_program()
                && !findings.is_used(path)
            {
                with_programs.insert(parent(name));
            }
        }
        let class_folders: HashSet<&str> = self.submissions.iter().map(|path| top(path)).collect();
        let mut students = Vec::new();
        let mut doubtful = BTreeSet::new();
        for name in tests {
            let is_beside_program = folders_above(name).any(|folder| with_programs.contains(folder));
            let is_in_class = class_folders.contains(top(name)) && !folders_above(name).any(is_for_tests);
            let is_near_class = class_folders.contains(top(name)) || class_folders.contains("");
            if top(name) == "submissions" || is_in_class || is_beside_program && is_near_class {
                students.push(name.to_owned());
            } else if is_beside_program {
                doubtful.insert(parent(name));
            }
        }

        let shown = |name: &str| self.folder.join(name).display().to_string();
        if !doubtful.is_empty() {
            let folders = some_of(&doubtful.into_iter().map(shown).collect::<Vec<_>>());
            findings.warn(format!("the tests in {folders} lie beside a program; if they are a student's, move them"));
        }
        if !students.is_empty() {
            let files = some_of(&students.iter().map(|name| shown(name)).collect::<Vec<_>>());
            findings.warn(format!("files among the submissions are no tests: {files}"));
        }
        students.iter().for_each(|name| drop(self.unused.remove(name)));
    }
}

/// Whether the problem's folder is, or is inside, a folder of secret tests.
pub(super) fn is_secret_folder(folder: &Path) -> bool {
    let is_secret = |path: &&Path| path.file_name().is_some_and(|name| name.eq_ignore_ascii_case("secret"));
    // Far above the problem, a folder of that name means nothing unless it is part of a problem itself.
    let is_in_problem = |above: &Path| {
        ["problem.toml", "sample"].iter().any(|name| !spellings(above, name).is_empty()) || above.ends_with("data")
    };
    let real = folder.canonicalize().unwrap_or_default();
    is_secret(&&*real)
        || is_secret(&folder)
        || folder.is_relative() && folder.ancestors().any(|path| is_secret(&path))
        || real.ancestors().filter(is_secret).filter_map(Path::parent).any(is_in_problem)
}

fn has_another_job(folder: &str) -> bool {
    let name = file_name(folder);
    let is_near_top = ["", "data"].contains(&parent(folder));
    name.ends_with(".files") || is_near_top && (PACKAGE_FOLDERS.contains(&name) || name.starts_with("invalid_"))
}

/// Whether a folder's name says that it holds the teacher's tests.
fn is_for_tests(folder: &str) -> bool {
    let folder = folder.to_lowercase();
    let is_secret_or_sample = ["sample", "secret"].contains(&top(folder.strip_prefix("data/").unwrap_or(&folder)));
    is_secret_or_sample || ["data", "test", "tests", "testcases", "cases", "samples"].contains(&file_name(&folder))
}

fn has_machines_extension(name: &str) -> bool {
    !looks_like_test(name) && machines::detect(without_added_txt(name), b"", CompileOptions::default()).is_ok()
}

/// The first part of a path.
fn top(path: &str) -> &str {
    path.split('/').next().unwrap_or_default()
}

/// The folders that a path is in, apart from the problem's own.
fn folders_above(path: &str) -> impl Iterator<Item = &str> {
    path.match_indices('/').map(|(slash, _)| &path[..slash])
}

/// The input and the answer of each test. Of two spellings the plainer one counts.
fn pairs_by_extension(names: &[String]) -> BTreeMap<&str, [Option<&str>; 2]> {
    let mut parts: Vec<_> = names.iter().filter_map(|name| Some((name.as_str(), by_extension(name)?))).collect();
    parts.sort_by_key(|&(name, (_, part))| (part == Part::Output, name.len(), std::cmp::Reverse(name)));
    let mut pairs = BTreeMap::<&str, [Option<&str>; 2]>::new();
    for (name, (test, part)) in parts {
        // A stray `a.out` is no test, but a stray answer is a test that has lost its input.
        if part != Part::Output || pairs.contains_key(test) {
            pairs.entry(test).or_default()[usize::from(part != Part::Input)].get_or_insert(name);
        }
    }
    pairs
}

/// Such names make a test only when there is exactly one input and one answer.
fn pairs_by_words<'a>(names: impl Iterator<Item = &'a String>) -> Vec<(&'a str, &'a str)> {
    let mut halves = BTreeMap::<String, [Vec<&str>; 2]>::new();
    for (name, (key, part)) in names.filter_map(|name| Some((name, by_words(name)?))) {
        halves.entry(key).or_default()[usize::from(part != Part::Input)].push(name);
    }
    let whole = halves.into_values().filter(|[inputs, answers]| inputs.len() == 1 && answers.len() == 1);
    whole.map(|[inputs, answers]| (inputs[0], answers[0])).collect()
}

fn holds_settings(path: &Path) -> bool {
    let table = || Source::open(path).ok()?.text().parse::<toml::Table>().ok();
    path.is_file() && table().is_some_and(|table| !table.is_empty())
}
