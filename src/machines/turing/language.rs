//! The turing language: one statement for each cell.

use super::isa::{CELLS, Dialect, Image, Opcode, WORD_RANGE};
use crate::machine::{COMMON_COMMENT_MARKERS, Instruction, Listing, check_line_count};
use crate::text::{Diagnostic, Diagnostics, ErrorKind, Source, Span, parse_integer, quoted, synonyms};

const NO_LABELS: &str = "there are no labels: a jump names a statement by its number, counting from 00, VAR included";

struct Statement {
    code: Opcode,
    cell: usize,
    /// What a `VAR` stores.
    value: Option<i16>,
}

pub(super) fn assemble(source: &Source, diagnostics: &mut Diagnostics) -> (Image, Listing) {
    let mut image = Image::empty(Dialect::Turing, true);
    let mut listing = Listing::default();
    let lines = || source.lines().map(code_of).filter(|code| !code.is_empty());
    let length = lines().count();
    let mut has_far_cell = false;
    for (address, line) in lines().enumerate() {
        check_line_count(address + 1, CELLS, line, diagnostics);
        if diagnostics.is_full() {
            break;
        }
        if address == CELLS {
            let message = format!("the memory has {CELLS} cells, and this is statement {} of {length}", CELLS + 1);
            diagnostics.push(line.error(ErrorKind::TooLarge, message).note("a VAR takes a cell too"));
        }
        let parsed = parse(line);
        // A program for a larger machine has this mistake on most of its lines.
        let is_too_far =
            parsed.is_err() && line.words().nth(1).is_some_and(|cell| cell.text.parse::<u32>().is_ok_and(|it| it > 99));
        if is_too_far && is_statement(line) && std::mem::replace(&mut has_far_cell, true) {
            continue;
        }
        let Some(Statement { code, cell, value }) = diagnostics.keep(parsed).filter(|_| address < CELLS) else {
            continue;
        };
        if let Some(value) = value {
            image.cells[cell] = value;
            listing.record_data(cell, line);
            if cell < length {
                let fate = if cell < address { "overwrites" } else { "is overwritten by" };
                let message = format!("this value {fate} the statement in cell {cell:02}");
                diagnostics.push(
                    line.warning(ErrorKind::Dubious, message).help(format!("the cells from {length:02} on are free")),
                );
            }
        }
        image.cells[address] = Dialect::Turing.operation(code) * 100 + cell as i16;
        listing.record(address, Some(line), value.is_none().then_some(code as u8));
    }
    (image, listing)
}

/// Whether a line is a statement, or at least has the shape of one.
pub(super) fn is_statement(line: Span<'_>) -> bool {
    let mut words = code_of(line).words();
    words.next().is_some_and(|word| named_by_statement(word.text).is_some())
        && words.all(|word| word.text.parse::<i64>().is_ok())
}

pub(super) fn code_of(line: Span<'_>) -> Span<'_> {
    line.before_comment(COMMON_COMMENT_MARKERS).trim()
}

fn parse(line: Span<'_>) -> Result<Statement, Diagnostic> {
    let words: Vec<Span<'_>> = line.words().collect();
    let mnemonic = words[0];
    let operands = &words[1..];
    let code = opcode(mnemonic)?;
    let (cell, value) = match (code, operands) {
        (Opcode::Halt, []) => (0, None),
        // The operand is allowed, and left out of the word.
        (Opcode::Halt, [cell]) => address(*cell).map(|_| (0, None))?,
        (Opcode::Read, [cell, value]) => (address(*cell)?, Some(word(*value)?)),
        (Opcode::Branch | Opcode::BranchNeg | Opcode::BranchZero, [cell]) if cell.is_identifier() => {
            (address(*cell).map_err(|error| error.help(NO_LABELS))?, None)
        }
        (_, [cell]) if code != Opcode::Read => (address(*cell)?, None),
        _ => return Err(code.statement().wrong_operand_count(mnemonic, operands)),
    };
    Ok(Statement { code, cell, value })
}

fn named_by_statement(word: &str) -> Option<Opcode> {
    Opcode::ALL.iter().copied().find(|code| code.statement().mnemonic.eq_ignore_ascii_case(word))
}

fn opcode(word: Span<'_>) -> Result<Opcode, Diagnostic> {
    let name = |code: &Opcode| code.statement().mnemonic;
    named_by_statement(word.text).ok_or_else(|| {
        let error = |advice: &str| {
            word.error(ErrorKind::UnknownInstruction, format!("unknown instruction {}{advice}", quoted(word.text)))
        };
        match Opcode::named(word.text) {
            _ if synonyms(word.text).contains(&"read") => {
                error("").help("the language cannot read input: use VAR, or write the program as words")
            }
            Some(operation) => error(&format!(": did you mean `{}`?", name(&operation))),
            None if word.text.ends_with(':') => error("").help(NO_LABELS),
            None if word.text.parse::<i64>().is_ok() => error("").help("a file holds words or statements, not both"),
            None => Instruction::unknown(word, Opcode::ALL.iter().map(name), "turing"),
        }
    })
}

fn address(word: Span<'_>) -> Result<usize, Diagnostic> {
    parse_integer(word.text, 0..=CELLS as i64 - 1).map(|cell| cell as usize).map_err(|_| {
        word.error(ErrorKind::BadOperand, format!("expected a cell from 00 to 99, found {}", quoted(word.text)))
            .help("an operand names a cell; put a number in one with `VAR cell value`")
    })
}

fn word(text: Span<'_>) -> Result<i16, Diagnostic> {
    parse_integer(text.text, WORD_RANGE).map(|value| value as i16).map_err(|_| {
        text.error(ErrorKind::BadOperand, format!("expected a number from -9999 to 9999, found {}", quoted(text.text)))
    })
}
