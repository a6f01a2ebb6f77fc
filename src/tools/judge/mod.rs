//! Grades programs against a problem's tests. No verdict depends on the clock, the engine or other runs.

mod compare;
mod discover;
mod file;
mod load;
mod state;

use std::path::{Path, PathBuf};

use self::compare::Answer;
pub use self::compare::Comparison;
pub use self::discover::{is_hidden, visible_files};
use self::state::Resolved;
use crate::machine::{CompileOptions, Engine, Machine, MachineKind, Options, Program, Stop};
use crate::machines;
use crate::text::{Diagnostic, Error, ErrorKind};

/// A folder of tests, with the rules of its `problem.toml`. It can be shared between threads.
///
/// ```
/// # use cogbox::{Overrides, Problem, Verdict};
/// let problem = Problem::open("examples/problems/sort", &Overrides::default())?;
/// let program = problem.load("examples/qasm/quicksort.qasm")?;
/// let results: Vec<_> = (0..problem.tests().len()).map(|test| problem.judge(&program, test)).collect();
/// assert!(results.iter().all(|result| result.verdict == Verdict::Accepted));
/// assert_eq!(problem.scores(&results).iter().sum::<f64>().round(), 100.0);
/// # Ok::<(), cogbox::Error>(())
/// ```
pub struct Problem {
    machine: Option<&'static MachineKind>,
    language: CompileOptions,
    comparison: Comparison,
    tests: Vec<Test>,
    groups: Vec<Group>,
    /// For each machine that a submission may be for, the rules or why they do not fit it.
    rules: Vec<(&'static MachineKind, Result<Rules, Error>)>,
}

/// Settings that win over those of `problem.toml`, or stand in for it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Overrides {
    /// The machine of every submission.
    pub machine: Option<&'static MachineKind>,
    /// `compat` and `strict`.
    pub language: CompileOptions,
    /// See [`Options::ascii`].
    pub ascii: bool,
    /// See [`Options::engine`].
    pub engine: Engine,
    /// The seed of every run.
    pub seed: Option<u64>,
    /// The most steps in each test.
    pub max_steps: Option<u64>,
    /// The most cells in each test.
    pub max_memory: Option<u64>,
    /// The most output in each test.
    pub max_output: Option<u64>,
    /// A limits file.
    pub limits: Option<PathBuf>,
    /// More instructions to disable.
    pub disable: Vec<String>,
    /// Names, and the values to give them.
    pub set: Vec<(String, String)>,
    /// Memories, and the files to fill them from.
    pub load: Vec<(String, PathBuf)>,
    /// How outputs are compared.
    pub comparison: Option<Comparison>,
    /// The answers are about to be written, so an input file may lack one.
    pub writes_answers: bool,
    /// The runs are for a debugger. See [`Limits::enable_breakpoints`](crate::Limits::enable_breakpoints).
    pub enables_breakpoints: bool,
}

/// One test of a problem.
pub struct Test {
    name: String,
    input: Vec<u8>,
    answer: Option<Answer>,
    answer_path: Option<PathBuf>,
    is_secret: bool,
    group: Option<usize>,
    points: f64,
}

struct Group {
    is_partial: bool,
}

/// What is preloaded, and what is expected.
type StateRules = (Vec<Resolved>, Vec<Resolved>);

struct Rules {
    options: Options,
    common: StateRules,
    each: Vec<StateRules>,
}

/// How a test went.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The program halted with the right output and state.
    Accepted,
    /// It halted with something else.
    WrongAnswer,
    /// It did something that its machine forbids.
    Fault,
    /// It needs too many steps.
    StepLimit,
    /// It needs too much memory.
    MemoryLimit,
    /// It wrote too much.
    OutputLimit,
    /// It could not be run.
    Invalid,
}

/// The result of one test.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TestResult {
    /// How it went.
    pub verdict: Verdict,
    /// The steps taken.
    pub steps: u64,
    /// See [`Machine::peak_memory`].
    pub peak_memory: u64,
    /// The first difference, or the error. An accepted test has none.
    pub error: Option<Diagnostic>,
}

impl Problem {
    /// Reads a problem. The error holds what is wrong with it.
    pub fn open(folder: impl AsRef<Path>, overrides: &Overrides) -> Result<Self, Error> {
        load::load(folder.as_ref(), overrides)
    }

    /// Its tests, in order.
    pub fn tests(&self) -> &[Test] {
        &self.tests
    }

    /// Reads and assembles a submission.
    pub fn load(&self, path: impl AsRef<Path>) -> Result<Program, Error> {
        // Opening a pipe would wait for a writer, and hold up the whole class.
        if path.as_ref().metadata().is_ok_and(|metadata| !metadata.is_file()) {
            return Err(
                Diagnostic::error(ErrorKind::Io, format!("{} is not a regular file", path.as_ref().display())).into()
            );
        }
        let program = machines::open(path, self.machine, self.language)?;
        self.rules(&program).map(|_| program.clone())
    }

    /// A machine that is ready for the test at this position, apart from its [input](Test::input).
    ///
    /// # Panics
    /// If there is no such test.
    pub fn start(&self, program: &Program, test: usize) -> Result<Machine, Error> {
        let rules = self.rules(program)?;
        let mut machine = Machine::new(program, &rules.options)?;
        rules.common.0.iter().chain(&rules.each[test].0).try_for_each(|preload| preload.apply(&mut machine))?;
        Ok(machine)
    }

    /// Runs the test at this position, and judges the result.
    ///
    /// # Panics
    /// If there is no such test.
    pub fn judge(&self, program: &Program, test: usize) -> TestResult {
        let (machine, stop, output) = match self.run(program, test) {
            Ok(run) => run,
            Err(error) => return TestResult::invalid(error.first().clone()),
        };
        let error = stop.error().cloned().or_else(|| {
            let tolerance = if let Comparison::Float(tolerance) = self.comparison { tolerance } else { 0.0 };
            let rules = self.rules(program).ok()?;
            let in_state =
                || rules.common.1.iter().chain(&rules.each[test].1).find_map(|it| it.difference(&machine, tolerance));
            let in_output =
                self.tests[test].answer.as_ref().and_then(|answer| answer.difference(&output, self.comparison));
            let difference = Diagnostic::error(ErrorKind::WrongAnswer, in_output.or_else(in_state)?);
            Some(difference.help_if(machine.state().remark()))
        });
        let verdict = match error.as_ref().map(Diagnostic::kind) {
            None => Verdict::Accepted,
            Some(ErrorKind::WrongAnswer) => Verdict::WrongAnswer,
            Some(ErrorKind::StepLimit) => Verdict::StepLimit,
            Some(ErrorKind::MemoryLimit) => Verdict::MemoryLimit,
            Some(ErrorKind::OutputLimit) => Verdict::OutputLimit,
            Some(_) => Verdict::Fault,
        };
        TestResult { verdict, steps: machine.steps(), peak_memory: machine.peak_memory(), error }
    }

    /// What a reference solution prints for the test at this position. It fails unless the run halts.
    ///
    /// # Panics
    /// If there is no such test.
    pub fn answer(&self, reference: &Program, test: usize) -> Result<Vec<u8>, Error> {
        let (_, stop, output) = self.run(reference, test)?;
        stop.error().map_or(Ok(output), |error| {
            Err(error.clone().note(format!("the test is {}", self.tests[test].name)).into())
        })
    }

    /// The points that each test earns, given a result for each. A group earns all or nothing unless it is partial.
    pub fn scores(&self, results: &[TestResult]) -> Vec<f64> {
        let passed = |position: usize| results.get(position).is_some_and(|result| result.verdict == Verdict::Accepted);
        let mut is_lost = vec![false; self.groups.len()];
        for group in
            self.tests.iter().enumerate().filter(|(position, _)| !passed(*position)).filter_map(|(_, test)| test.group)
        {
            is_lost[group] = !self.groups[group].is_partial;
        }
        let earns = |position: usize, test: &Test| passed(position) && test.group.is_none_or(|group| !is_lost[group]);
        self.tests
            .iter()
            .enumerate()
            .map(|(position, test)| if earns(position, test) { test.points } else { 0.0 })
            .collect()
    }

    fn run(&self, program: &Program, test: usize) -> Result<(Machine, Stop, Vec<u8>), Error> {
        let mut machine = self.start(program, test)?;
        machine.feed_input(&self.tests[test].input);
        machine.close_input();
        let stop = std::iter::repeat_with(|| machine.run()).find(Stop::is_final).unwrap_or(Stop::Interrupted);
        let output = machine.take_output();
        Ok((machine, stop, output))
    }

    fn rules(&self, program: &Program) -> Result<&Rules, Error> {
        let rules = self.rules.iter().find(|(kind, _)| *kind == program.kind()).map(|(_, rules)| rules.as_ref());
        rules.and_then(Result::ok).ok_or_else(|| {
            let why =
                rules.and_then(Result::err).map(|error| format!(": {}", error.first().message())).unwrap_or_default();
            Diagnostic::error(
                ErrorKind::UnknownMachine,
                format!("the problem does not fit {}{why}", program.kind().name()),
            )
            .into()
        })
    }
}

impl Test {
    /// Its path below the problem's folder without the extension, or the name that `problem.toml` gives it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What the program reads.
    pub fn input(&self) -> &[u8] {
        &self.input
    }

    /// The file that holds its answer, or would. An inline test has none.
    pub fn answer_path(&self) -> Option<&Path> {
        self.answer_path.as_deref()
    }

    /// Whether students should not see it.
    pub fn is_secret(&self) -> bool {
        self.is_secret
    }

    /// The most that it can earn: 1, or where there are groups its share of its group's points.
    pub fn points(&self) -> f64 {
        self.points
    }
}

impl Verdict {
    /// The name that reports use, such as `wrong_answer`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Accepted => "accepted",
            Self::WrongAnswer => "wrong_answer",
            Self::Fault => "fault",
            Self::StepLimit => "step_limit",
            Self::MemoryLimit => "memory_limit",
            Self::OutputLimit => "output_limit",
            Self::Invalid => "invalid",
        }
    }
}

impl TestResult {
    /// The result of a test that could not be run.
    pub fn invalid(error: Diagnostic) -> Self {
        Self { verdict: Verdict::Invalid, steps: 0, peak_memory: 0, error: Some(error) }
    }
}
