//! Judges the program on the screen against the tests of its exercise.

use std::cell::OnceCell;

use serde::Deserialize;

use super::Bounds;
use super::draft::Draft;
use super::reply::{Lines, TestReport, TestVerdict};
use crate::machine::{Machine, Program};
use crate::text::{Diagnostic, Error, ErrorKind, quoted};
use crate::tools::judging::{Ceiling, Excerpt, OpenScript, OpenTests};
use crate::tools::{Problem, TestResult};

const MAX_TESTS: usize = 1000;
const MAX_OUTPUT_BYTES: u64 = 16 << 20;
const MAX_DEMAND_CHARACTERS: usize = 300;

/// The tests as a draft stores them. They are read only when they are used, so that damaged ones get an answer.
#[derive(Deserialize)]
pub(super) struct Tests(serde_json::Value);

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
enum StoredTests {
    Problem(OpenTests),
    Script(OpenScript),
}

/// A test to run in the debugger.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct ChosenTest {
    tests: Tests,
    index: usize,
    /// Whether to go at once to where it fails.
    seeks_failure: bool,
}

pub(super) struct TestStart {
    pub machine: Machine,
    pub input: Vec<u8>,
    /// The step to go to, and what to say there.
    pub failure: Option<(u64, Option<String>)>,
    pub outcome: Outcome,
}

/// How a test turns out. It is judged only once that is asked, since a run that never ends takes long.
pub(super) struct Outcome {
    problem: Problem,
    program: Program,
    index: usize,
    result: OnceCell<TestResult>,
}

/// Goes through the tests one at a time, so that requests are answered in between.
pub(super) struct Grading {
    problem: Problem,
    program: Program,
    next: usize,
}

impl Tests {
    /// Each test's report, without a verdict.
    pub fn list(&self, draft: &Draft, bounds: Bounds) -> Result<Vec<TestReport>, Error> {
        let problem = self.problem(draft, bounds)?;
        Ok((0..problem.tests().len()).map(|index| report(&problem, index, None)).collect())
    }

    fn problem(&self, draft: &Draft, bounds: Bounds) -> Result<Problem, Error> {
        let refuse = |message: String| Diagnostic::error(ErrorKind::BadOption, message);
        let stored =
            StoredTests::deserialize(&self.0).map_err(|cause| refuse(format!("the tests are damaged: {cause}")))?;
        let ceiling = Ceiling { steps: bounds.test_steps, output: MAX_OUTPUT_BYTES };
        let problem = match stored {
            StoredTests::Problem(tests) => {
                tests.to_problem(draft.kind()?, ceiling, |cells| bounds.memory_limit(cells))?
            }
            StoredTests::Script(script) => script.to_problem(ceiling)?,
        };
        if problem.tests().len() > MAX_TESTS {
            return Err(refuse(format!("the workbench takes at most {MAX_TESTS} tests")).into());
        }
        Ok(problem)
    }
}

impl Grading {
    pub fn new(draft: &Draft, tests: &Tests, bounds: Bounds) -> Result<Self, Error> {
        let problem = tests.problem(draft, bounds)?;
        let program = draft.assemble(draft.kind()?, |name, bytes| problem.assemble(name, bytes))?;
        Ok(Self { problem, program, next: 0 })
    }

    /// The position and the report of the next test, until there is none.
    pub fn judge_next(&mut self) -> Option<(usize, TestReport)> {
        let index = self.next;
        self.next += 1;
        (index < self.problem.tests().len()).then(|| (index, report(&self.problem, index, Some(&self.program))))
    }
}

impl ChosenTest {
    pub fn start(&self, draft: &Draft, bounds: Bounds) -> Result<TestStart, Error> {
        let Grading { problem, program, .. } = Grading::new(draft, &self.tests, bounds)?;
        let index = self.index;
        let test =
            problem.tests().get(index).ok_or(Diagnostic::error(ErrorKind::BadOption, "there is no such test"))?;
        let input = test.input().to_vec();
        let name = quoted(test.name());
        let outcome = Outcome { problem, program, index, result: OnceCell::new() };
        let Outcome { problem, program, .. } = &outcome;
        if problem.own_program().is_some() {
            return self.start_script(outcome);
        }
        let mut failure = None;
        if self.seeks_failure {
            failure = Some(match problem.first_wrong_output(program, index)? {
                Some((step, message)) => {
                    (step, Some(format!("It writes the first wrong output of the test {name}; {message}.")))
                }
                None => (u64::MAX, None),
            });
        }
        Ok(TestStart { machine: problem.start(program, index)?, input, failure, outcome })
    }

    /// A script sets values between its steps, so the debugger gets one row of it: the one that fails.
    fn start_script(&self, outcome: Outcome) -> Result<TestStart, Error> {
        const FIRST_CASE: usize = 2;
        let row = outcome.problem.failed_row(outcome.result()).unwrap_or(FIRST_CASE);
        let remark = format!("The script has set the values for row {row}. {}", outcome.sentence());
        let machine = outcome.problem.start_row(&outcome.program, row)?;
        Ok(TestStart { machine, input: Vec::new(), failure: self.seeks_failure.then_some((0, Some(remark))), outcome })
    }
}

impl Outcome {
    pub fn is_failure(&self) -> bool {
        self.result().error.is_some()
    }

    pub fn sentence(&self) -> String {
        let name = quoted(self.problem.tests()[self.index].name());
        match &self.result().error {
            Some(error) => format!("The test {name} fails: {}.", error.message()),
            None => format!("The test {name} passes."),
        }
    }

    fn result(&self) -> &TestResult {
        self.result.get_or_init(|| self.problem.judge(&self.program, self.index))
    }
}

fn report(problem: &Problem, index: usize, program: Option<&Program>) -> TestReport {
    let judged = program.map(|program| problem.judge_with_output(program, index));
    let question = problem.question(index, judged.as_ref().map(|(result, _)| result));
    let lines = |excerpt: &Excerpt| -> Lines { excerpt.lines() };
    let shortened = |state_checks: Vec<String>| state_checks.into_iter().map(shorten).collect();
    TestReport {
        name: problem.tests()[index].name().to_owned(),
        before: shortened(question.before),
        input: lines(&question.input),
        answer: question.answer.as_ref().map(lines),
        after: shortened(question.after),
        verdict: judged.map(|(result, output)| TestVerdict {
            name: result.verdict.name(),
            steps: result.steps,
            line: result.error.as_ref().and_then(Diagnostic::line),
            message: result.error.as_ref().map(|error| error.message().to_owned()),
            output: lines(&output),
        }),
    }
}

fn shorten(text: String) -> String {
    match text.char_indices().nth(MAX_DEMAND_CHARACTERS) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text,
    }
}
