//! How a statement is written: words, marks and typed operands.

use std::ops::RangeInclusive;

pub const MAX_OPERANDS: usize = 8;

#[derive(Clone, Default)]
pub struct Pattern {
    pub pieces: Vec<Piece>,
    pub operands: Vec<Operand>,
}

#[derive(Clone, PartialEq, Eq)]
pub struct Piece {
    pub part: Part,
    /// The pattern has white space before it.
    pub is_spaced: bool,
}

#[derive(Clone, PartialEq, Eq)]
pub enum Part {
    Word(String),
    Mark(char),
    Operand(usize),
}

#[derive(Clone)]
pub struct Operand {
    pub name: String,
    pub kind: OperandKind,
    pub range: RangeInclusive<i64>,
    /// How many values its field holds, or 0 if it is stored as it is. A negative value is stored plus this.
    pub modulus: i64,
    /// Stored digits above this stand for a negative value.
    pub last_positive: i64,
    /// Any number of them may follow, after commas.
    pub repeats: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OperandKind {
    /// A label or an unsigned number, for a cell of this memory.
    Address(usize),
    /// A label, for its distance from the next instruction, or that distance as a number.
    Offset,
    Number,
    /// A number or a label.
    Value,
    /// Bare digits in this radix.
    Digits(u32),
    /// One of the [`Spellings`] at this position. An open table's field may also hold values that it does not spell.
    Table {
        table: usize,
        is_open: bool,
    },
    String,
    Name,
    /// Any one word.
    Text,
}

/// A table of spellings, or the names of a register file.
pub struct Spellings {
    pub name: String,
    pub entries: Vec<(String, i64)>,
    pub is_registers: bool,
}

impl Operand {
    /// The value that a field's digits stand for.
    #[inline]
    pub fn value_of_digits(&self, digits: i64) -> i64 {
        if digits > self.last_positive { digits - self.modulus } else { digits }
    }

    pub fn takes_labels(&self) -> bool {
        matches!(self.kind, OperandKind::Address(_) | OperandKind::Offset | OperandKind::Value)
    }
}

impl Pattern {
    /// The word that it starts with.
    pub fn mnemonic(&self) -> Option<&str> {
        match &self.pieces.first()?.part {
            Part::Word(word) => Some(word),
            _ => None,
        }
    }

    /// Whether it is nothing but operands, as a bare number is.
    pub fn is_bare(&self) -> bool {
        self.pieces.iter().all(|piece| matches!(piece.part, Part::Operand(_)))
    }

    /// Whether a piece runs on from the one before, as the condition does in `BR{condition}`.
    pub fn is_joined(&self, position: usize) -> bool {
        let is_wordlike = |piece: &Piece| !matches!(piece.part, Part::Mark(_));
        let Some(piece) = self.pieces.get(position).filter(|_| position > 0) else { return false };
        !piece.is_spaced && is_wordlike(piece) && is_wordlike(&self.pieces[position - 1])
    }

    /// The statement, with each operand as `operand` spells it.
    pub fn spell(&self, mut operand: impl FnMut(usize) -> Option<String>) -> Option<String> {
        let mut text = String::new();
        for piece in &self.pieces {
            if piece.is_spaced {
                text.push(' ');
            }
            match &piece.part {
                Part::Word(word) => text += word,
                Part::Mark(mark) => text.push(*mark),
                Part::Operand(index) => text += &operand(*index)?,
            }
        }
        Some(text)
    }

    /// The statement as a reference shows it, with the operands' names.
    pub fn outline(&self) -> String {
        let name = |index: usize| {
            let operand = &self.operands[index];
            let position = self.pieces.iter().position(|piece| piece.part == Part::Operand(index))?;
            let is_joined = self.is_joined(position) || self.is_joined(position + 1);
            let name = if is_joined { format!("<{}>", operand.name) } else { operand.name.clone() };
            Some(if operand.repeats { name + ", ..." } else { name })
        };
        self.spell(name).unwrap_or_default()
    }
}
