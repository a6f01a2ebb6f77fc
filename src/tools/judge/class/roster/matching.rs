//! Finds the row of a roster for a student of a bundle. A pair is certain, or it is not made.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::headings::Role;
use super::names::{have_same_letters, is_one_within_other, spellings, words};
use super::numbers::comparable_id;
use super::people::{Person, Roster};
use crate::tools::judge::class::student::{Identity, Site};

/// An id or a name that this many rows share may be anybody's. Listing them all for each student would take too long.
const MAX_NAMESAKES: usize = 100;

pub(super) enum Match {
    Certain(usize),
    /// The members of a Moodle team.
    Team(Vec<usize>),
    /// It may be any of these rows.
    Doubtful(BTreeSet<usize>),
    /// The site's own id is in no row, so they have left the course. Or else it is one of these rows, of their name.
    Stranger(BTreeSet<usize>),
    /// Nothing fits, so it may be anybody's.
    Unknown,
}

/// How much of a name and an id from Canvas the roster has.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Agreement {
    None,
    Id,
    Name,
    Both,
}

/// The rows that have each id, key and name.
pub(crate) struct Index<'a> {
    roster: &'a Roster,
    ids: Rows,
    keys: Rows,
    names: Rows,
    teams: HashMap<String, Vec<usize>>,
    words: HashSet<String>,
}

#[derive(Default)]
struct Rows(HashMap<String, BTreeSet<usize>>);

impl Match {
    pub fn may_be_anybody(&self) -> bool {
        match self {
            Self::Doubtful(rows) | Self::Stranger(rows) => rows.len() >= MAX_NAMESAKES,
            other => matches!(other, Self::Unknown),
        }
    }
}

impl<'a> Index<'a> {
    pub fn of(roster: &'a Roster) -> Self {
        let [ids, keys, names] = std::array::from_fn(|_| Rows::default());
        let mut index = Self { roster, ids, keys, names, teams: HashMap::new(), words: HashSet::new() };
        for (row, person) in roster.people.iter().enumerate() {
            index.ids.add(comparable_id(&person.id), row);
            for key in &person.keys {
                index.keys.add(comparable_id(key), row);
                index.keys.add(comparable_id(key.split('@').next().unwrap_or_default()), row);
            }
            for spelling in spellings(&person.name) {
                index.names.add(spelling, row);
            }
            let team = roster.team_of(person);
            if !team.is_empty() {
                index.teams.entry(team_key(team)).or_default().push(row);
            }
            index.words.extend([&person.name, team].into_iter().flat_map(words).filter(|word| !word.is_ascii()));
        }
        index
    }

    pub fn site(&self) -> Site {
        self.roster.site
    }

    /// Whether a word in lower case, with letters outside ASCII, is a name or a part of one.
    pub fn has_word(&self, word: &str) -> bool {
        self.words.contains(word) || self.names.0.contains_key(word)
    }

    pub fn agreement(&self, name: &str, id: &str) -> Agreement {
        if self.roster.site != Site::Canvas {
            return if self.named(name).is_empty() { Agreement::None } else { Agreement::Name };
        }
        match self.ids.get([comparable_id(id)]).first() {
            Some(&row) if have_same_letters(name, &self.roster.people[row].name) => Agreement::Both,
            Some(_) => Agreement::Id,
            // This is a student whose id a spreadsheet has spoilt, rather than a group.
            None if !self.named(name).is_empty() => Agreement::Name,
            None => Agreement::None,
        }
    }

    pub(super) fn find(&self, student: &Identity) -> Match {
        let keys = || student.keys.iter().map(|key| comparable_id(key));
        let by_name = self.named(&student.name);
        match (student.site, self.roster.site) {
            (Site::Canvas, Site::Canvas) => {
                let ids = [&student.id].into_iter().chain(&student.rival_id).map(|id| comparable_id(id));
                return one_of(self.ids.get(ids)).unwrap_or(Match::Stranger(by_name));
            }
            (Site::Canvas, _) if student.rival_id.is_some() => return Match::Unknown,
            (Site::Blackboard, Site::Blackboard) => {
                return one_of(self.ids.get(keys())).unwrap_or(Match::Stranger(by_name));
            }
            (Site::Moodle, Site::Moodle) => {
                return self.find_team(student).unwrap_or_else(|| self.find_participant(student, by_name));
            }
            (Site::Moodle, _) if by_name.is_empty() => return self.find_team(student).unwrap_or(Match::Unknown),
            _ => {}
        }
        let mut by_key = self.keys.get(keys());
        if student.site == Site::Unknown {
            // A file's name is all that there is, and it may be one student's id and another's name.
            by_key.extend(&by_name);
            by_key.extend(self.ids.get(keys().filter(|_| self.roster.site == Site::Canvas)));
        }
        match (one_of(by_key), one_of(by_name)) {
            (Some(found), _) => found,
            (None, Some(Match::Certain(row))) if has_other_address(&self.roster.people[row], student) => {
                Match::Doubtful([row].into())
            }
            (None, found) => found.unwrap_or(Match::Unknown),
        }
    }

    fn named(&self, name: &str) -> BTreeSet<usize> {
        self.names.get([words(name).concat()])
    }

    /// A team's number is in no roster, so only its name counts.
    fn find_team(&self, team: &Identity) -> Option<Match> {
        let rows = self.teams.get(&team_key(&team.name))?;
        let name_in = |row: usize| self.roster.team_of(&self.roster.people[row]);
        if rows.iter().all(|&row| name_in(row) == name_in(rows[0])) {
            return Some(Match::Team(rows.clone()));
        }
        // `Team 1-1` and `Team 11` differ only in their marks, and Moodle keeps some of those.
        let exact: Vec<usize> =
            rows.iter().copied().filter(|&row| name_in(row).replace('_', " ") == team.name).collect();
        let is_one_team = !exact.is_empty() && exact.iter().all(|&row| name_in(row) == name_in(exact[0]));
        let may_lose_marks = rows.iter().any(|&row| name_in(row).contains(|mark| "&<>\"`|':\\/".contains(mark)));
        Some(if is_one_team && !may_lose_marks {
            Match::Team(exact)
        } else {
            Match::Doubtful(rows.iter().copied().collect())
        })
    }

    /// Moodle numbers a team as it does a student, so the name must agree with the number.
    fn find_participant(&self, student: &Identity, by_name: BTreeSet<usize>) -> Match {
        let by_id = self.ids.get([comparable_id(&student.id)]);
        let may_be_team =
            !self.teams.is_empty() || self.roster.is_translated() && self.roster.column(Role::Status).is_none();
        let agrees = |row: usize| {
            let person = &self.roster.people[row];
            // Under blind marking the bundle or the worksheet has only the word `Participant`.
            let identifier = person.row.get(0);
            let own = words(&student.name).concat();
            let is_unnamed = !own.is_empty() && words(identifier).concat().starts_with(&own);
            let is_near = by_name.is_empty() && is_one_within_other(&person.name, &student.name);
            // The heading of the names may be in a language that is not known.
            let is_second_cell = person.name == identifier && words(person.row.get(1)).concat() == own;
            // Older versions give each member a folder, with the team's name before their own.
            let is_member =
                team_key(&student.name) == team_key(&format!("{}-{}", self.roster.team_of(person), person.name));
            by_name.contains(&row) || is_unnamed || is_member || !may_be_team && (is_near || is_second_cell)
        };
        match by_id.first() {
            Some(&row) if by_id.len() == 1 && agrees(row) => Match::Certain(row),
            _ if by_name.is_empty() && may_be_team => Match::Unknown,
            None if by_name.is_empty() => Match::Stranger(by_name),
            Some(_) if by_name.is_empty() => Match::Unknown,
            _ => Match::Doubtful(&by_id | &by_name),
        }
    }
}

impl Rows {
    fn add(&mut self, key: String, row: usize) {
        if key.is_empty() {
            return;
        }
        let rows = self.0.entry(key).or_default();
        if rows.len() < MAX_NAMESAKES {
            rows.insert(row);
        }
    }

    fn get(&self, keys: impl IntoIterator<Item = String>) -> BTreeSet<usize> {
        keys.into_iter().filter_map(|key| self.0.get(&key)).flatten().copied().collect()
    }
}

fn one_of(rows: BTreeSet<usize>) -> Option<Match> {
    let first = *rows.first()?;
    Some(if rows.len() == 1 { Match::Certain(first) } else { Match::Doubtful(rows) })
}

/// Moodle writes a team's `&` as `&amp;`, and then takes the `&` out of the file's name.
fn team_key(name: &str) -> String {
    match name.parse::<f64>() {
        // A spreadsheet makes `1.10` into `1.1`, and `01` into `1`.
        Ok(number) if number.is_finite() => number.to_string(),
        _ => words(&name.replace("amp;", "")).concat(),
    }
}

fn has_other_address(person: &Person, student: &Identity) -> bool {
    [&person.keys, &student.keys].iter().all(|keys| keys.iter().any(|key| key.contains('@')))
}
