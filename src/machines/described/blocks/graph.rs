//! Values that are known only in part, as a graph of operations. It simplifies them as they are made.

use std::collections::HashMap;

use crate::machines::described::model::{Operator, wrap};

pub type Id = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Number(i64),
    /// A register as the block found it.
    Register(usize),
    /// A cell as it is after the block's first `stores` stores.
    Cell {
        slot: usize,
        stores: u32,
    },
    /// The same, for a cell at a computed address in the memory that starts at `base`.
    Load {
        base: usize,
        address: Id,
        stores: u32,
    },
    /// Whether compiled code takes it for granted that no store goes to this computed address.
    IsGuarded {
        base: usize,
        address: Id,
    },
    Binary(Operator, Id, Id),
    Within(Id, Interval),
    /// The count from `least` to `most` is a power of two, or else the value is out by less than that count.
    Wrap {
        value: Id,
        least: i64,
        most: i64,
    },
    /// Its condition is a `Within`.
    Select(Id, Id, Id),
}

/// The numbers from `first` on, as many as `span` and one. It may run on from the greatest number to the least,
/// so that its opposite is one too, and a single comparison tests it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Interval {
    pub first: i64,
    pub span: u64,
}

/// A node, with bounds that hold on the path being followed. A constant needs no node.
#[derive(Clone, Copy, Debug)]
pub struct Value {
    pub id: Id,
    pub least: i64,
    pub most: i64,
}

#[derive(Default)]
pub struct Graph {
    pub nodes: Vec<Node>,
    ids: HashMap<Node, Id>,
    /// The slots of the data cells whose present values have been built in.
    pub constant_cells: Vec<usize>,
    /// The slots of the cells that are taken to be in use already.
    pub used_cells: Vec<usize>,
}

impl Node {
    pub fn inputs(self) -> Vec<Id> {
        match self {
            Self::Number(_) | Self::Register(_) | Self::Cell { .. } => Vec::new(),
            Self::Load { address: only, .. }
            | Self::IsGuarded { address: only, .. }
            | Self::Within(only, _)
            | Self::Wrap { value: only, .. } => vec![only],
            Self::Binary(_, left, right) => vec![left, right],
            Self::Select(test, first, second) => vec![test, first, second],
        }
    }
}

impl Interval {
    pub fn new(first: i64, last: i64) -> Self {
        Self { first, span: last.wrapping_sub(first) as u64 }
    }

    #[inline(always)]
    pub fn contains(self, value: i64) -> bool {
        value.wrapping_sub(self.first) as u64 <= self.span
    }

    pub fn last(self) -> i64 {
        self.first.wrapping_add(self.span as i64)
    }

    /// It must not hold every number.
    pub fn opposite(self) -> Self {
        Self::new(self.last().wrapping_add(1), self.first.wrapping_sub(1))
    }

    fn covers(self, value: Value) -> bool {
        let start = value.least.wrapping_sub(self.first) as u64;
        start.checked_add(value.most.abs_diff(value.least)).is_some_and(|end| end <= self.span) || self.span == u64::MAX
    }
}

impl Value {
    pub fn number(number: i64) -> Self {
        Self { id: Id::MAX, least: number, most: number }
    }

    pub fn known(self) -> Option<i64> {
        (self.least == self.most).then_some(self.least)
    }
}

impl Graph {
    pub fn add(&mut self, node: Node) -> Id {
        *self.ids.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            self.nodes.len() as Id - 1
        })
    }

    pub fn node(&self, id: Id) -> Node {
        self.nodes[id as usize]
    }

    pub fn id(&mut self, value: Value) -> Id {
        value.known().map_or(value.id, |number| self.add(Node::Number(number)))
    }

    /// A truth, as a node and the numbers for which that makes it `holds`.
    pub fn as_test(&self, truth: Id, holds: bool) -> (Id, Interval) {
        let (tested, interval) = match self.node(truth) {
            Node::Within(tested, interval) => (tested, interval),
            _ => (truth, Interval::new(1, 1)),
        };
        (tested, if holds { interval } else { interval.opposite() })
    }

    /// The value of a node, with bounds for it.
    pub fn bounded(&self, id: Id, least: i64, most: i64) -> Value {
        if let Node::Number(number) = self.node(id) { Value::number(number) } else { Value { id, least, most } }
    }

    pub fn binary(&mut self, operator: Operator, left: Value, right: Value) -> Value {
        use Operator::*;
        let is_low_mask =
            |mask: i64, value: Value| mask & mask.wrapping_add(1) == 0 && value.least >= 0 && value.most <= mask;
        match (operator, left.known(), right.known()) {
            (_, Some(left), Some(right)) => return Value::number(operator.apply(left, right)),
            (Multiply | And | Or | Xor | Equal | NotEqual, Some(_), _) => return self.binary(operator, right, left),
            (Multiply | And, _, Some(0)) => return Value::number(0),
            (Multiply | Divide, _, Some(1)) | (Or | Xor | ShiftLeft | ShiftRight, _, Some(0)) | (And, _, Some(-1)) => {
                return left;
            }
            (And, _, Some(mask)) if is_low_mask(mask, left) => return left,
            (Remainder, _, Some(by)) if by > 0 && -by < left.least && left.most < by => return left,
            (Xor, _, Some(-1)) => return self.binary(Subtract, right, left),
            (Equal, _, Some(number)) => return self.within(left, Interval::new(number, number)),
            (NotEqual, _, Some(number)) => return self.within(left, Interval::new(number, number).opposite()),
            (Less, _, Some(i64::MIN)) | (Less, Some(i64::MAX), _) => return Value::number(0),
            (Less, _, Some(number)) => return self.within(left, Interval::new(i64::MIN, number - 1)),
            (Less, Some(number), _) => return self.within(right, Interval::new(number + 1, i64::MAX)),
            (LessOrEqual, _, Some(number)) => return self.within(left, Interval::new(i64::MIN, number)),
            (LessOrEqual, Some(number), _) => return self.within(right, Interval::new(number, i64::MAX)),
            _ => {}
        }
        let (least, most) = bounds(operator, left, right).unwrap_or((i64::MIN, i64::MAX));
        let left = self.id(left);
        let right = self.id(right);
        let id =
            self.as_short_sum(operator, left, right).unwrap_or_else(|| self.add(Node::Binary(operator, left, right)));
        self.bounded(id, least, most)
    }

    pub fn within(&mut self, value: Value, interval: Interval) -> Value {
        if interval.covers(value) || interval.opposite().covers(value) {
            return Value::number(interval.covers(value).into());
        }
        let test = self.add(Node::Within(value.id, interval));
        let simplest = self.as_one_test(test).unwrap_or(test);
        self.bounded(simplest, 0, 1)
    }

    pub fn wrap(&mut self, value: Value, least: i64, most: i64) -> Value {
        let count = most - least + 1;
        if let Some(number) = value.known() {
            return Value::number(wrap(number, least, most));
        }
        if Interval::new(least, most).covers(value) {
            return value;
        }
        let is_mask = count & (count - 1) == 0;
        let mut id = value.id;
        if !is_mask && !Interval::new(least - count, most + count).covers(value) {
            id = self.binary(Operator::Remainder, value, Value::number(count)).id;
        }
        // Only the low bits matter, so an earlier wrap that kept them can go.
        if let Node::Wrap { value: inner, least: from, most: to } = self.node(id)
            && is_mask
            && (to - from + 1) % count == 0
        {
            id = inner;
        }
        Value { id: self.add(Node::Wrap { value: id, least, most }), least, most }
    }

    pub fn select(&mut self, condition: Value, first: Value, second: Value) -> Value {
        let test = self.within(condition, Interval::new(0, 0).opposite());
        if let Some(truth) = test.known() {
            return if truth == 1 { first } else { second };
        }
        let node = Node::Select(test.id, self.id(first), self.id(second));
        let id = self.add(node);
        let simplest = self.as_one_test(id).unwrap_or(id);
        self.bounded(simplest, first.least.min(second.least), first.most.max(second.most))
    }

    /// A sum or a difference in its shortest form, if that has at most two terms beside a constant.
    fn as_short_sum(&mut self, operator: Operator, left: Id, right: Id) -> Option<Id> {
        let right_sign = match operator {
            Operator::Add => 1,
            Operator::Subtract => -1,
            _ => return None,
        };
        // Two sums of unknowns stay apart, as each has probably been worked out already.
        let depth = if [left, right].iter().any(|&id| matches!(self.node(id), Node::Number(_))) { 2 } else { 1 };
        let mut terms = Vec::new();
        let constant =
            self.gather(left, 1, depth, &mut terms).wrapping_add(self.gather(right, right_sign, depth, &mut terms));
        terms.sort_by_key(|&(sign, _)| -sign);
        let number = self.add(Node::Number(constant));
        let sum = match terms[..] {
            [(-1, only)] => return Some(self.add(Node::Binary(Operator::Subtract, number, only))),
            [(1, only)] => only,
            [(1, first), (1, second)] => self.add(Node::Binary(Operator::Add, first, second)),
            [(1, first), (-1, second)] => self.add(Node::Binary(Operator::Subtract, first, second)),
            _ => return None,
        };
        Some(if constant == 0 { sum } else { self.add(Node::Binary(Operator::Add, sum, number)) })
    }

    /// Adds a node's unknown terms to `terms`, and gives its constant.
    fn gather(&self, id: Id, sign: i64, depth: u32, terms: &mut Vec<(i64, Id)>) -> i64 {
        match self.node(id) {
            Node::Number(number) => number.wrapping_mul(sign),
            Node::Binary(operator @ (Operator::Add | Operator::Subtract), left, right) if depth > 0 => {
                let right_sign = if operator == Operator::Add { sign } else { -sign };
                self.gather(left, sign, depth - 1, terms).wrapping_add(self.gather(right, right_sign, depth - 1, terms))
            }
            _ => {
                terms.push((sign, id));
                0
            }
        }
    }

    /// A truth that is made of tests of one value, as a single test. So a condition code that was set from a sign,
    /// and is then asked about, becomes a question about the sign.
    fn as_one_test(&mut self, id: Id) -> Option<Id> {
        let mut subject = None;
        let mut starts = vec![i64::MIN];
        self.find_steps(id, 8, &mut subject, &mut starts)?;
        let subject = subject?;
        starts.sort_unstable();
        starts.dedup();
        let results: Vec<i64> = starts.iter().map(|&start| self.result_at(id, subject, start)).collect();
        let before = |piece: usize| results[(piece + results.len() - 1) % results.len()];
        let changes: Vec<usize> = (0..results.len()).filter(|&piece| results[piece] != before(piece)).collect();
        let (on, off) = match changes[..] {
            [] => return Some(self.add(Node::Number(results[0]))),
            [first, second] if [results[first], results[second]] == [1, 0] => (first, second),
            [first, second] if [results[first], results[second]] == [0, 1] => (second, first),
            _ => return None,
        };
        Some(self.add(Node::Within(subject, Interval::new(starts[on], starts[off].wrapping_sub(1)))))
    }

    /// Notes the values of one `subject` at which a node may change. It fails if the node depends on anything else.
    fn find_steps(&self, id: Id, depth: u32, subject: &mut Option<Id>, starts: &mut Vec<i64>) -> Option<()> {
        let depth = depth.checked_sub(1)?;
        match self.node(id) {
            Node::Number(_) => Some(()),
            Node::Binary(_, left, right) => {
                [left, right].into_iter().try_for_each(|it| self.find_steps(it, depth, subject, starts))
            }
            Node::Select(test, first, second) => {
                [test, first, second].into_iter().try_for_each(|it| self.find_steps(it, depth, subject, starts))
            }
            Node::Within(value, interval) => {
                let mut inner_subject = *subject;
                if *subject != Some(value) && self.find_steps(value, depth, &mut inner_subject, starts).is_some() {
                    *subject = inner_subject;
                    return Some(());
                }
                starts.extend([interval.first, interval.last().wrapping_add(1)]);
                (*subject.get_or_insert(value) == value).then_some(())
            }
            _ => None,
        }
    }

    fn result_at(&self, id: Id, subject: Id, at: i64) -> i64 {
        let result = |id| self.result_at(id, subject, at);
        match self.node(id) {
            _ if id == subject => at,
            Node::Number(number) => number,
            Node::Binary(operator, left, right) => operator.apply(result(left), result(right)),
            Node::Select(test, first, second) => result(if result(test) == 1 { first } else { second }),
            Node::Within(value, interval) => interval.contains(result(value)).into(),
            _ => unreachable!("its steps were found"),
        }
    }
}

/// Bounds on a result, where the bounds of the operands give any.
fn bounds(operator: Operator, left: Value, right: Value) -> Option<(i64, i64)> {
    let corners = |apply: fn(i64, i64) -> Option<i64>| {
        let results = [
            apply(left.least, right.least)?,
            apply(left.least, right.most)?,
            apply(left.most, right.least)?,
            apply(left.most, right.most)?,
        ];
        results.into_iter().min().zip(results.into_iter().max())
    };
    let magnitude = |value: Value| Some(value.least.checked_abs()?.max(value.most.checked_abs()?));
    let is_fair_shift = right.least >= 0 && right.most < 63;
    match operator {
        Operator::Add => corners(i64::checked_add),
        Operator::Subtract => corners(i64::checked_sub),
        Operator::Multiply => corners(i64::checked_mul),
        Operator::Divide if right.least > 0 => corners(i64::checked_div),
        Operator::Divide => magnitude(left).map(|most| (-most, most)),
        Operator::Remainder => {
            let most = (magnitude(right)? - 1).max(0);
            Some((left.least.clamp(-most, 0), left.most.clamp(0, most)))
        }
        Operator::ShiftLeft if is_fair_shift => corners(|value, by| value.checked_mul(1 << by)),
        Operator::ShiftRight if is_fair_shift => corners(|value, by| Some(value >> by)),
        Operator::ShiftLeft | Operator::ShiftRight => None,
        Operator::And if right.least >= 0 => Some((0, right.most)),
        Operator::And if left.least >= 0 => Some((0, left.most)),
        Operator::And | Operator::Or | Operator::Xor => {
            let widest = [!left.least, left.most, !right.least, right.most].into_iter().max()?;
            let most = i64::MAX >> (widest.max(1).leading_zeros() - 1);
            Some((if left.least.min(right.least) < 0 { !most } else { 0 }, most))
        }
        Operator::Equal | Operator::NotEqual | Operator::Less | Operator::LessOrEqual => Some((0, 1)),
    }
}
