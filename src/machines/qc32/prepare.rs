//! From words to the instructions that the engines run.

use super::cpu::Data;
use super::isa::{Op, Opcode, REGISTER_NAMES, VALUE_MASK};
use crate::machine::{Core, InstructionSet};

/// The guess at a register that no `LOADIM` has just filled. It is too large for one to load.
pub(super) const UNKNOWN: u32 = u32::MAX;

/// Every branch is computed, so its target is guessed from the text above it. A wrong guess costs only time.
pub(super) fn ops(words: &[u32], compat: bool, disabled: InstructionSet) -> Vec<Op> {
    let mut guesses = [UNKNOWN; REGISTER_NAMES.len()];
    let prepare = |&word: &u32| {
        let op = Op::decode(word);
        let [a, _, c] = op.registers.map(usize::from);
        match op.code {
            Opcode::LoadImmediate => guesses[a] = op.value,
            Opcode::Input => guesses[c] = UNKNOWN,
            code if code.is_branch() || matches!(code, Opcode::Store | Opcode::Output | Opcode::Halt) => {}
            _ => guesses[a] = UNKNOWN,
        }
        match op.code {
            code if disabled.contains(code as u8) => Op { value: code as u32, ..Op::new(Opcode::Disabled) },
            code if code.is_branch() => {
                let value = guesses[if code == Opcode::Branch { c } else { a }];
                Op { value, offset: compat.into(), likely_target: value.wrapping_add(compat.into()), ..op }
            }
            Opcode::Nand => Op { value: if compat { VALUE_MASK } else { u32::MAX }, ..op },
            _ => op,
        }
    };
    let mut ops: Vec<Op> = words.iter().map(prepare).collect();
    Data::fuse_all(&mut ops, |op| &mut op.form);
    ops
}
