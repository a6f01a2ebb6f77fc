//! The QC-32's instruction table, and its encoding.

use crate::machine::{Disassembly, Form, instruction_table};

pub(super) const REGISTER_NAMES: [&str; 8] = ["r0", "r1", "r2", "r3", "r4", "r5", "r6", "r7"];

/// The bits of `LOADIM`'s value.
pub(super) const VALUE_MASK: u32 = (1 << 25) - 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operand {
    A,
    B,
    C,
    Value,
}

impl Operand {
    pub const fn name(self) -> &'static str {
        ["A", "B", "C", "value"][self as usize]
    }
}

instruction_table! {
    /// The rows are in the order of the operator numbers.
    enum Opcode(Operand) {
        "arithmetic" {
            Add "ADD" [A B C] "A = B + C, wrapping at 32 bits.",
            Sub "SUB" [A B C] "A = B - C, wrapping at 32 bits.",
            Mul "MUL" [A B C] "A = B * C, wrapping at 32 bits.",
            Div "DIV" [A B C] "A = B / C, unsigned and rounded down.",
        }
        "control" {
            Halt "HALT" [] "Halts. Every program must end with it.",
        }
        "io" {
            Output "OUTPUT" [C] "Prints C on a line, or with --ascii writes it as one byte.",
            Input "INPUT" [C] "Reads a number into C, or with --ascii one byte.",
        }
        "memory" {
            Load "LOAD" [A B] "A = the word of memory at the address in B.",
            Store "STORE" [A B] "Writes A to the word of memory at the address in B.",
        }
        "jumps" {
            Branch "BRCUNC" [C] "Goes to the address in C.",
            BranchIfZero "BRCZER" [A B] "Goes to the address in A if B is 0.",
            BranchUnlessZero "BRCNZE" [A B] "Goes to the address in A if B is not 0.",
        }
        "logic" {
            Nand "NAND" [A B C] "A = NOT (B AND C), bit by bit.",
            Or "OR" [A B C] "A = B OR C, bit by bit.",
        }
        "registers" {
            Move "MOVE" [A B] "A = B.",
            LoadImmediate "LOADIM" [A Value] "A = a number up to 33554431, a character, a label or a constant.",
        }
        internal {
            /// Stands for a disabled instruction, whose opcode is in `value`.
            Disabled,
        }
    }
}

impl Opcode {
    pub fn is_branch(self) -> bool {
        matches!(self, Self::Branch | Self::BranchIfZero | Self::BranchUnlessZero)
    }
}

/// Its size is a power of two, since every jump waits for the multiplication by it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(align(16))]
pub(super) struct Op {
    pub code: Opcode,
    /// How the interpreter runs it, perhaps with the next.
    pub form: Form,
    /// A, B and C.
    pub registers: [u8; 3],
    /// What `LOADIM` loads. Once the program is prepared to run, also the bits that `NAND` keeps, and what
    /// a branch's register most likely holds.
    pub value: u32,
    /// How far past the address in its register a branch lands.
    pub offset: u8,
    /// Where a branch lands if its register does hold `value`.
    pub likely_target: u32,
}

impl Op {
    pub fn new(code: Opcode) -> Self {
        Self { code, form: code as Form, registers: [0; 3], value: 0, offset: 0, likely_target: 0 }
    }

    pub fn decode(word: u32) -> Self {
        let register = |shift: u32| (word >> shift & 7) as u8;
        match Opcode::ALL[(word >> 28) as usize] {
            code @ Opcode::LoadImmediate => {
                Self { registers: [register(25), 0, 0], value: word & VALUE_MASK, ..Self::new(code) }
            }
            code => Self { registers: [6, 3, 0].map(register), ..Self::new(code) },
        }
    }

    pub fn encode(self) -> u32 {
        let [a, b, c] = self.registers.map(u32::from);
        let fields = if self.code == Opcode::LoadImmediate { a << 25 | self.value } else { a << 6 | b << 3 | c };
        (self.code as u32) << 28 | fields
    }
}

/// Takes a word apart. The text assembles to the same instruction, with any field that it ignores.
pub(super) fn disassemble(address: usize, word: u32) -> Disassembly {
    let op = Op::decode(word);
    let field = |operand: Operand| op.registers.get(operand as usize).map_or(op.value, |&register| register.into());
    let registers = [Operand::A, Operand::B, Operand::C];
    let used = op.code.operands();
    let encoded = if op.code == Opcode::LoadImmediate { used } else { &registers };
    let hides_a_field = encoded.iter().any(|operand| !used.contains(operand) && field(*operand) != 0);
    let operands = if hides_a_field { encoded } else { used }.iter().map(|&operand| match operand {
        Operand::Value => format!(" {}", op.value),
        register => format!(" r{}", field(register)),
    });
    let fields = encoded.iter().map(|&operand| (operand.name(), field(operand).into()));
    Disassembly {
        address,
        encoding: format!("{word:08x}"),
        text: op.code.mnemonic().to_owned() + &operands.collect::<String>(),
        fields: [("operator", op.code as i64)].into_iter().chain(fields).collect(),
    }
}
