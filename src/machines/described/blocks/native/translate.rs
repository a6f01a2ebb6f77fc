//! Turns a block into a step of native code.

use super::super::build::{Action, Block, BlockExit, add_needs};
use super::super::graph::{Graph, Id, Interval, Node};
use super::terms::{CELLS, GUARDS, PREVIOUS, Slots, TRIPPED, USED};
use crate::machines::described::model::{Description, Operator, Overflow};
use crate::native::{Binary, Slot, Step, Unary, Value, WindowRef};

pub struct Translation<'a> {
    description: &'a Description,
    graph: &'a Graph,
    slots: &'a mut Slots,
    landings: &'a [(&'a BlockExit, i64)],
    /// Whether the fetch from an address succeeds in every run.
    always_fetches: &'a dyn Fn(i64) -> bool,
    has_enough_slots: bool,
}

/// What has been done on the way to some point of a block.
#[derive(Clone)]
struct Progress {
    values: Vec<Option<Value>>,
    stores: u32,
    /// The slots of the cells that have been marked as used.
    marked: Vec<(usize, Id)>,
}

impl<'a> Translation<'a> {
    pub fn new(
        description: &'a Description,
        graph: &'a Graph,
        slots: &'a mut Slots,
        landings: &'a [(&'a BlockExit, i64)],
        always_fetches: &'a dyn Fn(i64) -> bool,
    ) -> Self {
        Self { description, graph, slots, landings, always_fetches, has_enough_slots: true }
    }

    pub fn step(mut self, block: &Block, address: u32) -> Option<Step> {
        let mut step = Step::at(address);
        step.never_fails();
        let progress = Progress { values: vec![None; self.graph.nodes.len()], stores: 0, marked: Vec::new() };
        self.block(&mut step, block, progress, address);
        self.has_enough_slots.then_some(step)
    }

    fn block(&mut self, step: &mut Step, block: &Block, mut progress: Progress, start: u32) {
        for (position, action) in block.actions.iter().enumerate() {
            match *action {
                Action::Branch { test, holds, ref to } => {
                    let (tested, interval) = self.graph.as_test(test, holds);
                    let value = self.value(step, tested, &mut progress);
                    let is_taken = within(step, value, interval);
                    step.branch(is_taken, |branch| {
                        let mut progress = progress.clone();
                        if let Node::IsGuarded { base, address } = self.graph.node(tested)
                            && interval.contains(1)
                        {
                            let slot = self.slot_of_cell(branch, base, address, &mut progress);
                            branch.set(TRIPPED, slot);
                        }
                        self.block(branch, to, progress, start);
                    });
                }
                Action::Write { base, address, value, marks_used, .. } => {
                    let slot = self.slot_of_cell(step, base, address, &mut progress);
                    let value = self.value(step, value, &mut progress);
                    self.load_before_store(step, &block.actions[position + 1..], &block.exit, &mut progress);
                    step.store(WindowRef::Fixed(CELLS), slot, value);
                    if marks_used && !progress.marked.contains(&(base, address)) {
                        let one = step.constant(1);
                        step.store(WindowRef::Fixed(USED), slot, one);
                        progress.marked.push((base, address));
                    }
                    progress.stores += 1;
                }
            }
        }
        self.exit(step, &block.exit, &mut progress, start);
    }

    /// Reads the cells whose present values the rest of the block needs.
    fn load_before_store(&mut self, step: &mut Step, rest: &[Action], exit: &BlockExit, progress: &mut Progress) {
        let mut needed = Vec::new();
        add_needs(rest, exit, &mut needed);
        let mut is_seen = vec![false; self.graph.nodes.len()];
        while let Some(id) = needed.pop() {
            if std::mem::replace(&mut is_seen[id as usize], true) || progress.values[id as usize].is_some() {
                continue;
            }
            match self.graph.node(id) {
                Node::Cell { stores, .. } | Node::Load { stores, .. } if stores <= progress.stores => {
                    self.value(step, id, progress);
                }
                node => needed.extend(node.inputs()),
            }
        }
    }

    fn exit(&mut self, step: &mut Step, exit: &BlockExit, progress: &mut Progress, start: u32) {
        step.reach((exit.end as u32).max(start + 1), exit.steps.len() as u32);
        for &(register, value) in &exit.registers {
            let value = self.value(step, value, progress);
            step.set(self.slot(register), value);
        }
        let next = if let Node::Number(next) = self.graph.node(exit.next) { Some(next) } else { None };
        if let Some(last) = exit.steps.last().filter(|_| !next.is_some_and(self.always_fetches)) {
            let address = step.constant(last.address);
            step.set(PREVIOUS, address);
        }
        match next.and_then(|next| u32::try_from(next).ok()) {
            Some(next) if exit.is_unusual => step.leave(next),
            Some(next) => step.jump(next),
            None => {
                let target = self.value(step, exit.next, progress);
                step.jump_to(target);
            }
        }
        if let Some(&(_, landing)) = self.landings.iter().find(|(it, _)| std::ptr::eq(*it, exit)) {
            step.expect_landing(landing as u32);
        }
    }

    fn slot(&mut self, home: usize) -> Slot {
        let slot = self.slots.of(home);
        self.has_enough_slots &= slot.is_some();
        slot.unwrap_or_default()
    }

    fn slot_of_cell(&mut self, step: &mut Step, base: usize, address: Id, progress: &mut Progress) -> Value {
        let address = self.value(step, address, progress);
        step.with_constant(Binary::Add, address, base as i64)
    }

    /// A node's value, which is worked out now if it has not been.
    fn value(&mut self, step: &mut Step, id: Id, progress: &mut Progress) -> Value {
        if let Some(value) = progress.values[id as usize] {
            return value;
        }
        let value = match self.graph.node(id) {
            Node::Number(number) => step.constant(number),
            Node::Register(home) => step.get(self.slot(home)),
            Node::Cell { slot, .. } => {
                let slot = step.constant(slot as i64);
                step.load(WindowRef::Fixed(CELLS), slot)
            }
            Node::Load { base, address, .. } => {
                let slot = self.slot_of_cell(step, base, address, progress);
                step.load(WindowRef::Fixed(CELLS), slot)
            }
            Node::IsGuarded { base, address } => {
                let slot = self.slot_of_cell(step, base, address, progress);
                step.load_or_zero(WindowRef::Fixed(GUARDS), slot)
            }
            Node::Binary(operator, left, right) => {
                let number = if let Node::Number(number) = self.graph.node(right) { Some(number) } else { None };
                let [left, right] = [left, right].map(|side| self.value(step, side, progress));
                self.binary(step, operator, left, right, number)
            }
            Node::Within(tested, interval) => {
                let tested = self.value(step, tested, progress);
                within(step, tested, interval)
            }
            Node::Wrap { value, least, most } => {
                let value = self.value(step, value, progress);
                wrap(step, value, least, most)
            }
            Node::Select(test, first, second) => {
                let [test, first, second] = [test, first, second].map(|part| self.value(step, part, progress));
                step.select(test, first, second)
            }
        };
        progress.values[id as usize] = Some(value);
        value
    }

    /// As [`Operator::apply`]. `number` is the value of `right`, if that is known.
    fn binary(&self, step: &mut Step, operator: Operator, left: Value, right: Value, number: Option<i64>) -> Value {
        let operation = match operator {
            Operator::Add => Binary::Add,
            Operator::Subtract => Binary::Sub,
            Operator::Multiply => Binary::Mul,
            Operator::Divide => Binary::SignedDiv,
            Operator::Remainder => Binary::SignedRem,
            Operator::And => Binary::And,
            Operator::Or => Binary::Or,
            Operator::Xor => Binary::Xor,
            Operator::ShiftLeft => Binary::ShiftLeft,
            Operator::ShiftRight => Binary::SignedShiftRight,
            Operator::Equal => Binary::Equal,
            Operator::NotEqual => Binary::NotEqual,
            Operator::Less => Binary::SignedLess,
            Operator::LessOrEqual => Binary::SignedLessOrEqual,
        };
        let word = self.description.layout.word;
        match operator {
            Operator::Divide | Operator::Remainder if matches!(number, None | Some(-1 | 0)) => {
                divide(step, operation, left, right)
            }
            Operator::ShiftLeft | Operator::ShiftRight if !matches!(number, Some(0..64)) => {
                shift(step, operation, left, right)
            }
            // Most values that must keep their low digits have no others.
            Operator::Remainder if word.overflow == Overflow::LowDigits && number == Some(word.most + 1) => {
                let fits = within(step, left, Interval::new(-word.most, word.most));
                let low_digits = step.binary(operation, left, right);
                step.usually(fits, left, low_digits)
            }
            _ => step.binary(operation, left, right),
        }
    }
}

/// Divides by 1 in place of 0 and -1, where the processor could trap. The quotient is then the product.
fn divide(step: &mut Step, operation: Binary, dividend: Value, divisor: Value) -> Value {
    let is_plain = within(step, divisor, Interval::new(-1, 0).opposite());
    let one = step.constant(1);
    let safe_divisor = step.select(is_plain, divisor, one);
    let result = step.binary(operation, dividend, safe_divisor);
    if operation == Binary::SignedRem {
        return result;
    }
    let product = step.binary(Binary::Mul, dividend, divisor);
    step.usually(is_plain, result, product)
}

/// A count outside 0 to 63 shifts everything out.
fn shift(step: &mut Step, operation: Binary, value: Value, count: Value) -> Value {
    let is_fair = step.with_constant(Binary::Less, count, 64);
    let shifted = step.binary(operation, value, count);
    let emptied = match operation {
        Binary::ShiftLeft => step.constant(0),
        _ => step.with_constant(operation, value, 63),
    };
    step.select(is_fair, shifted, emptied)
}

fn within(step: &mut Step, value: Value, interval: Interval) -> Value {
    let first = step.constant(interval.first);
    let last = step.constant(interval.last());
    match interval.span {
        0 => step.binary(Binary::Equal, value, first),
        _ if interval.first == i64::MIN => step.binary(Binary::SignedLessOrEqual, value, last),
        _ if interval.last() == i64::MAX => step.binary(Binary::SignedLessOrEqual, first, value),
        span if span <= u64::MAX / 2 || span == u64::MAX => {
            let position = step.binary(Binary::Sub, value, first);
            step.with_constant(Binary::LessOrEqual, position, span as i64)
        }
        // The opposite has the smaller constants.
        _ => {
            let is_outside = within(step, value, interval.opposite());
            step.with_constant(Binary::Equal, is_outside, 0)
        }
    }
}

/// As [`Node::Wrap`] says.
fn wrap(step: &mut Step, value: Value, least: i64, most: i64) -> Value {
    let count = most - least + 1;
    if count & (count - 1) != 0 {
        let fits = within(step, value, Interval::new(least, most));
        let is_low = step.with_constant(Binary::SignedLess, value, least);
        let [raised, lowered] = [count, -count].map(|change| step.with_constant(Binary::Add, value, change));
        let wrapped = step.select(is_low, raised, lowered);
        return step.usually(fits, value, wrapped);
    }
    if least == -count / 2 && count > 1 {
        return step.unary(Unary::SignExtend(count.ilog2() as u8), value);
    }
    let position = step.with_constant(Binary::Sub, value, least);
    let position = step.with_constant(Binary::And, position, count - 1);
    step.with_constant(Binary::Add, position, least)
}
