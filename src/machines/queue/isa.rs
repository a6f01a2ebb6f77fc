//! The Queue Machine's instruction table.

use crate::machine::{Form, instruction_table};
use crate::text::is_minus;

/// The program memory, and the range of the program counter.
pub(super) const ADDRESSES: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operand {
    Value,
    Address,
}

impl Operand {
    pub const fn name(self) -> &'static str {
        match self {
            Self::Value => "value",
            Self::Address => "address",
        }
    }
}

instruction_table! {
    enum Opcode(Operand) {
        "control" {
            Stop "STOP" [] "Halts. It costs no step.",
            Nop "NOP" [] "Does nothing. A blank or comment-only line is one too.",
        }
        "io" {
            Read "READ" [] "Reads a whole number, and adds it to the back, modulo 256.",
            Write "WRITE" [] "Takes the front value, and prints it on a line.",
        }
        "queue" {
            Push "PUSH" [Value] "Adds a value from 0 to 255 to the back.",
            Pop "POP" [] "Moves the front value to the back.",
            Peek "PEEK" [] "Adds a copy of the front value to the back.",
            Drop "DROP" [] "Throws the front value away.",
        }
        "arithmetic" {
            Add "ADD" [] "Takes a, then b, and adds a + b to the back, modulo 256.",
            Sub "SUB" [] "Takes a, then b, and adds a - b to the back, modulo 256.",
            Mul "MUL" [] "Takes a, then b, and adds a * b to the back, modulo 256.",
            Div "DIV" [] "Takes a, then b, and adds a / b to the back, rounded down.",
            Mod "MOD" [] "Takes a, then b, and adds the remainder of a / b to the back.",
        }
        "logic" {
            And "AND" [] "Takes a, then b, and adds their bitwise AND to the back.",
            Or "OR" [] "Takes a, then b, and adds their bitwise OR to the back.",
            Xor "XOR" [] "Takes a, then b, and adds their bitwise XOR to the back.",
        }
        "jumps" {
            Jmp "JMP" [Address] "Goes to an address or a label. Line 1 is address 0.",
            Jl "JL" [Value Address] "Jumps if the front value is less than value. The front stays.",
            Jle "JLE" [Value Address] "Jumps if the front value is at most value.",
            Jg "JG" [Value Address] "Jumps if the front value is greater than value.",
            Jge "JGE" [Value Address] "Jumps if the front value is at least value.",
            Je "JE" [Value Address] "Jumps if the front value equals value.",
            Jn "JN" [Value Address] "Jumps if the front value differs from value.",
        }
        internal {
            /// An address past the last instruction.
            End,
            /// Stands for a disabled instruction, whose opcode is in `value`.
            Disabled,
        }
    }
}

#[derive(Clone, Copy)]
#[repr(align(8))]
pub(super) struct Op {
    pub code: Opcode,
    /// How the interpreter runs it, perhaps with the next.
    pub form: Form,
    pub value: u8,
    pub target: u8,
}

impl Op {
    pub fn new(code: Opcode) -> Self {
        Self { code, form: code as Form, value: 0, target: 0 }
    }
}

/// A decimal integer of any length, modulo 256.
pub(super) fn wrapped_byte(word: &str) -> Option<u8> {
    let digits = word.strip_prefix(|sign| sign == '+' || is_minus(sign)).unwrap_or(word);
    let append = |value: u8, digit: char| Some(value.wrapping_mul(10).wrapping_add(digit.to_digit(10)? as u8));
    let magnitude = digits.chars().try_fold(0, append).filter(|_| !digits.is_empty())?;
    Some(if word.starts_with(is_minus) { magnitude.wrapping_neg() } else { magnitude })
}
