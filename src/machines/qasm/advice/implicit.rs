//! Instructions that read a register without naming it, where the program has prepared another.

use super::effects::{has, is_comparison, other_case};
use super::flow::is_call;
use super::program::{AnalysedProgram, name};
use crate::machines::qasm::isa::Opcode;
use crate::machines::qasm::op::{CONDITION, Op, implicit};

pub(super) fn check(program: &mut AnalysedProgram<'_>) {
    for letter in ['z', 'i', 'j', 's', 'd'] {
        follow_register(program, letter);
    }
}

/// What a straight run of instructions has done since it last read an implicit register.
#[derive(Default)]
struct Preparation {
    /// The instruction that set the register by name, or a call that may have.
    proper: Option<usize>,
    /// The last instruction that looks meant for the register, but wrote another.
    astray: Option<usize>,
    /// A comparison into the register, and the instruction that then overwrote it.
    lost: Option<(usize, usize)>,
}

fn follow_register(program: &mut AnalysedProgram<'_>, letter: char) {
    let register = implicit(letter);
    let ops = program.ops;
    let mut preparation = Preparation::default();
    let mut has_warned = false;
    for (address, op) in ops.iter().enumerate() {
        if !program.flow.follows_directly(address) {
            let call = address.checked_sub(1).filter(|&previous| is_call(ops[previous].code));
            preparation = Preparation { proper: call, ..Preparation::default() };
        }
        if op.implicit_sources().contains(&letter) && program.adviser.is_listening() {
            has_warned |= check_use(program, address, register, &preparation, has_warned);
        }
        if has(op.reads(), register) {
            preparation = Preparation::default();
        }
        if op.target() == Some(register) || op.code == Opcode::IndCpy {
            preparation = Preparation { proper: Some(address), ..Preparation::default() };
        } else if register == CONDITION && has(op.implicit_targets(), register) {
            let comparison = preparation.proper.filter(|&earlier| is_comparison(ops[earlier].code));
            preparation.lost = comparison.map(|comparison| (comparison, address)).or(preparation.lost);
            preparation.proper = None;
            // A program that asks for a line usually goes on to test whether there was one.
            preparation.astray = preparation.astray.filter(|_| op.code != Opcode::Readln);
        } else if looks_meant_for(op, register) {
            preparation.astray = Some(address);
        }
    }
}

fn looks_meant_for(op: &Op, register: u8) -> bool {
    use Opcode::*;
    let names_twin = op.target() == Some(other_case(register));
    let is_fitting = match register {
        CONDITION => is_comparison(op.code) || names_twin && matches!(op.code, And | Or | Xor | Not | Inv | Copy),
        _ => names_twin,
    };
    is_fitting && !has(op.reads(), register)
}

/// Says whether it gave a warning.
fn check_use(
    program: &mut AnalysedProgram<'_>,
    user: usize,
    register: u8,
    preparation: &Preparation,
    has_warned: bool,
) -> bool {
    let ops = program.ops;
    let mnemonic = ops[user].code.mnemonic();
    let wanted = name(register);
    let is_unprepared = is_never_prepared(program, &ops[user], register);
    // A call only may have set the register, which weighs less than a write to the same letter in the other case.
    let outweighs =
        |writer: usize, proper: usize| is_call(ops[proper].code) && ops[writer].fields[0] == other_case(register);
    let astray = preparation.astray.filter(|&writer| preparation.proper.is_none_or(|proper| outweighs(writer, proper)));
    if let Some(writer) = astray.filter(|&writer| is_unprepared || program.is_wasted(writer)) {
        let written = name(ops[writer].fields[0]);
        let line = program.adviser.line(user);
        let message = format!("this sets {written}, but `{mnemonic}` on line {line} reads {wanted}");
        program.adviser.warn(writer, message, format!("write `{wanted}`, in lower case, in place of `{written}`"));
    } else if let Some((comparison, overwriter)) = preparation.lost {
        let culprit = ops[overwriter].code.mnemonic();
        let line = program.adviser.line(comparison);
        let message = format!("`{culprit}` sets z, so `{mnemonic}` does not see the comparison on line {line}");
        program.adviser.warn(overwriter, message, format!("move the comparison below `{culprit}`"));
    } else if is_unprepared && !has_warned && has(program.named_targets, other_case(register)) {
        let other = name(other_case(register));
        let message =
            format!("`{mnemonic}` reads {wanted}, but the program sets only {other}, which is another register");
        program.adviser.warn(
            user,
            message,
            format!("put `copy {wanted} {other}` above it, or use `{wanted}` throughout"),
        );
    } else if is_unprepared && !has_warned && register == CONDITION {
        let message = format!("`{mnemonic}` reads z, which nothing in the program sets");
        program.adviser.warn(user, message, "put a comparison above it, such as `lt z A B` or `test z A`");
    } else {
        return false;
    }
    true
}

/// Whether nothing anywhere gives the register a value for this instruction, which is useless without one.
fn is_never_prepared(program: &AnalysedProgram<'_>, user: &Op, register: u8) -> bool {
    let is_unset = |&letter: &char| !has(program.named_targets, implicit(letter));
    match user.code {
        _ if register == CONDITION => !has(program.written, CONDITION),
        // Leaving one of two at 0 is a way to name the first register or structure.
        Opcode::IndCpy | Opcode::IndSwap => user.implicit_sources().iter().all(is_unset),
        _ => register == implicit('i') && is_unset(&'i'),
    }
}
