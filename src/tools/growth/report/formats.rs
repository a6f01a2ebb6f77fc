//! The forms of `growth`'s results.

use std::collections::BTreeSet;

use serde::Serialize;

use super::chart::{self, MARKS};
use super::series::Series;
use crate::text::{ErrorEntry, Table, grouped, json_line, printable};
use crate::tools::growth::wording::{class_name, describe_memory, describe_steps};
use crate::tools::{Class, Point};

/// A longer table shows every other size.
const MAX_ROWS: usize = 20;

/// A table, a chart and each program's classes, for a terminal.
pub fn text(all: &[Series]) -> String {
    let mut headings = vec!["n".to_owned()];
    headings.extend(MARKS.iter().take(all.len()).flat_map(|mark| [format!("{mark} steps"), format!("{mark} memory")]));
    let mut table = Table::new(&headings, 0);
    let sizes: BTreeSet<u64> = all.iter().flat_map(|series| &series.growth.points).map(|point| point.n).collect();
    let is_last = |n: u64| all.iter().any(|series| series.growth.points.last().is_some_and(|point| point.n == n));
    for (_, &n) in sizes.iter().enumerate().filter(|&(row, &n)| sizes.len() <= MAX_ROWS || row % 2 == 1 || is_last(n)) {
        let cells = |point: Option<&Point>| point.map(|it| [it.steps, it.peak_memory].map(grouped)).unwrap_or_default();
        table.add(
            [grouped(n)]
                .into_iter()
                .chain(all.iter().flat_map(|series| cells(series.growth.points.iter().find(|it| it.n == n)))),
        );
    }
    let mut text = if sizes.is_empty() { String::new() } else { format!("{table}\n{}\n", chart::text(all)) };
    for (Series { name, growth }, mark) in all.iter().zip(MARKS) {
        text += &format!(
            "{mark} {}\n    steps   {}\n    memory  {}\n",
            printable(name),
            describe_steps(growth),
            describe_memory(growth)
        );
    }
    for series in all {
        for Overtaking { file, n } in overtakings(series, all) {
            text += &format!("{} overtakes {} at about n = {}\n", printable(&series.name), printable(file), grouped(n));
        }
    }
    text
}

#[derive(Serialize)]
struct Overtaking<'a> {
    file: &'a str,
    n: u64,
}

fn overtakings<'a>(series: &Series, all: &'a [Series]) -> Vec<Overtaking<'a>> {
    all.iter()
        .filter_map(|other| Some(Overtaking { file: &other.name, n: series.growth.overtakes(&other.growth)? }))
        .collect()
}

/// The line for one program among `all`.
pub fn json(series: &Series, all: &[Series]) -> String {
    #[derive(Serialize)]
    struct Failure<'a> {
        n: u64,
        error: ErrorEntry<'a>,
    }
    #[derive(Serialize)]
    struct Entry<'a> {
        file: &'a str,
        class: &'static str,
        constant: Option<f64>,
        base: Option<f64>,
        fit_error: Option<f64>,
        exponent: Option<f64>,
        candidates: Vec<&'static str>,
        memory_class: &'static str,
        memory_exponent: Option<f64>,
        memory_candidates: Vec<&'static str>,
        points: &'a [Point],
        failures: Vec<Failure<'a>>,
        overtakes: Vec<Overtaking<'a>>,
    }
    let growth = &series.growth;
    let fit = growth.steps_fit();
    let names = |classes: Option<[Class; 2]>| classes.into_iter().flatten().map(Class::name).collect();
    json_line(&Entry {
        file: &series.name,
        class: class_name(fit),
        constant: fit.map(|fit| fit.constant),
        base: fit.and_then(|fit| fit.base),
        fit_error: fit.map(|fit| fit.error),
        exponent: growth.steps_exponent(),
        candidates: names(growth.steps_candidates()),
        memory_class: class_name(growth.memory_fit()),
        memory_exponent: growth.memory_exponent(),
        memory_candidates: names(growth.memory_candidates()),
        points: &growth.points,
        failures: growth.failures.iter().map(|(n, error)| Failure { n: *n, error: error.into() }).collect(),
        overtakes: overtakings(series, all),
    })
}

/// A row for each program and size.
pub fn csv(all: &[Series]) -> String {
    let mut table = Table::new(&["file", "n", "steps", "peak_memory", "class"], 0);
    for Series { name, growth } in all {
        let class = class_name(growth.steps_fit());
        growth.points.iter().for_each(|it| {
            table.add([name, &it.n.to_string(), &it.steps.to_string(), &it.peak_memory.to_string(), class])
        });
    }
    table.to_csv()
}
