//! Finds the column of a roster that the scores are meant for.

use super::headings::{id_of, role_of, simplified, title_of};
use super::people::Roster;
use crate::text::{Diagnostic, ErrorKind, quoted};
use crate::tools::judge::class::student::Site;
use crate::tools::judge::names::some_of;

/// What sites write in a cell that has no grade.
pub(super) const NO_GRADE: [&str; 4] = ["", "-", "needs grading", "in progress"];
/// The heading `Grade` of Moodle's worksheet, in some languages.
const WORKSHEET_GRADES: [&str; 9] =
    ["grade", "bewertung", "calificación", "qualificació", "note", "nota", "avaliação", "valutazione", "оценка"];

/// A position, and the heading there.
type Column<'a> = (usize, &'a str);

/// The position and the heading of the column. A roster with no column for scores can gain one.
pub(super) fn choose_column(roster: &Roster, wanted: Option<&str>) -> Result<(usize, String), Diagnostic> {
    let all = roster.headings.cells.iter().map(|cell| cell.text.as_str()).enumerate();
    let free: Vec<Column<'_>> =
        all.filter(|&(position, heading)| roster.roles[position].is_none() && !heading.is_empty()).collect();
    let likely: Vec<Column<'_>> = free.iter().copied().filter(|&column| is_assignment(roster, column)).collect();
    let found = wanted.map_or_else(|| likely.clone(), |wanted| called(&wanted.trim().replace('\u{a0}', " "), &free));
    let can_gain_one = likely.is_empty() && roster.site != Site::Moodle;

    let name = &roster.name;
    let refuse = |message: String, help: &str| Err(Diagnostic::error(ErrorKind::BadOption, message).help(help));
    match (&found[..], wanted) {
        (&[(position, heading)], _) => Ok((position, heading.to_owned())),
        ([], Some(wanted)) if can_gain_one && role_of(wanted).is_none() => {
            Ok((roster.headings.cells.len(), wanted.to_owned()))
        }
        ([], Some(wanted)) => {
            let choices = headings(if likely.is_empty() { &free } else { &likely });
            let help = if free.is_empty() { "choose another name".to_owned() } else { format!("it has {choices}") };
            refuse(format!("{name} has no column {} for scores", quoted(wanted)), &help)
        }
        ([], None) => {
            refuse(format!("it is not clear which column of {name} is for the scores"), "name it with --column")
        }
        (several, _) => {
            refuse(format!("{name} has several columns for scores: {}", headings(several)), "choose one with --column")
        }
    }
}

/// The columns with exactly that heading, or else with that title or id. `Lab 1` never finds `Lab 10`.
fn called<'a>(wanted: &str, columns: &[Column<'a>]) -> Vec<Column<'a>> {
    let is_exact = columns.iter().any(|&(_, heading)| heading == wanted);
    let is_same = |text: &str| text.to_lowercase() == wanted.to_lowercase();
    let is_called = |&(_, heading): &Column<'_>| match is_exact {
        true => heading == wanted,
        false => is_same(heading) || is_same(title_of(heading)) || id_of(heading) == Some(wanted),
    };
    columns.iter().copied().filter(is_called).collect()
}

/// Whether a column takes scores, as a total that the site works out or a list of birth years does not.
fn is_assignment(roster: &Roster, (position, heading): Column<'_>) -> bool {
    let title = simplified(title_of(heading));
    let is_total = ["total", "weightedtotal", "coursetotal", "overallgrade"].contains(&&*title);
    let is_named_so = title_of(heading) != heading || ["grade", "score", "points", "mark"].contains(&&*title);
    let is_blank = || roster.people.iter().all(|person| NO_GRADE.contains(&person.row.get(position)));
    match roster.site {
        Site::Moodle => WORKSHEET_GRADES.contains(&&*title),
        Site::Canvas => id_of(heading).is_some(),
        _ => !is_total && !heading.ends_with("(Feedback)") && (is_named_so || is_blank()),
    }
}

fn headings(columns: &[Column<'_>]) -> String {
    some_of(&columns.iter().map(|(_, heading)| format!("`{heading}`")).collect::<Vec<_>>())
}
