//! Writes a problem's answers from a reference solution.

use std::fs;
use std::path::Path;
use std::process::ExitCode;

use cogbox::support::counted;
use cogbox::{Diagnostic, Error, ErrorKind, Problem, Verdict};

use crate::shared::files::Draft;
use crate::shared::terminal;

/// Nothing is written unless every test halts, and no answer would be contradicted without `force`.
pub fn write(problem: &Problem, solution: &Path, force: bool) -> Result<ExitCode, Error> {
    let program = problem.load(solution)?;
    let mut answers = Vec::new();
    for (position, test) in problem.tests().iter().enumerate() {
        let Some(path) = test.answer_path() else { continue };
        let answer = problem.answer(&program, position)?;
        let exists = fs::exists(path).unwrap_or(true);
        if exists && !force && problem.judge(&program, position).verdict != Verdict::Accepted {
            let error =
                Diagnostic::error(ErrorKind::WrongAnswer, format!("the solution disagrees with {}", path.display()));
            return Err(error.help("judge it to see how; if it is right, --force replaces the answers").into());
        }
        answers.extend((force || !exists).then_some((path, answer)));
    }
    // Such answers would accept an empty submission, and no other.
    if !force && !answers.is_empty() && answers.iter().all(|(_, answer)| answer.is_empty()) {
        let error =
            Diagnostic::error(ErrorKind::WrongAnswer, "the solution prints nothing, so every answer would be empty");
        return Err(error.help("run it with --stats to see how it ends; if it is right, use --force").into());
    }
    let mut drafts = Vec::new();
    for (path, answer) in &answers {
        drafts.push(Draft::of(path, |stream| stream.write_all(answer))?);
    }
    drafts.into_iter().try_for_each(Draft::finish)?;
    terminal::tell(format_args!("wrote {}", counted(answers.len() as u64, "answer")));
    Ok(ExitCode::SUCCESS)
}
