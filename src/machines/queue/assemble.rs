//! Turns Queue Machine source into a program memory. Line N is address N - 1.

use super::advice::{self, Line};
use super::isa::{ADDRESSES, Op, Opcode, Operand, wrapped_byte};
use crate::machine::{COMMON_COMMENT_MARKERS, Instruction, Listing, Names, check_line_count, check_name_count};
use crate::text::{Diagnostic, Diagnostics, ErrorKind, Source, Span, grouped, parse_integer, quoted};

pub(super) fn assemble(source: &Source, compat: bool, diagnostics: &mut Diagnostics) -> ([Op; ADDRESSES], Listing) {
    let mut listing = Listing::default();
    let mut labels = Names::new("label");
    let mut length = 0;
    for (label, statement) in source.lines().map(split_label) {
        if let Some(label) = label.filter(|_| !diagnostics.is_full()) {
            diagnostics.keep(label.check_identifier().and_then(|()| labels.define(label, label.line - 1)));
            listing.add_label(label, label.line - 1);
            check_name_count(labels.len(), label, diagnostics);
        }
        if !statement.is_empty() {
            length = statement.line;
        }
    }
    if length > ADDRESSES {
        let message =
            format!("a program has at most {ADDRESSES} instructions, and this one has {}", grouped(length as u64));
        let error = source.line_span(ADDRESSES + 1).error(ErrorKind::TooLarge, message);
        diagnostics.push(error.help("blank lines and comment lines count too: each is a NOP"));
    }

    let mut ops = [Op::new(if compat { Opcode::Nop } else { Opcode::End }); ADDRESSES];
    for (address, (_, statement)) in source.lines().take(length).map(split_label).enumerate() {
        check_line_count(address + 1, ADDRESSES, statement, diagnostics);
        if diagnostics.is_full() {
            break;
        }
        let op = diagnostics.keep(decode(statement, &labels, compat));
        if let Some((op, slot)) = op.zip(ops.get_mut(address)) {
            *slot = op;
            listing.record(address, Some(statement), Some(op.code as u8));
        }
    }
    if compat {
        (length..ADDRESSES).for_each(|address| listing.record(address, None, Some(Opcode::Nop as u8)));
    }
    if !diagnostics.has_errors() {
        let lines = source.lines().take(length).map(split_label);
        let lines: Vec<Line<'_>> =
            lines.map(|(label, statement)| Line { has_label: label.is_some(), statement }).collect();
        let warnings = (0..length).filter_map(|address| advice::on_jump(ops[address], address, &lines, compat));
        warnings.for_each(|warning| diagnostics.push(warning));
    }
    (ops, listing)
}

fn split_label(line: Span<'_>) -> (Option<Span<'_>>, Span<'_>) {
    let code = line.before_comment(COMMON_COMMENT_MARKERS).trim();
    match code.split_once(":") {
        Some((label, statement)) if label.words().count() <= 1 => (Some(label.trim()), statement.trim()),
        _ => (None, code),
    }
}

fn decode(statement: Span<'_>, labels: &Names<'_, usize>, compat: bool) -> Result<Op, Diagnostic> {
    let words: Vec<Span<'_>> = statement.words().collect();
    let Some((&mnemonic, operands)) = words.split_first() else { return Ok(Op::new(Opcode::Nop)) };
    let unknown = || Instruction::unknown(mnemonic, Opcode::TABLE.iter().map(|row| row.mnemonic), "queue");
    let mut op = Op::new(Opcode::named(mnemonic.text).ok_or_else(unknown)?);
    if operands.len() != op.code.operands().len() {
        return Err(op.code.row().wrong_operand_count(mnemonic, operands));
    }
    for (&shape, &word) in op.code.operands().iter().zip(operands) {
        match shape {
            Operand::Value => op.value = byte(word, compat)?,
            Operand::Address if word.is_identifier() => op.target = address_of(word, labels)?,
            Operand::Address => op.target = byte(word, compat)?,
        }
    }
    Ok(op)
}

fn byte(word: Span<'_>, compat: bool) -> Result<u8, Diagnostic> {
    let wrapped = wrapped_byte(word.text);
    wrapped.filter(|_| compat || parse_integer(word.text, 0..=255).is_ok()).ok_or_else(|| {
        let help = wrapped.map(|byte| format!("modulo 256 it is {byte}, which is what --compat takes"));
        word.error(ErrorKind::BadOperand, format!("expected a number from 0 to 255, found {}", quoted(word.text)))
            .help_if(word.text.contains(',').then_some("separate operands with spaces alone"))
            .help_if(help)
    })
}

fn address_of(label: Span<'_>, labels: &Names<'_, usize>) -> Result<u8, Diagnostic> {
    u8::try_from(*labels.resolve(label)?).map_err(|_| {
        label.error(
            ErrorKind::BadOperand,
            format!("{} stands after line {ADDRESSES}, the last address", quoted(label.text)),
        )
    })
}
