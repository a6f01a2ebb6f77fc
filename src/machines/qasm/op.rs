//! A decoded instruction, and the registers that it names.

use super::data::Data;
use super::isa::{DEBUGGING_AIDS, Opcode};
use super::structure::{Kind, Structure};
use crate::machine::{Core, Form, InstructionSet};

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

/// Its size is a power of two, since every jump waits for the multiplication by it.
#[derive(Clone, Copy, Debug)]
#[repr(align(16))]
pub(super) struct Op {
    pub code: Opcode,
    /// How the interpreter runs it, perhaps with the next.
    pub form: Form,
    /// The registers and structure instances, in the order of the source.
    ///
    /// An instruction that names a structure has its kind in the last field.
    pub fields: [u8; 3],
    /// A literal, a pool address or the address of a jump's target.
    pub value: u32,
}

impl Op {
    pub fn new(code: Opcode) -> Self {
        Self { code, form: code as Form, fields: [0; 3], value: 0 }
    }

    /// The structure that operand number `field` names.
    #[inline(always)]
    pub fn structure(&self, field: usize) -> Structure {
        Structure { kind: Kind::ALL[usize::from(self.fields[2] % 4)], instance: self.fields[field] }
    }

    /// The simplest instruction that does the same.
    fn simplest_equivalent(&self) -> Opcode {
        use Opcode::*;
        match (self.code, self.structure(0).kind) {
            (Reset | Iset | Fset, _) => Set,
            (CondRst | CondIset | CondFset, _) => CondSet,
            (Iadd, _) => Add,
            (Isub, _) => Sub,
            (Imul, _) => Mul,
            (Iinc, _) => Inc,
            (Idec, _) => Dec,
            (Ieq, _) => Eq,
            (Ineq, _) => Neq,
            (Load, Kind::Tape) => LoadTape,
            (Load, Kind::Pool) => LoadPool,
            (Store, Kind::Tape) => StoreTape,
            (Store, Kind::Pool) => StorePool,
            (Stat, Kind::Stack) => StatStack,
            (Stat, Kind::Queue) => StatQueue,
            (Stat, Kind::Tape) => StatTape,
            (code, _) => code,
        }
    }
}

/// The code as the interpreter runs it: disabled instructions replaced, and pairs fused.
pub(super) fn prepare(assembled: &[Op], disabled: InstructionSet) -> Vec<Op> {
    let replace = |&op: &Op| match op.code {
        code if !disabled.contains(code as u8) => Op { form: op.simplest_equivalent() as Form, ..op },
        code if DEBUGGING_AIDS.contains(&code.mnemonic()) => Op::new(Opcode::Nothing),
        code => Op { value: code as u32, ..Op::new(Opcode::Disabled) },
    };
    let mut ops: Vec<Op> = assembled.iter().map(replace).collect();
    Data::fuse_all(&mut ops, |op| &mut op.form);
    ops
}
