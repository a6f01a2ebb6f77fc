//! The words for the faults that any effect can run into.

use crate::machines::described::model::{Description, Memory, RegisterFile, Undecodable, Word};
use crate::text::{Diagnostic, ErrorKind, grouped};

pub fn division_by_zero(dividend: i64) -> Diagnostic {
    Diagnostic::error(ErrorKind::DivisionByZero, format!("division by zero: {dividend} is divided by 0"))
}

pub fn bad_power(base: i64, exponent: i64) -> Diagnostic {
    let why = if exponent < 0 { "is no whole number" } else { "is too large" };
    Diagnostic::error(ErrorKind::Overflow, format!("overflow: {base} to the power {exponent} {why}"))
}

pub fn overflow(cause: Option<(i64, char, i64)>, value: i64, word: Word) -> Diagnostic {
    let what = match cause {
        Some((left, sign, right)) => format!("{left} {sign} {right} is {value},"),
        None => format!("{value} is"),
    };
    Diagnostic::error(ErrorKind::Overflow, format!("overflow: {what} outside {} to {}", word.least, word.most))
}

pub fn no_such_register(file: &RegisterFile, index: i64) -> Diagnostic {
    let message = format!("there is no register {}[{index}]: they run from 0 to {}", file.name, file.count - 1);
    Diagnostic::error(ErrorKind::BadAddress, message)
}

pub fn no_such_cell(memory: &Memory, address: i64) -> Diagnostic {
    let message = format!("there is no cell {}[{address}]: the cells run from 0 to {}", memory.name, memory.last());
    Diagnostic::error(ErrorKind::BadAddress, message).help_if(memory.outside_help.as_ref())
}

pub fn no_such_character(number: i64) -> Diagnostic {
    Diagnostic::error(ErrorKind::BadOutput, format!("{number} cannot be printed as a character: none has that number"))
}

pub fn too_much_work(most: u32) -> Diagnostic {
    let message = format!("this one instruction takes more than {} operations of its effect", grouped(most.into()));
    Diagnostic::error(ErrorKind::BadInstruction, message)
        .help("look for a `while` in the machine's description that never ends")
}

pub fn undecodable(description: &Description, address: i64, word: i64, why: Undecodable) -> Diagnostic {
    let cell = format!(
        "cell {} holds {}",
        description.address_text(description.layout.code, address),
        description.word_text(word)
    );
    let Undecodable::BadOperand { instruction, operand, value } = why else {
        let error = Diagnostic::error(ErrorKind::BadInstruction, format!("{cell}, which is no instruction"));
        return error.help("if this cell is data, the program must halt or jump before it gets here");
    };
    let instruction = &description.instructions[instruction];
    let operand = &instruction.syntax.operands[operand];
    let (least, most) = operand.range.clone().into_inner();
    let message = format!("{cell}: `{}` cannot take {value} as its {}", instruction.name, operand.name);
    let kind = if operand.takes_labels() { ErrorKind::BadAddress } else { ErrorKind::BadInstruction };
    Diagnostic::error(kind, message)
        .help_if((!operand.range.contains(&value)).then(|| format!("it takes {least} to {most}")))
}
