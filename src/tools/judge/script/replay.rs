//! Runs a script on a machine, and compares each line as it is emitted.

use super::columns::{Column, ROM_CELLS, Variable};
use super::expected::{is_same, joined};
use super::parse::{Command, Side};
use crate::machine::{Machine, Place, Stop};
use crate::text::{Diagnostic, ErrorKind, Source, quoted};
use crate::tools::judge::verdict::Patience;

const SCREEN: std::ops::Range<i64> = 16_384..24_576;
/// The steps between two calls of the patience.
const STRIDE: u64 = 1 << 20;

/// How a script went.
pub struct Replay {
    pub machine: Machine,
    pub lines: String,
    /// The row of the expected output that it had come to.
    pub row: usize,
    /// The fault, the limit or the first mismatch.
    pub error: Option<Diagnostic>,
}

struct Player<'a> {
    expected: &'a Source,
    replay: Replay,
    columns: &'a [Column],
    /// The steps that had been taken at the latest `load`.
    loaded_at: u64,
    /// The script stops before the first tick of this row.
    stop_row: Option<usize>,
    patience: Patience<'a>,
}

/// Ends a script early, with an error or at its `stop_row`.
type Ending = Option<Diagnostic>;

pub fn play(
    commands: &[Command],
    expected: &Source,
    machine: Machine,
    stop_row: Option<usize>,
    patience: Patience<'_>,
) -> Replay {
    let replay = Replay { machine, lines: String::new(), row: 1, error: None };
    let mut player = Player { expected, replay, columns: &[], loaded_at: 0, stop_row, patience };
    let error = player.commands(commands).err().flatten();
    Replay { error, ..player.replay }
}

impl<'a> Player<'a> {
    fn commands(&mut self, commands: &'a [Command]) -> Result<(), Ending> {
        for command in commands {
            match command {
                Command::Load => self.load(),
                Command::Columns(columns) => {
                    self.columns = columns;
                    self.emit(columns.iter().map(Column::header).collect())?;
                }
                Command::Output => {
                    self.emit(self.columns.iter().map(|it| it.cell(self.value(it.variable))).collect())?
                }
                Command::Set(variable, value) => self.set(*variable, *value),
                Command::Ticks(count) => self.tick(*count)?,
                Command::Repeat(times, body) => (0..*times).try_for_each(|_| self.commands(body))?,
                Command::While { sides, holds_when, body } => {
                    while holds_when.contains(&self.side(sides[0]).cmp(&self.side(sides[1]))) {
                        self.commands(body)?;
                    }
                }
            }
        }
        Ok(())
    }

    fn load(&mut self) {
        for variable in [Variable::A, Variable::D, Variable::Counter].into_iter().chain(SCREEN.map(Variable::Ram)) {
            if self.value(variable) != 0 {
                self.set(variable, 0);
            }
        }
        self.loaded_at = self.replay.machine.steps();
    }

    fn tick(&mut self, count: u64) -> Result<(), Ending> {
        if self.stop_row == Some(self.replay.row) {
            return Err(None);
        }
        let machine = &mut self.replay.machine;
        let last = machine.steps().saturating_add(count);
        while machine.steps() < last {
            if machine.steps() % STRIDE == STRIDE - 1 {
                (self.patience)()?;
            }
            let next_look = (machine.steps() + 1) | (STRIDE - 1);
            match machine.run_for(last.min(next_look) - machine.steps()) {
                // A machine reports its step limit as soon as it has taken that many, and a script may need no more.
                Stop::Limit(error) if machine.steps() < last || error.kind() != ErrorKind::StepLimit => {
                    return Err(Some(error));
                }
                Stop::Fault(error) => return Err(Some(error)),
                _ => {}
            }
        }
        match self.value(Variable::Counter) {
            0..ROM_CELLS => Ok(()),
            outside => Err(Some(Diagnostic::error(
                ErrorKind::BadFetch,
                format!("execution went to address {outside}, which is outside the ROM"),
            ))),
        }
    }

    fn emit(&mut self, cells: Vec<String>) -> Result<(), Ending> {
        let row = self.replay.row;
        if self.stop_row == Some(row) {
            return Err(None);
        }
        let line = joined(&cells);
        self.replay.lines += &format!("{line}\n");
        let expected = self.expected.line(row).trim();
        if is_same(expected, &line) {
            self.replay.row += 1;
            return Ok(());
        }
        let wanted: Vec<&str> = expected.strip_prefix('|').unwrap_or(expected).split_terminator('|').collect();
        let mut columns = self.columns.iter().zip(wanted.iter().zip(&cells)).filter(|_| wanted.len() == cells.len());
        let message = match columns.find(|(_, (wanted, got))| !is_same(wanted, got)) {
            _ if row > self.expected.line_count() => {
                format!("row {row}: the .cmp file has no such row, and the script gives {}", quoted(&line))
            }
            Some((column, (wanted, got))) if wanted.trim() != got.trim() => {
                format!("row {row}, column {}: expected {}, got {}", column.spelling, wanted.trim(), got.trim())
            }
            _ => format!("row {row}: expected `{expected}`, got `{line}`"),
        };
        Err(Some(Diagnostic::error(ErrorKind::WrongAnswer, message)))
    }

    fn side(&self, side: Side) -> i64 {
        match side {
            Side::Variable(variable) => self.value(variable),
            Side::Number(number) => number,
        }
    }

    fn value(&self, variable: Variable) -> i64 {
        let machine = &self.replay.machine;
        place(variable)
            .and_then(|place| machine.state().value(place))
            .unwrap_or((machine.steps() - self.loaded_at) as i64)
    }

    fn set(&mut self, variable: Variable, value: i64) {
        let place = place(variable).expect("the parser refuses to set the time");
        self.replay
            .machine
            .set_place(place, value, String::new)
            .expect("the parser has checked the place and the value");
    }
}

/// The positions are those of `hack.toml`.
fn place(variable: Variable) -> Option<Place> {
    Some(match variable {
        Variable::A => Place::Register(0),
        Variable::D => Place::Register(1),
        Variable::Counter => Place::Register(2),
        Variable::Ram(index) => Place::Cell { region: 0, index },
        Variable::Rom(index) => Place::Cell { region: 1, index },
        Variable::Time => return None,
    })
}
