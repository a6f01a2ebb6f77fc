//! The von Neumann machine's bytecode: its table, and its 6-byte cells.

use crate::machine::instruction_table;

pub(super) const CELL_BYTES: i32 = 6;

/// The first four cells, by index.
pub(super) const IP: usize = 0;
pub(super) const SP: usize = 1;
pub(super) const AG: usize = 2;
pub(super) const TMP: usize = 3;
pub(super) const REGISTER_NAMES: [&str; 4] = ["ip", "sp", "ag", "tmp"];

/// In the order of their flags. Each tests `ag`.
pub(super) const PREDICATES: [&str; 6] = ["EQ0", "G0", "L0", "GE0", "LE0", "NEQ0"];
/// The bit of a `CJUMP`'s flag that gives it an else branch.
pub(super) const HAS_ELSE: u8 = 16;
/// The flag of a `PRINT` that prints a character.
pub(super) const CHARACTER: u8 = 3;

#[inline(always)]
pub(super) fn holds(predicate: u8, value: i32) -> bool {
    match predicate & !HAS_ELSE {
        0 => value == 0,
        1 => value > 0,
        2 => value < 0,
        3 => value >= 0,
        4 => value <= 0,
        _ => value != 0,
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operand {
    Value,
    Target,
    Source,
    Then,
    Else,
    X,
    Y,
}

impl Operand {
    pub const fn name(self) -> &'static str {
        ["value", "target", "source", "then", "[else]", "x", "y"][self as usize]
    }
}

instruction_table! {
    /// An opcode is its row plus 1.
    enum Opcode(Operand) {
        "data" {
            Glob "GLOB" [Value] "Opcode 1. Holds a global variable. Executing it does nothing.",
            Stack "STACK" [Value] "Opcode 2. Holds a value on the stack. Executing it does nothing.",
        }
        "memory" {
            Push "PUSH" [Source] "Opcode 3. Adds 6 to sp, and writes a STACK cell there.",
            Pop "POP" [] "Opcode 4. Subtracts 6 from sp.",
            Move "MOVE" [Target Source] "Opcode 5. Copies a value to a cell.",
        }
        "jumps" {
            Jump "JUMP" [Target] "Opcode 6. Sets ip.",
            CondJump "CJUMP" [Then Else] "Opcode 7. Tests ag with the predicate in the flag, and jumps.",
        }
        "arithmetic" {
            Add "ADD" [X Y] "Opcode 8. ag = x + y.",
            Sub "SUB" [X Y] "Opcode 9. ag = x - y.",
            Mul "MUL" [X Y] "Opcode 10. ag = x * y.",
            Div "DIV" [X Y] "Opcode 11. ag = x / y, rounded down.",
            Mod "MOD" [X Y] "Opcode 12. ag = the remainder of x / y, with the sign of y.",
        }
        "io" {
            Print "PRINT" [Source] "Opcode 13. Prints a number, or with flag 3 a character.",
            Read "READ" [Target] "Opcode 14. Reads a number into a cell.",
        }
        "control" {
            Stop "STOP" [] "Opcode 15. Halts.",
        }
        internal {
            /// An opcode or flag outside the table.
            Invalid,
            Disabled,
        }
    }
}

/// How a field gives a value: it is the value, or its address, or the address of its address.
pub(super) const IMMEDIATE: u8 = 0;
pub(super) const DIRECT: u8 = 1;
pub(super) const INDIRECT: u8 = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Cell {
    pub opcode: u8,
    /// For most instructions, the mode of `arg1` plus four times the mode of `arg0`.
    pub flag: u8,
    /// `arg0` is the high half, and `arg1` the low.
    pub value: i32,
}

impl Cell {
    pub fn new(code: Opcode, flag: u8, value: i32) -> Self {
        Self { opcode: code as u8 + 1, flag, value }
    }

    pub fn from_bytes([opcode, flag, value @ ..]: [u8; 6]) -> Self {
        Self { opcode, flag, value: i32::from_be_bytes(value) }
    }

    pub fn to_bytes(self) -> [u8; 6] {
        let [a, b, c, d] = self.value.to_be_bytes();
        [self.opcode, self.flag, a, b, c, d]
    }

    /// The instruction, if the table has this opcode with this flag.
    pub fn code(self) -> Option<Opcode> {
        Opcode::ALL.get(usize::from(self.opcode).checked_sub(1)?).copied().filter(|code| code.has_flag(self.flag))
    }
}

impl Opcode {
    pub const fn has_flag(self, flag: u8) -> bool {
        let high = flag / 4;
        let low = flag % 4;
        match self {
            Self::Push | Self::Jump => flag <= INDIRECT,
            Self::Move => matches!(high, DIRECT | INDIRECT) && low <= INDIRECT,
            Self::CondJump => ((flag & !HAS_ELSE) as usize) < PREDICATES.len(),
            Self::Add | Self::Sub | Self::Mul | Self::Div | Self::Mod => high <= INDIRECT && low <= INDIRECT,
            Self::Print => flag <= CHARACTER,
            Self::Read => matches!(flag, DIRECT | INDIRECT),
            _ => flag == 0,
        }
    }
}

#[inline(always)]
pub(super) fn arg0(value: i32) -> u16 {
    (value >> 16) as u16
}

#[inline(always)]
pub(super) fn arg1(value: i32) -> u16 {
    value as u16
}

/// Modulo 2³².
pub(super) const INVERSE_OF_3: u32 = 0xAAAA_AAAB;

/// The index of the cell at `address`, in one multiplication.
///
/// An address that is negative or no multiple of 6 gives an index beyond any stack, which [`address_of`]
/// turns back into that address.
#[inline(always)]
pub(super) fn index_of(address: i32) -> usize {
    (address as u32).wrapping_mul(INVERSE_OF_3).rotate_right(1) as usize
}

#[inline(always)]
pub(super) fn address_of(index: usize) -> i32 {
    (index as u32).rotate_left(1).wrapping_mul(3) as i32
}

/// One more than the index of the highest address that a cell can hold.
pub(super) const MAX_CELLS: usize = (i32::MAX / CELL_BYTES) as usize + 1;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_good_addresses_give_small_indices() {
        for address in (-100..100).chain(i32::MAX - 20..=i32::MAX).chain(i32::MIN..i32::MIN + 20) {
            let expected = (address >= 0 && address % 6 == 0).then_some(address as usize / 6);
            assert_eq!(Some(index_of(address)).filter(|&index| index < MAX_CELLS), expected);
            assert_eq!(address_of(index_of(address)), address);
        }
    }
}
