//! Fills one column of a roster with scores, and leaves the rest of the file as it is.

use std::ops::Range;

use super::column::{NO_GRADE, choose_column};
use super::headings::points_in;
use super::people::Roster;
use super::sheet::Row;
use crate::text::{Diagnostic, Error, ErrorKind, counted, quoted};
use crate::tools::judge::class::grade::Grade;
use crate::tools::judge::class::student::Site;

use crate::tools::judge::verdict::Verdict;

const EXCUSED: [&str; 3] = ["ex", "excused", "exempt"];

/// A roster, and the column that the scores go into.
pub struct Gradebook<'a> {
    roster: &'a Roster,
    column: usize,
    heading: String,
    /// The column's most points, which only some exports give.
    points: Option<f64>,
    max_score: f64,
    has_decimal_comma: bool,
}

impl<'a> Gradebook<'a> {
    /// Finds the column. Its `points` are needed only where the roster does not give them.
    pub fn new(roster: &'a Roster, column: Option<&str>, points: Option<f64>, max_score: f64) -> Result<Self, Error> {
        let (column, heading) = choose_column(roster, column)?;
        let stated = match roster.site {
            Site::Moodle => roster.people.first().map(|person| person.row.get(column + 1)),
            _ => roster.points_possible.as_ref().map(|row| row.get(column)).or(points_in(&heading)),
        };
        let points = match (stated.and_then(number).filter(|&stated| stated > 0.0), points) {
            (Some(stated), Some(given)) if stated != given => {
                let message = format!("--out-of is {given}, but {} is out of {stated}", quoted(&heading));
                return Err(refusal(message).help("leave the option out").into());
            }
            (stated, given) => stated.or(given),
        };
        if max_score <= 0.0 {
            return Err(refusal("these tests give no points, so there is nothing to scale".to_owned()).into());
        }
        let rows = roster.points_possible.iter().chain(roster.people.iter().map(|person| &person.row));
        let scores = rows.flat_map(|row| row.cells.iter().zip(&roster.roles)).filter(|(_, role)| role.is_none());
        let mut decimals =
            scores.map(|(cell, _)| &cell.text).filter(|it| it.contains([',', '.']) && number(it).is_some());
        let has_decimal_comma = decimals.next().map_or(roster.separator == b';', |it| it.rfind(',') > it.rfind('.'));
        Ok(Self { roster, column, heading, points, max_score, has_decimal_comma })
    }

    /// The new file, a line that says what is in it, and the warnings.
    pub fn fill(&self, grades: &[Grade]) -> Result<(Vec<u8>, String, Vec<String>), Error> {
        let people = &self.roster.people;
        let mut by_row: Vec<Option<&Grade>> = vec![None; people.len()];
        for grade in grades.iter().filter(|grade| grade.doubt.is_none()) {
            if let Some(row) = grade.student.as_ref().and_then(|student| student.row) {
                by_row[row] = Some(grade);
            }
        }
        let is_new = self.column == self.roster.headings.cells.len();
        let mut edits = Vec::from_iter(is_new.then(|| self.edit(&self.roster.headings, &self.heading)));
        let [mut blank, mut kept, mut replaced] = [const { Vec::<String>::new() }; 3];
        let mut written = 0;
        for (person, grade) in people.iter().zip(by_row) {
            let old = person.row.get(self.column);
            let has_grade = !NO_GRADE.contains(&old.to_lowercase().as_str());
            let is_excused = EXCUSED.contains(&old.to_lowercase().as_str());
            let with_old = || format!("{} ({old})", person.name);
            match grade {
                None if has_grade => kept.push(with_old()),
                None => {
                    blank.push(format!("{} (line {})", person.name, person.row.line));
                    edits.extend(is_new.then(|| self.edit(&person.row, "")));
                }
                // The teacher has seen to this student already.
                Some(grade) if is_excused || has_grade && grade.verdict() == Verdict::Missing => kept.push(with_old()),
                Some(grade) => {
                    let score = self.scaled(grade)?;
                    replaced.extend((has_grade && number(old) != Some(score)).then(with_old));
                    let text =
                        if self.has_decimal_comma { score.to_string().replace('.', ",") } else { score.to_string() };
                    edits.push(self.edit(&person.row, &text));
                    written += 1;
                }
            }
        }

        let lists = [("left blank", blank), ("kept the grade of", kept), ("replaced the grade of", replaced)];
        let lists = lists.iter().filter(|(_, names)| !names.is_empty());
        let mut warnings: Vec<_> =
            lists.map(|(what, names)| format!("the gradebook: {what} {}", names.join("; "))).collect();
        if self.points.is_none() {
            warnings.push(format!(
                "{} does not give the points of {}, so the scores are not scaled; --out-of POINTS scales them",
                self.roster.name,
                quoted(&self.heading),
            ));
        }
        if self.heading.contains("Total Pts") && !self.heading.contains("Score]") {
            warnings.push(format!("{} is not shown as a score, but it gets points", quoted(&self.heading)));
        }
        let out_of = self.points.unwrap_or(self.max_score);
        let summary = format!("{} out of {out_of} in the column {}", counted(written, "score"), quoted(&self.heading));
        Ok((self.roster.sheet.edited(&edits), summary, warnings))
    }

    fn scaled(&self, grade: &Grade) -> Result<f64, Diagnostic> {
        if grade.score() > self.max_score {
            let message =
                format!("{} has {} points, but full marks are {}", grade.label(), grade.score(), self.max_score);
            return Err(refusal(message).help("give the package's groups a `range`, so that full marks are known"));
        }
        let points = self.points.unwrap_or(self.max_score);
        // Moodle skips a grade above the maximum without a word.
        Ok(((grade.score() / self.max_score * points * 100.0).round() / 100.0).min(points))
    }

    /// Puts `text` in a row's cell, which a short row gains first.
    fn edit(&self, row: &Row, text: &str) -> (Range<usize>, String) {
        let separator = char::from(self.roster.separator);
        let last = &row.cells[row.cells.len() - 1];
        let cell = row.cells.get(self.column);
        let was_quoted = cell.is_some_and(|cell| self.roster.sheet.text[cell.bytes.clone()].starts_with('"'));
        let needs_quotes = was_quoted || text.contains([separator, '"', '\n', '\r']);
        let text = if needs_quotes { format!("\"{}\"", text.replace('"', "\"\"")) } else { text.to_owned() };
        match cell {
            Some(cell) => (cell.bytes.clone(), text),
            None => {
                let padding = separator.to_string().repeat(self.column + 1 - row.cells.len());
                (last.bytes.end..last.bytes.end, padding + &text)
            }
        }
    }
}

/// A number with a decimal point or a decimal comma.
fn number(text: &str) -> Option<f64> {
    let (whole, fraction) = text.rsplit_once([',', '.']).unwrap_or((text, "0"));
    let has_both = text.contains(',') && text.contains('.');
    let whole = if has_both { whole.replace([',', '.'], "") } else { whole.to_owned() };
    format!("{whole}.{fraction}").parse().ok().filter(|number: &f64| number.is_finite())
}

fn refusal(message: String) -> Diagnostic {
    Diagnostic::error(ErrorKind::BadOption, message)
}
