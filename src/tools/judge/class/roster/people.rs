//! Reads the students from a roster.

use std::collections::HashSet;
use std::path::Path;

use super::headings::{Role, count_known, id_of, role_of, simplified};
use super::numbers::plain_id;
use super::sheet::{Row, SEPARATORS, Sheet};
use crate::text::{Diagnostic, Error, ErrorKind, Source};
use crate::tools::judge::class::student::Site;

const MAX_BYTES: usize = 16 << 20;
/// A title may stand above the headings.
const ROWS_SEARCHED: usize = 10;
/// A row that has one of these, and nothing else that says who it is, was added in a spreadsheet.
const SUMMARY_LABELS: [&str; 7] = ["total", "totals", "sum", "average", "classaverage", "mean", "median"];

/// The class, as a course site's gradebook lists it.
pub struct Roster {
    pub(super) name: String,
    pub(super) sheet: Sheet,
    pub(super) separator: u8,
    /// Of Moodle's two files only the grading worksheet counts as Moodle's, since only it has the bundle's numbers.
    pub(super) site: Site,
    pub(super) headings: Row,
    pub(super) roles: Vec<Option<Role>>,
    /// Canvas's row of the most points for each column.
    pub(super) points_possible: Option<Row>,
    pub(super) people: Vec<Person>,
    /// The rows that were passed over.
    pub warnings: Vec<String>,
}

pub(super) struct Person {
    pub row: Row,
    pub name: String,
    /// What the site's own bundle calls them.
    pub id: String,
    /// User names, student numbers and addresses, in lower case.
    pub keys: Vec<String>,
}

impl Roster {
    /// Reads a gradebook export, or any table with a column of names or ids.
    pub fn open(path: &Path) -> Result<Self, Error> {
        Self::parse(&path.display().to_string(), &Source::read_file(path)?)
    }

    /// As `open`, for the bytes of a file called `name`.
    pub fn parse(name: &str, bytes: &[u8]) -> Result<Self, Error> {
        let refuse = |reason: String, help: &str| {
            Diagnostic::error(ErrorKind::BadOption, format!("the roster {name} {reason}")).help(help)
        };
        let export_again = "export the gradebook as CSV, and give that file as it is";
        if bytes.len() > MAX_BYTES {
            return Err(refuse(format!("is larger than the limit of {} MiB", MAX_BYTES >> 20), export_again).into());
        }
        let sheet = Sheet::decode(bytes).map_err(|reason| refuse(reason, export_again))?;
        let (separator, skipped) = find_headings(&sheet);
        let rows: Result<Vec<Row>, String> = sheet.rows(separator).skip(skipped).collect();
        let mut rows = rows.map_err(|reason| refuse(reason, export_again))?;
        if rows.is_empty() {
            return Err(refuse("is empty".to_owned(), export_again).into());
        }
        let headings = rows.remove(0);
        let width = headings.cells.len();
        if let Some(row) = rows.iter().find(|row| row.cells.iter().skip(width).any(|cell| !cell.text.is_empty())) {
            let reason = format!("has more cells in line {} than it has headings", row.line);
            return Err(refuse(reason, "put a name that holds a comma in quotes").into());
        }
        let roles = headings.cells.iter().map(|cell| role_of(&cell.text)).collect();
        let mut roster = Self {
            name: name.to_owned(),
            sheet,
            separator,
            site: Site::Unknown,
            headings,
            roles,
            points_possible: None,
            people: Vec::new(),
            warnings: Vec::new(),
        };
        if skipped > 0 && !roster.sheet.text.starts_with("sep=") {
            let line = roster.headings.line;
            roster
                .warnings
                .push(format!("the headings of {name} are in line {line}, so the lines above are passed over"));
        }
        roster.recognise(&rows);
        if roster.roles.iter().flatten().all(|role| !role.identifies()) {
            let help = "head a column `Name`, `Username`, `Email` or `Student ID`";
            return Err(refuse("has no column that says who each student is".to_owned(), help).into());
        }
        rows.into_iter().for_each(|row| roster.add(row));
        if roster.people.is_empty() {
            return Err(refuse("has no students".to_owned(), export_again).into());
        }
        Ok(roster)
    }

    pub(super) fn column(&self, role: Role) -> Option<usize> {
        self.roles.iter().position(|known| *known == Some(role))
    }

    pub(super) fn team_of<'a>(&self, person: &'a Person) -> &'a str {
        self.column(Role::Team).map_or("", |column| person.row.get(column))
    }

    /// Whether it is Moodle's worksheet in another language than English.
    pub(super) fn is_translated(&self) -> bool {
        self.site == Site::Moodle && simplified(self.headings.get(0)) != "identifier"
    }

    fn recognise(&mut self, rows: &[Row]) {
        let has = |heading: &str| self.headings.cells.iter().any(|cell| simplified(&cell.text) == heading);
        let has_assignment = self.headings.cells.iter().any(|cell| id_of(&cell.text).is_some());
        // In any language, the worksheet's first column is one word and a number.
        let word = |row: &Row| participant(row.get(0)).map(|(word, _)| word.to_owned());
        let is_numbered =
            rows.first().and_then(word).is_some_and(|first| rows.iter().all(|it| word(it).as_ref() == Some(&first)));
        let identifiers: HashSet<&str> = rows.iter().map(|row| row.get(0)).collect();
        let is_numbered =
            is_numbered && (identifiers.len() == rows.len() || has("identifier")) && !has("githubusername");
        let is_translated = self.roles.len() >= 6 && matches!(self.roles[0], None | Some(Role::Id));
        if is_numbered && (has("identifier") || is_translated) {
            self.site = Site::Moodle;
            self.roles[0] = Some(Role::Id);
            if self.column(Role::Name).is_none() && !has("identifier") && rows.iter().any(|it| it.get(2).contains('@'))
            {
                self.roles[1] = Some(Role::Name);
                self.roles[2] = Some(Role::Email);
            }
        } else if has("id")
            && (has("section") || has("sisloginid") || has_assignment)
            && (has("student") || has("lastname"))
        {
            self.site = Site::Canvas;
        } else if has("username") && has("lastname") && !has("orgdefinedid") {
            self.site = Site::Blackboard;
        }
    }

    fn add(&mut self, row: Row) {
        let cell = |role: Role| self.column(role).map_or("", |column| row.get(column));
        let name = match (cell(Role::FirstName), cell(Role::LastName), cell(Role::Name)) {
            ("", "", whole) => whole.to_owned(),
            (first, "", last) if !last.contains(first) => format!("{first} {last}").trim().to_owned(),
            (_, "", whole) => whole.to_owned(),
            (first, last, _) => format!("{first} {last}").trim().to_owned(),
        };
        let id = match self.site {
            Site::Moodle => participant(row.get(0)).map_or("", |(_, number)| number),
            Site::Canvas => cell(Role::Id),
            Site::Blackboard => cell(Role::Username),
            _ => [Role::Username, Role::Number, Role::Id, Role::Email]
                .map(cell)
                .into_iter()
                .find(|it| !it.is_empty())
                .unwrap_or_default(),
        };
        let is_key = |role: &Option<Role>| {
            matches!(role, Some(Role::Username | Role::Number | Role::Email))
                || *role == Some(Role::Id) && !matches!(self.site, Site::Canvas | Site::Moodle)
        };

        let keys = self.roles.iter().zip(&row.cells).filter(|(role, _)| is_key(role));
        let keys = keys.map(|(_, cell)| plain_id(&cell.text).to_lowercase()).filter(|key| !key.is_empty());
        let keys: Vec<String> = keys.collect();
        let id = plain_id(id).to_owned();

        let is_posting = row.cells.iter().any(|cell| ["Manual Posting", "Muted"].contains(&cell.text.as_str()));
        let mut identifying =
            self.roles.iter().zip(&row.cells).filter(|(role, cell)| role.is_some() && !cell.text.is_empty());
        let label = identifying.next().map(|(_, cell)| simplified(&cell.text)).unwrap_or_default();
        let is_summary = SUMMARY_LABELS.contains(&&*label) && identifying.next().is_none();
        if label == "pointspossible" || simplified(row.get(0)) == "pointspossible" {
            self.points_possible = Some(row);
        } else if is_summary || id.is_empty() && (name.is_empty() || self.site == Site::Canvas && keys.is_empty()) {
            let warning = format!("line {} of {} names no student, and is passed over", row.line, self.name);
            self.warnings.extend((!is_posting).then_some(warning));
        } else {
            let unnamed = if self.site == Site::Moodle { row.get(0) } else { &id };
            let name = if name.is_empty() { unnamed.to_owned() } else { name };
            self.people.push(Person { row, name, id, keys });
        }
    }
}

/// The separator, and the number of rows above the headings.
fn find_headings(sheet: &Sheet) -> (u8, usize) {
    let candidates = SEPARATORS.into_iter().flat_map(|separator| {
        let rows = sheet.rows(separator).take(ROWS_SEARCHED).map_while(Result::ok).enumerate();
        rows.map(move |(skipped, row)| {
            let width = row.cells.iter().filter(|cell| !cell.text.is_empty()).count();
            ((count_known(&row), width, std::cmp::Reverse(skipped)), (separator, skipped))
        })
    });
    candidates.max_by_key(|&(rank, _)| rank).map_or((b',', 0), |(_, found)| found)
}

/// The word and the number of `Participant 4321`.
fn participant(identifier: &str) -> Option<(&str, &str)> {
    let word = identifier.trim_end_matches(|last: char| last.is_ascii_digit());
    (word.contains(char::is_alphabetic) && word.len() < identifier.len()).then(|| (word, &identifier[word.len()..]))
}
