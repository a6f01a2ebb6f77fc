//! Cells as the interpreter takes them. It has a form for each opcode with each of its flags.

use super::image::Image;
use super::isa::{AG, CHARACTER, Cell, HAS_ELSE, IMMEDIATE, IP, MAX_CELLS, Opcode, SP, TMP, arg0, arg1, index_of};
use crate::machine::{Form, InstructionSet};

/// What a form says of a cell: its opcode, its flag, and perhaps the register that `arg1` names.
type Shape = (Opcode, u8, Option<usize>);

const INVALID: Form = 0;
const DISABLED: Form = 1;

/// What the compiler emits most. Where the register is known, a pair passes its value on without a load.
#[rustfmt::skip]
const COMMON_SHAPES: [Shape; 28] = {
    use Opcode::*;
    [
        (Push, 0, None), (Push, 1, None), (Push, 1, Some(AG)), (Push, 2, Some(AG)), (Pop, 0, None),
        (Jump, 0, None), (Jump, 2, Some(SP)),
        (Move, 4, None), (Move, 5, None), (Move, 5, Some(AG)), (Move, 6, Some(AG)),
        (Move, 9, Some(AG)), (Move, 9, Some(TMP)),
        (CondJump, 0, None), (CondJump, 1, None), (CondJump, 2, None), (CondJump, 5, None),
        (Add, 1, None), (Add, 2, Some(AG)), (Add, 5, None), (Add, 10, None),
        (Sub, 1, None), (Sub, 1, Some(SP)), (Sub, 2, Some(AG)), (Sub, 5, None),
        (Mul, 1, None), (Div, 1, None), (Mod, 1, None),
    ]
};

/// The shape of each form. Those that know a register come last.
pub(super) const ALL: [Shape; 91] = {
    let mut shapes = [(Opcode::Invalid, 0, None); _];
    shapes[DISABLED as usize].0 = Opcode::Disabled;
    let mut count = 2;
    let mut candidate = 0;
    while candidate < Opcode::ALL.len() * 256 {
        let code = Opcode::ALL[candidate / 256];
        let flag = candidate as u8;
        if code.has_flag(flag) {
            shapes[count] = (code, flag, None);
            count += 1;
        }
        candidate += 1;
    }
    let mut common = 0;
    while common < COMMON_SHAPES.len() {
        if COMMON_SHAPES[common].2.is_some() {
            shapes[count] = COMMON_SHAPES[common];
            count += 1;
        }
        common += 1;
    }
    assert!(count == shapes.len());
    shapes
};

pub(super) const COMMON: [Form; COMMON_SHAPES.len()] = {
    let mut forms = [INVALID; _];
    let mut common = 0;
    while common < forms.len() {
        forms[common] = form_of(COMMON_SHAPES[common]);
        common += 1;
    }
    forms
};

/// The form of exactly this shape, or else the one that leaves its register open.
const fn form_of((code, flag, register): Shape) -> Form {
    let mut form = ALL.len() - 1;
    loop {
        let is_register_right = match (ALL[form].2, register) {
            (Some(known), Some(register)) => known == register,
            (known, _) => known.is_none(),
        };
        if ALL[form].0 as u8 == code as u8 && ALL[form].1 == flag && is_register_right {
            return form as Form;
        }
        form -= 1;
    }
}

/// A cell as it was loaded. Its form stays true, and the rest does until a program rewrites its code.
pub(super) struct Op {
    pub form: Form,
    pub fields: i32,
    /// The cells that `arg0` and `arg1` name.
    pub indices: [u16; 2],
    /// A step can take the fast path only while `sp` is above this, so that the fields name cells within reach.
    pub sp_floor: i32,
}

impl Op {
    pub fn new(cell: Cell, image: &Image, disabled: InstructionSet) -> Self {
        let form = match cell.code() {
            Some(code) if disabled.contains(code as u8) => DISABLED,
            code => code.map_or(INVALID, |code| form_of((code, cell.flag, Some(index_of(arg1(cell.value).into()))))),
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
