//! What Moodle's grading worksheet says of a student and of the grade. Moodle translates all its words.

use super::headings::{Role, simplified};
use super::people::{Person, Roster};
use crate::text::quoted;

/// How a status starts when nothing was handed in. Any other may mean that something was.
const NO_SUBMISSION: [&str; 15] = [
    "no submission",
    "keine abgabe",
    "sin entrega",
    "pas de travail remis",
    "nenhuma submissão",
    "нет ответа на задание",
    "ingen inlämning",
    "gönderim yok",
    "neodesláno",
    "ni oddaje",
    "no s'ha tramés",
    "ez dago bidalketarik",
    "chưa có bài nộp",
    "未提交",
    "未繳交",
];
const NO: [&str; 14] =
    ["no", "nein", "non", "não", "нет", "nee", "nie", "nej", "ne", "ei", "ez", "hayır", "否", "いいえ"];

/// Why the student may have work that is not in the bundle.
pub(super) fn sign_of_work(roster: &Roster, person: &Person) -> Option<String> {
    let is_no_submission = |text: &str| NO_SUBMISSION.iter().any(|start| text.to_lowercase().starts_with(start));
    let Some(status) = roster.column(Role::Status).map(|column| person.row.get(column)) else {
        let is_silent = !roster.is_translated() || person.row.cells.iter().any(|cell| is_no_submission(&cell.text));
        return (!is_silent).then(|| "cogbox cannot read the roster's status in this language".to_owned());
    };
    // In any language, only an extension adds a date to this status.
    let has_year =
        status.split(|it: char| !it.is_ascii_digit()).any(|number| number.len() == 4 && number.starts_with("20"));
    if is_no_submission(status) && has_year || status.to_lowercase().contains("extension granted") {
        return Some("the roster says that an extension was granted".to_owned());
    }
    if !status.is_empty() && !is_no_submission(status) {
        let state = status.split(" - ").next().unwrap_or(status);
        return Some(format!("the roster says {}", quoted(state)));
    }
    let time = headed(roster, "lastmodifiedsubmission").map_or("", |column| person.row.get(column));
    let has_time = status.is_empty() && time.contains(|character: char| character.is_ascii_digit());
    has_time.then(|| "the roster gives the time of a submission".to_owned())
}

/// The column of the most points. It follows that of the `grades`.
pub(super) fn maximum_column(roster: &Roster, grades: usize) -> usize {
    headed(roster, "maximumgrade").unwrap_or(grades + 1)
}

/// Whether the grades are words of a scale. The worksheet then lists those, a line each, in place of the most points.
pub(super) fn has_scale(roster: &Roster, grades: usize) -> bool {
    let lists_words = |person: &Person| person.row.get(grades + 1).contains('\n');
    headed(roster, "scale").is_some() || roster.people.iter().all(lists_words)
}

/// Whether `Grade can be changed` says no. It follows the most points, or the state of the marking after those.
pub(super) fn is_locked(roster: &Roster, person: &Person, grades: usize) -> bool {
    let mut columns = headed(roster, "gradecanbechanged").map_or(grades + 2..=grades + 3, |column| column..=column);
    columns.any(|column| NO.contains(&person.row.get(column).to_lowercase().as_str()))
}

fn headed(roster: &Roster, heading: &str) -> Option<usize> {
    roster.headings.cells.iter().position(|cell| simplified(&cell.text) == heading)
}
