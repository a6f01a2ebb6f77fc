//! Makes one class of a bundle's students and a roster's rows, and notes whose absence is in doubt.

use std::collections::BTreeMap;

use super::headings::Role;
use super::matching::{Index, Match};
use super::names::have_same_letters;
use super::numbers::{comparable_id, is_digits, is_rounded};
use super::people::{Person, Roster};
use super::worksheet;
use crate::text::{listed, quoted};
use crate::tools::judge::class::student::{Site, Student};
use crate::tools::judge::names::{natural_key, some_of};

const UNMATCHED: &str = "a submission that could not be matched may be theirs";
/// What a table of any site may say of work that is waiting.
const HANDED_IN: [&str; 2] = ["submitted for grading", "needs grading"];

/// A student of the bundle, and their row.
type Pair = (Student, Match);

/// What the bundle as a whole gives reason to doubt.
struct Doubts {
    /// For each row, whether a submission that could not be matched may be its own.
    unmatched: Vec<bool>,
    /// A name in a bundle from Canvas that is not its student's, and so may be a group's.
    group: Option<String>,
}

impl Roster {
    /// Gives each student their row, and adds those who handed in nothing. The result is the warnings.
    pub fn enrol(&self, students: &mut Vec<Student>) -> Vec<String> {
        let mut pairs = self.pair(std::mem::take(students));
        let doubts = self.doubts(&pairs);
        let mut is_taken = vec![false; self.people.len()];
        for (student, found) in &mut pairs {
            if let Match::Certain(row) = *found {
                is_taken[row] = true;
                self.seat(student, row, &doubts);
            }
        }

        let mut warnings = Vec::new();
        for (mut student, found) in pairs {
            if let Some(reason) = self.stand_in(&found, &mut is_taken) {
                warnings.push(format!("{} {reason}", student.label()));
                student.notes.push(reason);
            }
            students.push(student);
        }

        let mut undecided = BTreeMap::<String, Vec<String>>::new();
        for row in (0..self.people.len()).filter(|&row| !is_taken[row]) {
            let mut student = Student::default();
            self.seat(&mut student, row, &doubts);
            if let Some(doubt) = &student.doubt_of_absence {
                undecided.entry(doubt.clone()).or_default().push(student.label());
            }
            students.push(student);
        }
        for (doubt, names) in undecided {
            warnings.push(format!("the bundle has no work of {}, but {doubt}", some_of(&names)));
        }
        if self.site == Site::Moodle && self.column(Role::Team).is_none() && doubts.unmatched.iter().all(|&it| it) {
            warnings.push(format!("if this is the work of teams, head their column in {} `Group`", self.name));
        }
        if let Some(guess) = self.sheet.guess.filter(|_| !warnings.is_empty()) {
            warnings.push(format!("{} was read as {guess}; if its accents are wrong, save it as CSV UTF-8", self.name));
        }
        students.sort_by_cached_key(|student| natural_key(&student.identity.name.to_lowercase()));
        warnings
    }

    /// A team becomes a student for each member. Two submissions for one row cannot both be right.
    fn pair(&self, students: Vec<Student>) -> Vec<Pair> {
        let index = Index::of(self);
        let mut pairs = Vec::new();
        for mut student in students {
            match index.find(&student.identity) {
                Match::Team(rows) => {
                    student.notes.push(format!("this is the work of the team {}", student.identity.name));
                    student.identity.id.clear();
                    pairs.extend(rows.into_iter().map(|row| (student.clone(), Match::Certain(row))));
                }
                found => pairs.push((student, found)),
            }
        }
        let mut counts = vec![0; self.people.len()];
        for (_, found) in &pairs {
            if let Match::Certain(row) = *found {
                counts[row] += 1;
            }
        }
        for (_, found) in &mut pairs {
            if let Match::Certain(row) = *found
                && counts[row] > 1
            {
                *found = Match::Doubtful([row].into());
            }
        }
        pairs
    }

    fn doubts(&self, pairs: &[Pair]) -> Doubts {
        // When most ids are not on the roster, it is the wrong roster, or a spreadsheet has changed them.
        let strangers = pairs.iter().filter(|(_, found)| matches!(found, Match::Stranger(_))).count();
        let may_be_anybody = strangers * 2 > pairs.len() || pairs.iter().any(|(_, found)| found.may_be_anybody());
        let mut doubts = Doubts { unmatched: vec![may_be_anybody; self.people.len()], group: None };
        for (student, found) in pairs {
            let rows = match found {
                Match::Certain(row) => vec![*row],
                Match::Doubtful(rows) | Match::Stranger(rows) => {
                    for &row in rows {
                        doubts.unmatched[row] = true;
                    }
                    rows.iter().copied().collect()
                }
                Match::Team(_) | Match::Unknown => continue,
            };
            if !rows.is_empty() && rows.iter().all(|&row| is_group(student, &self.people[row])) {
                doubts.group.get_or_insert_with(|| student.identity.name.clone());
            }
        }
        doubts
    }

    /// Makes a student the person in a row.
    fn seat(&self, student: &mut Student, row: usize, doubts: &Doubts) {
        let person = &self.people[row];
        if is_group(student, person) {
            student.notes.push(format!("handed in under the name {}, which may be a group's", student.identity.name));
        }
        student.doubt_of_absence = self.doubt_of_absence(row, doubts);
        student.may_own_unmatched_work = doubts.unmatched[row];
        let identity = &mut student.identity;
        identity.row = Some(row);
        identity.name = person.name.clone();
        if identity.id.is_empty() || identity.site == self.site && self.site != Site::Canvas {
            identity.id = person.id.clone();
        }
    }

    /// Why a student has no row. One in doubt stands for a free row in the results, so that nobody is there twice.
    fn stand_in(&self, found: &Match, is_taken: &mut [bool]) -> Option<String> {
        match found {
            Match::Certain(_) | Match::Team(_) => None,
            Match::Stranger(_) | Match::Unknown => Some("is not on the roster".to_owned()),
            Match::Doubtful(rows) => {
                if let Some(&row) = rows.iter().find(|&&row| !is_taken[row]) {
                    is_taken[row] = true;
                }
                let lines = rows.iter().take(8).map(|&row| self.people[row].row.line);
                Some(format!("cannot be matched with certainty to line {} of the roster", listed(lines, "or")))
            }
        }
    }

    /// Why the student in a row may have handed in work, even if the bundle shows none.
    fn doubt_of_absence(&self, row: usize, doubts: &Doubts) -> Option<String> {
        let person = &self.people[row];
        if is_rounded(&person.id) || self.site == Site::Canvas && !is_digits(&comparable_id(&person.id)) {
            return Some("the roster's id is missing, or a spreadsheet has spoilt it".to_owned());
        }
        if doubts.unmatched[row] {
            return Some(UNMATCHED.to_owned());
        }
        if let Some(group) = &doubts.group {
            return Some(format!("{} looks like a group, and Canvas lists only one member of each", quoted(group)));
        }
        if self.site == Site::Moodle {
            return worksheet::sign_of_work(self, person);
        }
        let status = person.row.get(self.column(Role::Status)?).to_lowercase();
        let mark = HANDED_IN.iter().find(|mark| status.starts_with(*mark))?;
        Some(format!("the roster says {}", quoted(mark)))
    }
}

/// Canvas puts a group's name before the id of one member.
fn is_group(student: &Student, person: &Person) -> bool {
    student.identity.site == Site::Canvas && !have_same_letters(&student.identity.name, &person.name)
}
