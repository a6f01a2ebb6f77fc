//! How an instruction is stored: fields of bits or digits, in one cell or several.

use std::ops::RangeInclusive;

use super::pattern::MAX_OPERANDS;
use super::word::Word;

#[derive(Clone)]
pub struct Encoding {
    pub cells: usize,
    /// From the left. None reaches from one cell into the next.
    pub fields: Vec<Field>,
    /// What the fixed digits at its start allow the first cell to be.
    pub first_cell: RangeInclusive<i64>,
}

#[derive(Clone, Copy)]
pub struct Field {
    pub cell: usize,
    /// The digits of the cell to its right.
    pub shift: u32,
    pub width: u32,
    pub content: Content,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Content {
    Fixed(i64),
    /// Assembled as 0, and ignored when run.
    Ignored,
    /// The digits of an operand, without its lowest `shift`.
    Operand {
        index: usize,
        shift: u32,
    },
    /// An operand that is a whole decimal cell, with its sign.
    Signed(usize),
}

impl Field {
    #[inline]
    pub fn cut_from(&self, digits: i64, word: Word) -> i64 {
        match word.radix {
            2 => (digits >> self.shift) & ((1 << self.width) - 1),
            _ => digits / word.scale(self.shift) % word.scale(self.width),
        }
    }
}

impl Encoding {
    /// The digits of each operand, if the cells hold this instruction.
    #[inline]
    pub fn take_apart(&self, word: Word, cell: impl Fn(usize) -> Option<i64>) -> Option<[i64; MAX_OPERANDS]> {
        let mut operands = [0; MAX_OPERANDS];
        for field in &self.fields {
            let digits = word.digits_of(cell(field.cell)?);
            match field.content {
                Content::Signed(index) => operands[index] = digits,
                Content::Ignored => {}
                _ if digits < 0 => return None,
                Content::Fixed(fixed) if field.cut_from(digits, word) != fixed => return None,
                Content::Fixed(_) => {}
                Content::Operand { index, shift } => {
                    operands[index] += field.cut_from(digits, word) * word.scale(shift);
                }
            }
        }
        Some(operands)
    }

    /// The cells of the instruction. `digits` are the operands, a negative one as it is stored.
    pub fn put_together(&self, word: Word, digits: &[i64]) -> Vec<i64> {
        let mut cells = vec![0; self.cells];
        for field in &self.fields {
            let value = match field.content {
                Content::Fixed(fixed) => fixed,
                Content::Ignored => 0,
                Content::Operand { index, shift } => digits[index] / word.scale(shift) % word.scale(field.width),
                Content::Signed(index) => digits[index],
            };
            cells[field.cell] += value * word.scale(field.shift);
        }
        cells.into_iter().map(|cell| word.wrap(cell)).collect()
    }

    /// Each digit from the left, where it is fixed.
    pub fn fixed_digits(&self, word: Word) -> Vec<Option<i64>> {
        let digits = |field: &Field| {
            let content = field.content;
            (0..field.width).rev().map(move |place| match content {
                Content::Fixed(fixed) => Some(fixed / word.scale(place) % i64::from(word.radix)),
                _ => None,
            })
        };
        self.fields.iter().flat_map(digits).collect()
    }
}
