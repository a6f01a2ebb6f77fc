//! Cells as the interpreter takes them. It has a form for each opcode with each of its flags.

use super::image::Image;
use super::isa::{CHARACTER, Cell, HAS_ELSE, IMMEDIATE, IP, MAX_CELLS, Opcode, arg0, arg1, index_of};
use crate::machine::{Form, InstructionSet};

const INVALID: Form = 0;
const DISABLED: Form = 1;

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
const fn of(code: Opcode, flag: u8) -> Form {
    let mut form = 0;
    while ALL[form].0 as u8 != code as u8 || ALL[form].1 != flag {
        form += 1;
    }
    form as Form
}

/// A cell as it was loaded. Its form stays true, and the rest does until a program rewrites its code.
pub(super) struct Op {
    pub form: Form,
    pub fields: i32,
    /// The cells that `arg0` and `arg1` name.
    pub indices: [u16; 2],
    /// A step can be hurried only while `sp` is above this, so that the fields name cells within reach.
    pub sp_floor: i32,
}

impl Op {
    pub fn new(cell: Cell, image: &Image, disabled: InstructionSet) -> Self {
        let form = match cell.code() {
            Some(code) if disabled.contains(code as u8) => DISABLED,
            code => code.map_or(INVALID, |code| of(code, cell.flag)),
        };
        let are_addresses = match cell.code() {
            Some(Opcode::CondJump) => [cell.flag & HAS_ELSE != 0, true],
            Some(Opcode::Jump) => [false, true],
            _ => [cell.flag / 4 != IMMEDIATE, cell.flag % 4 != IMMEDIATE && cell.flag != CHARACTER],
        };
        let addresses = [arg0(cell.value), arg1(cell.value)].map(i32::from);
        let floors = addresses.into_iter().zip(are_addresses).map(|(address, is_address)| match index_of(address) {
            index if is_address && (index == IP || index >= MAX_CELLS) => i32::MAX,
            index if is_address && index >= image.stack_base => address - 1,
            _ => i32::MIN,
        });
        let indices = addresses.map(|address| index_of(address) as u16);
        let rewrites_code = cell.code() == Some(Opcode::Move) && image.is_instruction(indices[0].into());
        Self {
            form,
            indices,
            fields: cell.value,
            sp_floor: floors.max().filter(|_| !rewrites_code).unwrap_or(i32::MAX),
        }
    }
}
