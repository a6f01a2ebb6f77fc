//! Reads a problem's folder, and finds all that is wrong with it before anything runs.

use std::path::{Path, PathBuf};

use super::compare::{Answer, Matcher};
use super::discover::{Files, is_secret_folder};
use super::file::{Limit, ProblemFile, locate};
use super::findings::Findings;
use super::names::{NameIndex, matches_wildcards, natural_key, some_of};
use super::overrides::{CommandContext, Overrides};
use super::package::{self, Package};
use super::problem::Problem;
use super::reader::Reader;
use super::reference::{measure, needs_reference};
use super::review::review;
use super::rules::RuleBook;
use super::scoring::{Group, Member, Outcome};
use super::script::{self, Script, is_script};
use super::state::{Assignment, DataFile, StateChecks};
use super::test::Test;
use crate::machine::{CompileOptions, Options, ParentFile};
use crate::machines;
use crate::text::{Diagnostic, Diagnostics, Error, ErrorKind, Source, did_you_mean, quoted};

pub(super) const DEFAULT_MAX_STEPS: u64 = 100_000_000;
/// The output may be this much longer than twice an answer.
const DEFAULT_SPARE_OUTPUT: u64 = 1 << 20;

impl Problem {
    /// Reads a problem. The error holds what is wrong with it.
    pub fn open(folder: impl AsRef<Path>, overrides: &Overrides) -> Result<Self, Error> {
        open_problem(folder.as_ref(), overrides, &CommandContext::default(), &mut Vec::new())
    }
}

/// As [`Problem::open`]. If it fails, `warnings` has those found so far, which may explain why.
pub fn open_problem(
    folder: &Path,
    overrides: &Overrides,
    context: &CommandContext,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Problem, Error> {
    if is_script(folder) {
        let problem = open_script(folder, overrides, context)?;
        warnings.extend_from_slice(problem.warnings());
        return Ok(problem);
    }
    if !folder.is_dir() {
        let error =
            Diagnostic::error(ErrorKind::BadOption, format!("the problem {} is not a folder", folder.display()));
        return Err(error.help("the problem's folder comes first, and the submissions after it").into());
    }
    let mut findings = Findings::default();
    let source = match findings.setting(folder, "problem.toml")? {
        Some(path) => Source::open(path)?,
        None => Source::new("problem.toml", "")?,
    };
    let file = ProblemFile::parse(&source)?;
    named_files(folder, &file, overrides).for_each(|path| findings.mark_used(&path));
    let package = Package::find(folder, &mut findings)?;
    let mut loader = Loader { folder, source: &source, file: &file, overrides, context, package, findings };
    let problem = loader.problem();
    *warnings = loader.findings.warnings;
    Ok(Problem { warnings: warnings.clone(), ..problem? })
}

/// A script of Nand to Tetris is a problem with one test.
fn open_script(path: &Path, overrides: &Overrides, context: &CommandContext) -> Result<Problem, Error> {
    let refuse = |message: &str| Err(Diagnostic::error(ErrorKind::BadOption, message).into());
    if overrides.machine.is_some_and(|kind| kind.name() != "hack") {
        return refuse("a .tst script is for Hack, and --machine names another machine");
    }
    if context.has_checker || overrides.comparison.is_some() || overrides.writes_answers {
        return refuse("a .tst script is judged by its .cmp file, so it takes no checker, comparison or new answers");
    }
    let script = Script::open(path)?;
    let source = Source::new("problem.toml", "")?;
    let file = ProblemFile::default();
    let loader = Loader {
        folder: path,
        source: &source,
        file: &file,
        overrides,
        context,
        package: None,
        findings: Findings::default(),
    };
    let mut test = Test::new(script::stem(path), 0);
    test.answers.push(Answer::new(script.expected.text().into()));
    test.points = 1.0;
    test.worth = 1.0;
    let tests = vec![test];
    let problem = Problem {
        machine: Some(Script::machine()?),
        language: overrides.language,
        rule_book: loader.rule_book(with_overrides(StateChecks::default(), overrides)?, &tests, true)?,
        tests: select(tests, &context.tests)?,
        full_count: 1,
        scoring: Group { members: vec![Member::test(0, 1.0)], ..Group::default() },
        has_open_scores: false,
        constants: Default::default(),
        warnings: script.warning().into_iter().collect(),
        script: Some(script),
    };
    check_fit(&problem).map(|()| problem)
}

fn with_overrides(mut common: StateChecks, overrides: &Overrides) -> Result<StateChecks, Error> {
    for path in &overrides.data {
        common.data.push(DataFile::read(path)?);
    }
    for (name, path) in &overrides.load {
        common.preload.push(Assignment::from_file(name, path)?);
    }
    for (name, value) in &overrides.set {
        common.preload.push(Assignment::single(name, value)?);
    }
    Ok(common)
}

struct Loader<'a> {
    folder: &'a Path,
    source: &'a Source,
    file: &'a ProblemFile,
    overrides: &'a Overrides,
    context: &'a CommandContext,
    package: Option<Package>,
    findings: Findings,
}

impl<'a> Loader<'a> {
    fn problem(&mut self) -> Result<Problem, Error> {
        let mut reader = Reader {
            folder: self.folder,
            source: self.source,
            file: self.file,
            diagnostics: Diagnostics::default(),
            answers_are_optional: self.context.has_checker || self.overrides.enables_breakpoints,
            writes_answers: self.overrides.writes_answers,
        };
        let common = reader.state_checks(&self.file.set, &self.file.load, &self.file.expect, &self.file.data);
        let common = with_overrides(common, self.overrides)?;
        let name = self.file.machine.as_ref();
        let named =
            name.and_then(|name| reader.keep(machines::resolve(name.get_ref(), self.folder), Some(name.span())));
        let machine = self.overrides.machine.or(named);
        let (mut tests, scoring) = self.tests(&mut reader, machine.map_or(&[], |kind| kind.parent_files))?;
        reader.diagnostics.finish()?;

        let full_count = tests.len();
        let points = scoring.scores(&vec![Outcome::PASSED; full_count]);
        scoring.visit(&mut |position, worth| tests[position].worth = worth);
        tests.iter_mut().zip(points).for_each(|(test, points)| test.points = points);
        self.settle_limits(&mut tests)?;
        if !self.context.has_checker && !self.overrides.writes_answers {
            review(&tests, &mut self.findings);
        }
        let mut problem = Problem {
            machine,
            language: CompileOptions {
                compat: self.file.compat || self.overrides.language.compat,
                strict: self.file.strict || self.overrides.language.strict,
            },
            rule_book: self.rule_book(common, &tests, machine.is_some())?,
            tests: select(tests, &self.context.tests)?,
            full_count,
            scoring,
            has_open_scores: self.package.as_ref().is_some_and(|package| package.validator_gives_scores),
            constants: self.package.as_ref().map(|package| package.constants.clone()).unwrap_or_default(),
            script: None,
            warnings: Vec::new(),
        };
        check_fit(&problem)?;
        if let Some(name) = self.file.reference.as_ref().filter(|_| !self.overrides.writes_answers) {
            measure(&mut problem, &self.folder.join(name.get_ref()), self.compares())?;
        }
        Ok(problem)
    }

    /// Whether outputs are to be compared with answers, rather than checked or written.
    fn compares(&self) -> bool {
        !self.context.has_checker && !self.overrides.writes_answers && !self.overrides.enables_breakpoints
    }

    fn tests(&mut self, reader: &mut Reader<'a>, machine_files: &[ParentFile]) -> Result<(Vec<Test>, Group), Error> {
        let comparison = self.overrides.comparison.or(reader.comparison());
        let package = self.package.as_ref();
        if let Some(package) = package.filter(|_| comparison.is_none() && self.compares()) {
            package.refuse_own_validator()?;
        }
        let mut files = Files::list(self.folder, &self.context.submissions, package.is_some())?;
        let may_be_test = |path: &str| package.is_none_or(|package| package.may_be_test(path));
        let mut in_files: Vec<_> = files.take_tests(may_be_test, &mut self.findings)?.into_iter().collect();
        match package {
            Some(_) => in_files.sort_by(|(first, _), (second, _)| first.split('/').cmp(second.split('/'))),
            None => in_files.sort_by_cached_key(|(name, _)| natural_key(name)),
        }
        let file_count = in_files.len();
        let mut tests = reader.tests(in_files, &mut self.findings);
        let all_are_secret = is_secret_folder(self.folder);
        for test in &mut tests {
            test.is_secret |= all_are_secret;
            test.matcher = Matcher::Chosen(comparison.unwrap_or_default());
        }

        let mut scoring = reader.groups(&mut tests);
        if let Some(package) = package {
            let (own, inline) = tests.split_at_mut(file_count);
            let uses_default = comparison.is_none()
                && !self.context.has_checker
                && !self.overrides.enables_breakpoints
                && !package.has_validator;
            if let Some(groups) = package::apply(package, own, uses_default, scoring.is_none(), &mut self.findings)? {
                scoring = Some(groups);
                if !inline.is_empty() {
                    let names = some_of(&inline.iter().map(Test::name).collect::<Vec<_>>());
                    self.findings.warn(format!("the package gives the scores, so these tests earn nothing: {names}"));
                }
            }
            let has_max_steps = self.overrides.max_steps.is_some() || self.file.max_steps.is_some();
            let has_max_memory = self.overrides.max_memory.is_some() || self.file.max_memory.is_some();
            package.note_idle_limits(has_max_steps, has_max_memory, &mut self.findings);
        }
        files.warn_of_the_rest(package.is_some(), machine_files, &mut self.findings);
        let one_each =
            || Group { members: (0..tests.len()).map(|it| Member::test(it, 1.0)).collect(), ..Group::default() };
        let scoring = scoring.unwrap_or_else(one_each);
        Ok((tests, scoring))
    }

    /// An option wins over a test's limit, that over its group's, and that over the problem's.
    fn settle_limits(&mut self, tests: &mut [Test]) -> Result<(), Diagnostic> {
        let has_own_steps = tests.iter().any(|test| test.max_steps.is_some());
        let has_own_memory = tests.iter().any(|test| test.max_memory.is_some());
        let options = [
            ("--max-steps", self.overrides.max_steps.is_some() && has_own_steps),
            ("--max-memory", self.overrides.max_memory.is_some() && has_own_memory),
        ];
        for (option, _) in options.into_iter().filter(|&(_, replaces)| replaces) {
            self.findings.warn(format!("{option} replaces the limits that problem.toml gives to groups and tests"));
        }
        let secret_max_output = self.stated_max_output().unwrap_or(default_max_output(tests.iter()));
        for test in tests.iter_mut() {
            test.max_output = test.is_secret.then_some(secret_max_output);
            test.max_steps = self.overrides.max_steps.map(Limit::Number).or(test.max_steps).or(self.file.max_steps);
            test.max_memory = self.overrides.max_memory.map(Limit::Number).or(test.max_memory).or(self.file.max_memory);
        }
        match (tests.iter().find(|test| needs_reference(test)), &self.file.reference) {
            (Some(test), None) => {
                let message = format!("a limit of the test {} is a multiple, but of no solution", quoted(&test.name));
                let help = "name one at the top of problem.toml, as in `reference = \"solution.qasm\"`";
                Err(Diagnostic::error(ErrorKind::BadOption, message).help(help))
            }
            (None, Some(name)) if self.overrides.max_steps.or(self.overrides.max_memory).is_none() => {
                let warning = Diagnostic::warning(ErrorKind::Dubious, "no limit is a multiple of this solution's");
                let warning = warning.help("write one as in `max_steps = \"2x\"`");
                self.findings.warnings.push(locate(warning, self.source, Some(name.span())));
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn stated_max_output(&self) -> Option<u64> {
        let of_package = self.package.as_ref().and_then(|package| package.max_output);
        self.overrides.max_output.or(self.file.max_output).or(of_package)
    }

    fn rule_book(&self, common: StateChecks, tests: &[Test], is_machine_named: bool) -> Result<RuleBook, Error> {
        let Self { file, overrides, .. } = *self;
        let mut options = Options {
            seed: overrides.seed.or(file.seed).or(Some(0)),
            ascii: overrides.ascii || file.ascii,
            engine: overrides.engine,
            ..Options::default()
        };
        let limits = &mut options.limits;
        limits.max_steps = overrides.max_steps.or(file.max_steps.and_then(Limit::number)).or(Some(DEFAULT_MAX_STEPS));
        limits.max_memory = overrides.max_memory.or(file.max_memory.and_then(Limit::number));
        // Students see this limit in messages and handouts, so no secret answer has a part in it.
        let visible = tests.iter().filter(|test| !test.is_secret);
        limits.max_output = self.stated_max_output().or(Some(default_max_output(visible)));
        let limits_files = file.limits.iter().map(|name| self.folder.join(name)).chain(overrides.limits.clone());
        let disabled_in_file = file.disable.iter().map(|name| (name.get_ref().clone(), Some(name.span())));
        Ok(RuleBook {
            source: self.source.clone(),
            options,
            limits_files: limits_files.map(Source::open).collect::<Result<_, _>>()?,
            disable: disabled_in_file.chain(overrides.disable.iter().map(|name| (name.clone(), None))).collect(),
            enables_breakpoints: overrides.enables_breakpoints,
            is_machine_named,
            common,
            known: Default::default(),
        })
    }
}

fn default_max_output<'a>(tests: impl Iterator<Item = &'a Test>) -> u64 {
    let longest = tests.flat_map(|test| &test.answers).map(Answer::len).max().unwrap_or(0);
    2 * longest as u64 + DEFAULT_SPARE_OUTPUT
}

/// The files that `problem.toml` or an option names, which are therefore no tests.
fn named_files(folder: &Path, file: &ProblemFile, overrides: &Overrides) -> impl Iterator<Item = PathBuf> {
    let of_tests = file.tests.iter().map(|test| test.get_ref()).flat_map(|test| [&test.set, &test.load, &test.expect]);
    let tables = [&file.set, &file.load, &file.expect].into_iter().chain(of_tests);
    let of_values = tables.flat_map(|table| table.values()).filter_map(|value| value.get_ref().as_str());
    let of_keys = [&file.reference, &file.statement, &file.starter].into_iter().flatten().map(|name| &**name.get_ref());
    let names = of_values.chain(file.limits.as_deref()).chain(of_keys);
    let data = file.tests.iter().flat_map(|test| &test.get_ref().data).chain(&file.data).chain(&file.machine);
    let names = names.chain(data.map(|name| name.get_ref().as_str()));
    let of_options = overrides.limits.iter().chain(&overrides.data).chain(overrides.load.iter().map(|(_, path)| path));
    names.map(|name| folder.join(name)).chain(of_options.cloned())
}

/// The tests that any of the patterns names, or all of them if there are no patterns.
fn select(mut tests: Vec<Test>, patterns: &[String]) -> Result<Vec<Test>, Diagnostic> {
    if patterns.is_empty() {
        return Ok(tests);
    }
    let index = NameIndex::new(tests.iter().map(Test::name));
    let mut is_selected = vec![false; tests.len()];
    for pattern in patterns {
        let name = pattern.strip_suffix(".in").unwrap_or(pattern);
        let by_wildcards = tests.iter().filter(|test| matches_wildcards(name, &test.name)).map(|test| test.position);
        let found: Vec<usize> = index.find(name).chain(by_wildcards).collect();
        if found.is_empty() {
            let names: Vec<&str> = tests.iter().map(Test::name).collect();
            let help = did_you_mean(name, names.iter().copied()).unwrap_or(format!("there are {}", some_of(&names)));
            let message = format!("--test {} names no test", quoted(pattern));
            return Err(Diagnostic::error(ErrorKind::BadOption, message).help(help));
        }
        found.into_iter().for_each(|position| is_selected[position] = true);
    }
    tests.retain(|test| is_selected[test.position]);
    Ok(tests)
}

/// Rules that fit no machine are the problem's fault, and no student's.
fn check_fit(problem: &Problem) -> Result<(), Error> {
    let fit = |kind| problem.rule_book.rules(kind, &problem.tests).map(drop);
    match problem.machine {
        Some(kind) => fit(kind),
        None if problem.rule_book.fits_any_machine(&problem.tests) => Ok(()),
        None if machines::all().iter().any(|&kind| fit(kind).is_ok()) => Ok(()),
        None => machines::all().iter().try_for_each(|&kind| fit(kind)),
    }
}
