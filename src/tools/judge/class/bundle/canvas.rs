//! Canvas: `studenta_LATE_1234_567890_sum-1.sml`.

use std::collections::{HashMap, HashSet};

use super::claim::{Claim, Reading, find_part, is_number, own_name};
use crate::tools::judge::class::entry::Entry;
use crate::tools::judge::class::file_kind::{LINK, TYPED_TEXT};
use crate::tools::judge::class::student::{Identity, Site};

/// One way to read a name. The student's name and the file's may both hold numbers, so there can be several.
struct Parts {
    student: String,
    user_id: String,
    /// Typed text and links have none.
    file_id: Option<String>,
    is_late: bool,
    is_anonymous: bool,
    file: String,
}

pub(super) fn read(entries: &[Entry]) -> Reading {
    let parse = |part| Some(readings(part)).filter(|readings| !readings.is_empty());
    let found = entries.iter().enumerate().filter_map(|(index, entry)| Some((index, find_part(&entry.path, parse)?)));
    let found: Vec<_> = found.collect();
    // The ids of one class are about equally long, which settles the names that can be read in two ways.
    let certain = || found.iter().map(|(_, (readings, _))| readings).filter(|it| it.len() == 1).map(|it| &it[0]);
    let user_length = median(certain().map(|parts| parts.user_id.len()));
    let file_length = median(certain().filter_map(|parts| parts.file_id.as_ref()).map(String::len));
    let mut ids_by_name = HashMap::<&str, HashSet<&str>>::new();
    for parts in found.iter().flat_map(|(_, (readings, _))| readings) {
        ids_by_name.entry(&parts.student).or_default().insert(&parts.user_id);
    }
    let oddness = |parts: &&Parts| {
        let distance = |id: &String, usual: Option<usize>| usual.map_or(0, |usual| id.len().abs_diff(usual));
        let of_file = parts.file_id.as_ref().map_or(0, |id| distance(id, file_length));
        let is_common_name = ids_by_name[parts.student.as_str()].len() > 3;
        (of_file + distance(&parts.user_id, user_length), is_common_name, parts.user_id.len() < 3)
    };

    let mut reading = Reading::new(Site::Canvas);
    let mut names = HashMap::new();
    let mut owners = HashSet::new();
    let mut file_ids = HashSet::new();
    for (index, (readings, rest)) in &found {
        let Some(parts) = readings.iter().min_by_key(oddness) else { continue };
        let path = &entries[*index].path;
        let is_new_file = owners.insert(path[..path.len() - rest.len()].trim_end_matches('/'));
        let is_reused = is_new_file && parts.file_id.as_ref().is_some_and(|id| !file_ids.insert((id, &parts.file)));
        // Canvas never gives one id to two people, so these are the students' own names, like `smith_2026_1_sum`.
        if *names.entry(&parts.user_id).or_insert(&parts.student) != &parts.student || is_reused && path.contains('/') {
            return Reading::new(Site::Canvas);
        }
        let identity = Identity {
            name: parts.student.clone(),
            id: parts.user_id.clone(),
            is_late: parts.is_late,
            site: if parts.is_anonymous { Site::Unknown } else { Site::Canvas },
            ..Identity::default()
        };
        let file = Some((*index, own_name(&parts.file, rest)));
        reading.claims.push(Claim { key: format!("canvas {}", parts.user_id), identity, time: String::new(), file });
    }
    reading
}

fn readings(name: &str) -> Vec<Parts> {
    const MAX_NAME_WORDS: usize = 12;
    let words: Vec<&str> = name.splitn(MAX_NAME_WORDS + 4, '_').collect();
    let is_late_mark = |word: &&str| word.eq_ignore_ascii_case("late");
    let mut readings = Vec::new();
    for (position, &user_id) in words.iter().enumerate().skip(1) {
        let mut student = words[..position].to_vec();
        let mut after = &words[position + 1..];
        let is_anonymous = student.iter().filter(|word| !is_late_mark(word)).eq(&["anon"]) && !is_late_mark(&user_id);
        let is_marked = |word: &str| word == "LATE" || is_anonymous && word == "late";
        let mut is_late =
            student.iter().any(|word| is_marked(word)) || position > 1 && is_late_mark(&words[position - 1]);
        if is_anonymous && after.first().is_some_and(is_late_mark) {
            is_late = true;
            after = &after[1..];
        }
        if is_late && !is_anonymous && student.pop().is_some_and(|last| !is_late_mark(&last)) {
            continue;
        }
        let student = if is_anonymous { format!("anon_{user_id}") } else { student.join("_") };
        let is_name = student.chars().all(|letter| !letter.is_uppercase() && !" .,".contains(letter));
        let is_person = is_anonymous || is_name && is_number(user_id);
        let (file_id, file) = match after {
            _ if !is_person => continue,
            ["text.html"] => (None, TYPED_TEXT.to_owned()),
            ["link.html"] => (None, LINK.to_owned()),
            [file_id, file @ ..] if is_number(file_id) && !file.is_empty() => {
                (Some(file_id.to_string()), file.join("_"))
            }
            _ => continue,
        };
        readings.push(Parts { student, user_id: user_id.to_owned(), file_id, is_late, is_anonymous, file });
    }
    if readings.iter().any(|parts| parts.is_late) {
        readings.retain(|parts| parts.is_late);
    }
    readings
}

fn median(lengths: impl Iterator<Item = usize>) -> Option<usize> {
    let mut lengths: Vec<usize> = lengths.collect();
    lengths.sort_unstable();
    lengths.get(lengths.len() / 2).copied()
}
