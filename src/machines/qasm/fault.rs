//! The wording of qASM's faults.

use super::isa::Opcode;
use super::op::{Op, REGISTER_NAMES};
use super::storage::StorageError;
use super::structure::{Kind, Structure};
use crate::text::{Diagnostic, ErrorKind, counted, grouped};

#[cold]
pub(super) fn in_structure(storage_error: StorageError, code: Opcode, structure: Structure) -> Diagnostic {
    let preposition = match code {
        Opcode::Pop | Opcode::Dequeue | Opcode::Load | Opcode::IndLoad | Opcode::IndIndLoad => "from",
        Opcode::Enqueue | Opcode::Store | Opcode::IndStore | Opcode::IndIndStore => "to",
        Opcode::Swap | Opcode::IndSwap => "of",
        _ => "on",
    };
    let fault = |kind, why: &str| {
        Diagnostic::error(kind, format!("{} {preposition} {structure}, which {why}", code.mnemonic()))
    };
    let section = structure.kind.section();
    match storage_error {
        StorageError::Disabled => fault(ErrorKind::DisabledStructure, "is disabled").help(format!(
            "use an earlier {}, or raise `instances` under [{section}] in the limits",
            structure.kind.noun()
        )),
        StorageError::Empty if code == Opcode::Store => {
            let adder = if structure.kind == Kind::Stack { "push" } else { "enqueue" };
            fault(ErrorKind::EmptyStructure, "is empty").help(format!("`store` overwrites a value; `{adder}` adds one"))
        }
        StorageError::Empty => fault(ErrorKind::EmptyStructure, "is empty")
            .help(format!("`stat {structure}` sets a to 0 when it is empty")),
        StorageError::Full { capacity } => {
            fault(ErrorKind::FullStructure, &format!("is full at {}", counted(capacity.into(), "cell")))
                .help(format!("look for a loop that never ends, or raise `capacity` under [{section}] in the limits"))
        }
        StorageError::ReadOnly => fault(ErrorKind::ReadOnly, "is read-only").help("work on a copy in another pool"),
        StorageError::NoSuchCell { address, capacity } => {
            let why = format!("has no cell {address}: it has {}, numbered from 0", counted(capacity.into(), "cell"));
            let wrapped = (address as i32) < 0;
            fault(ErrorKind::BadAddress, &why).help_if(
                wrapped.then(|| format!("as a signed number it is {}: did the index go below 0?", address as i32)),
            )
        }
        StorageError::OutOfMemory(error) => error,
        StorageError::MustGrow => unreachable!("a step on the fast path words no fault"),
    }
}

/// Why a structure took no more of the values that it was to start with.
pub(super) fn in_preloading(storage_error: StorageError, structure: Structure) -> Diagnostic {
    let StorageError::Full { capacity } = storage_error else {
        return in_structure(storage_error, Opcode::Store, structure);
    };
    let message = format!("the values do not fit {structure}, which holds {}", counted(capacity.into(), "cell"));
    Diagnostic::error(ErrorKind::FullStructure, message)
        .help(format!("raise `capacity` under [{}] in the limits", structure.kind.section()))
}

#[cold]
pub(super) fn in_call(storage_error: StorageError) -> Diagnostic {
    match storage_error {
        StorageError::OutOfMemory(error) => error,
        StorageError::Full { capacity } => {
            Diagnostic::error(ErrorKind::CallDepth, format!("more than {} nested calls", grouped(capacity.into())))
                .help("look for a recursion that never ends, or raise `capacity` under [callstack] in the limits")
        }
        _ => Diagnostic::error(ErrorKind::NoCaller, "return with no call to return from")
            .help("to end the main program, jump to a label at its end"),
    }
}

#[cold]
pub(super) fn division_by_zero(op: &Op, dividend: u32) -> Diagnostic {
    let [_, left, right] = op.fields.map(|register| REGISTER_NAMES[usize::from(register)]);
    let is_signed = matches!(op.code, Opcode::Idiv | Opcode::Imod);
    let dividend = if is_signed { i64::from(dividend as i32) } else { i64::from(dividend) };
    Diagnostic::error(ErrorKind::DivisionByZero, format!("division by zero: {left} is {dividend} and {right} is 0"))
}

#[cold]
pub(super) fn bad_index(code: Opcode, register: char, index: u32, count: u8) -> Diagnostic {
    let things = if code == Opcode::IndCpy { "registers" } else { "structures of a kind" };
    let message = format!("{register} is {index}, but the {things} are numbered 0 to {}", count - 1);
    Diagnostic::error(ErrorKind::BadAddress, message)
}

#[cold]
pub(super) fn function_end() -> Diagnostic {
    Diagnostic::error(ErrorKind::BadFetch, "this function ran off its end").help("end it with `return`")
}

#[cold]
pub(super) fn terminated() -> Diagnostic {
    Diagnostic::error(ErrorKind::Terminated, "the program gave up with `terminate`")
        .help("for a normal end, jump to a label at the end of the main program")
}
