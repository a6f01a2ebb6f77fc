//! Reads a problem's folder, and finds all that is wrong with it before anything runs.

use std::ops::Range;
use std::path::Path;

use super::compare::{Answer, Comparison};
use super::discover::{TestFiles, matches, natural_key, test_files};
use super::file::{Assignments, ProblemFile, TestEntry, locate};
use super::state::{Assignment, Resolved};
use super::{Group, Overrides, Problem, Rules, Test};
use crate::machine::{CompileOptions, Machine, MachineKind, Options};
use crate::machines;
use crate::text::{Diagnostic, Diagnostics, Error, ErrorKind, Source, quoted};

const DEFAULT_MAX_STEPS: u64 = 100_000_000;
/// The output may be this much longer than twice the longest answer.
const DEFAULT_SPARE_OUTPUT: u64 = 1 << 20;

/// What is set before a run, and expected after it.
#[derive(Default)]
struct Demands {
    preload: Vec<Assignment>,
    expected: Vec<Assignment>,
}

struct Loader<'a> {
    folder: &'a Path,
    source: Source,
    overrides: &'a Overrides,
    diagnostics: Diagnostics,
}

pub(super) fn load(folder: &Path, overrides: &Overrides) -> Result<Problem, Error> {
    if !folder.is_dir() {
        let error =
            Diagnostic::error(ErrorKind::BadOption, format!("the problem {} is not a folder", folder.display()));
        return Err(error.help("the problem's folder comes first, and the submissions after it").into());
    }
    let path = folder.join("problem.toml");
    let source = if path.symlink_metadata().is_ok() { Source::open(path)? } else { Source::new("problem.toml", "")? };
    let file = ProblemFile::parse(&source)?;
    let mut loader = Loader { folder, source, overrides, diagnostics: Diagnostics::default() };

    let mut common = loader.demands(&file.set, &file.load, &file.expect);
    for assignment in overrides.load.iter().map(|(name, path)| Assignment::from_file(name, path)) {
        common.preload.push(assignment?);
    }
    for assignment in overrides.set.iter().map(|(name, value)| Assignment::single(name, value)) {
        common.preload.push(assignment?);
    }
    let (mut tests, demands): (Vec<Test>, Vec<Demands>) =
        loader.tests(&file, !common.expected.is_empty())?.into_iter().unzip();
    let groups = loader.groups(&file, &mut tests);
    let comparison = loader.comparison(&file);
    let named = file.machine.as_ref().and_then(|name| loader.keep(machines::named(name.get_ref()), Some(name.span())));
    let machine = overrides.machine.or(named);
    std::mem::take(&mut loader.diagnostics).finish()?;

    let longest = tests.iter().filter_map(|test| test.answer.as_ref()).map(Answer::len).max().unwrap_or(0) as u64;
    let kinds = machine.map_or(machines::all().to_vec(), |kind| vec![kind]);
    let rules: Vec<_> =
        kinds.into_iter().map(|kind| (kind, loader.rules(kind, &file, longest, &common, &demands))).collect();
    if let (false, Some((_, Err(error)))) = (rules.iter().any(|(_, rules)| rules.is_ok()), rules.first()) {
        return Err(error.clone());
    }
    let language = CompileOptions {
        compat: file.compat || overrides.language.compat,
        strict: file.strict || overrides.language.strict,
    };
    Ok(Problem { machine, language, comparison, tests, groups, rules })
}

impl Loader<'_> {
    fn keep<T>(&mut self, result: Result<T, Error>, bytes: Option<Range<usize>>) -> Option<T> {
        self.diagnostics.keep(result.map_err(|error| locate(error.first().clone(), &self.source, bytes)))
    }

    fn refuse(&mut self, message: String, help: &str, bytes: Option<Range<usize>>) {
        self.diagnostics.push(locate(Diagnostic::error(ErrorKind::BadOption, message).help(help), &self.source, bytes));
    }

    fn demands(&mut self, set: &Assignments, load: &Assignments, expect: &Assignments) -> Demands {
        let folder = self.folder;
        let mut read = |tables: &[&Assignments]| {
            let entries = tables.iter().flat_map(|table| Assignment::all(table, folder));
            entries.filter_map(|(assignment, bytes)| self.keep(assignment, Some(bytes))).collect()
        };
        Demands { preload: read(&[load, set]), expected: read(&[expect]) }
    }

    /// The tests in files first, and then the inline ones. An entry with the name of the former adds to it.
    fn tests(&mut self, file: &ProblemFile, expects_state: bool) -> Result<Vec<(Test, Demands)>, Error> {
        let mut found: Vec<_> = test_files(self.folder)?.into_iter().map(|(name, files)| (name, files, None)).collect();
        found.sort_by_cached_key(|(name, ..)| natural_key(name));
        for (entry, number) in file.tests.iter().zip(1..) {
            let name = entry.get_ref().name.clone().unwrap_or_else(|| format!("inline-{number}"));
            match found.iter_mut().find(|(known, ..)| *known == name) {
                Some((.., slot @ None)) if entry.get_ref().input.is_none() => *slot = Some(entry),
                Some(_) => self.refuse(
                    format!("there are two tests called {}", quoted(&name)),
                    "rename one",
                    Some(entry.span()),
                ),
                None => found.push((name, TestFiles::default(), Some(entry))),
            }
        }
        if found.is_empty() {
            let help = "add pairs of files such as 1.in and 1.ans, or [[tests]] to problem.toml";
            self.refuse(format!("the problem {} has no tests", self.folder.display()), help, None);
        }
        let (blank, mut tests) = (TestEntry::default(), Vec::new());
        for (name, files, entry) in found {
            let (bytes, entry) = (entry.map(|entry| entry.span()), entry.map_or(&blank, |entry| entry.get_ref()));
            let demands = self.demands(&entry.set, &entry.load, &entry.expect);
            let mut read = |inline: &Option<String>, path: &Option<std::path::PathBuf>| {
                inline.clone().map(String::into_bytes).or_else(|| self.keep(Source::read_file(path.as_ref()?), None))
            };
            let (input, answer) = (read(&entry.input, &files.input), read(&entry.answer, &files.answer));
            let awaits_answer = self.overrides.writes_answers && files.input.is_some();
            if files.input.is_none() && files.answer.is_some() && bytes.is_none() {
                self.refuse(
                    format!("the test {} has an answer but no input", quoted(&name)),
                    "add its .in file, even an empty one",
                    None,
                );
            } else if answer.is_none()
                && files.answer.is_none()
                && demands.expected.is_empty()
                && !expects_state
                && !awaits_answer
            {
                let help = "give it one, or let a reference solution write the .ans files with --write-answers";
                self.refuse(format!("the test {} has no answer", quoted(&name)), help, bytes);
            }
            let answer_path = files
                .answer
                .or_else(|| files.input.map(|path| path.with_extension("ans")))
                .filter(|_| entry.answer.is_none());
            let (input, answer, is_secret) =
                (input.unwrap_or_default(), answer.map(Answer::new), entry.secret || matches("secret", &name));
            tests.push((Test { name, input, answer, answer_path, is_secret, group: None, points: 1.0 }, demands));
        }
        Ok(tests)
    }

    fn groups(&mut self, file: &ProblemFile, tests: &mut [Test]) -> Vec<Group> {
        if !file.groups.is_empty() {
            tests.iter_mut().for_each(|test| test.points = 0.0);
        }
        for (index, entry) in file.groups.iter().enumerate() {
            let (group, bytes, name) = (entry.get_ref(), Some(entry.span()), quoted(&entry.get_ref().name));
            let patterns = if group.tests.is_empty() { std::slice::from_ref(&group.name) } else { &group.tests };
            if let Some(idle) = patterns.iter().find(|pattern| !tests.iter().any(|test| matches(pattern, &test.name))) {
                let help = "name a test or a folder of tests, or end the pattern with `*`";
                self.refuse(format!("in the group {name}, {} names no test", quoted(idle)), help, bytes.clone());
            }
            if !(0.0..=1e9).contains(&group.points) {
                self.refuse(
                    format!("the group {name} has {} points", group.points),
                    "give it from 0 to a billion",
                    bytes.clone(),
                );
            }
            let members: Vec<&mut Test> =
                tests.iter_mut().filter(|test| patterns.iter().any(|it| matches(it, &test.name))).collect();
            let share = group.points / members.len() as f64;
            for test in members {
                if test.group.replace(index).is_some() {
                    self.refuse(
                        format!("the test {} is in two groups", quoted(&test.name)),
                        "narrow a pattern",
                        bytes.clone(),
                    );
                }
                (test.points, test.is_secret) = (share, test.is_secret || group.secret);
            }
        }
        file.groups.iter().map(|group| Group { is_partial: group.get_ref().partial }).collect()
    }

    fn comparison(&mut self, file: &ProblemFile) -> Comparison {
        let named = file.compare.as_ref().and_then(|name| self.keep(name.get_ref().parse(), Some(name.span())));
        let written = match (named, &file.tolerance) {
            (None | Some(Comparison::Float(_)), Some(it)) if (0.0..1e9).contains(it.get_ref()) => {
                Comparison::Float(*it.get_ref())
            }
            (_, Some(it)) => {
                self.refuse(
                    "this tolerance cannot be used".to_owned(),
                    "it must be at least 0, with `compare = \"float\"`",
                    Some(it.span()),
                );
                Comparison::Tokens
            }
            (named, None) => named.unwrap_or_default(),
        };
        self.overrides.comparison.unwrap_or(written)
    }

    /// The problem in the terms of one machine, tried on a program of that machine.
    fn rules(
        &self,
        kind: &'static MachineKind,
        file: &ProblemFile,
        longest: u64,
        common: &Demands,
        each: &[Demands],
    ) -> Result<Rules, Error> {
        let at = |bytes: Option<Range<usize>>| {
            move |error: Error| Error::from(locate(error.first().clone(), &self.source, bytes))
        };
        let (overrides, mut options) = (self.overrides, Options::default());
        (options.seed, options.ascii, options.engine) =
            (overrides.seed.or(file.seed).or(Some(0)), overrides.ascii || file.ascii, overrides.engine);
        let limits = &mut options.limits;
        limits.max_steps = overrides.max_steps.or(file.max_steps).or(Some(DEFAULT_MAX_STEPS));
        limits.max_memory = overrides.max_memory.or(file.max_memory);
        limits.max_output = overrides.max_output.or(file.max_output).or(Some(2 * longest + DEFAULT_SPARE_OUTPUT));
        for path in file.limits.iter().map(|name| self.folder.join(name)).chain(overrides.limits.clone()) {
            limits.apply_ini(&Source::open(path)?, kind)?;
        }
        for name in &file.disable {
            limits.forbid([name.get_ref().as_str()], kind).map_err(at(Some(name.span())))?;
        }
        limits.forbid(overrides.disable.iter().map(String::as_str), kind)?;
        if overrides.enables_breakpoints {
            limits.enable_breakpoints(kind);
        }

        let probe = Machine::new(&kind.compile(kind.examples()[0].source)?, &options)?;
        // Only a submission knows its variables. Unless its machine is named, an unknown name is more likely a slip.
        let may_name_variables =
            probe.program().is_compiled() && (file.machine.is_some() || overrides.machine.is_some());
        let resolve = |assignments: &[Assignment], is_preload: bool| -> Result<Vec<Resolved>, Error> {
            let one = |assignment: &Assignment| {
                let resolved = assignment.resolve(kind)?;
                match if is_preload { resolved.apply(&mut probe.clone()) } else { resolved.check_name(&probe) } {
                    Err(error) if !may_name_variables || error.first().kind() != ErrorKind::UndefinedName => Err(error),
                    _ => Ok(resolved),
                }
            };
            assignments.iter().map(|assignment| one(assignment).map_err(at(assignment.bytes.clone()))).collect()
        };
        let both =
            |demands: &Demands| Ok::<_, Error>((resolve(&demands.preload, true)?, resolve(&demands.expected, false)?));
        Ok(Rules { common: both(common)?, each: each.iter().map(both).collect::<Result<_, _>>()?, options })
    }
}
