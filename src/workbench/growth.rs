//! Measures the growth of some programs on the same inputs, and words what was found.

use super::Bounds;
use super::draft::Draft;
use super::reply::{Series, explain};
use super::request::InputKind;
use crate::machine::Machine;
use crate::text::{Diagnostic, Error, ErrorKind, grouped};
use crate::tools::{Experiment, Growth, describe_memory, describe_steps};

/// The page has a colour and a mark for this many.
const MAX_PROGRAMS: usize = 4;

pub(super) fn measure(
    drafts: &[Draft],
    input: InputKind,
    with_count: bool,
    bounds: Bounds,
) -> Result<Vec<Series>, String> {
    if drafts.len() > MAX_PROGRAMS {
        return Err(format!("at most {MAX_PROGRAMS} programs can be compared"));
    }
    let mut experiment =
        Experiment { generator: input.into(), with_count, budget: bounds.growth_steps, ..Experiment::default() };
    let mut machines = Vec::new();
    for draft in drafts {
        let machine = start(draft, &mut experiment, machines.is_empty(), bounds);
        machines.push(machine.map_err(|error| format!("{} cannot run: {}", draft.name, explain(&error)))?);
    }
    let measured = experiment.run(&machines).map_err(|error| explain(&error))?;
    let series = |(draft, growth): (&Draft, &Growth)| Series {
        name: draft.name.clone(),
        points: growth.points.clone(),
        steps: describe_steps(growth),
        memory: describe_memory(growth),
        failure: failure(growth),
        remarks: compare(growth, &measured[0], &drafts[0].name),
    };
    Ok(drafts.iter().zip(&measured).map(series).collect())
}

/// The first program's settings give the budget and the seed of them all.
fn start(draft: &Draft, experiment: &mut Experiment, is_first: bool, bounds: Bounds) -> Result<Machine, Error> {
    let kind = draft.kind()?;
    let mut options = draft.options(kind, bounds)?;
    let max_steps = options.limits.max_steps.take();
    if is_first {
        experiment.budget = experiment.budget.min(max_steps.unwrap_or(u64::MAX));
        experiment.seed = options.seed.unwrap_or(experiment.seed);
    }
    options.seed = Some(experiment.seed);
    draft.start(&draft.compile(kind)?, &options)
}

fn failure(growth: &Growth) -> Option<String> {
    if growth.reads_one_line {
        let misfit = "It reads no more than the first number. If that should be n, choose “the number n” above.";
        return Some(misfit.to_owned());
    }
    let describe = |(n, error): &(u64, Diagnostic)| {
        let place = error.line().map(|line| format!(", on line {line}")).unwrap_or_default();
        let advice = match error.kind() {
            ErrorKind::EndOfInput => " If it reads a count before the numbers, choose “their count first” above.",
            _ => "",
        };
        format!("It did not halt at n = {}{place}: {}.{advice}", grouped(*n), error.message())
    };
    growth.failures.last().map(describe)
}

fn compare(growth: &Growth, first: &Growth, first_name: &str) -> Vec<String> {
    let gains = growth.overtakes(first).map(|n| format!("It takes fewer steps than {first_name} from about n = {n}."));
    let loses = first.overtakes(growth).map(|n| format!("It takes more steps than {first_name} from about n = {n}."));
    let differs = growth.first_disagreement(first);
    let differs = differs.map(|n| format!("Its output differs from that of {first_name}, first at n = {n}."));
    [gains, loses, differs].into_iter().flatten().collect()
}
