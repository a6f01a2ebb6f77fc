//! The arithmetic that steps are made of. Floats are for machines of 32 bits only.

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Unary {
    Not,
    Abs,
    /// Takes this many low bits as a signed number.
    SignExtend(u8),
    SignedToFloat,
    UnsignedToFloat,
    /// These two truncate and saturate, and give 0 for NaN.
    FloatToSigned,
    FloatToUnsigned,
    FloatAbs,
    FloatSqrt,
}

/// Integers wrap, and shift counts are taken modulo the width. A division that has no result leaves native code.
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
    SignedShiftRight,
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

impl Unary {
    /// Whether the operand is a float, and whether the result is.
    pub(super) fn floats(self) -> (bool, bool) {
        match self {
            Self::Not | Self::Abs | Self::SignExtend(_) => (false, false),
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

    pub(super) fn divides(self) -> bool {
        matches!(self, Self::Div | Self::Rem | Self::SignedDiv | Self::SignedRem)
    }
}
