//! A test and its result as a student is shown them, and the step at which a run went wrong.

use super::compare::{as_text, escaped};
use super::excerpt::Excerpt;
use super::problem::Problem;
use super::state::Assignment;
use super::verdict::TestResult;
use crate::machine::{Machine, Program};
use crate::text::Error;

/// The steps between two looks at the length of the output.
const STRIDE: u64 = 1 << 14;

/// What a test asks for.
pub(crate) struct TestDisplay {
    /// What is set or called before the run.
    pub before: Vec<String>,
    pub input: Excerpt,
    pub answer: Option<Excerpt>,
    /// What else must hold after it.
    pub after: Vec<String>,
}

impl Problem {
    /// With a `result`, the line of the answer at which it differs is marked.
    pub(crate) fn question(&self, index: usize, result: Option<&TestResult>) -> TestDisplay {
        let test = &self.tests[index];
        let preloads = self.rule_book.common.preload.iter().chain(&test.state_checks.preload).map(Assignment::describe);
        let call = test.state_checks.call.iter().map(|name| format!("call {}", name.get_ref()));
        let data = self
            .rule_book
            .common
            .data
            .iter()
            .chain(&test.state_checks.data)
            .map(|file| format!("{} is loaded", file.name));
        let pattern = test.pattern.iter().map(|pattern| format!("the output matches {}", pattern.text));
        let marked = result.and_then(|result| result.evidence.as_ref()?.answer_line);
        TestDisplay {
            before: call.chain(data).chain(preloads).collect(),
            input: Excerpt::of(&as_text(&test.input), None),
            answer: test.answers.first().map(|answer| Excerpt::of(&answer.text, marked)),
            after: self.final_values(index).into_iter().chain(pattern).collect(),
        }
    }

    /// What a test expects of the machine's state after the run.
    pub(super) fn final_values(&self, index: usize) -> Vec<String> {
        let checks = &self.tests[index].state_checks;
        let values = self.rule_book.common.expected.iter().chain(&checks.expected).map(Assignment::describe);
        values.chain(checks.keeps.iter().map(|name| format!("{} is unchanged", name.get_ref()))).collect()
    }

    /// As [`Problem::judge`], with the output even where it is right.
    pub(crate) fn judge_with_output(&self, program: &Program, index: usize) -> (TestResult, Excerpt) {
        if self.script.is_some() {
            // Only a failure keeps its rows. Otherwise they were those of the answer.
            let result = self.judge(program, index);
            let rows = result.evidence.as_ref().map(|evidence| evidence.output.clone());
            let rows = rows.or_else(|| self.question(index, None).answer.filter(|_| result.error.is_none()));
            return (result, rows.unwrap_or_default());
        }
        let run = match self.run(program, index) {
            Ok(run) => run,
            Err(error) => return (TestResult::invalid(error.first().clone()), Excerpt::default()),
        };
        let result = run.result(run.error.is_none().then(|| self.tests[index].difference(&run.output)).flatten());
        let marked = result.evidence.as_ref().map(|evidence| evidence.output.clone());
        (result, marked.unwrap_or_else(|| Excerpt::of(&escaped(&run.output), None)))
    }

    /// The steps before the one that writes the first wrong byte, and what is wrong, if any byte is.
    pub(crate) fn first_wrong_output(&self, program: &Program, index: usize) -> Result<Option<(u64, String)>, Error> {
        let output = self.run(program, index)?.output;
        let Some(difference) = self.tests[index].difference(&output) else { return Ok(None) };
        let Some(offset) = difference.output_offset else { return Ok(None) };
        // The offset is in the escaped text, where a byte that is no UTF-8 takes four.
        let widths = output
            .utf8_chunks()
            .flat_map(|chunk| chunk.valid().bytes().map(|_| 1).chain(chunk.invalid().iter().map(|_| 4)));
        let ends = widths.scan(0, |end, width| {
            *end += width;
            Some(*end)
        });
        let right_bytes = ends.take_while(|&end| end <= offset).count().min(output.len().saturating_sub(1));

        let start = || -> Result<Machine, Error> {
            let mut machine = self.start(program, index)?;
            machine.feed_input(&self.tests[index].input);
            machine.close_input();
            Ok(machine)
        };
        let near = last_step_within(start()?, right_bytes, |_| STRIDE);
        let exact = last_step_within(start()?, right_bytes, |step| near.saturating_sub(step).max(1));
        Ok(Some((exact, difference.message)))
    }
}

/// Runs in strides, and gives the last step reached at which no more than `bytes` had been written.
fn last_step_within(mut machine: Machine, bytes: usize, stride: impl Fn(u64) -> u64) -> u64 {
    let mut written = 0;
    loop {
        let step = machine.steps();
        let stop = machine.run_for(stride(step));
        written += machine.take_output().len();
        if written > bytes || stop.is_final() {
            return step;
        }
    }
}
