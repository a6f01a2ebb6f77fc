//! Reads a limits file. The INI crates do not say where an entry stands, which every error here needs.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::limits::{MAX_INSTANCES, rows_named};
use super::{Limits, MachineKind};
use crate::text::{
    Diagnostic, Diagnostics, Error, ErrorKind, Source, Span, did_you_mean, listed, parse_integer, quoted,
};

const SECTIONS: [&str; 6] = ["instructions", "memory", "stacks", "queues", "tapes", "callstack"];

impl Limits {
    /// Applies a limits file for the machine `kind`. What the file does not mention stays as it is.
    pub fn apply_ini(&mut self, file: &Source, kind: &MachineKind) -> Result<(), Error> {
        let mut limits = self.clone();
        let mut diagnostics = Diagnostics::default();
        let mut seen = HashMap::new();
        // The inner option is empty in a section that was refused, whose keys are then passed over.
        let mut section: Option<Option<usize>> = None;
        for line in file.lines().map(|line| line.before_comment(&["#", ";"]).trim()) {
            if diagnostics.is_full() {
                break;
            } else if line.text.starts_with('[') {
                section = Some(diagnostics.keep(parse_heading(line, kind)));
            } else if !line.is_empty() && section != Some(None) {
                diagnostics.keep(parse_entry(line, section.flatten()).and_then(|(section, key, value)| {
                    let name = key_in(section, key)?;
                    if let Some(first) = seen.insert((section, name), key.line) {
                        let error = key.error(ErrorKind::BadOption, format!("`{name}` is set twice in this section"));
                        return Err(error.help(format!("remove this line or line {first}")));
                    }
                    limits.apply_entry(SECTIONS[section], name, value, kind)
                }));
            }
        }
        diagnostics.finish()?;
        *self = limits;
        Ok(())
    }

    fn apply_entry(&mut self, section: &str, key: &str, value: Span<'_>, kind: &MachineKind) -> Result<(), Diagnostic> {
        let instances = || number(value, 0, MAX_INSTANCES.into()).map(|count| count as u8);
        let capacity = || number(value, u32::from(section == "tapes"), u32::MAX);
        let pool = key.rsplit('_').next().and_then(|number| number.parse::<usize>().ok()).map(|number| number - 1);
        match (section, key, pool) {
            ("instructions", "disable", _) => self.disable.extend(instruction_names(value, kind)?),
            ("instructions", ..) => self.enable.extend(instruction_names(value, kind)?),
            ("memory", _, Some(pool)) if key.starts_with("capacity") => self.pools.capacities[pool] = capacity()?,
            ("memory", _, Some(pool)) => self.pools.read_only[pool] = boolean(value)?,
            ("memory", ..) => self.pools.instances = instances()?,
            ("stacks", "instances", _) => self.stacks.instances = instances()?,
            ("stacks", ..) => self.stacks.capacity = capacity()?,
            ("queues", "instances", _) => self.queues.instances = instances()?,
            ("queues", ..) => self.queues.capacity = capacity()?,
            ("tapes", "instances", _) => self.tapes.instances = instances()?,
            ("tapes", ..) => self.tapes.capacity = capacity()?,
            _ => self.call_depth = capacity()?,
        }
        Ok(())
    }
}

fn parse_heading(line: Span<'_>, kind: &MachineKind) -> Result<usize, Diagnostic> {
    let Some(name) = line.text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).map(str::trim) else {
        return Err(line.error(ErrorKind::BadOption, "this heading does not end with `]`"));
    };
    match SECTIONS.iter().position(|section| section.eq_ignore_ascii_case(name)) {
        Some(section) if section == 0 || kind.has_structures => Ok(section),
        Some(_) => Err(line
            .error(ErrorKind::BadOption, format!("the section {} does not apply to {}", quoted(name), kind.name))
            .help("only [instructions] does; bound its memory with --max-memory")),
        None => Err(unknown(line, "section", name, &SECTIONS)),
    }
}

fn parse_entry(line: Span<'_>, section: Option<usize>) -> Result<(usize, Span<'_>, Span<'_>), Diagnostic> {
    let Some((key, value)) = line.split_once("=") else {
        return Err(line.error(ErrorKind::BadOption, "expected `key = value` or a `[section]`"));
    };
    let Some(section) = section else {
        let error = line.error(ErrorKind::BadOption, "this key stands before the first section");
        return Err(error.help("put it under a heading such as `[stacks]`"));
    };
    Ok((section, key.trim(), value.trim()))
}

/// The key as the section spells it, so that `Capacity` repeats `capacity`.
fn key_in(section: usize, key: Span<'_>) -> Result<&'static str, Diagnostic> {
    static POOL_KEYS: LazyLock<Vec<String>> = LazyLock::new(|| {
        (1..=MAX_INSTANCES).flat_map(|pool| [format!("capacity_{pool}"), format!("read_only_{pool}")]).collect()
    });
    let keys: Vec<&str> = match SECTIONS[section] {
        "instructions" => vec!["disable", "enable"],
        "memory" => ["instances"].into_iter().chain(POOL_KEYS.iter().map(String::as_str)).collect(),
        "callstack" => vec!["capacity"],
        _ => vec!["instances", "capacity"],
    };
    let known = keys.iter().find(|known| known.eq_ignore_ascii_case(key.text));
    known.copied().ok_or_else(|| unknown(key, "key", key.text, &keys))
}

fn unknown(at: Span<'_>, noun: &str, name: &str, known: &[&str]) -> Diagnostic {
    let help = did_you_mean(name, known.iter().copied())
        .unwrap_or_else(|| format!("try {}", listed(known.iter().take(SECTIONS.len()), "or")));
    at.error(ErrorKind::BadOption, format!("unknown {noun} {}", quoted(name))).help(help)
}

fn number(value: Span<'_>, least: u32, most: u32) -> Result<u32, Diagnostic> {
    parse_integer(value.text, least.into()..=most.into()).map(|number| number as u32).map_err(|_| {
        let message = format!("expected a whole number from {least} to {most}, found {}", quoted(value.text));
        value.error(ErrorKind::BadOption, message)
    })
}

fn boolean(value: Span<'_>) -> Result<bool, Diagnostic> {
    match value.text.to_ascii_lowercase().as_str() {
        "true" | "yes" | "on" | "1" => Ok(true),
        "false" | "no" | "off" | "0" => Ok(false),
        _ => {
            Err(value.error(ErrorKind::BadOption, format!("expected `true` or `false`, found {}", quoted(value.text))))
        }
    }
}

fn instruction_names(list: Span<'_>, kind: &MachineKind) -> Result<Vec<String>, Diagnostic> {
    list.split_on(|character| character == ',' || character.is_whitespace())
        .map(|name| rows_named(kind, name.text).map(|_| name.text.to_owned()).map_err(|error| error.at(name)))
        .collect()
}
