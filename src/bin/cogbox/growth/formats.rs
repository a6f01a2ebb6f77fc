//! The forms of `growth`'s results.

use std::collections::BTreeSet;

use cogbox::support::{grouped, printable};
use cogbox::{Fit, Point};
use serde::Serialize;

use super::Series;
use super::chart::{self, MARKS};
use crate::files::json_line;
use crate::report::ErrorEntry;
use crate::table::Table;

/// A longer table shows every other size.
const MAX_ROWS: usize = 20;

pub fn class_name(fit: Option<Fit>) -> &'static str {
    fit.map_or("unclear", |fit| fit.class.name())
}

/// A fit in words, as in `n^2: about 2.75 n^2, within 0.4%`.
pub fn describe(fit: Option<Fit>) -> String {
    let Some(Fit { class, constant, base, error, .. }) = fit else { return class_name(fit).to_owned() };
    let term = match (class.name(), base) {
        (_, Some(base)) => format!(" × {base:.2}^n"),
        ("1", _) => String::new(),
        (name, _) => format!(" {name}"),
    };
    let decimals = (2.0 - constant.log10().floor()).clamp(0.0, 6.0) as usize * usize::from(constant > 0.0);
    format!("{}: about {constant:.decimals$}{term}, within {:.1}%", class.name(), 100.0 * error)
}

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
            describe(growth.steps_fit()),
            describe(growth.memory_fit())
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
        memory_class: &'static str,
        points: &'a [Point],
        failures: Vec<Failure<'a>>,
        overtakes: Vec<Overtaking<'a>>,
    }
    let (growth, fit) = (&series.growth, series.growth.steps_fit());
    json_line(&Entry {
        file: &series.name,
        class: class_name(fit),
        constant: fit.map(|fit| fit.constant),
        base: fit.and_then(|fit| fit.base),
        fit_error: fit.map(|fit| fit.error),
        memory_class: class_name(growth.memory_fit()),
        points: &growth.points,
        failures: growth.failures.iter().map(|(n, error)| Failure { n: *n, error: error.into() }).collect(),
        overtakes: overtakings(series, all),
    })
}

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
