//! Where the values of the line that has just run came from, and where they went.

use super::reply::{Access, LastStep};
use super::usage::Usage;
use crate::machine::{Event, Machine, Place};
use crate::tools::StepRecord;

/// The steps of a compiled statement that are looked at.
pub(super) const STATEMENT_STEPS: u64 = 64;
const MAX_ACCESSES: usize = 32;
const MAX_TEXT_CHARACTERS: usize = 60;

/// `steps` end at the present. `registers` are their names in this program.
pub(super) fn describe(machine: &Machine, steps: &[StepRecord], usage: &Usage, registers: &[&str]) -> Option<LastStep> {
    let program = machine.program();
    let view = machine.state();
    let address = steps.last()?.address;
    let line = program.line_of(address);
    let is_elsewhere = |step: &StepRecord| program.line_of(step.address) != line;
    let first = match program.is_compiled() && line.is_some() {
        true => steps.iter().rposition(is_elsewhere).map_or(0, |before| before + 1),
        false => steps.len() - 1,
    };
    let variables = view.variables(1);
    let regions = view.regions();
    let access = |place: Place, value: i64, old: Option<i64>| {
        let name = match place {
            Place::Register(index) => registers.get(index).map_or("?", |name| name).to_owned(),
            // A cell that has left its stack or queue has no address any more.
            Place::Cell { region, .. } if view.value(place).is_none() => {
                regions.iter().find(|it| it.id == region).map_or("?", |it| &it.name).to_owned()
            }
            Place::Cell { .. } => view.name(place),
        };
        let is_incidental = program.is_compiled() && !variables.iter().any(|variable| variable.place == place);
        Access { name, place: place.into(), value, old, form: usage.form(place, value), is_incidental }
    };

    let mut last = LastStep { line, text: text_at(machine, address), ..LastStep::default() };
    let mut seen = Vec::new();
    for step in &steps[first..] {
        for event in &step.events {
            match *event {
                Event::Read { place, .. } | Event::Write { place, .. } if view.follows_the_instruction(place) => {}
                Event::Read { place, value } | Event::Remove { place, value }
                    if !seen.contains(&place) && seen.len() < MAX_ACCESSES =>
                {
                    seen.push(place);
                    last.reads.push(access(place, value, None));
                }
                _ if last.writes.len() == MAX_ACCESSES => {}
                Event::Write { place, old, new } => last.writes.push(access(place, new, Some(old))),
                Event::Insert { place, value } => last.writes.push(access(place, value, None)),
                _ => {}
            }
        }
        append(&mut last.input, &step.input);
        append(&mut last.output, &step.output);
    }
    Some(last)
}

/// A line of a machine that is programmed in numbers says less than its disassembly.
fn text_at(machine: &Machine, address: usize) -> String {
    let source = machine.program().code_at(address).map(|code| code.text);
    match source.filter(|text| text.contains(char::is_alphabetic)) {
        Some(text) => text.split_whitespace().collect::<Vec<_>>().join(" "),
        None => machine.state().disassemble(address).map(|cell| cell.text).unwrap_or_default(),
    }
}

fn append(text: &mut Option<String>, bytes: &[u8]) {
    if !bytes.is_empty() {
        let text = text.get_or_insert_default();
        let room = MAX_TEXT_CHARACTERS.saturating_sub(text.chars().count());
        text.extend(String::from_utf8_lossy(bytes).chars().take(room));
    }
}
