//! Turns the entries of `problem.toml`, and the files of tests, into tests and groups.

use std::collections::HashMap;
use std::ops::Range;
use std::path::{Path, PathBuf};

use toml::Spanned;

use super::compare::{Answer, Comparison, Pattern};
use super::discover::TestFiles;
use super::file::{Assignments, GroupEntry, ProblemFile, TestEntry, locate};
use super::findings::Findings;
use super::names::NameIndex;
use super::scoring::{Group, Member, Total};
use super::state::{Assignment, DataFile, StateChecks};
use super::test::Test;
use crate::text::{Diagnostic, Diagnostics, Error, ErrorKind, Source, quoted};

/// Collects all that is wrong, so that one run shows it all.
pub(super) struct Reader<'a> {
    pub folder: &'a Path,
    pub source: &'a Source,
    pub file: &'a ProblemFile,
    pub diagnostics: Diagnostics,
    /// Something other than an answer can judge a test.
    pub answers_are_optional: bool,
    /// The `.ans` files are about to be written.
    pub writes_answers: bool,
}

impl Reader<'_> {
    pub fn keep<T>(&mut self, result: Result<T, Error>, bytes: Option<Range<usize>>) -> Option<T> {
        self.diagnostics.keep(result.map_err(|error| locate(error.first().clone(), self.source, bytes)))
    }

    pub fn state_checks(
        &mut self,
        set: &Assignments,
        load: &Assignments,
        expect: &Assignments,
        data: &[Spanned<String>],
    ) -> StateChecks {
        let folder = self.folder;
        let data = data
            .iter()
            .filter_map(|name| self.keep(DataFile::read(&folder.join(name.get_ref())), Some(name.span())))
            .collect();
        let mut read = |tables: &[&Assignments]| {
            let entries = tables.iter().flat_map(|table| Assignment::all(table, folder));
            entries.filter_map(|(assignment, bytes)| self.keep(assignment, Some(bytes))).collect()
        };
        StateChecks { preload: read(&[load, set]), expected: read(&[expect]), data, ..StateChecks::default() }
    }

    /// The tests in files first, and then the inline ones. An entry with the name of the former adds to it.
    pub fn tests(&mut self, in_files: Vec<(String, TestFiles)>, findings: &mut Findings) -> Vec<Test> {
        let mut positions: HashMap<String, usize> = in_files.iter().map(|(name, _)| name.clone()).zip(0..).collect();
        let mut found: Vec<_> = in_files.into_iter().map(|(name, files)| (name, files, None)).collect();
        for (entry, number) in self.file.tests.iter().zip(1..) {
            let name = entry.get_ref().name.clone().unwrap_or_else(|| format!("inline-{number}"));
            match positions.get(&name).map(|&position| &mut found[position].2) {
                Some(slot @ None) if entry.get_ref().input.is_none() => *slot = Some(entry),
                Some(_) => {
                    let message = format!("there are two tests called {}", quoted(&name));
                    self.refuse(message, "rename one", Some(entry.span()));
                }
                None => {
                    positions.insert(name.clone(), found.len());
                    found.push((name, TestFiles::default(), Some(entry)));
                }
            }
        }
        if found.is_empty() {
            let help = "add pairs of files such as 1.in and 1.ans, or [[tests]] to problem.toml";
            self.refuse(format!("the problem {} has no tests", self.folder.display()), help, None);
        }
        let found = found.into_iter().enumerate();
        found
            .map(|(position, (name, files, entry))| self.test(Test::new(name, position), files, entry, findings))
            .collect()
    }

    fn test(
        &mut self,
        mut test: Test,
        files: TestFiles,
        entry: Option<&Spanned<TestEntry>>,
        findings: &mut Findings,
    ) -> Test {
        let blank = TestEntry::default();
        let bytes = entry.map(Spanned::span);
        let entry = entry.map_or(&blank, Spanned::get_ref);
        test.state_checks = self.state_checks(&entry.set, &entry.load, &entry.expect, &entry.data);
        test.state_checks.call = entry.call.clone();
        test.state_checks.keeps = entry.keeps.clone();
        test.max_steps = entry.max_steps;
        test.max_memory = entry.max_memory;
        test.is_declared_secret = entry.secret;
        test.is_secret = entry.secret || test.name.split('/').any(|part| part.eq_ignore_ascii_case("secret"));

        let mut read = |inline: &Option<String>, path: &Option<PathBuf>| {
            inline.clone().map(String::into_bytes).or_else(|| self.keep(Source::read_file(path.as_ref()?), None))
        };
        test.input = read(&entry.input, &files.input).unwrap_or_default();
        let others = entry.answers.iter().map(|answer| answer.clone().into_bytes());
        test.answers = read(&entry.answer, &files.answer).into_iter().chain(others).map(Answer::new).collect();
        if let Some(pattern) = &entry.pattern {
            test.pattern = self.keep(Pattern::new(pattern.get_ref()).map_err(Error::from), Some(pattern.span()));
        }
        if let Some(path) = files.answer.as_ref().filter(|_| entry.answer.is_some()) {
            findings.warn(format!("{} is not used, since problem.toml gives that test's `answer`", path.display()));
        }

        let name = quoted(&test.name);
        let checks_output = !test.answers.is_empty() || entry.pattern.is_some() || files.answer.is_some();
        let checks_state = !entry.expect.is_empty() || !entry.keeps.is_empty() || !self.file.expect.is_empty();
        let awaits_answer = self.writes_answers && files.input.is_some();
        if files.input.is_none() && files.answer.is_some() && bytes.is_none() {
            let help = "add its .in file, even an empty one";
            self.refuse(format!("the test {name} has an answer but no input"), help, None);
        } else if !checks_output && !checks_state && !awaits_answer && !self.answers_are_optional {
            let help = "give it one, or let a reference solution write the .ans files with --write-answers";
            self.refuse(format!("the test {name} has no answer"), help, bytes);
        }
        let beside_input = files.input.map(|_| self.folder.join(format!("{}.ans", test.name)));
        test.answer_path = files.answer.or(beside_input).filter(|_| entry.answer.is_none());
        test
    }

    /// The groups of `problem.toml`, if it has any. Each passes its secrecy and its limits to its tests.
    pub fn groups(&mut self, tests: &mut [Test]) -> Option<Group> {
        let entries = Some(&self.file.groups).filter(|entries| !entries.is_empty())?;
        let index = NameIndex::new(tests.iter().map(Test::name));
        let mut is_taken = vec![false; tests.len()];
        let mut all = Group::default();
        for entry in entries {
            if self.diagnostics.is_full() {
                break;
            }
            let group = entry.get_ref();
            let members = self.members(entry, &index);
            for &position in &members {
                let test = &mut tests[position];
                if std::mem::replace(&mut is_taken[position], true) {
                    let message = format!("the test {} is in two groups", quoted(&test.name));
                    self.refuse(message, "narrow a pattern", Some(entry.span()));
                }
                test.is_declared_secret |= group.secret;
                test.is_secret |= group.secret;
                test.max_steps = test.max_steps.or(group.max_steps);
                test.max_memory = test.max_memory.or(group.max_memory);
            }
            let share = group.points / members.len() as f64;
            all.members.push(Member::Group(Group {
                members: members.into_iter().map(|position| Member::test(position, share)).collect(),
                total: if group.partial { Total::Sum } else { Total::AllOrNothing },
                ..Group::default()
            }));
        }
        Some(all)
    }

    fn members(&mut self, entry: &Spanned<GroupEntry>, index: &NameIndex) -> Vec<usize> {
        let group = entry.get_ref();
        let name = quoted(&group.name);
        let patterns = if group.tests.is_empty() { std::slice::from_ref(&group.name) } else { &group.tests };
        if let Some(idle) = patterns.iter().find(|pattern| index.find(pattern).next().is_none()) {
            let help = "name a test or a folder of tests, or end the pattern with `*`";
            self.refuse(format!("in the group {name}, {} names no test", quoted(idle)), help, Some(entry.span()));
        }
        if !(0.0..=1e9).contains(&group.points) {
            let message = format!("the group {name} has {} points", group.points);
            self.refuse(message, "give it from 0 to a billion", Some(entry.span()));
        }
        let mut members: Vec<usize> = patterns.iter().flat_map(|pattern| index.find(pattern)).collect();
        members.sort_unstable();
        members.dedup();
        members
    }

    /// The comparison that `problem.toml` asks for, if it does.
    pub fn comparison(&mut self) -> Option<Comparison> {
        let file = self.file;
        let named = file.compare.as_ref().and_then(|name| self.keep(name.get_ref().parse(), Some(name.span())));
        let Some(written) = &file.tolerance else { return named };
        match (named, *written.get_ref()) {
            (None | Some(Comparison::Float(_)), tolerance @ 0.0..1e9) => Some(Comparison::Float(tolerance)),
            (Some(Comparison::Numbers(_)), tolerance @ 0.0..1e9) => Some(Comparison::Numbers(tolerance)),
            _ => {
                let help = "it must be at least 0, and `compare` must be \"float\" or \"numbers\"";
                self.refuse("this tolerance cannot be used".to_owned(), help, Some(written.span()));
                named
            }
        }
    }

    fn refuse(&mut self, message: String, help: &str, bytes: Option<Range<usize>>) {
        self.diagnostics.push(locate(Diagnostic::error(ErrorKind::BadOption, message).help(help), self.source, bytes));
    }
}
