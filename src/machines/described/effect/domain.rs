//! What the walk needs from whoever follows it.

use crate::machines::described::model::{Flow, Input, Memory, Operator};

/// Why a walk ended early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Halt,
    /// In an exact domain, the walker holds the reason.
    Fault,
    /// The domain has something to say, such as that it needs input, or cannot follow.
    Domain,
}

/// A kind of value, and the state that such values are kept in.
///
/// An exact domain runs a program. The others know some values only in part, and are asked to `decide` between
/// paths: one builds fast code from what it sees, and one surveys a program for warnings.
pub trait Domain {
    type Value: Copy;
    const IS_EXACT: bool = false;

    fn number(&mut self, number: i64) -> Self::Value;

    fn known(&self, value: Self::Value) -> Option<i64>;

    fn binary(&mut self, operator: Operator, left: Self::Value, right: Self::Value) -> Self::Value;

    /// 1 if the value lies from `least` to `most`, and otherwise 0.
    fn within(&mut self, value: Self::Value, least: i64, most: i64) -> Self::Value;

    /// The number from `least` to `most` that differs from the value by a multiple of their count.
    fn wrap(&mut self, value: Self::Value, least: i64, most: i64) -> Self::Value;

    fn select(&mut self, condition: Self::Value, first: Self::Value, second: Self::Value) -> Self::Value;

    /// Whether to take a condition as other than 0.
    fn decide(&mut self, condition: Self::Value) -> Result<bool, Stop>;

    #[inline]
    fn is_within(&mut self, value: Self::Value, least: i64, most: i64) -> Result<bool, Stop> {
        let truth = self.within(value, least, most);
        self.decide(truth)
    }

    fn register(&mut self, register: usize) -> Self::Value;

    fn set_register(&mut self, register: usize, value: Self::Value);

    /// The address lies within the memory, here and in `set_cell`.
    fn cell(&mut self, memory: &Memory, address: Self::Value) -> Result<Self::Value, Stop>;

    fn set_cell(&mut self, memory: &Memory, address: Self::Value, value: Self::Value) -> Result<(), Stop>;

    fn read(&mut self, input: Input) -> Result<Self::Value, Stop>;

    fn write(&mut self, bytes: &[u8]) -> Result<(), Stop>;

    /// The step turned out to be a call or a return.
    fn note_flow(&mut self, flow: Flow);
}

/// Walks every path of a step. `walk` makes the decisions that it is given, then decides for `true`, and returns all
/// that it made. The result is false if there are more than `most` paths.
pub fn explore(most: usize, mut walk: impl FnMut(&[bool]) -> Vec<bool>) -> bool {
    let mut given = Vec::new();
    for _ in 0..most {
        given = walk(&given);
        let Some(last_true) = given.iter().rposition(|&decision| decision) else { return true };
        given.truncate(last_true);
        given.push(false);
    }
    false
}
