//! What the debugger says about a machine.

use std::fmt::Write;

use cogbox::support::{grouped, printable};
use cogbox::{Error, Machine, MachineKind, Place, RegionKind, Variable};

use super::command::{COMMANDS, Form};

const MAX_CHANGES: usize = 12;
const MAX_CELLS: usize = 1000;
const MAX_FRAMES: usize = 40;
/// The most cells of one region that are compared in search of changes.
const MAX_COMPARED: usize = 1 << 20;

/// A name or a range with its value, as in `A = 5` or `MA[0..2] = [1, 2, 3]`.
pub fn reading(machine: &Machine, name: &str, form: Option<Form>) -> Result<String, Error> {
    let state = machine.state();
    let written = |word: i64| value(word, form, machine.program().kind());
    let Some(places) = state.find_range(name)? else {
        return Ok(format!("{} = {}\n", printable(name), written(state.get(name)?)));
    };
    state.check_name(name)?;
    let cell = |&place: &Place| state.value(place).map_or("none".to_owned(), written);
    let mut cells: Vec<String> = places.iter().take(MAX_CELLS).map(cell).collect();
    if places.len() > MAX_CELLS {
        cells.push(format!("and {} more", grouped((places.len() - MAX_CELLS) as u64)));
    }
    Ok(format!("{} = [{}]\n", printable(name), cells.join(", ")))
}

/// A value in one form. With none asked for, the forms that look different from the plain one follow it.
fn value(value: i64, form: Option<Form>, kind: &MachineKind) -> String {
    // A register may be wider than the word.
    let width = kind.word_bits().filter(|&width| value >> width <= 0).unwrap_or(32);
    let bits = value as u32 & u32::MAX >> (32 - width);
    let float = f32::from_bits(bits);
    match form {
        None if kind.prefers_hexadecimal() => kind.format_value(value),
        Some(Form::Hex) if kind.prefers_hexadecimal() => kind.format_word(value),
        Some(Form::Signed) => ((bits << (32 - width)) as i32 >> (32 - width)).to_string(),
        Some(Form::Unsigned) => bits.to_string(),
        Some(Form::Float) => format!("{float:?}"),
        Some(Form::Hex) => format!("0x{bits:00$x}", width.div_ceil(4) as usize),
        Some(Form::Binary) => format!("0b{bits:b}"),
        Some(Form::Character) => char::from_u32(bits).map_or("no character".to_owned(), |it| format!("{it:?}")),
        None if value < 1 << 24 => value.to_string(),
        None => {
            let signed = if (bits as i32) < 0 { format!("signed {}, ", bits as i32) } else { String::new() };
            let float = if kind.has_floats() && !float.is_nan() { format!("float {float:?}, ") } else { String::new() };
            format!("{value} ({signed}{float}hex 0x{bits:08x})")
        }
    }
}

/// The step and the place, as in `step 4, line 7 in Sort`.
pub fn position(machine: &Machine) -> String {
    let state = machine.state();
    let line = state.line().map(|line| format!(", line {line}")).unwrap_or_default();
    let function = state.function().map(|name| format!(" in {}", printable(name))).unwrap_or_default();
    format!("step {}{line}{function}", grouped(machine.steps()))
}

/// The source within `reach` lines of `centre`, or of the next instruction. An image shows its cells instead.
pub fn source(machine: &Machine, centre: Option<usize>, reach: usize) -> String {
    let state = machine.state();
    let mut text = String::new();
    let mut row = |is_current: bool, number: String, content: &str| {
        let marker = if is_current { "=>" } else { "  " };
        text += format!("{marker} {number:>4} | {}", printable(content)).trim_end();
        text.push('\n');
    };
    let code = state.regions().into_iter().find(|region| region.kind == RegionKind::Code);
    let cursor = code.and_then(|region| region.cursor).map(|cursor| cursor as usize);
    match machine.program().source().zip(centre.or(state.line())) {
        Some((source, centre)) => {
            let last = source.line_count().max(state.line().unwrap_or(0));
            for line in centre.saturating_sub(reach).max(1)..=centre.saturating_add(reach).min(last) {
                let content = if line > source.line_count() { "(the end of the program)" } else { source.line(line) };
                row(Some(line) == state.line(), line.to_string(), &content.chars().take(200).collect::<String>());
            }
        }
        None => {
            let around = cursor.into_iter().flat_map(|cursor| cursor.saturating_sub(reach)..=cursor + reach);
            for (index, cell) in around.filter_map(|index| Some((index, state.disassemble(index)?))) {
                row(
                    Some(index) == cursor,
                    format!("*{}", machine.program().kind().format_address(cell.address as i64)),
                    &cell.text,
                );
            }
        }
    }
    text
}

/// The next machine instruction, where a line of source is not simply that.
pub fn instruction(machine: &Machine) -> Option<String> {
    let state = machine.state();
    let cursor = state.regions().into_iter().find(|region| region.kind == RegionKind::Code)?.cursor?;
    let cell = state.line().and(state.disassemble(cursor as usize))?;
    Some(format!(
        "next instruction: {} (address {})\n",
        printable(&cell.text),
        machine.program().kind().format_address(cell.address as i64)
    ))
}

pub fn call_stack(machine: &Machine) -> String {
    let state = machine.state();
    let mut text = String::new();
    let variables = state.variables(MAX_FRAMES);
    for (depth, frame) in state.call_stack().take(MAX_FRAMES).enumerate() {
        let own = variables.iter().filter(|variable| variable.frame == Some(depth));
        let values: Vec<String> =
            own.filter_map(|it| Some(format!("{} = {}", it.name, state.value(it.place)?))).collect();
        let values = if values.is_empty() { String::new() } else { format!(" ({})", values.join(", ")) };
        let line = frame.line.map(|line| format!(" at line {line}")).unwrap_or_default();
        let _ = writeln!(
            text,
            "#{depth} {}",
            printable(&format!("{}{line}{values}", frame.function.as_deref().unwrap_or("the program")))
        );
    }
    match state.call_stack().skip(MAX_FRAMES).count() {
        0 => text,
        more => format!("{text}and {} more\n", grouped(more as u64)),
    }
}

/// What differs between two states of one run, a line for each.
pub fn changes(before: &Machine, after: &Machine) -> String {
    let old = before.state();
    let new = after.state();
    let has_gone = |variable: &Variable| new.value(variable.place).is_none();
    let variables: Vec<Variable> = old.variables(1).into_iter().filter(has_gone).chain(new.variables(1)).collect();
    let old_regions = old.regions();
    let regions = new.regions();
    let registers =
        (0..new.registers().len()).map(Place::Register).filter(|&place| !new.follows_the_instruction(place));
    let cells =
        regions.iter().zip(&old_regions).filter(|(it, _)| it.kind != RegionKind::Text).flat_map(|(now, then)| {
            // Of a long stack or queue, the ends are what changes.
            let ranges = [
                now.cells.clone(),
                then.cells.start..then.cells.end.min(now.cells.start),
                then.cells.start.max(now.cells.end)..then.cells.end,
            ];
            let skip = |range: &std::ops::Range<i64>| {
                if now.kind == RegionKind::Memory { 0 } else { (range.end - MAX_COMPARED as i64).max(range.start) }
            };
            let indices =
                ranges.into_iter().flat_map(move |range| (skip(&range).max(range.start)..range.end).take(MAX_COMPARED));
            indices.map(|index| Place::Cell { region: now.id, index })
        });
    // With a source, a compiled language shows its variables rather than the machinery beneath them.
    let is_named = |place: &Place| variables.iter().any(|it| it.place == *place);
    let has_names = after.program().source().is_some() && after.program().is_compiled();
    let differing = registers
        .chain(cells)
        .filter(|&place| old.value(place) != new.value(place))
        .filter(|place| !has_names || is_named(place));
    let shown = |value| after.program().kind().format_word(value);
    let describe = |place: Place| match (old.value(place).map(shown), new.value(place).map(shown)) {
        (Some(was), Some(is)) => format!("{} = {is} (was {was})", new.name(place)),
        (None, Some(is)) => format!("{} = {is} (new)", new.name(place)),
        (was, None) => format!("{} is gone (was {})", old.name(place), was.unwrap_or_default()),
    };
    let mut lines: Vec<String> = differing.take(MAX_CHANGES + 1).map(describe).collect();
    if lines.len() > MAX_CHANGES {
        lines[MAX_CHANGES] = "and more; `state` shows everything".to_owned();
    }
    for (now, then) in regions.iter().zip(&old_regions) {
        let text = |state: cogbox::StateView<'_>| {
            state.read(now, 0..200).map(|code| char::from(code as u8)).collect::<String>()
        };
        match (now.kind, now.cursor, then.cursor) {
            (RegionKind::Tape, Some(is), Some(was)) if is != was => {
                lines.push(format!("the head of {} is at {is} (was {was})", now.name))
            }
            (RegionKind::Text, ..) if text(old) != text(new) => {
                lines.push(format!("the {} buffer is {:?}", now.name, text(new)))
            }
            _ => {}
        }
    }
    lines.iter().map(|line| format!("  {}\n", printable(line))).collect()
}

pub fn help(only: Option<&str>) -> String {
    let entry = |(name, aliases, arguments, help): &(&str, &[&str], &str, &str)| {
        let usage = format!("{name} {arguments}");
        let gap = if usage.len() > 19 { format!("\n{:20}", "") } else { " ".repeat(20 - usage.len()) };
        format!("{usage}{gap}{:<9}{help}\n", aliases.join(" "))
    };
    let entries: String =
        COMMANDS.iter().filter(|command| only.is_none_or(|name| name == command.0)).map(entry).collect();
    entries + if only.is_none() { "An empty line repeats the last move.\n" } else { "" }
}
