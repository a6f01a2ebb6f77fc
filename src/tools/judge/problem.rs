//! Runs a program on a problem's tests, and judges what it does.

use std::path::Path;
use std::sync::Arc;

use super::compare::{Difference, escaped};
use super::excerpt::Excerpt;
use super::names::without_added_txt;
use super::package::Constants;
use super::rules::{KeptValue, RuleBook, Rules, Start};
use super::scoring::{Group, Outcome};
use super::script::Script;
use super::test::Test;
use super::verdict::{Evidence, Patience, TestResult, Verdict};
use crate::machine::{CompileOptions, Machine, MachineKind, Program, Watch};
use crate::machines;
use crate::text::{Diagnostic, Error, ErrorKind, Source, quoted};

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
    pub(super) machine: Option<&'static MachineKind>,
    pub(super) language: CompileOptions,
    pub(super) tests: Vec<Test>,
    /// The number of tests, with those that are not judged this time.
    pub(super) full_count: usize,
    pub(super) scoring: Group,
    /// A package whose validator gives the scores may set them no ceiling.
    pub(super) has_open_scores: bool,
    pub(super) constants: Constants,
    pub(super) rule_book: RuleBook,
    /// It drives the one test, in place of a run to the end.
    pub(super) script: Option<Script>,
    pub(super) warnings: Vec<Diagnostic>,
}

/// A finished run, whose output is still to be judged.
pub(super) struct Run {
    pub machine: Machine,
    pub output: Vec<u8>,
    /// The fault or limit that ended it.
    pub error: Option<Diagnostic>,
    /// What is wrong with the final state.
    pub wrong_state: Option<String>,
}

impl Problem {
    /// Its tests, in order.
    pub fn tests(&self) -> &[Test] {
        &self.tests
    }

    /// What its author should know, such as a file that looks like a test and is not used.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Reads and assembles a submission.
    pub fn load(&self, path: impl AsRef<Path>) -> Result<Program, Error> {
        let name = path.as_ref().display().to_string();
        // Opening a pipe would wait for a writer, and hold up the whole class.
        if path.as_ref().metadata().is_ok_and(|metadata| !metadata.is_file()) {
            return Err(Diagnostic::error(ErrorKind::Io, format!("{name} is not a regular file")).into());
        }
        self.assemble(&name, &self.constants.fill_program(path.as_ref(), &Source::read_file(&path)?)?)
    }

    /// A machine that is ready for the test at this position, apart from its [input](Test::input).
    ///
    /// # Panics
    /// If there is no such test.
    pub fn start(&self, program: &Program, test: usize) -> Result<Machine, Error> {
        Ok(self.rules(program)?.start(program, &self.tests[test], test)?.machine)
    }

    /// Runs the test at this position, and judges the result.
    ///
    /// # Panics
    /// If there is no such test.
    pub fn judge(&self, program: &Program, test: usize) -> TestResult {
        self.judge_while(program, test, &mut || Ok(()))
    }

    pub(super) fn judge_while(&self, program: &Program, test: usize, patience: Patience<'_>) -> TestResult {
        if let Some(script) = &self.script {
            return self
                .judge_by_script(script, program, test, patience)
                .unwrap_or_else(|error| TestResult::invalid(error.first().clone()));
        }
        match self.run_while(program, test, patience) {
            Ok(run) if run.error.is_some() => run.result(None),
            Ok(run) => run.result(self.tests[test].difference(&run.output)),
            Err(error) => TestResult::invalid(error.first().clone()),
        }
    }

    /// What a reference solution prints for the test at this position. It fails unless the run halts.
    ///
    /// # Panics
    /// If there is no such test.
    pub fn answer(&self, reference: &Program, test: usize) -> Result<Vec<u8>, Error> {
        let run = self.run(reference, test)?;
        match run.error {
            Some(error) => Err(error.note(format!("the test is {}", self.tests[test].name)).into()),
            None => Ok(run.output),
        }
    }

    /// The points that each test earns, given a result for each. A group earns all or nothing unless it is partial.
    pub fn scores(&self, results: &[TestResult]) -> Vec<f64> {
        self.scores_of(|test| results.get(test).map_or(Outcome::FAILED, TestResult::outcome))
    }

    /// The program that the problem names, if it is a script that loads one.
    #[doc(hidden)]
    pub fn own_program(&self) -> Option<&Path> {
        self.script.as_ref().map(|script| script.program.as_path())
    }

    /// The row of its expected output that a script had come to, when it gave this result.
    pub(crate) fn failed_row(&self, result: &TestResult) -> Option<usize> {
        result.evidence.as_ref().filter(|_| self.script.is_some())?.answer_line
    }

    /// A machine in the state that a script has made when the steps for a row of its output begin.
    #[doc(hidden)]
    pub fn start_row(&self, program: &Program, row: usize) -> Result<Machine, Error> {
        let has_no_rows = || Diagnostic::error(ErrorKind::BadOption, "only a .tst script has rows");
        let script = self.script.as_ref().ok_or_else(has_no_rows)?;
        script.case_start(self.start(program, 0)?, row, &self.rules(program)?.options)
    }

    fn judge_by_script(
        &self,
        script: &Script,
        program: &Program,
        test: usize,
        patience: Patience<'_>,
    ) -> Result<TestResult, Error> {
        let replay = script.replay(self.start(program, test)?, patience);
        let row = Some(replay.row);
        let place = replay.error.as_ref().map(|_| Difference {
            answer_line: row,
            output_line: row,
            ..Difference::new(String::new())
        });
        Ok(Run { machine: replay.machine, output: replay.lines.into_bytes(), error: replay.error, wrong_state: None }
            .result(place))
    }

    /// Tests that are not judged this time cost the others nothing.
    pub(super) fn scores_of(&self, outcome: impl Fn(usize) -> Outcome) -> Vec<f64> {
        let mut outcomes = vec![Outcome::PASSED; self.full_count];
        for (index, test) in self.tests.iter().enumerate() {
            outcomes[test.position] = outcome(index);
        }
        let scores = self.scoring.scores(&outcomes);
        self.tests.iter().map(|test| scores[test.position]).collect()
    }

    /// Assembles a submission for the problem's machine, or else for the one that is detected.
    pub(crate) fn assemble(&self, name: &str, bytes: &[u8]) -> Result<Program, Error> {
        // `sum.sml.txt` still says which machine it is for.
        let inner = Some(without_added_txt(name)).filter(|inner| *inner != name);
        let machine = self.machine.or_else(|| machines::detect(inner?, bytes, self.language).ok());
        let program = machines::load(name, bytes, machine, self.language)?;
        self.rules(&program)?;
        Ok(program)
    }

    pub(super) fn run(&self, program: &Program, index: usize) -> Result<Run, Error> {
        self.run_while(program, index, &mut || Ok(()))
    }

    pub(super) fn run_while(&self, program: &Program, index: usize, patience: Patience<'_>) -> Result<Run, Error> {
        let test = &self.tests[index];
        let rules = self.rules(program)?;
        let Start { mut machine, kept } = rules.start(program, test, index)?;
        machine.feed_input(&test.input);
        machine.close_input();
        let error = loop {
            let stop = machine.run_briefly(&mut Watch::default());
            if stop.is_final() {
                break stop.error().cloned();
            }
            if let Err(reason) = patience() {
                break Some(reason);
            }
        };

        let unreturned = test.state_checks.call.as_ref().filter(|_| !machine.has_returned());
        let shown = |value| program.kind().format_value(value);
        let changed = |(name, kept): (&String, &KeptValue)| match machine.state().get(name) {
            Ok(after) if after == kept.before || Some(after) == kept.from_call => None,
            Ok(after) => Some(format!(
                "{name} must be left as it was, but it changed from {} to {}",
                shown(kept.before),
                shown(after)
            )),
            Err(_) => Some(format!("{name} must be left as it was, but it is gone")),
        };
        let wrong_state = unreturned
            .map(|function| format!("the program halted before {} returned", quoted(function.get_ref())))
            .or_else(|| rules.difference(&machine, index, test.matcher.tolerance()))
            .or_else(|| test.state_checks.keeps.iter().map(|name| name.get_ref()).zip(&kept).find_map(changed));
        Ok(Run { output: machine.take_output(), machine, error, wrong_state })
    }

    pub(super) fn rules(&self, program: &Program) -> Result<Arc<Rules>, Error> {
        self.rule_book.rules(program.kind(), &self.tests).map_err(|error| {
            let message = format!("the problem does not fit {}: {}", program.kind().name(), error.first().message());
            Diagnostic::error(ErrorKind::UnknownMachine, message).into()
        })
    }
}

impl Run {
    /// The result, given what is wrong with the output.
    pub fn result(&self, wrong_output: Option<Difference>) -> TestResult {
        let difference = wrong_output.or_else(|| self.wrong_state.clone().map(Difference::new));
        let error = self.error.clone().or_else(|| {
            let error = Diagnostic::error(ErrorKind::WrongAnswer, &difference.as_ref()?.message);
            Some(error.help_if(self.machine.state().remark()))
        });
        let evidence = error.is_some().then(|| Evidence {
            output: Excerpt::of(&escaped(&self.output), difference.as_ref().and_then(|it| it.output_line)),
            answer_line: difference.and_then(|it| it.answer_line),
            for_student: None,
        });
        TestResult {
            verdict: Verdict::of(error.as_ref()),
            steps: self.machine.steps(),
            peak_memory: self.machine.peak_memory(),
            error,
            credit: None,
            evidence: evidence.map(Box::new),
        }
    }
}
