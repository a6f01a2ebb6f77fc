//! Turns limits that are multiples of a reference solution's needs into numbers.

use std::path::Path;

use super::file::Limit;
use super::problem::Problem;
use super::test::Test;
use crate::text::{Diagnostic, Error, ErrorKind, quoted};

pub(super) fn needs_reference(test: &Test) -> bool {
    [test.max_steps, test.max_memory].iter().any(|limit| matches!(limit, Some(Limit::Multiple(_))))
}

/// Runs the reference on each test that needs it. With `compares`, its output must be right too.
pub(super) fn measure(problem: &mut Problem, reference: &Path, compares: bool) -> Result<(), Error> {
    let program = problem.load(reference).map_err(|error| error.note("this is the problem's `reference` solution"))?;
    for index in 0..problem.tests.len() {
        if !needs_reference(&problem.tests[index]) {
            continue;
        }
        let run = problem.run(&program, index)?;
        let test = &mut problem.tests[index];
        let result = run.result(if compares { test.difference(&run.output) } else { None });
        if let Some(error) = result.error {
            let name = quoted(&test.name);
            let message = format!("the reference solution {} fails the test {name}: {error}", reference.display());
            return Err(Diagnostic::error(ErrorKind::BadOption, message).help("mend the solution or the test").into());
        }
        test.max_steps = test.max_steps.map(|limit| as_number(limit, result.steps));
        test.max_memory = test.max_memory.map(|limit| as_number(limit, result.peak_memory));
    }
    Ok(())
}

fn as_number(limit: Limit, needed: u64) -> Limit {
    match limit {
        // 1.15 times 100 is a little under 115 in binary.
        Limit::Multiple(factor) => Limit::Number((factor * needed as f64 + 1e-6) as u64),
        number => number,
    }
}
