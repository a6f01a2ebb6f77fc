//! Canvas: `studenta_LATE_1234_567890_sum-1.sml`.
//!
//! Canvas removes `_12_` from inside a name, so the first number is the user id, unless it ends a name like `team_12`.
//! What follows the file id is the student's own, and may look like anything.

use std::collections::{HashMap, HashSet};

use super::claim::{Claim, Owner, Reading, find_part, own_name};
use crate::tools::judge::class::entry::Entry;
use crate::tools::judge::class::file_kind::{LINK, TYPED_TEXT};
use crate::tools::judge::class::roster::{Agreement, Index, is_digits};
use crate::tools::judge::class::student::{Identity, Site};
use crate::tools::judge::names::some_of;

const ANONYMOUS_CODE_LENGTH: usize = 5;
/// With this many, `team` is no name but the start of `team_1`, `team_2` and so on.
const MANY_NAMESAKES: usize = 3;

/// One way to read a name.
#[derive(Clone, Copy)]
struct Parts<'a> {
    student: &'a str,
    user_id: &'a str,
    /// Typed text and links have none.
    file_id: Option<&'a str>,
    is_late: bool,
    is_anonymous: bool,
    file: &'a str,
}

/// The usual reading of a name, and the one in which its first number ends the student's name.
type Readings<'a> = (Parts<'a>, Option<Parts<'a>>);

struct Choice<'a> {
    parts: Parts<'a>,
    /// The other reading, where the roster agrees with both alike.
    rival: Option<Parts<'a>>,
    is_guess: bool,
}

/// What the names of a whole class show.
#[derive(Default)]
struct Habits<'a> {
    /// The name that goes with each user id, in the names that can be read in only one way.
    names: HashMap<&'a str, &'a str>,
    shortest_file_id: Option<usize>,
    longest_user_id: usize,
    ids_by_name: HashMap<&'a str, HashSet<&'a str>>,
}

pub(super) fn owner(part: &str) -> Option<Owner> {
    let (parts, _) = readings(part)?;
    Some(Owner { name: parts.student.to_owned(), id: parts.user_id.to_owned() })
}

pub(super) fn read(entries: &[Entry], roster: Option<&Index<'_>>) -> Reading {
    let found = entries.iter().enumerate().filter_map(|(index, it)| Some((index, find_part(&it.path, readings)?)));
    let found: Vec<_> = found.collect();
    let habits = Habits::of(found.iter().map(|(_, (readings, _))| readings));

    let choices: Vec<Choice<'_>> = found.iter().map(|(_, (readings, _))| choose(*readings, &habits, roster)).collect();
    let settled = choices.iter().filter(|choice| choice.rival.is_none());
    let settled: HashSet<_> = settled.map(|choice| (choice.parts.student, choice.parts.user_id)).collect();
    let is_settled = |parts: &Parts<'_>| settled.contains(&(parts.student, parts.user_id));

    let mut reading = Reading::new(Site::Canvas);
    let mut guessed = Vec::new();
    for (&(index, (_, rest)), choice) in found.iter().zip(&choices) {
        // A student's other files may show which reading is theirs.
        let (parts, rival_id) = match choice.rival {
            Some(rival) if is_settled(&rival) && !is_settled(&choice.parts) => (rival, None),
            Some(rival) if !is_settled(&choice.parts) => (choice.parts, Some(rival.user_id.to_owned())),
            _ => (choice.parts, None),
        };
        if choice.is_guess {
            guessed.push(entries[index].path.as_str());
        }
        let identity = Identity {
            name: parts.student.to_owned(),
            id: parts.user_id.to_owned(),
            is_late: parts.is_late,
            site: if parts.is_anonymous { Site::Unknown } else { Site::Canvas },
            rival_id,
            ..Identity::default()
        };
        let key = format!("canvas {} {} {:?}", parts.user_id, parts.student, identity.rival_id);
        let file = Some((index, own_name(parts.file, rest)));
        reading.claims.push(Claim { key, identity, time: String::new(), file });
    }
    if !guessed.is_empty() {
        let guessed = some_of(&guessed);
        reading.warnings.push(format!("the first number is taken as part of the student's name in {guessed}"));
    }
    reading
}

fn choose<'a>((usual, other): Readings<'a>, habits: &Habits<'_>, roster: Option<&Index<'_>>) -> Choice<'a> {
    let certain = |parts| Choice { parts, rival: None, is_guess: false };
    // An id that is certainly somebody else's rules a reading out.
    let Some(other) = other.filter(|other| !habits.contradict(other)) else { return certain(usual) };
    let agreement = |it: &Parts<'_>| roster.map_or(Agreement::None, |roster| roster.agreement(it.student, it.user_id));
    match (agreement(&usual), agreement(&other)) {
        (Agreement::None, Agreement::None) if habits.suggest(&usual, &other) => {
            Choice { is_guess: true, ..certain(other) }
        }
        (Agreement::None, Agreement::None) => certain(usual),
        (first, second) if first == second => Choice { rival: Some(other), ..certain(usual) },
        (first, second) if first < second => certain(other),
        _ => certain(usual),
    }
}

fn readings(name: &str) -> Option<Readings<'_>> {
    if let Some(parts) = anonymous(name) {
        return Some((parts, None));
    }
    let is_before_number = |&position: &usize| name[position + 1..].split_once('_').is_some_and(|it| is_digits(it.0));
    let mut positions = name.match_indices('_').map(|(position, _)| position).filter(is_before_number);
    let first = positions.next()?;
    let ends_with_first_number = |parts: &Parts<'_>| parts.student.get(first + 1..).is_some_and(is_digits);
    let other = positions.next().and_then(|second| named(name, second)).filter(ends_with_first_number);
    match named(name, first) {
        Some(usual) => Some((usual, other)),
        None => Some((other?, None)),
    }
}

/// The reading in which the user id follows the `_` at `position`.
fn named(name: &str, position: usize) -> Option<Parts<'_>> {
    let head = &name[..position];
    let student = head.strip_suffix("_LATE").unwrap_or(head);
    if student.contains(|letter: char| letter.is_uppercase() || " .,".contains(letter)) {
        return None;
    }
    let (user_id, rest) = name[position + 1..].split_once('_')?;
    let (file_id, file) = upload(rest)?;
    Some(Parts { student, user_id, file_id, is_late: student != head, is_anonymous: false, file })
}

/// `LATE_anon_a1B2c_567890_sum.sml`.
fn anonymous(name: &str) -> Option<Parts<'_>> {
    let unmarked = name.strip_prefix("LATE_").unwrap_or(name);
    let (code, rest) = unmarked.strip_prefix("anon_")?.split_once('_')?;
    // A student may be called Anon.
    if code == "LATE" || is_digits(code) && code.len() != ANONYMOUS_CODE_LENGTH {
        return None;
    }
    let (file_id, file) = upload(rest)?;
    let student = &unmarked[.."anon_".len() + code.len()];
    Some(Parts { student, user_id: code, file_id, is_late: unmarked != name, is_anonymous: true, file })
}

/// The file's id and name, in what follows the user id.
fn upload(rest: &str) -> Option<(Option<&str>, &str)> {
    match rest {
        "text.html" => Some((None, TYPED_TEXT)),
        "link.html" => Some((None, LINK)),
        _ => rest.split_once('_').filter(|(id, _)| is_digits(id)).map(|(id, file)| (Some(id), file)),
    }
}

impl<'a> Habits<'a> {
    fn of<'b>(all: impl Iterator<Item = &'b Readings<'a>>) -> Self
    where
        'a: 'b,
    {
        let mut habits = Self::default();
        for (usual, other) in all {
            habits.ids_by_name.entry(usual.student).or_default().insert(usual.user_id);
            if other.is_none() {
                habits.names.insert(usual.user_id, usual.student);
                habits.longest_user_id = habits.longest_user_id.max(usual.user_id.len());
                habits.shortest_file_id = habits.shortest_file_id.into_iter().chain(usual.file_id.map(str::len)).min();
            }
        }
        habits
    }

    fn contradict(&self, parts: &Parts<'_>) -> bool {
        self.names.get(parts.user_id).is_some_and(|&name| name != parts.student)
    }

    /// Whether `other` is the likelier. The files of one assignment have ids of about one length.
    fn suggest(&self, usual: &Parts<'_>, other: &Parts<'_>) -> bool {
        if self.names.get(usual.user_id) == Some(&usual.student) {
            return false;
        }
        let length = other.user_id.len();
        let is_no_file_id = length <= self.longest_user_id && self.shortest_file_id.is_some_and(|least| length < least);
        self.names.contains_key(other.user_id)
            || is_no_file_id
            || self.ids_by_name[usual.student].len() >= MANY_NAMESAKES
    }
}
