//! The `.cmp` file of a script: reading it as editors leave it, and finding one that no program can match.

use super::columns::Column;
use super::parse::Command;
use crate::text::{Diagnostic, Error, ErrorKind, MAX_FILE_BYTES, Source, counted, is_minus, quoted};

const TAB_STOP: usize = 8;

/// A script emits no blank line, tab or dash, so each of these can only be an editor's work.
pub fn tidied(expected: Source) -> Result<Source, Error> {
    let expected = expected.tidied();
    let mut text = String::new();
    for line in expected.text().lines().filter(|line| !line.trim().is_empty()) {
        let mut column = 0;
        for character in line.chars() {
            let (plain, width) = match character {
                '\t' => (' ', TAB_STOP - column % TAB_STOP),
                _ if is_minus(character) => ('-', 1),
                _ => (character, 1),
            };
            text.extend(std::iter::repeat_n(plain, width));
            column += width;
        }
        text.push('\n');
        // Tabs can make it many times longer, and it is refused already.
        if text.len() > MAX_FILE_BYTES {
            break;
        }
    }
    Source::new(expected.name(), &text)
}

/// Whether a line is as expected, where `*` stands for any character.
pub fn is_same(wanted: &str, got: &str) -> bool {
    wanted.chars().count() == got.len()
        && wanted.chars().zip(got.chars()).all(|(wanted, got)| wanted == got || wanted == '*')
}

pub fn joined(cells: &[String]) -> String {
    format!("|{}|", cells.join("|"))
}

/// What the teacher should know if the rows are not those that the script emits, whatever the program does.
pub fn warning(commands: &[Command], expected: &Source) -> Option<Diagnostic> {
    let mut walk = RowWalk { expected, columns: &[], rows: 0 };
    let message = match walk.commands(commands) {
        Err(message) => format!("no program can pass: {}", message?),
        Ok(()) => {
            let left = expected.lines().skip(walk.rows).filter(|line| line.trim().text.starts_with('|')).count();
            let left = counted(Some(left as u64).filter(|&left| left > 0)?, "row");
            format!("the script ends with {left} of {} not compared", expected.name())
        }
    };
    Some(Diagnostic::warning(ErrorKind::Dubious, message).help("compare both files with the course's originals"))
}

/// Follows a script without a program, as far as its rows are the same for every program.
struct RowWalk<'a> {
    expected: &'a Source,
    columns: &'a [Column],
    rows: usize,
}

impl<'a> RowWalk<'a> {
    /// The error is the misfit, or nothing if the program decides what follows.
    fn commands(&mut self, commands: &'a [Command]) -> Result<(), Option<String>> {
        let emits = |body: &[Command]| body.iter().any(|it| matches!(it, Command::Columns(_) | Command::Output));
        for command in commands {
            match command {
                Command::Columns(columns) => {
                    self.columns = columns;
                    let header = joined(&columns.iter().map(Column::header).collect::<Vec<_>>());
                    self.row(&header, |wanted| is_same(wanted, &header))?;
                }
                Command::Output => {
                    let sample = joined(&self.columns.iter().map(|column| column.cell(0)).collect::<Vec<_>>());
                    self.row(&sample, |wanted| has_same_bars(wanted, &sample))?;
                }
                Command::Repeat(times, body) if emits(body) => (0..*times).try_for_each(|_| self.commands(body))?,
                Command::While { body, .. } if emits(body) => return Err(None),
                _ => {}
            }
        }
        Ok(())
    }

    fn row(&mut self, sample: &str, fits: impl Fn(&str) -> bool) -> Result<(), Option<String>> {
        self.rows += 1;
        let name = self.expected.name();
        match self.expected.line(self.rows).trim() {
            "" => Err(Some(format!("{name} has no row {}, which the script emits", self.rows))),
            wanted if fits(wanted) => Ok(()),
            wanted => Err(Some(format!(
                "row {} of {name} is {}, and the script emits a row like {}",
                self.rows,
                quoted(wanted),
                quoted(sample)
            ))),
        }
    }
}

fn has_same_bars(wanted: &str, sample: &str) -> bool {
    wanted.chars().count() == sample.len()
        && wanted.chars().zip(sample.chars()).all(|(wanted, got)| (wanted == '|') == (got == '|') || wanted == '*')
}
