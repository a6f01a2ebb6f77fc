//! Warns of Queue Machine jumps that very likely go to the wrong place.

use super::isa::{Op, Opcode, Operand};
use crate::text::{Diagnostic, Span};

const HOW_TO_COUNT: &str =
    "line N is address N-1, and blank and comment lines count; a label such as `again:` is safer";

/// A line of the program, up to its last instruction.
pub(super) struct Line<'a> {
    pub has_label: bool,
    pub statement: Span<'a>,
}

/// The warning that the instruction at `address` deserves, if any.
pub(super) fn on_jump(op: Op, address: usize, lines: &[Line<'_>], compat: bool) -> Option<Diagnostic> {
    if op.code.operands().last() != Some(&Operand::Address) {
        return None;
    }
    let statement = lines[address].statement;
    let operand = statement.words().last()?;
    let is_numeric = !operand.is_identifier();
    let target = usize::from(op.target);
    let message = match lines.get(target) {
        _ if target == address + 1 && op.code != Opcode::Jmp => {
            let warning = statement.advice("this jump goes to the next line, so it decides nothing");
            return Some(warning.help(if is_numeric {
                HOW_TO_COUNT
            } else {
                "add a `JMP` below it, for the other case"
            }));
        }
        Some(line) if is_numeric && line.statement.is_empty() && !line.has_label => {
            format!("address {target} is line {}, which has no instruction", target + 1)
        }
        // The end itself is the usual way to halt, and whoever counts lines from 1 writes one more.
        None if is_numeric && target > lines.len() + 1 => {
            let effect = if compat { "the program starts again" } else { "the program halts there" };
            format!("address {target} is far past the last instruction, at {}, so {effect}", lines.len() - 1)
        }
        _ => return None,
    };
    Some(operand.advice(message).help(HOW_TO_COUNT))
}
