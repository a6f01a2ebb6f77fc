//! The interpreter's forms: one for each opcode with each of its flags.

use super::isa::Opcode;
use crate::machine::Form;

pub(super) const INVALID: Form = 0;
pub(super) const DISABLED: Form = 1;

/// The opcode and the flag of each form.
pub(super) const ALL: [(Opcode, u8); 81] = {
    let mut forms = [(Opcode::Invalid, 0); _];
    forms[DISABLED as usize].0 = Opcode::Disabled;
    let (mut count, mut candidate) = (2, 0);
    while candidate < Opcode::ALL.len() * 256 {
        let (code, flag) = (Opcode::ALL[candidate / 256], candidate as u8);
        if code.has_flag(flag) {
            forms[count] = (code, flag);
            count += 1;
        }
        candidate += 1;
    }
    assert!(count == forms.len());
    forms
};

/// What the compiler emits most.
#[rustfmt::skip]
pub(super) const COMMON: &[Form] = {
    use Opcode::*;
    &[
        of(Push, 0), of(Push, 1), of(Push, 2), of(Pop, 0), of(Jump, 0), of(Jump, 2),
        of(Move, 4), of(Move, 5), of(Move, 6), of(Move, 9),
        of(CondJump, 0), of(CondJump, 1), of(CondJump, 2), of(CondJump, 5),
        of(Add, 1), of(Add, 2), of(Add, 5), of(Sub, 1), of(Sub, 2), of(Sub, 5), of(Mul, 1), of(Div, 1), of(Mod, 1),
    ]
};

/// The form of an opcode with one of its flags.
pub(super) const fn of(code: Opcode, flag: u8) -> Form {
    let mut form = 0;
    while ALL[form].0 as u8 != code as u8 || ALL[form].1 != flag {
        form += 1;
    }
    form as Form
}
