//! The folders below a package's `data`, each with its settings.

use std::ops::Range;
use std::path::PathBuf;

use super::manifest::Package;
use super::settings::Settings;
use crate::text::{Diagnostic, Error, Severity};
use crate::tools::judge::compare::{DefaultValidator, Matcher};
use crate::tools::judge::findings::Findings;
use crate::tools::judge::test::Test;

pub(super) const USE_GROUPS: &str = "give the points with [[groups]] in problem.toml instead";
const LEGACY_SCORE_KEYS: [&str; 4] = ["accept_score", "reject_score", "grader_flags", "range"];
const LEGACY_OTHER_KEYS: [&str; 4] = ["on_reject", "grading", "input_validator_flags", "output_validator_flags"];
const MODERN_SCORE_KEYS: [&str; 4] = ["max_score", "score_aggregation", "require_pass", "static_validation_score"];
const MODERN_OTHER_KEYS: [&str; 9] = [
    "args",
    "description",
    "full_feedback",
    "hint",
    "input_validator_args",
    "input_visualizer_args",
    "output_validator_args",
    "output_visualizer_args",
    "static_validator_args",
];

pub(super) struct Folder {
    /// Its path below `data`, such as `secret/small`.
    pub name: String,
    path: PathBuf,
    pub settings: Settings,
    /// All the tests below it.
    pub tests: Range<usize>,
    pub entries: Vec<Entry>,
}

pub(super) enum Entry {
    Test(usize),
    Folder(Folder),
}

/// Reads the folders that hold `tests`, which are sorted by the parts of their paths.
pub(super) fn read(package: &Package, tests: &[Test], findings: &mut Findings) -> Result<Folder, Error> {
    let paths: Vec<Vec<&str>> = tests.iter().map(|test| package.path_from_root(&test.name)).collect();
    read_folder(package, &paths, 0..paths.len(), 1, findings)
}

fn read_folder(
    package: &Package,
    paths: &[Vec<&str>],
    tests: Range<usize>,
    depth: usize,
    findings: &mut Findings,
) -> Result<Folder, Error> {
    let parts = paths.get(tests.start).map_or(&["data"][..], |path| &path[..depth]);
    let path = parts.iter().fold(package.root.clone(), |path, part| path.join(part));
    let (file, keys) = match package.is_legacy {
        true => ("testdata.yaml", [&LEGACY_SCORE_KEYS[..], &LEGACY_OTHER_KEYS].concat()),
        false => ("test_group.yaml", [&MODERN_SCORE_KEYS[..], &MODERN_OTHER_KEYS].concat()),
    };
    let settings = Settings::open(findings.setting(&path, file)?.as_deref(), &keys, &package.constants, findings)?;
    let mut entries = Vec::new();
    let mut next = tests.start;
    while next < tests.end {
        let first = &paths[next];
        if first.len() == depth + 1 {
            entries.push(Entry::Test(next));
            next += 1;
            continue;
        }
        let count = paths[next..tests.end].iter().take_while(|path| path[depth] == first[depth]).count();
        entries.push(Entry::Folder(read_folder(package, paths, next..next + count, depth + 1, findings)?));
        next += count;
    }
    Ok(Folder { name: parts[1..].join("/"), path, settings, tests, entries })
}

impl Folder {
    pub fn folders(&self) -> impl Iterator<Item = &Self> {
        self.entries.iter().filter_map(|entry| if let Entry::Folder(folder) = entry { Some(folder) } else { None })
    }

    /// A grader of the package's own decides verdicts as well as scores.
    pub fn refuse_own_grader(&self) -> Result<(), Diagnostic> {
        if self.settings.choices("grading", &["default", "custom"])?.contains(&"custom") {
            let message = "`grading: custom` needs the package's own grader, which cogbox cannot run".to_owned();
            return Err(self.settings.error("grading", message).help(USE_GROUPS));
        }
        self.folders().try_for_each(Self::refuse_own_grader)
    }

    /// Scores in a package that is not of the type `scoring` are a slip that would change every grade.
    pub fn warn_of_idle_scores(&self, findings: &mut Findings) {
        let mut keys = LEGACY_SCORE_KEYS.iter().chain(&MODERN_SCORE_KEYS);
        if let Some(key) = keys.find(|key| self.settings.get(key).is_some()) {
            let warning = self.settings.error(key, format!("`{key}` is not used, and each test earns 1 point"));
            let warning = warning.with_severity(Severity::Warning);
            findings.warnings.push(warning.help("to use it, put `type: scoring` in problem.yaml"));
        }
        self.folders().for_each(|folder| folder.warn_of_idle_scores(findings));
    }
}

/// Gives each test its secrecy and its validator's flags. With `compares`, the default validator judges it by them.
pub(super) fn assign_settings(
    package: &Package,
    data: &Folder,
    tests: &mut [Test],
    compares: bool,
    findings: &mut Findings,
) -> Result<(), Error> {
    let mut assigner = Assigner { package, tests, compares, findings, common: Vec::new() };
    assigner.common = assigner.flags(&package.manifest, "validator_flags")?.unwrap_or_default();
    assigner.assign(data, &Inherited::default())
}

/// What passes from a folder to those inside it, and to its tests.
#[derive(Default)]
struct Inherited {
    flags: Vec<String>,
    full_feedback: Option<bool>,
}

struct Assigner<'a> {
    package: &'a Package,
    tests: &'a mut [Test],
    compares: bool,
    findings: &'a mut Findings,
    /// The flags of `problem.yaml`, which come before those of a group.
    common: Vec<String>,
}

impl Assigner<'_> {
    fn assign(&mut self, folder: &Folder, outer: &Inherited) -> Result<(), Error> {
        let inherited = self.inherit(&folder.settings, outer)?;
        for entry in &folder.entries {
            match entry {
                Entry::Folder(inner) => self.assign(inner, &inherited)?,
                Entry::Test(position) => self.assign_test(folder, *position, &inherited)?,
            }
        }
        Ok(())
    }

    fn assign_test(&mut self, folder: &Folder, position: usize, outer: &Inherited) -> Result<(), Error> {
        let settings = self.settings_of(folder, position)?;
        let Inherited { flags, full_feedback } = self.inherit(&settings, outer)?;
        let key = self.flags_key();
        let test = &mut self.tests[position];
        test.validator_flags = [self.common.clone(), flags].concat();
        if let Some(is_shown) = full_feedback {
            test.is_secret = !is_shown || test.is_declared_secret;
        }
        if self.compares {
            let validator = DefaultValidator::new(&test.validator_flags);
            test.matcher = Matcher::Package(validator.map_err(|message| settings.error(key, message))?);
        }
        Ok(())
    }

    fn inherit(&self, settings: &Settings, outer: &Inherited) -> Result<Inherited, Diagnostic> {
        let full_feedback = if self.package.is_legacy { None } else { settings.truth("full_feedback")? };
        Ok(Inherited {
            flags: self.flags(settings, self.flags_key())?.unwrap_or_else(|| outer.flags.clone()),
            full_feedback: full_feedback.or(outer.full_feedback),
        })
    }

    fn flags_key(&self) -> &'static str {
        if self.package.is_legacy { "output_validator_flags" } else { "output_validator_args" }
    }

    /// A test's `NAME.yaml`, which the legacy format lacks.
    fn settings_of(&mut self, folder: &Folder, position: usize) -> Result<Settings, Error> {
        let name = self.tests[position].name.rsplit('/').next().unwrap_or_default();
        let path = Some(folder.path.join(format!("{name}.yaml"))).filter(|it| !self.package.is_legacy && it.is_file());
        path.iter().for_each(|path| self.findings.mark_used(path));
        let files = folder.path.join(format!("{name}.files"));
        if files.is_dir() {
            self.findings.warn(format!("{} is not used, since a program cannot open files", files.display()));
        }
        Settings::open(path.as_deref(), &MODERN_OTHER_KEYS, &self.package.constants, self.findings)
    }

    fn flags(&self, settings: &Settings, key: &str) -> Result<Option<Vec<String>>, Diagnostic> {
        if settings.words("args")?.is_some_and(|words| !words.is_empty()) {
            return Err(settings.error("args", "cogbox cannot pass `args` to a program".to_owned()));
        }
        let flags = settings.words(key)?;
        if let Some(flags) = flags.as_ref().filter(|_| self.compares) {
            let help = "mend it, or set `compare`, or name the package's own validator with --checker";
            DefaultValidator::new(flags).map_err(|message| settings.error(key, message).help(help))?;
        }
        Ok(flags)
    }
}
