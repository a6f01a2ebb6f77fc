//! Reads the operands of one instruction.

use super::isa::{Opcode, Operand};
use super::line_buffer::Notation;
use super::op::{Op, REGISTER_NAMES};
use super::structure::{Kind, Structure};
use crate::text::{Diagnostic, Diagnostics, ErrorKind, Span, quoted};

/// Decodes an instruction, and reports each operand that is wrong. A label or function is left to the caller.
pub(super) fn decode(
    code: Opcode,
    mnemonic: Span<'_>,
    words: &[Span<'_>],
    diagnostics: &mut Diagnostics,
) -> Option<Op> {
    // The original spells this `indswap SA SA`.
    let shapes = if code == Opcode::IndSwap && words.len() == 2 { &[Operand::Family; 2] } else { code.operands() };
    if words.len() != shapes.len() {
        let help = match (code, words) {
            (_, [word]) if register_named(word.text).is_none() => None,
            (Opcode::Writeln, [word]) => Some(format!("write `write {}`, and `writeln` on the next line", word.text)),
            (Opcode::Readln, [word]) => Some(format!("write `readln`, and `read {}` on the next line", word.text)),
            _ => None,
        };
        diagnostics.push(code.row().wrong_operand_count(mnemonic, words).help_if(help));
        return None;
    }
    if let ([Operand::Dst, ..], [first, ..]) = (shapes, words)
        && Notation::prefix_for(first.text).is_some()
    {
        let message = format!("`{}` writes to its first operand, so that must be a register", code.mnemonic());
        let help = format!("the form is `{}`", code.row().syntax());
        diagnostics.push(first.error(ErrorKind::BadOperand, message).help(help));
        return None;
    }
    let mut op = Op::new(code);
    let mut kind = None;
    let mut is_valid = true;
    for (field, (&shape, &word)) in shapes.iter().zip(words).enumerate() {
        let decoded = match shape {
            Operand::Dst | Operand::Src | Operand::Left | Operand::Right => {
                register(code, word).map(|register| op.fields[field] = register)
            }
            Operand::Unsigned => literal(code, word, Notation::Unsigned).map(|value| op.value = value),
            Operand::Signed => literal(code, word, Notation::Signed).map(|value| op.value = value),
            Operand::Float => literal(code, word, Notation::Float).map(|value| op.value = value),
            Operand::Label | Operand::Function => Ok(()),
            _ => structure(code, word, shape, shape.required_kind().or(kind)).map(|(structure, address)| {
                kind = Some(structure.kind);
                op.fields[field] = structure.instance;
                op.fields[2] = structure.kind as u8;
                op.value = address;
            }),
        };
        is_valid &= diagnostics.keep(decoded).is_some();
    }
    is_valid.then_some(op)
}

fn register_named(name: &str) -> Option<u8> {
    REGISTER_NAMES.iter().position(|&register| register == name).map(|index| index as u8)
}

fn register(code: Opcode, word: Span<'_>) -> Result<u8, Diagnostic> {
    register_named(word.text).ok_or_else(|| {
        let mnemonic = code.mnemonic();
        let text = word.text;
        if let Some(prefix) = Notation::prefix_for(text) {
            return word.error(
                ErrorKind::BadOperand,
                format!("`{mnemonic}` takes registers: put {text} in one with `{prefix}set`"),
            );
        }
        let help = match Structure::parse(text) {
            Some(structure) => {
                format!("{structure} is a {}; the form is `{}`", structure.kind.noun(), code.row().syntax())
            }
            None => "a register is one letter, A to Z or a to z".to_owned(),
        };
        word.error(ErrorKind::BadOperand, format!("{} is not a register", quoted(text))).help(help)
    })
}

fn literal(code: Opcode, word: Span<'_>, notation: Notation) -> Result<u32, Diagnostic> {
    notation.parse(word.text).map_err(|_| {
        let mnemonic = code.mnemonic();
        let conditional = if mnemonic.starts_with("cond") { "cond" } else { "" };
        let help = match Notation::prefix_for(word.text) {
            _ if !mnemonic.ends_with("set") => None,
            Some(prefix) => Some(format!("use `{conditional}{prefix}set`")),
            None if register_named(word.text).is_some() => {
                Some(format!("to copy a register, use `{}`", if conditional.is_empty() { "copy" } else { "condcpy" }))
            }
            None => word.text.starts_with("0x").then(|| "write it in decimal".to_owned()),
        };
        let message = format!("`{mnemonic}` takes {}, not {}", notation.description(), quoted(word.text));
        word.error(ErrorKind::BadOperand, message).help_if(help)
    })
}

/// A structure, and the address after its `@`.
fn structure(code: Opcode, word: Span<'_>, shape: Operand, kind: Option<Kind>) -> Result<(Structure, u32), Diagnostic> {
    let (name, address) = word.split_once("@").map_or((word, None), |(name, address)| (name, Some(address)));
    let mnemonic = code.mnemonic();
    let error = |message| word.error(ErrorKind::BadOperand, message);
    let wanted = match kind {
        Some(kind) => format!("a {}, {1}A to {1}Z", kind.noun(), kind.letter()),
        None => "a stack, queue, tape or pool, such as SA, QA, TA or MA".to_owned(),
    };
    let Some(structure) = Structure::parse(name.text).filter(|it| kind.is_none_or(|kind| kind == it.kind)) else {
        let help = match Structure::parse(&name.text.to_ascii_uppercase()) {
            Some(meant) if kind.is_none_or(|kind| kind == meant.kind) => format!("write it in capitals: `{meant}`"),
            Some(other) => format!("{other} is a {}", other.kind.noun()),
            None => format!("the form is `{}`", code.row().syntax()),
        };
        return Err(error(format!("`{mnemonic}` needs {wanted}, not {}", quoted(name.text))).help(help));
    };
    if shape == Operand::Family && structure.instance != 0 {
        let error = error(format!("`{mnemonic}` takes the instance from a register, so it names only the kind"));
        return Err(error.help(format!("write `{}`", structure.kind.instance(0))));
    }
    let Some(address) = address else { return Ok((structure, 0)) };
    if shape != Operand::Cell || structure.kind != Kind::Pool {
        let error = error("an address after `@` goes only on a pool, in `load` and `store`".to_owned());
        return Err(error.help(format!("write `{structure}`")));
    }
    let address = Notation::Unsigned.parse(address.text).map_err(|_| {
        let help = "for a computed address, put it in i and use `indload` or `indstore`";
        error(format!("the address after `@` must be {}", Notation::Unsigned.description())).help(help)
    })?;
    Ok((structure, address))
}
