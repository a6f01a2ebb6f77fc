//! The operations of turing and Simpletron, and the statements of the turing language.

use std::ops::RangeInclusive;

use crate::machine::{Instruction, instruction_table};

pub(super) const CELLS: usize = 100;
/// A first line that marks words made from the turing language, whose operation 10 must not read.
pub(super) const LANGUAGE_MARK: &str = "# turing language: operation 10 does nothing";
pub(super) const WORD_RANGE: RangeInclusive<i64> = -9999..=9999;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operand {
    Cell,
}

impl Operand {
    pub const fn name(self) -> &'static str {
        "cell"
    }
}

instruction_table! {
    enum Opcode(Operand) {
        "io" {
            Read "READ" [Cell] "Operation 10. Reads a number into the cell.",
            Write "WRITE" [Cell] "Operation 11. Prints the cell on a line.",
        }
        "memory" {
            Load "LOAD" [Cell] "Operation 20. Copies the cell to the accumulator.",
            Store "STORE" [Cell] "Operation 21. Copies the accumulator to the cell.",
        }
        "arithmetic" {
            Add "ADD" [Cell] "Operation 30. Adds the cell to the accumulator.",
            Sub "SUB" [Cell] "Operation 31. Subtracts the cell from the accumulator.",
            Mul "MUL" [Cell] "Operation 32 on turing, 33 on Simpletron. Multiplies the accumulator by the cell.",
            Div "DIV" [Cell] "Operation 33 on turing, 32 on Simpletron. Divides the accumulator by the cell, toward 0.",
        }
        "jumps" {
            Branch "BRANCH" [Cell] "Operation 40. Goes to the cell.",
            BranchNeg "BRANCHNEG" [Cell] "Operation 41. Goes to the cell if the accumulator is negative.",
            BranchZero "BRANCHZERO" [Cell] "Operation 42. Goes to the cell if the accumulator is 0.",
        }
        "control" {
            Halt "HALT" [] "Operation 43. Halts.",
        }
    }
}

const fn statement(mnemonic: &'static str, operands: &'static [&'static str], help: &'static str) -> Instruction {
    Instruction { mnemonic, operands, category: "language", help, written: None }
}

/// The statements that are not simply the name of their operation.
pub(super) const STATEMENTS: &[Instruction] = &[
    statement(
        "VAR",
        &["cell", "value"],
        "Puts the value in the cell when the program is loaded. It takes a cell itself.",
    ),
    statement("PRINT", &["cell"], "The language's name for WRITE."),
    statement("JUMP", &["cell"], "The language's name for BRANCH. Statements are numbered from 00."),
    statement("JUMPNEG", &["cell"], "The language's name for BRANCHNEG."),
    statement("JUMPZERO", &["cell"], "The language's name for BRANCHZERO."),
];

pub(super) const ALIASES: &[(&str, &str)] =
    &[("PRINT", "WRITE"), ("JUMP", "BRANCH"), ("JUMPNEG", "BRANCHNEG"), ("JUMPZERO", "BRANCHZERO")];

impl Opcode {
    /// The statement of the turing language that assembles to this operation.
    pub fn statement(self) -> &'static Instruction {
        let alias = ALIASES.iter().find(|(_, operation)| *operation == self.mnemonic()).map(|(alias, _)| *alias);
        let name = if self == Self::Read { Some("VAR") } else { alias };
        STATEMENTS.iter().find(|statement| Some(statement.mnemonic) == name).unwrap_or(self.row())
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    Turing,
    Simpletron,
}

impl Dialect {
    pub fn operation(self, code: Opcode) -> i16 {
        match (self, code) {
            (Self::Simpletron, Opcode::Mul) => 33,
            (Self::Simpletron, Opcode::Div) => 32,
            _ => [10, 11, 20, 21, 30, 31, 32, 33, 40, 41, 42, 43][code as usize],
        }
    }

    /// The instruction that a word holds, if it holds one.
    pub fn opcode(self, word: i16) -> Option<Opcode> {
        Opcode::ALL.iter().copied().find(|&code| self.operation(code) == word / 100)
    }
}

/// A loaded memory, and how its words are understood.
#[derive(Clone)]
pub(super) struct Image {
    pub cells: [i16; CELLS],
    pub dialect: Dialect,
    /// Operation 10 is the cell of a `VAR`, and does nothing.
    pub from_language: bool,
}

impl Image {
    pub fn empty(dialect: Dialect, from_language: bool) -> Self {
        Self { cells: [0; _], dialect, from_language }
    }
}
