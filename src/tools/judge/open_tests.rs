//! The tests of a problem that students may see, with all that their verdicts depend on, and no file.
//!
//! Links and drafts store this as JSON, so it is kept for good.

use serde::{Deserialize, Serialize};
use toml::Spanned;

use super::compare::{Answer, Comparison, DefaultValidator, Matcher, Pattern};
use super::file::Limit;
use super::load::DEFAULT_MAX_STEPS;
use super::names::file_name;
use super::problem::Problem;
use super::rules::RuleBook;
use super::scoring::{Group, Member};
use super::state::{Assignment, DataFile, StateChecks};
use super::test::Test;
use crate::machine::{CompileOptions, MachineKind, Options};
use crate::text::{Diagnostic, Error, ErrorKind, Source};

/// JavaScript would round a larger number. No run gets near it.
const MAX_EXACT: u64 = (1 << 53) - 1;

#[derive(Default, Deserialize, Serialize)]
#[serde(deny_unknown_fields, rename_all = "camelCase")]
pub(crate) struct OpenTests {
    pub compat: bool,
    pub strict: bool,
    pub ascii: bool,
    /// Text, since all 64 bits of it count.
    pub seed: String,
    max_output: u64,
    pub disable: Vec<String>,
    /// The text of each limits file.
    pub limits: Vec<String>,
    set: Vec<Values>,
    expect: Vec<Values>,
    data: Vec<Data>,
    tests: Vec<OpenTest>,
}

#[derive(Default, Deserialize, Serialize)]
#[serde(deny_unknown_fields, rename_all = "camelCase")]
struct OpenTest {
    name: String,
    input: Content,
    answers: Vec<Content>,
    pattern: Option<String>,
    compare: Compare,
    max_steps: u64,
    max_memory: Option<u64>,
    call: Option<String>,
    keeps: Vec<String>,
    set: Vec<Values>,
    expect: Vec<Values>,
    data: Vec<Data>,
}

#[derive(Deserialize, Serialize)]
#[serde(untagged)]
enum Content {
    Text(String),
    Bytes(Vec<u8>),
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields, rename_all = "camelCase")]
struct Values {
    name: String,
    values: String,
    is_list: bool,
}

/// A file that is loaded beside the program.
#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
struct Data {
    name: String,
    content: Content,
}

#[derive(Default, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
enum Compare {
    #[default]
    Tokens,
    Exact,
    CaseBlind,
    Unordered,
    Float(f64),
    Numbers(f64),
    /// The default validator of a package, with these flags.
    Package(Vec<String>),
}

/// The most that a host lets one test use, whatever the problem allows.
#[derive(Clone, Copy)]
pub(crate) struct Ceiling {
    pub steps: u64,
    pub output: u64,
}

impl OpenTests {
    pub fn of(problem: &Problem) -> Self {
        let RuleBook { options, limits_files, disable, common, .. } = &problem.rule_book;
        let exact = |limit: Option<u64>| limit.map_or(MAX_EXACT, |limit| limit.min(MAX_EXACT));
        let open = |test: &Test| OpenTest {
            name: test.name.clone(),
            input: Content::new(&test.input),
            answers: test.answers.iter().map(|answer| Content::new(&answer.bytes)).collect(),
            pattern: test.pattern.as_ref().map(|pattern| pattern.text.clone()),
            compare: Compare::of(test),
            max_steps: exact(test.max_steps.and_then(Limit::number).or(options.limits.max_steps)),
            max_memory: test.max_memory.and_then(Limit::number).map(|limit| exact(Some(limit))),
            call: test.state_checks.call.as_ref().map(|name| name.get_ref().clone()),
            keeps: test.state_checks.keeps.iter().map(|name| name.get_ref().clone()).collect(),
            set: Values::all(&test.state_checks.preload),
            expect: Values::all(&test.state_checks.expected),
            data: test.state_checks.data.iter().map(Data::new).collect(),
        };
        Self {
            compat: problem.language.compat,
            strict: problem.language.strict,
            ascii: options.ascii,
            seed: options.seed.unwrap_or(0).to_string(),
            max_output: exact(options.limits.max_output),
            disable: disable.iter().map(|(name, _)| name.clone()).collect(),
            limits: limits_files.iter().map(|file| file.text().to_owned()).collect(),
            set: Values::all(&common.preload),
            expect: Values::all(&common.expected),
            data: common.data.iter().map(Data::new).collect(),
            tests: problem.tests.iter().filter(|test| !test.is_secret).map(open).collect(),
        }
    }

    /// One test that checks nothing, under the default limits.
    pub(super) fn single(name: &str) -> Self {
        let test = OpenTest { name: name.to_owned(), max_steps: DEFAULT_MAX_STEPS, ..OpenTest::default() };
        Self { seed: "0".to_owned(), max_output: MAX_EXACT, tests: vec![test], ..Self::default() }
    }

    /// A problem of these tests alone. `confine` has the last word on each test's memory.
    pub fn to_problem(
        &self,
        kind: &'static MachineKind,
        ceiling: Ceiling,
        confine: impl Fn(Option<u64>) -> Result<Option<u64>, Diagnostic>,
    ) -> Result<Problem, Error> {
        let mut tests = Vec::new();
        for open in &self.tests {
            let mut test = open.to_test(tests.len())?;
            test.max_steps = Some(Limit::Number(open.max_steps.min(ceiling.steps)));
            test.max_memory = confine(open.max_memory)?.map(Limit::Number);
            tests.push(test);
        }
        let seed = self.seed.parse().map_err(|_| damaged("the seed is no number"))?;
        let mut options = Options { seed: Some(seed), ascii: self.ascii, ..Options::default() };
        options.limits.max_output = Some(self.max_output.min(ceiling.output));
        let rule_book = RuleBook {
            source: Source::new("problem.toml", "")?,
            options,
            limits_files: self.limits.iter().map(|text| Source::new("limits", text)).collect::<Result<_, _>>()?,
            disable: self.disable.iter().map(|name| (name.clone(), None)).collect(),
            enables_breakpoints: false,
            is_machine_named: true,
            common: state_checks(&self.set, &self.expect, &self.data)?,
            known: Default::default(),
        };
        Ok(Problem {
            machine: Some(kind),
            language: CompileOptions { compat: self.compat, strict: self.strict },
            full_count: tests.len(),
            scoring: Group { members: (0..tests.len()).map(|it| Member::test(it, 1.0)).collect(), ..Group::default() },
            tests,
            has_open_scores: false,
            constants: Default::default(),
            rule_book,
            script: None,
            warnings: Vec::new(),
        })
    }
}

impl OpenTest {
    fn to_test(&self, position: usize) -> Result<Test, Error> {
        let unplaced = |name: &String| Spanned::new(0..0, name.clone());
        let mut test = Test::new(self.name.clone(), position);
        test.input = self.input.bytes();
        test.answers = self.answers.iter().map(|answer| Answer::new(answer.bytes())).collect();
        test.pattern = self.pattern.as_deref().map(Pattern::new).transpose()?;
        test.matcher = self.compare.matcher()?;
        test.state_checks = state_checks(&self.set, &self.expect, &self.data)?;
        test.state_checks.call = self.call.as_ref().map(unplaced);
        test.state_checks.keeps = self.keeps.iter().map(unplaced).collect();
        Ok(test)
    }
}

impl Content {
    fn new(bytes: &[u8]) -> Self {
        str::from_utf8(bytes).map_or_else(|_| Self::Bytes(bytes.to_vec()), |text| Self::Text(text.to_owned()))
    }

    fn bytes(&self) -> Vec<u8> {
        match self {
            Self::Text(text) => text.clone().into_bytes(),
            Self::Bytes(bytes) => bytes.clone(),
        }
    }
}

impl Default for Content {
    fn default() -> Self {
        Self::Text(String::new())
    }
}

impl Data {
    /// The teacher's folders stay out of it.
    fn new(file: &DataFile) -> Self {
        Self { name: file_name(&file.name.replace('\\', "/")).to_owned(), content: Content::new(&file.bytes) }
    }
}

impl Values {
    fn all(assignments: &[Assignment]) -> Vec<Self> {
        let values =
            |it: &Assignment| Self { name: it.name.clone(), values: it.words().join(" "), is_list: it.is_list };
        assignments.iter().map(values).collect()
    }
}

impl Compare {
    fn of(test: &Test) -> Self {
        match test.matcher {
            Matcher::Package(_) => Self::Package(test.validator_flags.clone()),
            Matcher::Chosen(Comparison::Tokens) => Self::Tokens,
            Matcher::Chosen(Comparison::Exact) => Self::Exact,
            Matcher::Chosen(Comparison::CaseBlind) => Self::CaseBlind,
            Matcher::Chosen(Comparison::Unordered) => Self::Unordered,
            Matcher::Chosen(Comparison::Float(tolerance)) => Self::Float(tolerance),
            Matcher::Chosen(Comparison::Numbers(tolerance)) => Self::Numbers(tolerance),
        }
    }

    fn matcher(&self) -> Result<Matcher, Diagnostic> {
        Ok(Matcher::Chosen(match *self {
            Self::Package(ref flags) => {
                return DefaultValidator::new(flags).map(Matcher::Package).map_err(|cause| damaged(&cause));
            }
            Self::Tokens => Comparison::Tokens,
            Self::Exact => Comparison::Exact,
            Self::CaseBlind => Comparison::CaseBlind,
            Self::Unordered => Comparison::Unordered,
            Self::Float(tolerance) => Comparison::Float(tolerance),
            Self::Numbers(tolerance) => Comparison::Numbers(tolerance),
        }))
    }
}

fn state_checks(set: &[Values], expect: &[Values], data: &[Data]) -> Result<StateChecks, Error> {
    let assignment = |it: &Values| {
        let mut assignment = Assignment::single(&it.name, &it.values)?;
        assignment.is_list = it.is_list;
        Ok(assignment)
    };
    let all = |values: &[Values]| values.iter().map(assignment).collect::<Result<_, Error>>();
    let data = data.iter().map(|it| DataFile { name: it.name.clone(), bytes: it.content.bytes() }).collect();
    Ok(StateChecks { preload: all(set)?, expected: all(expect)?, data, ..StateChecks::default() })
}

fn damaged(cause: &str) -> Diagnostic {
    Diagnostic::error(ErrorKind::BadOption, format!("the tests are damaged: {cause}"))
}
