//! The four forms of `--profile`.

use std::collections::BTreeMap;
use std::path::Path;

use askama::Template;

use super::{Profile, Profiler};
use crate::machine::{Machine, has_extension};
use crate::text::{Table, grouped, json_line, printable};

/// The profile in the form that the extension of `path` picks.
pub fn render_profile(profiler: &Profiler, machine: &Machine, path: &Path) -> String {
    if has_extension(path, "folded") {
        let line = |(chain, steps): (Vec<&str>, u64)| format!("{} {steps}\n", printable(&chain.join(";")));
        return profiler.stacks(machine).map(line).collect();
    }
    let profile = profiler.profile(machine);
    if has_extension(path, "json") {
        return json_line(&profile);
    }
    let page = Page::new(&profile, machine);
    if has_extension(path, "html") || has_extension(path, "htm") { page.to_string() } else { page.text() }
}

#[derive(Template)]
#[template(path = "profile.html")]
struct Page<'a> {
    name: &'a str,
    summary: String,
    rows: Vec<Row>,
    tables: Vec<Table>,
}

struct Row {
    number: String,
    count: String,
    share: String,
    /// From 0 to 1, against the hottest line.
    heat: f64,
    text: String,
}

impl<'a> Page<'a> {
    fn new(profile: &Profile, machine: &'a Machine) -> Self {
        let share = |count: u64| format!("{:.1}%", 100.0 * count as f64 / profile.profiled_steps.max(1) as f64);
        let hottest = profile.lines.iter().map(|line| line.count).max().unwrap_or(0).max(1);
        let row = |number: String, count: Option<u64>, text: &str| Row {
            number,
            count: count.map(grouped).unwrap_or_default(),
            share: count.map(share).unwrap_or_default(),
            heat: (count.unwrap_or(0) as f64 / hottest as f64).sqrt(),
            text: printable(text).into_owned(),
        };
        let mut by_line: BTreeMap<usize, u64> =
            profile.lines.iter().filter_map(|it| Some((it.line?, it.count))).collect();
        let source = machine.program().source().into_iter().flat_map(|source| source.text().lines());
        let mut rows: Vec<Row> =
            source.zip(1..).map(|(text, line)| row(line.to_string(), by_line.remove(&line), text)).collect();
        rows.extend(by_line.into_values().map(|count| row(String::new(), Some(count), "(the end of the program)")));
        for entry in profile
            .lines
            .iter()
            .filter(|it| it.line.is_none() && (it.count > 0 || machine.program().source().is_none()))
        {
            rows.push(match entry.index.and_then(|index| machine.state().disassemble(index)) {
                Some(cell) => row(format!("*{}", cell.address), Some(entry.count), &cell.text),
                None => row(
                    entry.index.map(|index| format!("*{index}")).unwrap_or_default(),
                    Some(entry.count),
                    "(no line)",
                ),
            });
        }

        let mut functions = Table::new(&["function", "calls", "own steps", "share", "inclusive steps", "share"], 1);
        for it in &profile.functions {
            let [own, inclusive] = [it.own_steps, it.inclusive_steps];
            functions.add([
                it.name.clone(),
                grouped(it.calls),
                grouped(own),
                share(own),
                grouped(inclusive),
                share(inclusive),
            ]);
        }
        let mut categories = Table::new(&["category", "steps", "share"], 1);
        profile.categories.iter().for_each(|it| categories.add([it.name.clone(), grouped(it.count), share(it.count)]));
        let mut structures = Table::new(&["structure", "peak size"], 1);
        profile.structures.iter().for_each(|it| structures.add([it.name.clone(), grouped(it.count)]));

        let narrowed = (profile.profiled_steps < profile.steps)
            .then(|| format!(", {} of them profiled", grouped(profile.profiled_steps)));
        let summary = format!("{} steps{}", grouped(profile.steps), narrowed.unwrap_or_default());
        let tables = [functions, categories, structures].into_iter().filter(|table| !table.rows.is_empty()).collect();
        Self { name: machine.program().name(), summary, rows, tables }
    }

    fn text(&self) -> String {
        let width = self.rows.iter().map(|row| row.count.len()).max().unwrap_or(0).max(5);
        let mut text = format!("{}: {}\n\n{:>width$}  share  line\n", printable(self.name), self.summary, "steps");
        for row in &self.rows {
            text += format!("{:>width$} {:>6} {:>5} | {}", row.count, row.share, row.number, row.text).trim_end();
            text.push('\n');
        }
        text + &self.tables.iter().map(|table| format!("\n{table}")).collect::<String>()
    }
}
