//! Blackboard: `Lab 1_student-a_attempt_2026-01-31-23-59-07_sum.sml`, with a receipt for each attempt.

use std::collections::{HashMap, HashSet};

use super::claim::{Claim, Owner, Reading, common_start, find_part, own_name, possible_names};
use crate::text::decode_text;
use crate::tools::judge::class::entry::Entry;
use crate::tools::judge::class::file_kind::TYPED_TEXT;
use crate::tools::judge::class::roster::is_digits;
use crate::tools::judge::class::student::{Identity, Site};

const TIME_LENGTH: usize = "2026-01-31-23-59-07".len();
const MAX_RECEIPT_BYTES: u64 = 1 << 20;

struct Parts<'a> {
    /// The assignment's title and the user name. Either may hold the `_` that joins them.
    head: &'a str,
    time: &'a str,
    /// A receipt has none.
    file: Option<&'a str>,
}

struct Receipt {
    name: String,
    user: String,
    has_typed_text: bool,
}

pub(super) fn owner(part: &str) -> Option<Owner> {
    parse(part).map(|parts| Owner { name: String::new(), id: parts.head.to_owned() })
}

pub(super) fn read(entries: &[Entry]) -> Reading {
    let found = entries.iter().enumerate().filter_map(|(index, entry)| Some((index, find_part(&entry.path, parse)?)));
    let found: Vec<_> = found.collect();
    let mut reading = Reading::new(Site::Blackboard);
    let mut receipts = HashMap::new();
    let mut typed = HashSet::new();
    for (index, (parts, _)) in found.iter().filter(|(_, (parts, _))| parts.file.is_none()) {
        reading.own_files.push(*index);
        if let Some(receipt) = read_receipt(&entries[*index], parts.head) {
            typed.extend(receipt.has_typed_text.then_some(*index));
            receipts.insert(parts.head, receipt);
        }
    }
    let heads: HashSet<&str> = found.iter().map(|(_, (parts, _))| parts.head).collect();
    let known_title = receipts.iter().map(|(head, receipt)| &head[..head.len() - receipt.user.len()]).min();
    let shared_title = if heads.len() > 1 { common_start(heads.iter().copied(), '_') } else { "" };

    for (index, (Parts { head, time, file }, rest)) in &found {
        let receipt = receipts.get(head);
        let certain = receipt.map(|receipt| receipt.user.as_str()).or_else(|| head.strip_prefix(known_title?));
        let guess = head.strip_prefix(shared_title).filter(|_| !shared_title.is_empty());
        let user = certain.or(guess).or(head.split_once('_').map(|(_, user)| user)).unwrap_or(head);
        let identity = Identity {
            name: receipt.map_or(user, |receipt| &receipt.name).to_owned(),
            id: user.to_owned(),
            site: Site::Blackboard,
            keys: if certain.is_some() { vec![user.to_owned()] } else { possible_names(head, '_') },
            ..Identity::default()
        };
        let name = file.map(|file| own_name(file, rest)).or(typed.contains(index).then(|| TYPED_TEXT.to_owned()));
        let file = name.map(|name| (*index, name));
        reading.claims.push(Claim { key: format!("blackboard {user}"), identity, time: (*time).to_owned(), file });
    }
    reading
}

fn parse(part: &str) -> Option<Parts<'_>> {
    part.match_indices("_attempt_").find_map(|(start, word)| {
        let (time, rest) = part[start + word.len()..].split_at_checked(TIME_LENGTH)?;
        let is_time = time.split('-').map(str::len).eq([4, 2, 2, 2, 2, 2]) && time.split('-').all(is_digits);
        let file = if rest == ".txt" { None } else { Some(rest.strip_prefix('_')?) };
        is_time.then_some(Parts { head: &part[..start], time, file })
    })
}

/// It starts `Name: Student A (student-a)`.
fn read_receipt(entry: &Entry, head: &str) -> Option<Receipt> {
    let text = decode_text(&entry.read(MAX_RECEIPT_BYTES).ok()?).ok()?.text;
    let (_, person) = text.trim_start().lines().next()?.split_once(':')?;
    let (name, user) = person.trim().strip_suffix(')')?.rsplit_once('(')?;
    head.strip_suffix(user).filter(|title| title.ends_with('_'))?;
    let typed = text.split_once("Submission Field:").map_or("", |(_, typed)| typed.trim_start());
    let has_typed_text = !typed.is_empty() && !["There is no", "Comments:"].iter().any(|it| typed.starts_with(it));
    Some(Receipt { name: name.trim().to_owned(), user: user.to_owned(), has_typed_text })
}
