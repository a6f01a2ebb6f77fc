//! The most points of a roster's column, and how its numbers are written.

use super::headings::points_in;
use super::numbers::{decimal_mark_of, number};
use super::people::Roster;
use super::worksheet;
use crate::text::{Diagnostic, ErrorKind, quoted};
use crate::tools::judge::class::student::Site;

pub(super) struct Points {
    /// Only some exports give it.
    pub most: Option<f64>,
    pub decimal_mark: char,
}

impl Points {
    /// `given` is needed only where the roster does not tell.
    pub fn of(roster: &Roster, column: usize, heading: &str, given: Option<f64>) -> Result<Self, Diagnostic> {
        let refuse = |message: String, help: &str| Err(Diagnostic::error(ErrorKind::BadOption, message).help(help));
        if roster.site == Site::Moodle && worksheet::has_scale(roster, column) {
            let message = format!("the grades in {} are words of a scale, and Moodle would skip numbers", roster.name);
            return refuse(message, "set the assignment's type of grade to points, or leave out --gradebook");
        }
        let in_cell = match roster.site {
            Site::Moodle => roster.people.first().map(|it| it.row.get(worksheet::maximum_column(roster, column))),
            _ => roster.points_possible.as_ref().map(|row| row.get(column)),
        };
        let stated = in_cell.or(points_in(heading)).unwrap_or_default();
        let shown_mark = decimal_mark_of(stated).or_else(|| mark_in_scores(roster, column));
        let english_mark = (roster.separator != b';' && !roster.is_translated()).then_some('.');
        // No spreadsheet changes a heading, and there Blackboard puts commas between thousands.
        let heading_mark = (in_cell.is_none() && stated.contains(',') && number(stated, '.').is_some()).then_some('.');
        let marks = heading_mark.or(shown_mark).or(english_mark).map_or(vec!['.', ','], |mark| vec![mark]);
        let mut readings: Vec<f64> =
            marks.iter().filter_map(|&mark| number(stated, mark)).filter(|&it| it > 0.0).collect();
        readings.dedup();

        let most = match (&readings[..], given) {
            ([], given) => given,
            (_, Some(given)) if readings.contains(&given) => Some(given),
            (_, Some(given)) => {
                let message = format!("--out-of is {given}, but {} is out of {stated}", quoted(heading));
                return refuse(message, "leave the option out");
            }
            (&[only], None) => Some(only),
            (&[first, .., last], None) => {
                let message = format!("{} is out of {stated}, which may be {first} or {last}", quoted(heading));
                return refuse(message, "say which with --out-of POINTS");
            }
        };
        let decimal_mark = shown_mark.unwrap_or(if roster.separator == b';' { ',' } else { '.' });
        Ok(Self { most, decimal_mark })
    }
}

/// The mark of the first score that shows one. Moodle's other columns hold what students have typed.
fn mark_in_scores(roster: &Roster, column: usize) -> Option<char> {
    let holds_scores = |position: usize| match roster.site {
        Site::Moodle => position == column,
        _ => roster.roles.get(position) == Some(&None),
    };
    let rows = roster.points_possible.iter().chain(roster.people.iter().map(|person| &person.row));
    let cells = rows.flat_map(|row| row.cells.iter().enumerate());
    cells.filter(|&(position, _)| holds_scores(position)).find_map(|(_, cell)| decimal_mark_of(&cell.text))
}
