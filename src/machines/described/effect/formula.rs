//! Works out a value from a state without changing it, for tools and warnings.

use super::domain::{Domain, Stop};
use super::walk::{Settings, Walker};
use crate::machines::described::model::{Description, Flow, Input, Memory, Operator, Routine, wrap};

/// The value of a formula, for the instruction `word` at `here`. There is none if it faults, or needs more than `slots`.
pub fn value_of_formula(
    description: &Description,
    formula: &Routine,
    slots: &[i64],
    here: i64,
    word: i64,
    operands: &[i64],
) -> Option<i64> {
    let mut walker = Walker::new(description, Settings::default(), ReadOnlyState(slots));
    walker.begin(here, word);
    walker.run(formula, operands).ok()
}

struct ReadOnlyState<'a>(&'a [i64]);

impl Domain for ReadOnlyState<'_> {
    type Value = i64;

    fn number(&mut self, number: i64) -> i64 {
        number
    }

    fn known(&self, value: i64) -> Option<i64> {
        Some(value)
    }

    fn binary(&mut self, operator: Operator, left: i64, right: i64) -> i64 {
        operator.apply(left, right)
    }

    fn within(&mut self, value: i64, least: i64, most: i64) -> i64 {
        (least..=most).contains(&value).into()
    }

    fn wrap(&mut self, value: i64, least: i64, most: i64) -> i64 {
        wrap(value, least, most)
    }

    fn select(&mut self, condition: i64, first: i64, second: i64) -> i64 {
        if condition != 0 { first } else { second }
    }

    fn decide(&mut self, condition: i64) -> Result<bool, Stop> {
        Ok(condition != 0)
    }

    fn register(&mut self, register: usize) -> i64 {
        self.0.get(register).copied().unwrap_or(0)
    }

    fn set_register(&mut self, _: usize, _: i64) {}

    fn cell(&mut self, memory: &Memory, address: i64) -> Result<i64, Stop> {
        self.0.get(memory.base + address as usize).copied().ok_or(Stop::Domain)
    }

    fn set_cell(&mut self, _: &Memory, _: i64, _: i64) -> Result<(), Stop> {
        Err(Stop::Domain)
    }

    fn read(&mut self, _: Input) -> Result<i64, Stop> {
        Err(Stop::Domain)
    }

    fn write(&mut self, _: &[u8]) -> Result<(), Stop> {
        Err(Stop::Domain)
    }

    fn note_flow(&mut self, _: Flow) {}
}
