//! Instructions that read a register as another sort of number than it holds.

use super::effects::{Registers, has, is_comparison, only};
use super::flow::Facts;
use super::program::{Adviser, AnalysedProgram, name};
use crate::machines::qasm::isa::Opcode::{self, *};
use crate::machines::qasm::op::Op;

/// What a register may hold, as a bit for each fact. With none it is 0 or preloaded, which suits every instruction.
type Content = u8;
const WHOLE: Content = 1;
const FLOAT: Content = 2;
const UNKNOWN: Content = 4;
/// It comes from a subtraction or a signed number, and so may be meant to be negative.
const MAYBE_NEGATIVE: Content = 8;
type Contents = Facts<4>;

/// A literal of this size or more may be the bits of a float.
const LEAST_FLOAT_BITS: u32 = f32::MIN_POSITIVE.to_bits();

pub(super) fn check(program: &mut AnalysedProgram<'_>) {
    let AnalysedProgram { ops, flow, adviser, written, .. } = program;
    let is_zeroing = |op: &&Op| op.code == Reset || matches!(op.code, Set | Iset) && op.value == 0;
    let zeros = *written & !ops.iter().filter(|op| !is_zeroing(op)).fold(0, |set, op| set | op.writes());
    let is_of_interest =
        |op: &Op| gives_float(op.code) || reads_floats(op.code) || compared_with_zero(op, zeros).is_some();
    if ops.iter().any(is_of_interest) {
        flow.follow(apply, |address, contents| {
            if adviser.is_listening() {
                examine(address, &ops[address], contents, zeros, adviser);
            }
        });
    }
}

fn examine(address: usize, op: &Op, contents: &Contents, zeros: Registers, adviser: &mut Adviser<'_>) {
    if let Some(register) = whole_read_as_float(op, contents).map(name) {
        let message = format!("`{}` reads a float, but {register} holds a whole number here", op.code.mnemonic());
        let help = match op.code {
            Fwrite => "use `write`, or `iwrite` for a signed number".to_owned(),
            _ => format!("make it a float with `fset` or `fread`, or convert it with `s2f {register} {register}`"),
        };
        adviser.warn(address, message, help);
    } else if let Some(register) = float_read_as_whole(op, contents).map(name) {
        let message = format!("`{}` reads a whole number, but {register} holds a float here", op.code.mnemonic());
        let help = match Opcode::named(&format!("f{}", op.code.mnemonic().trim_start_matches('i'))) {
            Some(for_floats) => {
                format!("use `{}`, or convert it with `f2s {register} {register}`", for_floats.mnemonic())
            }
            None => format!("use the instructions for floats, or convert it with `f2s {register} {register}`"),
        };
        adviser.warn(address, message, help);
    } else if let Some(register) = compared_with_zero(op, zeros)
        && content(contents, register) & MAYBE_NEGATIVE != 0
    {
        let mnemonic = op.code.mnemonic();
        let message = format!("`{mnemonic}` compares unsigned numbers, so {} is never below 0 here", name(register));
        adviser.warn(address, message, format!("use `i{mnemonic}`"));
    }
}

fn whole_read_as_float(op: &Op, contents: &Contents) -> Option<u8> {
    // Two whole numbers compare as floats in the same order, so only a mixture goes wrong.
    let matters = reads_floats(op.code) && (!is_comparison(op.code) || source_holding(op, contents, FLOAT).is_some());
    matters.then(|| source_holding(op, contents, WHOLE))?
}

fn float_read_as_whole(op: &Op, contents: &Contents) -> Option<u8> {
    let matters = match op.code {
        Write | Iwrite | Cwrite | S2f | U2f | Mul | Imul | Div | Idiv | Mod | Imod | Inc | Iinc | Dec | Idec => true,
        // Adding a bit pattern to a float is a way to change its exponent.
        Add | Iadd | Sub | Isub => op.sources().all(|register| content(contents, register) & UNKNOWN == 0),
        Eq | Neq | Lt | Gt | Lte | Gte | Ieq | Ineq | Ilt | Igt | Ilte | Igte => {
            source_holding(op, contents, WHOLE).is_some()
        }
        _ => false,
    };
    matters.then(|| source_holding(op, contents, FLOAT))?
}

/// The register of which an unsigned comparison asks whether it is below one of the `zeros`.
fn compared_with_zero(op: &Op, zeros: Registers) -> Option<u8> {
    let [_, left, right] = op.fields;
    match op.code {
        Lt | Gte if has(zeros, right) => Some(left),
        Gt | Lte if has(zeros, left) => Some(right),
        _ => None,
    }
}

/// A source that holds this sort of number, and no other, on every path.
fn source_holding(op: &Op, contents: &Contents, sort: Content) -> Option<u8> {
    op.sources().find(|&register| content(contents, register) & !MAYBE_NEGATIVE == sort)
}

fn apply(op: &Op, contents: &mut Contents) {
    match op.target() {
        Some(target) => {
            let kept = if op.may_keep_target() { content(contents, target) } else { 0 };
            let result = result(op, contents);
            fill(contents, only(target), result | kept);
        }
        None => fill(contents, op.writes(), if op.code == IndCpy { UNKNOWN } else { WHOLE }),
    }
}

fn result(op: &Op, contents: &Contents) -> Content {
    let given = op.sources().fold(0, |all, register| all | content(contents, register));
    let arithmetic = if given & (FLOAT | UNKNOWN) == 0 { WHOLE } else { UNKNOWN };
    match op.code {
        Reset | CondRst => 0,
        Set | Iset | Fset | CondSet | CondIset | CondFset if op.value == 0 => 0,
        Set | CondSet if op.value < LEAST_FLOAT_BITS => WHOLE,
        Iset | CondIset if (op.value as i32).unsigned_abs() < LEAST_FLOAT_BITS => {
            if (op.value as i32) < 0 {
                WHOLE | MAYBE_NEGATIVE
            } else {
                WHOLE
            }
        }
        Copy | CondCpy => given,
        Sub | Isub | Dec | Idec => arithmetic | MAYBE_NEGATIVE,
        Add | Iadd | Inc | Iinc | Mul | Imul | Div | Idiv | Mod | Imod => arithmetic | given & MAYBE_NEGATIVE,
        Iread | Irand | F2s => WHOLE | MAYBE_NEGATIVE,
        Read | Cread | Rand | F2u | And | Or | Xor | Not | Inv => WHOLE,
        Iabs => arithmetic,
        code if is_comparison(code) => WHOLE,
        // One mistake gets one warning, and not another at each use of its result.
        code if gives_float(code) && whole_read_as_float(op, contents).is_none() => FLOAT,
        _ => UNKNOWN,
    }
}

fn is_float_arithmetic(code: Opcode) -> bool {
    (Fadd as u8..=Fceil as u8).contains(&(code as u8))
}

fn gives_float(code: Opcode) -> bool {
    is_float_arithmetic(code) || matches!(code, Fset | CondFset | S2f | U2f | Fread | Frand)
}

fn reads_floats(code: Opcode) -> bool {
    is_float_arithmetic(code) || matches!(code, F2s | F2u | Fwrite | Feq | Fneq | Flt | Fgt | Flte | Fgte)
}

fn content(contents: &Contents, register: u8) -> Content {
    contents.iter().enumerate().fold(0, |all, (fact, &registers)| all | u8::from(has(registers, register)) << fact)
}

fn fill(contents: &mut Contents, registers: Registers, content: Content) {
    for (fact, set) in contents.iter_mut().enumerate() {
        *set = if content >> fact & 1 == 1 { *set | registers } else { *set & !registers };
    }
}
