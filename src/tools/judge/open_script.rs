//! A test script of Nand to Tetris with its expected output, and no file.
//!
//! Links and drafts store this as JSON, so it is kept for good.

use serde::{Deserialize, Serialize};

use super::compare::Answer;
use super::open_tests::{Ceiling, OpenTests};
use super::problem::Problem;
use super::script::Script;
use crate::text::{Error, Source};

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct OpenScript {
    /// The name of its file, without `.tst`.
    name: String,
    script: String,
    /// The text of its `.cmp` file.
    expected: String,
}

impl OpenScript {
    /// `None` means that the problem is no script. `source` is the script's text.
    pub fn of(problem: &Problem, source: &Source) -> Option<Self> {
        let expected = problem.script.as_ref()?.expected.text().to_owned();
        Some(Self { name: problem.tests.first()?.name.clone(), script: source.text().to_owned(), expected })
    }

    pub fn to_problem(&self, ceiling: Ceiling) -> Result<Problem, Error> {
        let source = Source::new(&format!("{}.tst", self.name), &self.script)?;
        let script = Script::new(&source, Source::new(&format!("{}.cmp", self.name), &self.expected)?)?;
        let mut problem = OpenTests::single(&self.name).to_problem(Script::machine()?, ceiling, Ok)?;
        problem.tests[0].answers.push(Answer::new(script.expected.text().into()));
        problem.script = Some(script);
        Ok(problem)
    }
}
