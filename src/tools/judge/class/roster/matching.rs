//! Pairs the students of a bundle with the rows of a roster. A pair is certain, or it is not made.

use std::collections::{BTreeSet, HashMap};

use unicode_normalization::UnicodeNormalization;

use super::headings::Role;
use super::people::{Person, Roster};
use crate::text::listed;
use crate::tools::judge::class::student::{Identity, Site, Student};
use crate::tools::judge::names::{natural_key, some_of};

/// An id or a name that this many rows share may be anybody's. Listing them all for each student would take too long.
const MAX_NAMESAKES: usize = 100;

enum Match {
    Certain(usize),
    /// It may be any of these rows.
    Doubtful(BTreeSet<usize>),
    /// The site's own id is in no row, so they have left the course.
    Stranger,
    /// Nothing fits, so it may be anybody's.
    Unknown,
}

/// The rows that have each id, key and name.
#[derive(Default)]
struct Index {
    ids: Rows,
    keys: Rows,
    names: Rows,
    groups: Rows,
}

#[derive(Default)]
struct Rows(HashMap<String, BTreeSet<usize>>);

impl Match {
    fn may_be_anybody(&self) -> bool {
        match self {
            Self::Doubtful(rows) => rows.len() >= MAX_NAMESAKES,
            other => matches!(other, Self::Unknown),
        }
    }
}

impl Roster {
    /// Gives each student their row, and adds those who handed in nothing. The result is the warnings.
    pub fn enrol(&self, students: &mut Vec<Student>) -> Vec<String> {
        let index = Index::of(self);
        let mut matches: Vec<Match> = students.iter().map(|student| index.find(self, &student.identity)).collect();
        doubt_shared_rows(&mut matches, self.people.len());

        let mut warnings = Vec::new();
        let mut is_taken = vec![false; self.people.len()];
        let mut is_in_doubt = vec![false; self.people.len()];
        for row in matches.iter().filter_map(|found| if let Match::Certain(row) = found { Some(*row) } else { None }) {
            is_taken[row] = true;
        }
        for (student, found) in students.iter_mut().zip(&matches) {
            let reason = match found {
                Match::Certain(row) => {
                    let person = &self.people[*row];
                    let identity = &mut student.identity;
                    identity.row = Some(*row);
                    identity.name = person.name.clone();
                    if identity.id.is_empty() || identity.site == self.site {
                        identity.id = person.id.clone();
                    }
                    continue;
                }
                Match::Doubtful(rows) => {
                    rows.iter().for_each(|&row| is_in_doubt[row] = true);
                    // This student stands for one of those rows in the results, so that nobody is there twice.
                    if let Some(&row) = rows.iter().find(|&&row| !is_taken[row]) {
                        is_taken[row] = true;
                    }
                    let lines = rows.iter().take(8).map(|&row| self.people[row].row.line);
                    format!("cannot be matched with certainty to line {} of the roster", listed(lines, "or"))
                }
                Match::Stranger | Match::Unknown => "is not on the roster".to_owned(),
            };
            warnings.push(format!("{} {reason}", student.identity.label()));
            student.notes.push(reason);
        }

        // When most ids are not on the roster, it is the wrong roster, or a spreadsheet has changed them.
        let strangers = matches.iter().filter(|found| matches!(found, Match::Stranger)).count();
        let has_unknown = strangers * 2 > matches.len() || matches.iter().any(Match::may_be_anybody);
        let mut undecided = Vec::new();
        for (row, person) in self.people.iter().enumerate().filter(|&(row, _)| !is_taken[row]) {
            let mut student = Student::default();
            student.identity.name = person.name.clone();
            student.identity.id = if is_in_doubt[row] { String::new() } else { person.id.clone() };
            if has_unknown || is_in_doubt[row] {
                undecided.push(student.identity.label());
                student.notes.push("or is the author of a submission that could not be matched".to_owned());
            } else {
                student.identity.row = Some(row);
            }
            students.push(student);
        }
        if !undecided.is_empty() {
            let names = some_of(&undecided);
            warnings.push(format!("a submission that could not be matched may be by one of these: {names}"));
        }
        if let Some(guess) = self.sheet.guess.filter(|_| !warnings.is_empty()) {
            warnings.push(format!("{} was read as {guess}; if its accents are wrong, save it as CSV UTF-8", self.name));
        }
        students.sort_by_cached_key(|student| natural_key(&student.identity.name.to_lowercase()));
        warnings
    }
}

/// Two submissions for one row cannot both be right.
fn doubt_shared_rows(matches: &mut [Match], rows: usize) {
    let mut counts = vec![0; rows];
    for found in &*matches {
        if let Match::Certain(row) = *found {
            counts[row] += 1;
        }
    }
    for found in matches {
        if let Match::Certain(row) = *found
            && counts[row] > 1
        {
            *found = Match::Doubtful([row].into());
        }
    }
}

impl Index {
    fn of(roster: &Roster) -> Self {
        let mut index = Self::default();
        let group_column = roster.column(Role::Section);
        for (row, person) in roster.people.iter().enumerate() {
            index.ids.add(person.id.to_lowercase(), row);
            for key in &person.keys {
                index.keys.add(key.clone(), row);
                index.keys.add(key.split('@').next().unwrap_or_default().to_owned(), row);
            }
            spellings(&person.name).into_iter().for_each(|spelling| index.names.add(spelling, row));
            index.groups.add(group_column.map_or(String::new(), |it| words(person.row.get(it)).concat()), row);
        }
        index
    }

    fn find(&self, roster: &Roster, student: &Identity) -> Match {
        let keys = || student.keys.iter().map(|key| key.to_lowercase());
        match (student.site, roster.site) {
            (Site::Canvas, Site::Canvas) => {
                return one_of(self.ids.get([student.id.clone()])).unwrap_or(Match::Stranger);
            }
            (Site::Blackboard, Site::Blackboard) => return one_of(self.ids.get(keys())).unwrap_or(Match::Stranger),
            (Site::Moodle, Site::Moodle) => return self.find_participant(roster, student),
            _ => {}
        }
        let by_name = self.names.get([words(&student.name).concat()]);
        let mut by_key = self.keys.get(keys());
        if student.site == Site::Unknown {
            // A file's name is all that there is, and it may be one student's id and another's name.
            by_key.extend(&by_name);
            by_key.extend(self.ids.get(keys().filter(|_| roster.site == Site::Canvas)));
        }
        match (one_of(by_key), one_of(by_name)) {
            (Some(found), _) => found,
            (None, Some(Match::Certain(row))) if has_other_address(&roster.people[row], student) => {
                Match::Doubtful([row].into())
            }
            (None, found) => found.unwrap_or(Match::Unknown),
        }
    }

    /// Moodle numbers a team as it does a student, so the name must not speak against the number.
    fn find_participant(&self, roster: &Roster, student: &Identity) -> Match {
        let own_words = words(&student.name);
        let by_id = self.ids.get([student.id.clone()]);
        let by_name = self.names.get([own_words.concat()]);
        let by_group = self.groups.get([own_words.concat()]);
        if !by_group.is_empty() {
            return Match::Doubtful(by_group);
        }
        let agrees = |row: &usize| {
            let person = &roster.people[*row];
            let is_similar = by_name.is_empty() && words(&person.name).iter().any(|word| own_words.contains(word));
            by_name.contains(row) || is_similar || is_blind(person, student)
        };
        match by_id.first() {
            Some(&row) if by_id.len() == 1 && agrees(&row) => Match::Certain(row),
            None if by_name.is_empty() => Match::Stranger,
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

/// Under blind marking the bundle or the worksheet has only the word `Participant`.
fn is_blind(person: &Person, student: &Identity) -> bool {
    let identifier = person.row.get(0);
    person.name == identifier || words(identifier).concat().starts_with(&words(&student.name).concat())
}

fn has_other_address(person: &Person, student: &Identity) -> bool {
    [&person.keys, &student.keys].iter().all(|keys| keys.iter().any(|key| key.contains('@')))
}

/// The words of a name in lower case. Accents stay, since they tell people apart.
fn words(name: &str) -> Vec<String> {
    let name: String = name.nfc().flat_map(char::to_lowercase).collect();
    let letters = |word: &str| word.chars().filter(|character| character.is_alphanumeric()).collect::<String>();
    name.split([' ', ',', '_', '\u{a0}']).map(letters).filter(|word| !word.is_empty()).collect()
}

/// A name run together, starting from each of its words, since sites differ on where the surname goes.
fn spellings(name: &str) -> Vec<String> {
    const MAX_WORDS: usize = 12;
    let words = words(name);
    (0..words.len().min(MAX_WORDS)).map(|first| words[first..].concat() + &words[..first].concat()).collect()
}
