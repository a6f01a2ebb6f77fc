//! A decoded instruction, and the registers that it names.

use super::isa::{DEBUGGING_AIDS, Opcode};
use super::structure::{Kind, Structure};
use crate::machine::InstructionSet;

pub(super) const REGISTER_NAMES: [&str; 52] = [
    "A", "B", "C", "D", "E", "F", "G", "H", "I", "J", "K", "L", "M", "N", "O", "P", "Q", "R", "S", "T", "U", "V", "W",
    "X", "Y", "Z", "a", "b", "c", "d", "e", "f", "g", "h", "i", "j", "k", "l", "m", "n", "o", "p", "q", "r", "s", "t",
    "u", "v", "w", "x", "y", "z",
];

/// The registers A to Z come first, and are the ones that carry a function's arguments.
pub(super) const EXPLICIT_REGISTERS: u8 = 26;

/// The number of an implicit register, such as `z`.
pub(super) const fn implicit(letter: char) -> u8 {
    EXPLICIT_REGISTERS + (letter as u8 - b'a')
}

/// The register that conditional instructions test.
pub(super) const CONDITION: u8 = implicit('z');

/// What `stat` sets, in the order of [`Status::values`](super::structure::Status::values).
pub(super) const STATUS_REGISTERS: [char; 9] = ['e', 'a', 'f', 'w', 'c', 's', 'p', 'l', 'r'];

/// Eight bytes, so that the interpreter fetches one with a single load.
#[derive(Clone, Copy, Debug)]
#[repr(align(8))]
pub(super) struct Op {
    pub code: Opcode,
    /// The registers and structure instances, in the order of the source.
    ///
    /// An instruction that names a structure has its kind in the last field.
    pub fields: [u8; 3],
    /// A literal, a pool address or the address of a jump's target.
    ///
    /// An instruction that only computes has none of these. There it is 0, or one more than the target
    /// of a `condjmp` that follows and tests the result, so that the two run in one dispatch.
    pub value: u32,
}

impl Op {
    pub fn new(code: Opcode) -> Self {
        Self { code, fields: [0; 3], value: 0 }
    }

    /// The structure that operand number `field` names.
    #[inline(always)]
    pub fn structure(self, field: usize) -> Structure {
        Structure { kind: Kind::ALL[usize::from(self.fields[2] % 4)], instance: self.fields[field] }
    }

    /// Whether the interpreter looks for a fused `condjmp` after this instruction.
    fn can_lead_a_jump(self) -> bool {
        let compares = Opcode::TABLE.get(self.code as usize).is_some_and(|row| row.category == "comparisons");
        let tests = matches!(self.code, Opcode::Not | Opcode::Inv | Opcode::And | Opcode::Or | Opcode::Xor);
        self.fields[0] == CONDITION && (compares || tests || self.code == Opcode::Band)
    }
}

/// The code as the interpreter runs it: disabled instructions replaced, and pairs marked for fusion.
pub(super) fn prepare(assembled: &[Op], disabled: InstructionSet) -> Vec<Op> {
    let replace = |&op: &Op| match op.code {
        code if !disabled.contains(code as u8) => op,
        code if DEBUGGING_AIDS.contains(&code.mnemonic()) => Op::new(Opcode::Nothing),
        code => Op { value: code as u32, ..Op::new(Opcode::Disabled) },
    };
    let mut ops: Vec<Op> = assembled.iter().map(replace).collect();
    for next in 1..ops.len() {
        if ops[next].code == Opcode::CondJmp && ops[next - 1].can_lead_a_jump() {
            ops[next - 1].value = ops[next].value + 1;
        }
    }
    ops
}
