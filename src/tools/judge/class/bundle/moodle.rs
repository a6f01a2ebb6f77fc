//! Moodle: `Student A_4321_assignsubmission_file/sum.sml`, or the same with `_` for `/`.

use super::claim::{Claim, Owner, Reading, find_part, own_name};
use crate::tools::judge::class::entry::Entry;
use crate::tools::judge::class::file_kind::TYPED_TEXT;
use crate::tools::judge::class::roster::is_digits;
use crate::tools::judge::class::student::{Identity, Site};

pub(super) fn owner(part: &str) -> Option<Owner> {
    let (name, number, _) = parse(part)?;
    Some(Owner { name: name.to_owned(), id: format!("{number} {name}") })
}

pub(super) fn read(entries: &[Entry]) -> Reading {
    let mut reading = Reading::new(Site::Moodle);
    for (index, entry) in entries.iter().enumerate() {
        let Some(((name, number, after), rest)) = find_part(&entry.path, parse) else { continue };
        let (plugin, file) = after.split_once('_').unwrap_or((after, ""));
        let file = match own_name(file, rest) {
            file if plugin == "onlinetext" && file.ends_with(".html") => TYPED_TEXT.to_owned(),
            file => file,
        };
        reading.claims.push(Claim {
            key: format!("moodle {number} {name}"),
            identity: Identity {
                name: name.to_owned(),
                id: number.to_owned(),
                site: Site::Moodle,
                ..Identity::default()
            },
            time: String::new(),
            file: Some((index, file)),
        });
    }
    reading
}

/// The name, the number of the participant or team, and the rest from the kind of submission on.
fn parse(part: &str) -> Option<(&str, &str, &str)> {
    let (person, after) = part.split_once("_assignsubmission_")?;
    let (name, number) = match person.rsplit_once('_') {
        Some((name, number)) => is_digits(number).then_some((name, number))?,
        // Those who are in no team hand in together, as `Default group`.
        None => (person, ""),
    };
    Some((name, number, after))
}
