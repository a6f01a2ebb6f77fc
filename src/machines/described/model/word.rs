//! The numbers that a register or a cell can hold.

use std::ops::RangeInclusive;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Word {
    /// 2 or 10.
    pub radix: u8,
    /// In bits or in decimal digits.
    pub width: u32,
    pub least: i64,
    pub most: i64,
    pub overflow: Overflow,
}

/// What happens to a value that does not fit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overflow {
    Wrap,
    Fault,
    /// The value keeps its sign and its low digits.
    LowDigits,
}

impl Word {
    pub const MAX_BITS: u32 = 32;
    /// The product of two such words fits 64 bits.
    pub const MAX_DIGITS: u32 = 9;

    pub fn new(radix: u8, width: u32, is_signed: bool, overflow: Overflow) -> Self {
        let count = i64::from(radix).pow(width);
        let (least, most) = match (radix, is_signed) {
            (_, false) => (0, count - 1),
            (2, true) => (-count / 2, count / 2 - 1),
            (_, true) => (1 - count, count - 1),
        };
        Self { radix, width, least, most, overflow }
    }

    pub fn is_signed(self) -> bool {
        self.least < 0
    }

    /// The radix to the power of `digits`.
    #[inline]
    pub fn scale(self, digits: u32) -> i64 {
        if self.radix == 2 { 1 << digits } else { 10_i64.pow(digits) }
    }

    /// How many values there are.
    pub fn count(self) -> i64 {
        self.most - self.least + 1
    }

    /// What a user may write for it. Bits can be spelt signed or unsigned.
    pub fn accepted(self) -> RangeInclusive<i64> {
        if self.radix == 2 && self.width > 1 { -self.count() / 2..=self.count() - 1 } else { self.least..=self.most }
    }

    #[inline]
    pub fn wrap(self, value: i64) -> i64 {
        wrap(value, self.least, self.most)
    }

    /// The number that an instruction's fields are cut from: bits without a sign, or a decimal word as it is.
    #[inline]
    pub fn digits_of(self, value: i64) -> i64 {
        if self.radix == 2 { value & (self.count() - 1) } else { value }
    }

    /// `bits` or `digits`, for messages.
    pub fn unit(self) -> &'static str {
        if self.radix == 2 { "bit" } else { "digit" }
    }

    /// The fewest digits that hold every number from 0 to `most`.
    pub fn width_for(self, most: i64) -> u32 {
        most.max(1).ilog(self.radix.into()) + 1
    }
}

/// The number from `least` to `most` that differs from `value` by a multiple of their count.
#[inline]
pub fn wrap(value: i64, least: i64, most: i64) -> i64 {
    let count = most - least + 1;
    match value {
        _ if (least..=most).contains(&value) => value,
        _ if count & (count - 1) == 0 => (value.wrapping_sub(least) & (count - 1)) + least,
        _ => (value % count - least).rem_euclid(count) + least,
    }
}
