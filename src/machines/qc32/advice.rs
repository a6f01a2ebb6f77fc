//! Warns of QC-32 instructions that run, and very likely give a wrong answer.

use super::isa::{Op, Opcode, Operand, REGISTER_NAMES};
use crate::machine::Listing;
use crate::text::{Diagnostic, Diagnostics, Source, Span};

/// What a register is given, anywhere in the program.
#[derive(Clone, Copy, Default)]
struct Contents {
    has_labels: bool,
    has_others: bool,
    /// It is copied or loaded, and so may be given anything.
    has_unknowns: bool,
}

/// `loads_label` tells the `LOADIM`s whose value is a label, by address.
pub(super) fn give(
    ops: &[Op],
    loads_label: &[bool],
    listing: &Listing,
    source: &Source,
    diagnostics: &mut Diagnostics,
) {
    let contents = contents(ops, loads_label);
    for (address, op) in ops.iter().enumerate() {
        if diagnostics.has_errors() || !diagnostics.wants_warnings() {
            return;
        }
        let statement = || listing.span(address, source);
        if let Some(warning) = ignored_operand(op, statement).or_else(|| swapped_branch(op, &contents, statement)) {
            diagnostics.push(warning);
        }
    }
}

fn contents(ops: &[Op], loads_label: &[bool]) -> [Contents; REGISTER_NAMES.len()] {
    let mut contents = [Contents::default(); _];
    for (op, &is_label) in ops.iter().zip(loads_label) {
        let [a, _, c] = op.registers.map(usize::from);
        match op.code {
            Opcode::LoadImmediate if is_label => contents[a].has_labels = true,
            Opcode::Load | Opcode::Move => contents[a].has_unknowns = true,
            Opcode::Input => contents[c].has_others = true,
            Opcode::Store | Opcode::Output | Opcode::Halt => {}
            code if code.is_branch() => {}
            _ => contents[a].has_others = true,
        }
    }
    contents
}

/// A 0 is how the original fills an unused field, and repeating the last operand does no harm.
fn ignored_operand<'a>(op: &Op, statement: impl Fn() -> Option<Span<'a>>) -> Option<Diagnostic> {
    let used = op.code.operands();
    let register = |field: Operand| op.registers.get(field as usize).copied();
    let last_used = used.last().copied().and_then(register);
    let is_mistaken = |field: &Operand| !used.contains(field) && ![Some(0), last_used].contains(&register(*field));
    let ignored = [Operand::A, Operand::B, Operand::C].into_iter().find(is_mistaken)?;
    let mnemonic = op.code.mnemonic();
    let name = |field: Operand| REGISTER_NAMES[usize::from(op.registers[field as usize])];
    let message = format!("`{mnemonic}` ignores its operand {}, which is {} here", ignored.name(), name(ignored));
    let help = match used {
        [Operand::C] if last_used == Some(0) => {
            format!("it uses only C, which is r0: write `{mnemonic} {}`", name(ignored))
        }
        _ => format!("the form is `{}`: {}", op.code.row().syntax(), op.code.row().help),
    };
    Some(statement()?.advice(message).help(help))
}

fn swapped_branch<'a>(op: &Op, contents: &[Contents], statement: impl Fn() -> Option<Span<'a>>) -> Option<Diagnostic> {
    let [a, b, _] = op.registers.map(usize::from);
    let is_conditional = matches!(op.code, Opcode::BranchIfZero | Opcode::BranchUnlessZero);
    let tests_a_label = contents[b].has_labels && !contents[b].has_others && !contents[b].has_unknowns;
    let may_go_to_a_label = contents[a].has_labels || contents[a].has_unknowns;
    if !is_conditional || !tests_a_label || may_go_to_a_label {
        return None;
    }
    let [a, b] = [a, b].map(|register| REGISTER_NAMES[register]);
    let message = format!("this goes to the address in {a} and tests {b}, but it is {b} that holds a label");
    Some(statement()?.advice(message).help(format!("the address comes first: write `{} {b} {a}`", op.code.mnemonic())))
}
