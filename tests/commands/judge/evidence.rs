//! For generated classes, each cell of the gradebook is that student's true score or blank, and no file of one
//! student changes another's cell.

use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::fixtures::*;
use crate::common::{Sandbox, seeded};

const NAMES: [(&str, &str); 8] = [
    ("Ann", "Lee"),
    ("Bob", "Ray"),
    ("José", "García"),
    ("Ann", "Lee"),
    ("Иван", "Петров"),
    ("Mary Jo", "O'Neil"),
    ("Late", "Anon"),
    ("Red", "Team"),
];
/// Students' own names for their files. `ID` is a classmate's.
const FILE_NAMES: [&str; 14] = [
    "sum",
    "2026123_lab1",
    "ID_lab1",
    "ID_5_lab1",
    "late_ID_1_sq",
    "LATE_ID_1_sq",
    "x_LATE_ID_77_sq",
    "anon_a1B2c_5_sq",
    "test_1_0_in",
    "Bob Ray_ID_assignsubmission_file_sum",
    "Lab 1_userID_attempt_2026-02-01-10-00-00_sum",
    "ID-9 - Bob Ray - Feb 1, 2026 905 AM - sum",
    "Bob Ray",
    "задача 1",
];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Site {
    Canvas,
    CanvasGroups,
    Moodle,
    MoodleTeams,
    Blackboard,
    Brightspace,
    Gradescope,
    GitHub,
    Folders,
}

#[derive(Clone, Debug)]
struct Work {
    name: &'static str,
    classmate: Index,
    /// Out of 2.
    score: usize,
    /// It is in a zip of the student's, which may be cut short.
    packing: Option<bool>,
    /// Test files that look like a whole class from another site.
    has_clutter: bool,
}

#[derive(Clone, Debug)]
struct Person {
    work: Option<Work>,
    is_late: bool,
    /// The download leaves them out, where the site's export can show that.
    is_left_out: bool,
    /// How a spreadsheet has written their id.
    id_format: usize,
}

#[derive(Clone, Debug)]
struct Class {
    site: Site,
    people: Vec<Person>,
    /// Ids start here, and the ids of files and teams lie among them.
    first_id: usize,
    is_german: bool,
}

fn work() -> impl Strategy<Value = Work> {
    let packing = prop_oneof![6 => Just(None), 1 => Just(Some(false)), 1 => Just(Some(true))];
    (select(&FILE_NAMES[..]), any::<Index>(), 0..3usize, packing, prop::bool::weighted(0.3)).prop_map(
        |(name, classmate, score, packing, has_clutter)| Work { name, classmate, score, packing, has_clutter },
    )
}

fn classes(site: Site) -> impl Strategy<Value = Class> {
    let person = (prop::option::weighted(0.7, work()), any::<bool>(), prop::bool::weighted(0.15), 0..8usize)
        .prop_map(|(work, is_late, is_left_out, id_format)| Person { work, is_late, is_left_out, id_format });
    (prop::collection::vec(person, 3..=NAMES.len()), select(&[1, 97, 9996, 123_456][..]), any::<bool>(), work())
        .prop_map(move |(mut people, first_id, is_german, work)| {
            people[0] = Person { work: Some(work), is_left_out: false, ..people[0].clone() };
            Class { site, people, first_id, is_german }
        })
}

impl Class {
    /// In teams, the first of each two hands in for both.
    fn author(&self, row: usize) -> usize {
        if matches!(self.site, Site::CanvasGroups | Site::MoodleTeams) { row / 2 * 2 } else { row }
    }

    fn work_of(&self, row: usize) -> Option<&Work> {
        self.people[self.author(row)].work.as_ref()
    }

    fn is_downloaded(&self, row: usize) -> bool {
        let shows_it = matches!(self.site, Site::Moodle | Site::MoodleTeams | Site::Blackboard);
        self.work_of(row).is_some() && !(shows_it && self.people[self.author(row)].is_left_out)
    }

    /// What the site puts before the names of a student's files.
    fn prefix(&self, row: usize, file: usize) -> String {
        let (first, last) = NAMES[row];
        let id = self.first_id + row;
        let team_id = self.first_id + (row + 1) % self.people.len();
        let file_id = team_id + 100 * file;
        let late = if self.people[row].is_late { "_LATE" } else { "" };
        let sortable: String =
            format!("{last}{first}").to_lowercase().chars().filter(|it| it.is_alphabetic()).collect();
        match self.site {
            Site::Canvas => format!("{sortable}{late}_{id}_{file_id}_"),
            Site::CanvasGroups => format!("team{}{}{late}_{id}_{file_id}_", ["_", ""][row / 2 % 2], 900 + row),
            Site::Moodle => format!("{first} {}_{id}_assignsubmission_file/", last.replace('\'', "")),
            Site::MoodleTeams => format!("{}_{team_id}_assignsubmission_file/", team(row).replace('_', " ")),
            Site::Blackboard => format!("Lab 1_user{id}_attempt_2026-01-31-23-59-07_"),
            Site::Brightspace => format!("{id}-9 - {first} {last} - Jan 31, 2026 1159 PM/"),
            Site::Gradescope => format!("export/submission_{id}/"),
            Site::GitHub => format!("lab-submissions/lab-user{id}/"),
            Site::Folders => format!("user{id}/"),
        }
    }

    fn bundle(&self) -> Vec<u8> {
        let mut files: Vec<(String, Vec<u8>)> = Vec::new();
        let mut metadata = String::new();
        for row in (0..self.people.len()).filter(|&row| self.author(row) == row && self.is_downloaded(row)) {
            let work = self.work_of(row).unwrap();
            let classmate = self.first_id + work.classmate.index(self.people.len());
            let name = self.prefix(row, 0) + &work.name.replace("ID", &classmate.to_string());
            let program = [ECHO, ADD_ONE, DOUBLE][work.score];
            let zip = zipped(&[("sum.qasm", program)]);
            files.push(match work.packing {
                None => (format!("{name}.qasm"), program.into()),
                Some(is_cut) => (format!("{name}.zip"), zip[..if is_cut { 50 } else { zip.len() }].to_vec()),
            });
            for number in (1..=30).filter(|_| work.has_clutter) {
                let name =
                    if number > 1 { format!("t{number}_{number}_0_in.txt") } else { "submission_metadata.yml".into() };
                files.push((self.prefix(row, number) + &name, b"[ not a program".to_vec()));
            }
            let id = self.first_id + row;
            metadata += &format!("submission_{id}:\n  :submitters:\n  - :name: x\n    :email: user{id}@example.org\n");
        }
        if self.site == Site::Gradescope {
            files.push(("export/submission_metadata.yml".to_owned(), metadata.into()));
        }
        zipped(&files.iter().map(|(name, bytes)| (name.as_str(), bytes)).collect::<Vec<_>>())
    }

    /// The scores go into the fifth column.
    fn roster(&self) -> String {
        let has_teams = self.site == Site::MoodleTeams;
        let mut text = match (self.site, self.is_german) {
            (Site::Canvas | Site::CanvasGroups, _) => "Student\tID\tSIS Login ID\tSection\tLab (9)".to_owned(),
            (Site::Moodle | Site::MoodleTeams, false) => {
                format!(
                    "Identifier\tFull name\tStatus\t{}\tGrade\tMaximum grade",
                    if has_teams { "Group" } else { "Email" }
                )
            }
            (Site::Moodle | Site::MoodleTeams, true) => {
                format!(
                    "ID\tVollständiger Name\tStatus\t{}\tBewertung\tBestwertung",
                    if has_teams { "Gruppe" } else { "Mail" }
                )
            }
            (Site::Blackboard, _) => {
                "Last Name\tFirst Name\tUsername\tAvailability\tLab [Total Pts: 2 Score] |9".to_owned()
            }
            _ => "Name\tUsername\tEmail\tSection\tScore".to_owned(),
        };
        for (row, person) in self.people.iter().enumerate() {
            let (first, last) = NAMES[row];
            let id = self.first_id + row;
            let has_work = self.work_of(row).is_some();
            text += &match self.site {
                Site::Canvas | Site::CanvasGroups => {
                    format!("\n{last}, {first}\t{}\tuser{id}\tOne\t", spoilt(id, person.id_format))
                }
                Site::Moodle | Site::MoodleTeams => {
                    let words = [
                        ["Participant ", "No submission", "Submitted for grading -  - "],
                        ["Teilnehmer/in", "Keine Abgabe", "Zur Bewertung abgegeben"],
                    ][usize::from(self.is_german)];
                    let team = if has_teams { team(row) } else { String::new() };
                    format!("\n{}{id}\t{first} {last}\t{}\t{team}\t\t2", words[0], words[1 + usize::from(has_work)])
                }
                Site::Blackboard => {
                    format!("\n{last}\t{first}\tuser{id}\tYes\t{}", if has_work { "Needs Grading" } else { "" })
                }
                _ => format!("\n{first} {last}\tuser{id}\tuser{id}@example.org\tOne\t"),
            };
        }
        text
    }

    /// The cells, and what the judge said.
    fn grade(&self, sandbox: &Sandbox) -> (Vec<Option<usize>>, String) {
        sandbox.write("class.zip", self.bundle());
        sandbox.write("roster.csv", self.roster());
        let ran = sandbox.run("cogbox judge p --class class.zip --roster roster.csv --gradebook out.csv");
        assert!(ran.code < 2, "{ran:?}");
        let cell = |line: &str| line.split('\t').nth(4).unwrap().parse().ok();
        (sandbox.read("out.csv").lines().skip(1).map(cell).collect(), ran.stderr)
    }

    /// Whether a blank cell would be needless.
    fn is_beyond_doubt(&self, row: usize) -> bool {
        let is_canvas = matches!(self.site, Site::Canvas | Site::CanvasGroups);
        let is_rounded = |row: usize| is_canvas && self.people[row].id_format == ROUNDED;
        let has_namesakes = self.site == Site::Brightspace && self.people.len() > 3 && NAMES[row] == NAMES[0];
        match self.work_of(row) {
            _ if is_rounded(row) || has_namesakes => false,
            Some(_) if self.site == Site::CanvasGroups && self.author(row) != row => false,
            // No name confirms a group's id, and here a file's id is a classmate's.
            Some(work) if self.site == Site::CanvasGroups && work.name.starts_with(['2', 'I']) => false,
            Some(work) => self.is_downloaded(row) && work.packing != Some(true),
            None => self.site != Site::CanvasGroups && !(0..self.people.len()).any(is_rounded),
        }
    }
}

fn team(row: usize) -> String {
    ["Red", "Ann Lee", "Team_1", "Team 1-1"][row / 2].to_owned()
}

const ROUNDED: usize = 0;

fn spoilt(id: usize, format: usize) -> String {
    match format {
        ROUNDED => format!("1.2E+0{}", id.to_string().len()),
        1 if id >= 1000 => format!("{},{:03}", id / 1000, id % 1000),
        2 => format!("00{id}"),
        3 => format!("{id}.0"),
        _ => id.to_string(),
    }
}

fn check(site: Site) {
    let sandbox = problem("");
    proptest!(seeded(24), |(class in classes(site), changed in any::<Index>(), other_work in work())| {
        let (cells, said) = class.grade(&sandbox);
        for (row, &cell) in cells.iter().enumerate() {
            let truth = class.work_of(row).map_or(0, |work| work.score);
            prop_assert!(cell.is_none_or(|cell| cell == truth), "row {row} is {cell:?}, not {truth}\n{said}");
            prop_assert!(cell.is_some() || !class.is_beyond_doubt(row), "row {row} is blank\n{said}");
            let is_named = |line: &str| line.contains("left blank") && line.contains(&format!("(line {})", row + 2));
            prop_assert_eq!(cell.is_none(), said.lines().any(is_named), "row {}\n{}", row, said);
        }

        let authors: Vec<usize> = (0..cells.len()).filter(|&row| class.author(row) == row && class.is_downloaded(row)).collect();
        let changed = *changed.get(&authors);
        let mut other = class.clone();
        other.people[changed].work = Some(other_work);
        let (other_cells, said) = other.grade(&sandbox);
        for row in (0..cells.len()).filter(|&row| class.author(row) != changed) {
            prop_assert_eq!(other_cells[row], cells[row], "row {} after a change to {}\n{}", row, changed, said);
        }
    });
}

#[test]
fn canvas() {
    check(Site::Canvas);
    check(Site::CanvasGroups);
}

#[test]
fn moodle() {
    check(Site::Moodle);
    check(Site::MoodleTeams);
}

#[test]
fn closed_sites() {
    [Site::Blackboard, Site::Brightspace, Site::Gradescope].into_iter().for_each(check);
}

#[test]
fn folders() {
    check(Site::GitHub);
    check(Site::Folders);
}
