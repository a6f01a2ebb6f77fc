//! What one machine instruction does, in terms of 32-bit values, slots and windows.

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

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Unary {
    Not,
    Abs,
    SignedToFloat,
    UnsignedToFloat,
    /// These two truncate and saturate, and give 0 for NaN.
    FloatToSigned,
    FloatToUnsigned,
    FloatAbs,
    FloatSqrt,
}

/// Integers wrap, and shift counts are taken modulo 32. A division that has no result leaves native code.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Binary {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    SignedDiv,
    SignedRem,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    RotateLeft,
    RotateRight,
    Max,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    SignedLess,
    SignedLessOrEqual,
    FloatAdd,
    FloatSub,
    FloatMul,
    FloatDiv,
    FloatEqual,
    FloatNotEqual,
    FloatLess,
    FloatLessOrEqual,
}

pub(crate) type Function = extern "C" fn(u32, u32) -> u32;

#[derive(Clone, Copy)]
pub(super) enum Operation {
    Constant(u32),
    Get(Slot),
    Unary(Unary, Value),
    Binary(Binary, Value, Value),
    Select(Value, Value, Value),
    Call(Function, Value, Value),
    Draw,
    Require(Value),
    RequireNumber(Value),
    Field(WindowRef, Field),
    Load { window: WindowRef, index: Value, or_zero: bool },
    Store { window: WindowRef, index: Value, value: Value },
    RaiseHighMark(WindowRef, Value),
    LowerLowMark(WindowRef, Value),
}

#[derive(Default)]
pub(super) enum Flow {
    #[default]
    Next,
    Jump(u32),
    /// A jump to a value, which is first compared with the `likely` addresses.
    Computed {
        target: Value,
        likely: Vec<u32>,
    },
}

/// One instruction. Its slots change only at its end, so it can leave native code until then. An operation that
/// changes anything else (a store, a mark or a draw) must therefore come after all that can leave.
#[derive(Default)]
pub(crate) struct Step {
    /// The step does nothing unless this slot is zero (`true`) or is not (`false`).
    pub(super) condition: Option<(Slot, bool)>,
    pub(super) operations: Vec<Operation>,
    pub(super) results: Vec<(Slot, Value)>,
    pub(super) flow: Flow,
    /// An address that this step lets a later computed jump reach.
    pub(super) landing: Option<u32>,
}

/// A program that can describe its instructions.
pub(crate) trait Lower {
    /// The number of addresses.
    fn len(&self) -> u32;

    /// The instruction at `address`, unless it is one that only the interpreter runs.
    fn lower(&self, address: u32) -> Option<Step>;

    /// Slots that the machine works out again from others after native code has left, so that the code
    /// need keep them only for its own use.
    fn derived_slots(&self) -> SlotSet {
        0
    }
}

impl Step {
    pub fn only_if_zero(&mut self, slot: Slot, is_zero: bool) {
        self.condition = Some((slot, is_zero));
    }

    pub fn constant(&mut self, value: u32) -> Value {
        self.push(Operation::Constant(value))
    }

    /// A slot's value from before this step.
    pub fn get(&mut self, slot: Slot) -> Value {
        self.push(Operation::Get(slot))
    }

    pub fn set(&mut self, slot: Slot, value: Value) {
        self.results.push((slot, value));
    }

    pub fn unary(&mut self, operation: Unary, x: Value) -> Value {
        self.push(Operation::Unary(operation, x))
    }

    pub fn binary(&mut self, operation: Binary, x: Value, y: Value) -> Value {
        self.push(Operation::Binary(operation, x, y))
    }

    pub fn with_constant(&mut self, operation: Binary, x: Value, y: u32) -> Value {
        let y = self.constant(y);
        self.binary(operation, x, y)
    }

    pub fn select(&mut self, condition: Value, then: Value, otherwise: Value) -> Value {
        self.push(Operation::Select(condition, then, otherwise))
    }

    pub fn call(&mut self, function: Function, x: Value, y: Value) -> Value {
        self.push(Operation::Call(function, x, y))
    }

    /// The next word from the frame's generator.
    pub fn draw(&mut self) -> Value {
        self.push(Operation::Draw)
    }

    /// Leaves native code if `condition` is 0.
    pub fn require(&mut self, condition: Value) {
        self.push(Operation::Require(condition));
    }

    /// Leaves native code if `float` is a NaN, whose bits differ between processors.
    pub fn require_number(&mut self, float: Value) {
        self.push(Operation::RequireNumber(float));
    }

    pub fn field(&mut self, window: WindowRef, field: Field) -> Value {
        self.push(Operation::Field(window, field))
    }

    /// Leaves native code if the window has no such cell.
    pub fn load(&mut self, window: WindowRef, index: Value) -> Value {
        self.push(Operation::Load { window, index, or_zero: false })
    }

    /// As `load`, but gives 0 for a cell that the window says is zero without holding it.
    pub fn load_or_zero(&mut self, window: WindowRef, index: Value) -> Value {
        self.push(Operation::Load { window, index, or_zero: true })
    }

    /// Raises the high mark over a cell, and writes it.
    pub fn store(&mut self, window: WindowRef, index: Value, value: Value) {
        self.push(Operation::Store { window, index, value });
    }

    /// Makes the high mark greater than `index`, or leaves native code if that cell is not writable.
    pub fn raise_high_mark(&mut self, window: WindowRef, index: Value) {
        self.push(Operation::RaiseHighMark(window, index));
    }

    /// Makes the low mark at most `index`, or leaves native code if that cell is not writable.
    pub fn lower_low_mark(&mut self, window: WindowRef, index: Value) {
        self.push(Operation::LowerLowMark(window, index));
    }

    pub fn jump(&mut self, address: u32) {
        self.flow = Flow::Jump(address);
    }

    pub fn jump_to(&mut self, target: Value, likely: Vec<u32>) {
        self.flow = Flow::Computed { target, likely };
    }

    pub fn expect_landing(&mut self, address: u32) {
        self.landing = Some(address);
    }

    /// The addresses that the step goes to when it is not skipped, as far as they are known.
    pub(super) fn targets(&self, address: u32) -> Vec<u32> {
        match &self.flow {
            Flow::Next => vec![address + 1],
            Flow::Jump(target) => vec![*target],
            Flow::Computed { likely, .. } => likely.clone(),
        }
    }

    pub(super) fn reads(&self) -> SlotSet {
        let got = self
            .operations
            .iter()
            .filter_map(|operation| if let Operation::Get(slot) = operation { Some(*slot) } else { None });
        got.chain(self.condition.map(|(slot, _)| slot)).fold(0, |set, slot| set | 1 << slot)
    }

    pub(super) fn writes(&self) -> SlotSet {
        self.results.iter().fold(0, |set, (slot, _)| set | 1 << slot)
    }

    /// Whether the step can leave native code before it completes.
    pub(super) fn can_leave(&self) -> bool {
        self.operations.iter().any(|operation| match operation {
            Operation::Binary(kind, ..) => {
                matches!(kind, Binary::Div | Binary::Rem | Binary::SignedDiv | Binary::SignedRem)
            }
            Operation::Field(window, _) => matches!(window, WindowRef::Numbered(_)),
            Operation::Constant(_) | Operation::Get(_) | Operation::Unary(..) | Operation::Select(..) => false,
            Operation::Call(..) | Operation::Draw => false,
            _ => true,
        })
    }

    fn push(&mut self, operation: Operation) -> Value {
        self.operations.push(operation);
        Value(self.operations.len() - 1)
    }
}

impl Unary {
    /// Whether the operand is a float, and whether the result is.
    pub(super) fn floats(self) -> (bool, bool) {
        match self {
            Self::Not | Self::Abs => (false, false),
            Self::SignedToFloat | Self::UnsignedToFloat => (false, true),
            Self::FloatToSigned | Self::FloatToUnsigned => (true, false),
            Self::FloatAbs | Self::FloatSqrt => (true, true),
        }
    }
}

impl Binary {
    /// Whether the operands are floats, and whether the result is.
    pub(super) fn floats(self) -> (bool, bool) {
        match self {
            Self::FloatAdd | Self::FloatSub | Self::FloatMul | Self::FloatDiv => (true, true),
            Self::FloatEqual | Self::FloatNotEqual | Self::FloatLess | Self::FloatLessOrEqual => (true, false),
            _ => (false, false),
        }
    }
}

pub(super) fn members(mut set: SlotSet) -> impl Iterator<Item = Slot> {
    std::iter::from_fn(move || {
        let slot = (set != 0).then(|| set.trailing_zeros() as Slot)?;
        set &= set - 1;
        Some(slot)
    })
}
