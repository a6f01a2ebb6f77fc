//! `problem.yaml`: what kind of problem a package holds.

use std::path::{Path, PathBuf};

use super::constants::Constants;
use super::settings::Settings;
use crate::text::{Diagnostic, Error, Severity};
use crate::tools::judge::findings::{Findings, spellings};

const VERSIONS: [&str; 5] = ["legacy", "legacy-icpc", "2023-07-draft", "2023-07", "2025-09"];
const UNSUPPORTED_TYPES: [&str; 3] = ["interactive", "multi-pass", "submit-answer"];
const KEYS: [&str; 21] = [
    "allow_file_writing",
    "author",
    "constants",
    "credits",
    "embargo_until",
    "grading",
    "keywords",
    "languages",
    "license",
    "limits",
    "name",
    "problem_format_version",
    "rights_owner",
    "scoring",
    "source",
    "source_url",
    "type",
    "uuid",
    "validation",
    "validator_flags",
    "version",
];

pub(crate) struct Package {
    pub(super) root: PathBuf,
    /// The path from the root to the folder that was given as the problem, which is often empty.
    pub(super) below: Vec<String>,
    pub(super) manifest: Settings,
    pub constants: Constants,
    pub(super) is_legacy: bool,
    pub(super) is_scoring: bool,
    pub has_validator: bool,
    /// The legacy `validation: custom score`.
    pub validator_gives_scores: bool,
    pub max_output: Option<u64>,
}

impl Package {
    /// The package that `folder` is, or is in the `data` of.
    pub fn find(folder: &Path, findings: &mut Findings) -> Result<Option<Self>, Error> {
        let Some((root, below)) = find_root(folder) else { return Ok(None) };
        let path = findings.setting(&root, "problem.yaml")?;
        let manifest = Settings::open(path.as_deref(), &KEYS, &Constants::default(), findings)?;
        let version = manifest.choices("problem_format_version", &VERSIONS)?;
        let is_legacy = version.iter().all(|version| version.starts_with("legacy"));
        let types = manifest.choices("type", &[&["pass-fail", "scoring"], &UNSUPPORTED_TYPES[..]].concat())?;
        let validation =
            manifest.choices("validation", &["default", "custom", "score", "interactive", "multi-pass"])?;
        for (key, words) in [("type", &types), ("validation", &validation)] {
            if let Some(kind) = words.iter().find(|word| UNSUPPORTED_TYPES.contains(word)) {
                let error = manifest.error(key, format!("this problem is `{kind}`, which cogbox cannot judge"));
                return Err(error.help("cogbox runs a program once for each test, on a fixed input").into());
            }
        }
        let has = |name: &str| root.join(name).read_dir().is_ok_and(|mut entries| entries.next().is_some());
        if has("static_validator") {
            let message = format!("cogbox cannot run {}", root.join("static_validator").display());
            return Err(manifest.error("", message).help("remove it to judge by the tests alone").into());
        }
        let has_validator = validation.contains(&"custom") || !is_legacy && root.join("output_validator").exists();
        let idle = ["include", "output_validator", "output_validators"];
        for name in idle.into_iter().filter(|&name| has(name) && (name == "include" || !has_validator)) {
            findings.warn(format!("{} is not used", root.join(name).display()));
        }
        if !below.is_empty() && !spellings(&root, "problem.toml").is_empty() {
            findings.warn(format!("{} is not used; to use it, judge its folder", root.join("problem.toml").display()));
        }
        Ok(Some(Self {
            constants: Constants::new(manifest.get("constants"), &root),
            is_legacy,
            is_scoring: types.contains(&"scoring"),
            has_validator,
            validator_gives_scores: validation.contains(&"score"),
            max_output: manifest.number("limits.output")?.map(|mebibytes| (mebibytes * f64::from(1 << 20)) as u64),
            root,
            below,
            manifest,
        }))
    }

    /// Refuses a package that has a validator of its own, when nothing else says how to judge an output.
    pub fn refuse_own_validator(&self) -> Result<(), Diagnostic> {
        if !self.has_validator {
            return Ok(());
        }
        let message = "this package has a custom output validator, which cogbox runs only if --checker names it";
        let help = "build it and add --checker COMMAND, or set `compare` to compare with the answers instead";
        Err(self.manifest.error("validation", message.to_owned()).help(help))
    }

    /// Says which of the package's limits mean nothing to a teaching machine, unless the teacher has set their like.
    pub fn note_idle_limits(&self, has_max_steps: bool, has_max_memory: bool, findings: &mut Findings) {
        let limits = [
            ("time_limit", has_max_steps, "; `max_steps` limits the steps instead"),
            ("memory", has_max_memory, "; `max_memory` limits the cells instead"),
            ("code", false, ""),
        ];
        for (key, is_replaced, instead) in limits {
            if !is_replaced && self.manifest.get(&format!("limits.{key}")).is_some() {
                let note = self.manifest.error("", format!("the package's limit `{key}` is not used{instead}"));
                findings.warnings.push(note.with_severity(Severity::Note));
            }
        }
    }

    /// Whether a path below the problem's folder is where a package keeps its tests.
    pub fn may_be_test(&self, path: &str) -> bool {
        let parts = self.path_from_root(path);
        let is = |index: usize, name: &str| parts[index].eq_ignore_ascii_case(name);
        parts.len() > 2 && is(0, "data") && (is(1, "sample") || is(1, "secret"))
    }

    pub(super) fn path_from_root<'a>(&'a self, path: &'a str) -> Vec<&'a str> {
        self.below.iter().map(String::as_str).chain(path.split('/')).collect()
    }
}

fn find_root(folder: &Path) -> Option<(PathBuf, Vec<String>)> {
    let has = |folder: &Path, name: &str| !spellings(folder, name).is_empty();
    let has_groups = |data: &PathBuf| {
        let secret = data.join("secret");
        let children = secret.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
        [data.clone(), secret].into_iter().chain(children).any(|it| it.join("testdata.yaml").is_file())
    };
    let is_root = |root: &Path| {
        let data = spellings(root, "data");
        has(root, "problem.yaml") && data.iter().any(|data| has(data, "sample") || has(data, "secret"))
            || data.iter().any(has_groups)
    };
    if is_root(folder) {
        return Some((folder.to_owned(), Vec::new()));
    }
    let real = folder.canonicalize().ok()?;
    let is_data = |path: &&Path| path.file_name().is_some_and(|name| name.eq_ignore_ascii_case("data"));
    let root = real.ancestors().filter(is_data).filter_map(Path::parent).find(|root| is_root(root))?;
    let below = real.strip_prefix(root).ok()?.iter().map(|part| part.to_string_lossy().into_owned()).collect();
    Some((root.to_owned(), below))
}
