//! Brightspace: `1234-5678 - Student A - Jan 31, 2026 1159 PM - sum.sml`, or a folder named up to the time.

use std::collections::HashSet;

use super::claim::{Claim, Owner, Reading, find_part, own_name};
use crate::tools::judge::class::entry::Entry;
use crate::tools::judge::class::roster::is_digits;
use crate::tools::judge::class::student::{Identity, Site};
use crate::tools::judge::names::file_name;

const MONTHS: [&str; 12] = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

struct Parts<'a> {
    numbers: &'a str,
    /// Some schools put a student number before the name.
    student_number: Option<String>,
    name: String,
    /// It is empty if it is written in a way that cannot be read for certain.
    time: String,
    file: String,
}

pub(super) fn owner(part: &str) -> Option<Owner> {
    parse(part).map(|parts| Owner { id: format!("{} {}", parts.numbers, parts.name), name: parts.name })
}

pub(super) fn read(entries: &[Entry]) -> Reading {
    let mut reading = Reading::new(Site::Brightspace);
    let mut found = Vec::new();
    for (index, entry) in entries.iter().enumerate() {
        match find_part(&entry.path, parse) {
            Some((parts, rest)) => found.push((index, parts, rest)),
            None => reading.own_files.extend((file_name(&entry.path) == "index.html").then_some(index)),
        }
    }
    // Nothing confirms which number is the user's, so both stay unless the second is the same for everybody.
    let seconds: HashSet<_> = found.iter().map(|(_, parts, _)| parts.numbers.split('-').nth(1)).collect();
    let has_all_times = found.iter().all(|(_, parts, _)| !parts.time.is_empty());
    if !has_all_times {
        let warning = "the times in the names cannot be read, so all of a student's files count as one attempt";
        reading.warnings.push(warning.to_owned());
    }
    for (index, Parts { numbers, student_number, name, time, file }, rest) in found {
        let id = numbers.split('-').next().filter(|_| seconds.len() == 1).unwrap_or(numbers).to_owned();
        let keys = student_number.into_iter().collect();
        reading.claims.push(Claim {
            key: format!("brightspace {numbers} {name}"),
            identity: Identity { name, id, keys, site: Site::Brightspace, ..Identity::default() },
            time: if has_all_times { time } else { String::new() },
            file: Some((index, own_name(&file, rest))),
        });
    }
    reading
}

fn parse(part: &str) -> Option<Parts<'_>> {
    let (numbers, rest) = part.split_once(" - ")?;
    numbers.split_once('-').filter(|(first, second)| is_digits(first) && is_digits(second))?;
    let fields: Vec<&str> = rest.split(" - ").collect();
    let has_year = |field: &&str| field.split([' ', ',', '-']).any(|word| word.starts_with("20") && word.len() == 4);
    let position = 1 + fields[1..].iter().position(has_year)?;
    let person = fields[..position].join(" - ");
    let numbered = person.split_once(' ').filter(|(first, _)| first.contains(|it: char| it.is_ascii_digit()));
    Some(Parts {
        numbers,
        student_number: numbered.map(|(number, _)| number.to_owned()),
        name: numbered.map_or(&*person, |(_, name)| name.trim_start_matches("- ")).to_owned(),
        time: sortable_time(fields[position]).unwrap_or_default(),
        file: fields[position + 1..].join(" - "),
    })
}

/// `Jan 31, 2026 1159 PM` as `2026-01-31 23:59`.
fn sortable_time(text: &str) -> Option<String> {
    let text = text.to_lowercase().replace('.', "");
    let words: Vec<&str> = text.split(|it: char| it.is_whitespace() || it == ',').filter(|it| !it.is_empty()).collect();
    let [first, second, year, clock, half @ ..] = &words[..] else { return None };
    let (day, month) = if is_digits(first) { (first, second) } else { (second, first) };
    let month = 1 + MONTHS.iter().position(|name| month.starts_with(name))?;
    let day: u8 = day.parse().ok()?;
    let clock: u16 = clock.replace([':', '_'], "").parse().ok()?;
    let hour = match half {
        [] => clock / 100,
        ["am"] => clock / 100 % 12,
        ["pm"] => clock / 100 % 12 + 12,
        _ => return None,
    };
    Some(format!("{year}-{month:02}-{day:02} {hour:02}:{:02}", clock % 100))
}
