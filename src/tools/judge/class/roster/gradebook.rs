//! Fills one column of a roster with scores, and leaves the rest of the file as it is.

use std::collections::BTreeMap;
use std::ops::Range;

use super::column::{NO_GRADE, choose_column};
use super::numbers::number;
use super::people::{Person, Roster};
use super::points::Points;
use super::sheet::Row;
use super::worksheet;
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
    points: Points,
    max_score: f64,
}

/// What becomes of one cell.
enum Decision<'a> {
    Write(&'a Grade),
    /// The teacher has seen to this student already.
    Keep,
    /// The score is not certain, or the site would not take it. This says why.
    Withhold(String),
}

impl<'a> Gradebook<'a> {
    /// Finds the column. Its `points` are needed only where the roster does not give them.
    pub fn new(roster: &'a Roster, column: Option<&str>, points: Option<f64>, max_score: f64) -> Result<Self, Error> {
        let (column, heading) = choose_column(roster, column)?;
        let points = Points::of(roster, column, &heading, points)?;
        if max_score <= 0.0 {
            return Err(refusal("these tests give no points, so there is nothing to scale".to_owned()).into());
        }
        Ok(Self { roster, column, heading, points, max_score })
    }

    /// The new file, a line that says what is in it, and the warnings.
    pub fn fill(&self, grades: &[Grade]) -> Result<(Vec<u8>, String, Vec<String>), Error> {
        let people = &self.roster.people;
        let mut by_row: Vec<Option<&Grade>> = vec![None; people.len()];
        for grade in grades {
            if let Some(row) = grade.student.as_ref().and_then(|student| student.row) {
                by_row[row] = Some(grade);
            }
        }
        let is_new = self.column == self.roster.headings.cells.len();
        let mut edits = Vec::from_iter(is_new.then(|| self.edit(&self.roster.headings, &self.heading)));
        // The students to name, by what was done and why.
        let mut remarks = BTreeMap::<(&str, String), Vec<String>>::new();
        let mut written = 0;
        for (person, grade) in people.iter().zip(by_row) {
            let old = person.row.get(self.column);
            let mut remark = |what, why: String, detail: &str| {
                remarks.entry((what, why)).or_default().push(format!("{} ({detail})", person.name));
            };
            match self.decide(person, grade) {
                Decision::Write(grade) => {
                    let score = self.scaled(grade)?;
                    if is_grade(old) && number(old, self.points.decimal_mark) != Some(score) {
                        remark("replaced the grade of", String::new(), old);
                    }
                    let text = score.to_string().replace('.', &self.points.decimal_mark.to_string());
                    edits.push(self.edit(&person.row, &text));
                    written += 1;
                }
                Decision::Keep => remark("kept the grade of", String::new(), old),
                Decision::Withhold(why) if is_grade(old) => remark("kept the grade of", format!(": {why}"), old),
                Decision::Withhold(why) => {
                    remark("left blank", format!(": {why}"), &format!("line {}", person.row.line));
                    edits.extend(is_new.then(|| self.edit(&person.row, "")));
                }
            }
        }

        let remarks =
            remarks.iter().map(|((what, why), names)| format!("the gradebook: {what} {}{why}", names.join("; ")));
        let warnings = remarks.chain(self.warnings_on_column()).collect();
        let out_of = self.points.most.unwrap_or(self.max_score);
        let summary = format!("{} out of {out_of} in the column {}", counted(written, "score"), quoted(&self.heading));
        Ok((self.roster.sheet.edited(&edits), summary, warnings))
    }

    /// A 0 needs evidence, as any score does.
    fn decide<'b>(&self, person: &Person, grade: Option<&'b Grade>) -> Decision<'b> {
        let old = person.row.get(self.column);
        if EXCUSED.contains(&old.to_lowercase().as_str()) {
            return Decision::Keep;
        }
        if self.roster.site == Site::Moodle && worksheet::is_locked(self.roster, person, self.column) {
            return Decision::Withhold("the roster says that the grade cannot be changed".to_owned());
        }
        let Some(grade) = grade else {
            return Decision::Withhold("a submission may be theirs, but cannot be matched with certainty".to_owned());
        };
        if grade.verdict() == Verdict::Missing && is_grade(old) {
            return Decision::Keep;
        }
        if let Some(doubt) = &grade.doubt {
            return Decision::Withhold(doubt.clone());
        }
        match &grade.doubt_of_absence {
            Some(doubt) => Decision::Withhold(format!("the bundle has no program of theirs, but {doubt}")),
            // Blackboard marks in the cell itself that work is waiting.
            None if grade.is_of_nothing() && old.contains(char::is_alphabetic) => {
                Decision::Withhold(format!("the bundle has no program of theirs, but the roster says {}", quoted(old)))
            }
            None => Decision::Write(grade),
        }
    }

    fn warnings_on_column(&self) -> Vec<String> {
        let heading = quoted(&self.heading);
        let mut warnings = Vec::new();
        if self.points.most.is_none() {
            let roster = &self.roster.name;
            warnings.push(format!(
                "{roster} does not give the points of {heading}, so the scores are not scaled; --out-of POINTS scales them"
            ));
        }
        if self.heading.contains("Total Pts") && !self.heading.contains("Score]") {
            warnings.push(format!("{heading} is not shown as a score, but it gets points"));
        }
        let is_completion = |person: &Person| person.row.get(self.column).to_lowercase().ends_with("complete");
        if self.roster.site == Site::Canvas && self.roster.people.iter().any(is_completion) {
            warnings
                .push(format!("{heading} is complete or incomplete, and Canvas takes any score above 0 as complete"));
        }
        warnings
    }

    fn scaled(&self, grade: &Grade) -> Result<f64, Diagnostic> {
        if grade.score() > self.max_score {
            let message =
                format!("{} has {} points, but full marks are {}", grade.label(), grade.score(), self.max_score);
            return Err(refusal(message).help("give the package's groups a `range`, so that full marks are known"));
        }
        let points = self.points.most.unwrap_or(self.max_score);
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

fn is_grade(cell: &str) -> bool {
    !NO_GRADE.contains(&cell.to_lowercase().as_str())
}

fn refusal(message: String) -> Diagnostic {
    Diagnostic::error(ErrorKind::BadOption, message)
}
