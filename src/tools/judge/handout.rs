//! What a problem gives its students beside its tests: a statement and a starter program.

use std::path::Path;

use super::file::{ProblemFile, locate};
use super::problem::Problem;
use crate::machine::{CompileOptions, MachineKind};
use crate::machines;
use crate::text::{Diagnostic, Error, ErrorKind, Source};

/// Where the statement is if `problem.toml` does not say. A README may hold notes for teachers, so it is not among them.
const STATEMENTS: [&str; 5] = [
    "statement.md",
    "statement/problem.en.md",
    "statement/problem.md",
    "problem_statement/problem.en.md",
    "problem_statement/problem.md",
];

pub(crate) struct Handout {
    pub machine: &'static MachineKind,
    pub statement: Option<Source>,
    pub starter: Option<Source>,
}

impl Handout {
    /// `problem` is the one in `folder`.
    pub fn read(folder: &Path, problem: &Problem) -> Result<Self, Error> {
        let source = &problem.rule_book.source;
        let file = ProblemFile::parse(source)?;
        let open = |name: &toml::Spanned<String>| {
            let opened = Source::open(folder.join(name.get_ref()));
            opened.map_err(|error| locate(error.first().clone(), source, Some(name.span())))
        };
        let statement = match &file.statement {
            Some(name) => Some(open(name)?),
            None => STATEMENTS
                .iter()
                .map(|name| folder.join(name))
                .find(|path| path.is_file())
                .map(Source::open)
                .transpose()?,
        };
        let starter = file.starter.as_ref().map(open).transpose()?;
        if let (Some(starter), Some(reference)) = (&starter, &file.reference)
            && open(reference)?.text() == starter.text()
        {
            let error = Diagnostic::error(ErrorKind::BadOption, "the starter is the reference solution");
            let error = error.help("students get the starter, so give them a file without the solution");
            return Err(locate(error, source, file.starter.as_ref().map(|name| name.span())).into());
        }
        let detect =
            |starter: &Source| machines::detect(starter.name(), starter.text().as_bytes(), CompileOptions::default());
        let machine = problem.machine.or_else(|| detect(starter.as_ref()?).ok()).ok_or_else(|| {
            Diagnostic::error(ErrorKind::UnknownMachine, "the problem does not say which machine it is for")
                .help("write it in problem.toml, as in `machine = \"lmc\"`, or add --machine")
        })?;
        problem.rule_book.rules(machine, &problem.tests)?;
        Ok(Self { machine, statement, starter })
    }
}
