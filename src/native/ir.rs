//! What some machine instructions do, in terms of values, slots and windows.

use std::ops::Range;

use super::operator::{Binary, Unary};

/// A word of machine state, such as a register. It is an index into the frame's slots.
pub(crate) type Slot = u8;

/// A set of slots, a bit for each.
pub(crate) type SlotSet = u128;

/// The result of an earlier operation of the same step. A float is its bits, and a truth is 0 or 1.
#[derive(Clone, Copy)]
pub(crate) struct Value(pub(super) usize);

/// One of the frame's windows.
#[derive(Clone, Copy)]
pub(crate) enum WindowRef {
    Fixed(u8),
    Numbered(Value),
}

/// A number that a window carries.
#[derive(Clone, Copy)]
pub(crate) enum Field {
    LowMark,
    HighMark,
    Parameter(u8),
}

pub(crate) type Function = extern "C" fn(u32, u32) -> u32;

pub(super) enum Operation {
    Constant(u64),
    Get(Slot),
    Unary(Unary, Value),
    Binary(Binary, Value, Value),
    Select(Value, Value, Value),
    Usually(Value, Value, Value),
    OneNan(Value, u32),
    Call(Function, Value, Value),
    Draw,
    Require(Value),
    Branch(Value, Box<Step>),
    Field(WindowRef, Field),
    RingIndex(u8, Value),
    Load { window: WindowRef, index: Value, or_zero: bool },
    Store { window: WindowRef, index: Value, value: Value },
    RaiseHighMark(WindowRef, Value),
    LowerLowMark(WindowRef, Value),
    AboveLowMark(WindowRef, Value),
}

#[derive(Clone, Copy)]
pub(super) enum Flow {
    Jump(u32),
    /// A jump to a value. Without a `guess`, it is taken for a return.
    Computed {
        target: Value,
        guess: Option<u32>,
        /// The step fails unless the target is below this.
        end: Option<u32>,
    },
    /// The interpreter must take the instruction at this address.
    Leave(u32),
}

/// One instruction, or several in a row. Each branch of it is a `Step` too, with an end of its own.
///
/// Slots change only at an end, so a failed requirement can leave native code as if the step had not begun. An
/// operation that changes anything else (a store, a mark or a draw) must therefore come after all that can fail.
pub(crate) struct Step {
    pub(super) addresses: Range<u32>,
    /// How many instructions have completed at its end.
    pub(super) length: u32,
    /// A branch numbers its values on from those before it.
    first_value: usize,
    pub(super) operations: Vec<Operation>,
    pub(super) results: Vec<(Slot, Value)>,
    pub(super) flow: Flow,
    /// An address that a later computed jump, or the interpreter, will come to.
    pub(super) landing: Option<u32>,
    is_infallible: bool,
}

impl Step {
    /// An instruction that does nothing so far, and goes on to the next.
    pub fn at(address: u32) -> Self {
        Self {
            addresses: address..address + 1,
            length: 1,
            first_value: 0,
            operations: Vec::new(),
            results: Vec::new(),
            flow: Flow::Jump(address + 1),
            landing: None,
            is_infallible: false,
        }
    }

    /// Makes it `length` instructions, which lie before the address `end`, and go on to that.
    pub fn reach(&mut self, end: u32, length: u32) {
        self.addresses.end = end;
        self.length = length;
        self.flow = Flow::Jump(end);
    }

    /// Says that its own branches rule out a bad index or divisor, so that no slot need be kept for leaving.
    pub fn never_fails(&mut self) {
        self.is_infallible = true;
    }

    pub fn constant(&mut self, value: impl Into<i64>) -> Value {
        self.push(Operation::Constant(value.into() as u64))
    }

    /// A slot's value from before this step.
    pub fn get(&mut self, slot: Slot) -> Value {
        self.push(Operation::Get(slot))
    }

    /// Gives a slot a value at this end of the step, and not at the ends of its branches.
    pub fn set(&mut self, slot: Slot, value: Value) {
        self.results.push((slot, value));
    }

    pub fn unary(&mut self, operation: Unary, x: Value) -> Value {
        self.push(Operation::Unary(operation, x))
    }

    pub fn binary(&mut self, operation: Binary, x: Value, y: Value) -> Value {
        self.push(Operation::Binary(operation, x, y))
    }

    pub fn with_constant(&mut self, operation: Binary, x: Value, y: impl Into<i64>) -> Value {
        let y = self.constant(y);
        self.binary(operation, x, y)
    }

    pub fn select(&mut self, condition: Value, then: Value, otherwise: Value) -> Value {
        self.push(Operation::Select(condition, then, otherwise))
    }

    /// As `select`, where the condition nearly always holds. Only then does nothing wait for `otherwise`.
    pub fn usually(&mut self, condition: Value, then: Value, otherwise: Value) -> Value {
        self.push(Operation::Usually(condition, then, otherwise))
    }

    /// A float, with these bits in place of any NaN, whose own differ between processors.
    pub fn with_one_nan(&mut self, float: Value, nan: u32) -> Value {
        self.push(Operation::OneNan(float, nan))
    }

    pub fn call(&mut self, function: Function, x: Value, y: Value) -> Value {
        self.push(Operation::Call(function, x, y))
    }

    /// The next word from the frame's generator.
    pub fn draw(&mut self) -> Value {
        self.push(Operation::Draw)
    }

    /// Fails if `condition` is 0.
    pub fn require(&mut self, condition: Value) {
        self.push(Operation::Require(condition));
    }

    /// Unless `condition` is 0, the step goes on as `build` says, and not with what follows.
    pub fn branch(&mut self, condition: Value, build: impl FnOnce(&mut Self)) {
        let mut branch =
            Self { first_value: self.first_value + self.operations.len(), ..Self::at(self.addresses.start) };
        branch.reach(self.addresses.end, self.length);
        build(&mut branch);
        self.push(Operation::Branch(condition, Box::new(branch)));
    }

    pub fn field(&mut self, window: WindowRef, field: Field) -> Value {
        self.push(Operation::Field(window, field))
    }

    /// A position modulo the length of a window. That must be a power of two, and all within the high mark.
    pub fn ring_index(&mut self, window: u8, position: Value) -> Value {
        self.push(Operation::RingIndex(window, position))
    }

    /// Fails unless the cell is below the high mark.
    pub fn load(&mut self, window: WindowRef, index: Value) -> Value {
        self.push(Operation::Load { window, index, or_zero: false })
    }

    /// Reads any cell of the window, or gives 0 for one that the window says is zero without holding it.
    pub fn load_or_zero(&mut self, window: WindowRef, index: Value) -> Value {
        self.push(Operation::Load { window, index, or_zero: true })
    }

    /// Raises the high mark over a cell, and writes it.
    pub fn store(&mut self, window: WindowRef, index: Value, value: Value) {
        self.push(Operation::Store { window, index, value });
    }

    /// Makes the high mark greater than `index`, or fails if that cell is not writable.
    pub fn raise_high_mark(&mut self, window: WindowRef, index: Value) {
        self.push(Operation::RaiseHighMark(window, index));
    }

    /// Makes the low mark at most `index`, or fails if that cell is not writable.
    pub fn lower_low_mark(&mut self, window: WindowRef, index: Value) {
        self.push(Operation::LowerLowMark(window, index));
    }

    /// Says that the low mark is at most `index` already.
    pub fn know_above_low_mark(&mut self, window: WindowRef, index: Value) {
        self.push(Operation::AboveLowMark(window, index));
    }

    pub fn jump(&mut self, address: u32) {
        self.flow = Flow::Jump(address);
    }

    pub fn jump_to(&mut self, target: Value) {
        self.flow = Flow::Computed { target, guess: None, end: None };
    }

    /// Fails unless the target is below `end`.
    pub fn jump_below(&mut self, target: Value, guess: Option<u32>, end: u32) {
        self.flow = Flow::Computed { target, guess: guess.filter(|&guess| guess < end), end: Some(end) };
    }

    /// Ends the step before the instruction at `address`, which is the interpreter's to take.
    pub fn leave(&mut self, address: u32) {
        self.flow = Flow::Leave(address);
    }

    /// Together with a jump, this makes the step a call.
    pub fn expect_landing(&mut self, address: u32) {
        self.landing = Some(address);
    }

    /// Its branches, however deep, and itself.
    pub(super) fn ends(&self) -> Vec<&Self> {
        let mut ends = Vec::with_capacity(2);
        self.add_ends(&mut ends);
        ends
    }

    fn add_ends<'a>(&'a self, ends: &mut Vec<&'a Self>) {
        for operation in &self.operations {
            if let Operation::Branch(_, branch) = operation {
                branch.add_ends(ends);
            }
        }
        ends.push(self);
    }

    /// Where this end goes in native code, as far as that is known.
    pub(super) fn target(&self) -> Option<u32> {
        match self.flow {
            Flow::Jump(target) => Some(target),
            Flow::Computed { guess, .. } => guess,
            Flow::Leave(_) => None,
        }
    }

    pub(super) fn is_return(&self) -> bool {
        matches!(self.flow, Flow::Computed { guess: None, .. })
    }

    pub(super) fn leaves(&self) -> bool {
        matches!(self.flow, Flow::Leave(_))
    }

    /// A measure of the time that compiling it takes.
    pub(super) fn size(&self) -> usize {
        self.ends().iter().map(|end| end.operations.len() + 2).sum()
    }

    pub(super) fn reads(&self) -> SlotSet {
        let read = |operation: &Operation| match operation {
            Operation::Get(slot) => 1 << slot,
            Operation::Branch(_, branch) => branch.reads(),
            _ => 0,
        };
        self.operations.iter().map(read).fold(0, |set, more| set | more)
    }

    /// The slots that this end sets.
    pub(super) fn writes(&self) -> SlotSet {
        self.results.iter().fold(0, |set, (slot, _)| set | 1 << slot)
    }

    pub(super) fn can_fail(&self) -> bool {
        let can_fail = |operation: &Operation| match operation {
            Operation::Binary(kind, ..) => kind.divides(),
            Operation::Field(window, _) => matches!(window, WindowRef::Numbered(_)),
            Operation::Branch(_, branch) => branch.can_fail(),
            Operation::Constant(_) | Operation::Get(_) | Operation::Unary(..) | Operation::OneNan(..) => false,
            Operation::Select(..) | Operation::Usually(..) | Operation::Call(..) | Operation::Draw => false,
            _ => true,
        };
        let is_bounded_jump = matches!(self.flow, Flow::Computed { end: Some(_), .. });
        !self.is_infallible && (is_bounded_jump || self.operations.iter().any(can_fail))
    }

    fn push(&mut self, operation: Operation) -> Value {
        self.operations.push(operation);
        Value(self.first_value + self.operations.len() - 1)
    }
}

pub(super) fn members(mut set: SlotSet) -> impl Iterator<Item = Slot> {
    std::iter::from_fn(move || {
        let slot = (set != 0).then(|| set.trailing_zeros() as Slot)?;
        set &= set - 1;
        Some(slot)
    })
}
