//! Turns QC-32 source into words.

use super::advice;
use super::isa::{Op, Opcode, Operand, VALUE_MASK};
use super::tokens::{CLOSING_QUOTES, OPENING_QUOTES, Tokenizer};
use crate::machine::{CompileOptions, Instruction, Listing, Names, check_name_count};
use crate::text::{
    Diagnostic, Diagnostics, ErrorKind, NumberError, Severity, Source, Span, name_look_alike, parse_integer, quoted,
};

/// A constant may be defined by another, but no deeper than this, which also ends a circle.
const MAX_CONSTANT_DEPTH: usize = 16;

enum Meaning<'a> {
    Label(usize),
    Constant(Span<'a>),
}

struct Assembler<'a> {
    compat: bool,
    names: Names<'a, Meaning<'a>>,
    ops: Vec<Op>,
    /// The value operands, which wait until every name is known.
    values: Vec<(usize, Span<'a>)>,
    listing: Listing,
}

pub(super) fn assemble(source: &Source, options: CompileOptions, diagnostics: &mut Diagnostics) -> (Vec<u32>, Listing) {
    let compat = options.compat;
    let names = Names::new("label or constant");
    let mut assembler = Assembler { compat, names, ops: Vec::new(), values: Vec::new(), listing: Listing::default() };
    let mut tokenizer = Tokenizer::new(source, compat);
    for line in source.lines() {
        if diagnostics.is_full() {
            break;
        }
        let tokens = tokenizer.line(line, diagnostics);
        assembler.line(&tokens, diagnostics);
    }
    tokenizer.finish(diagnostics);
    assembler.link(diagnostics);

    let loads_label = assembler.label_loads();
    let Assembler { ops, listing, .. } = assembler;
    if !compat && !options.strict && listing.labels.is_empty() && ops.iter().any(|op| op.code.is_branch()) {
        let message = "a branch lands on the address in its register (--strict says that you mean this); \
            programs for the original simulator land one past it, and need --compat";
        diagnostics.push(Diagnostic::error(ErrorKind::Dubious, message).with_severity(Severity::Note));
    }
    advice::give(&ops, &loads_label, &listing, source, diagnostics);
    (ops.into_iter().map(Op::encode).collect(), listing)
}

impl<'a> Assembler<'a> {
    fn line(&mut self, mut tokens: &[Span<'a>], diagnostics: &mut Diagnostics) {
        while let [name, Span { text: ":", .. }, rest @ ..] = tokens {
            diagnostics.keep(self.define(*name, Meaning::Label(self.ops.len())));
            self.listing.add_label(*name, self.ops.len());
            check_name_count(self.names.len(), *name, diagnostics);
            if diagnostics.is_full() {
                return;
            }
            tokens = rest;
        }
        let outcome = match tokens {
            [] => Ok(()),
            [name, Span { text: "=", .. }, value] => {
                check_name_count(self.names.len() + 1, *name, diagnostics);
                self.define(*name, Meaning::Constant(*value))
            }
            [name, Span { text: "=", .. }, ..] => Err(name
                .through_last(tokens)
                .error(ErrorKind::Syntax, "a constant takes one value")
                .help("write `name = 2`")),
            [mnemonic, operands @ ..] => self.instruction(*mnemonic, operands, diagnostics),
        };
        diagnostics.keep(outcome);
    }

    fn define(&mut self, name: Span<'a>, meaning: Meaning<'a>) -> Result<(), Diagnostic> {
        name.check_identifier()?;
        self.names.define(name, meaning)
    }

    fn instruction(
        &mut self,
        mnemonic: Span<'a>,
        operands: &[Span<'a>],
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Diagnostic> {
        if let Some(marker) = [mnemonic].iter().chain(operands).find(|token| token.text.starts_with(['#', ';'])) {
            return Err(marker.error(ErrorKind::Syntax, "this does not start a comment").help("use `//` or `/* */`"));
        }
        let unknown = || Instruction::unknown(mnemonic, Opcode::TABLE.iter().map(|row| row.mnemonic), "qc32");
        let code = Opcode::named(mnemonic.text).ok_or_else(unknown)?;
        let mut op = Op::new(code);
        let (registers, value) = match (code, operands) {
            (Opcode::LoadImmediate, [_, value] | [_, value, Span { text: "0", .. }]) => (&operands[..1], Some(*value)),
            (Opcode::LoadImmediate, [_, _, _, ..]) | (_, [_, _, _, _, ..]) => {
                return Err(code.row().wrong_operand_count(mnemonic, operands));
            }
            _ => (operands, None),
        };
        let first_field = if registers.len() == 1 && code.operands() == [Operand::C] { 2 } else { 0 };
        for (field, &word) in (first_field..).zip(registers) {
            op.registers[field] = register(word)?;
        }
        if diagnostics.wants_warnings()
            && let Some(warning) = slip(code, mnemonic, operands, first_field)
        {
            diagnostics.push(warning);
        }
        self.values.extend(value.map(|value| (self.ops.len(), value)));
        self.listing.record(self.ops.len(), Some(mnemonic.through_last(operands)), Some(code as u8));
        self.ops.push(op);
        Ok(())
    }

    fn link(&mut self, diagnostics: &mut Diagnostics) {
        let mut faulty_constants = false;
        for (_, meaning) in self.names.iter() {
            if let (Meaning::Constant(value), false) = (meaning, diagnostics.is_full()) {
                faulty_constants |= diagnostics.keep(self.value(*value, 0)).is_none();
            }
        }
        for &(address, word) in &self.values {
            // A faulty constant has had its error, which is not repeated at each use.
            let is_reported = faulty_constants && matches!(self.names.get(word.text), Some(Meaning::Constant(_)));
            if !is_reported && !diagnostics.is_full() {
                self.ops[address].value = diagnostics.keep(self.value(word, 0)).unwrap_or(0);
            }
        }
    }

    /// For each address, whether it loads a label.
    fn label_loads(&self) -> Vec<bool> {
        let mut loads_label = vec![false; self.ops.len()];
        for &(address, word) in &self.values {
            loads_label[address] = matches!(self.names.get(word.text), Some(Meaning::Label(_)));
        }
        loads_label
    }

    fn value(&self, word: Span<'a>, depth: usize) -> Result<u32, Diagnostic> {
        let error = |message: String| word.error(ErrorKind::BadOperand, message);
        let name = quoted(word.text);
        if !word.is_identifier() {
            return match number(word.text) {
                Ok(value) if self.compat || (0..=VALUE_MASK.into()).contains(&value) => Ok(value as u32 & VALUE_MASK),
                Err(NumberError::Malformed) => Err(error(format!("{name} is not a number, a character or a name"))
                    .help("write a value as 65, 0x41 or 'A'")
                    .help_if(name_look_alike(word.text))),
                _ => Err(error(format!("{name} does not fit 25 bits, which hold 0 to {VALUE_MASK}"))
                    .help("build other values with MUL, ADD and SUB")),
            };
        }
        let is_register =
            |error: Diagnostic| error.help_if(register(word).ok().map(|_| "to copy a register, use MOVE"));
        match *self.names.resolve(word).map_err(is_register)? {
            Meaning::Constant(_) if depth == MAX_CONSTANT_DEPTH => Err(error(format!("{name} is defined in a circle"))),
            Meaning::Constant(value) => self.value(value, depth + 1),
            Meaning::Label(0) if self.compat => {
                Err(error(format!("with --compat a branch cannot reach {name}, at address 0"))
                    .note("a branch then lands one past the address in its register, and LOADIM cannot load -1")
                    .help("put an instruction before the label"))
            }
            Meaning::Label(address) => Ok((address - usize::from(self.compat)) as u32),
        }
    }
}

/// The original's style, with bare digits and with operands left off, is a trap for whoever writes `r1` elsewhere.
fn slip(code: Opcode, mnemonic: Span<'_>, operands: &[Span<'_>], first_field: usize) -> Option<Diagnostic> {
    let written = |operand: Operand| match operand {
        Operand::Value => operands.get(1),
        register => operands.get((register as usize).checked_sub(first_field)?),
    };
    let registers = || code.operands().iter().filter(|&&it| it != Operand::Value).filter_map(|&it| written(it));
    if !operands.is_empty() && !registers().any(|word| word.text.starts_with(['r', 'R'])) {
        return None;
    }
    if let Some(&missing) = code.operands().iter().find(|&&operand| written(operand).is_none()) {
        let default = if missing == Operand::Value { "0" } else { "r0" };
        let message = format!("`{}` lacks its {} here, which makes that {default}", code.mnemonic(), missing.name());
        let warning = mnemonic.through_last(operands).warning(ErrorKind::Dubious, message);
        return Some(warning.help(format!("the form is `{}`", code.row().syntax())));
    }
    let digit = registers().find(|word| word.text.starts_with(|first: char| first.is_ascii_digit()))?;
    let message = format!("this is the register r{0}, and not the number {0}", digit.text);
    Some(
        digit
            .warning(ErrorKind::Dubious, message)
            .help("only LOADIM takes a number; put it in a register with that first"),
    )
}

fn register(word: Span<'_>) -> Result<u8, Diagnostic> {
    let name = word.text.to_ascii_lowercase();
    let digits = match name.as_str() {
        "sp" => "0",
        "bp" => "1",
        name => name.strip_prefix("r_").or(name.strip_prefix('r')).unwrap_or(name),
    };
    digits.parse().ok().filter(|&register| register < 8 && !digits.starts_with('+')).ok_or_else(|| {
        word.error(
            ErrorKind::BadOperand,
            format!("{} is not a register: they are r0 to r7, sp and bp", quoted(word.text)),
        )
        .help("only LOADIM takes a number or a label; put it in a register with that first")
        .help_if(name_look_alike(word.text))
    })
}

fn number(text: &str) -> Result<i64, NumberError> {
    if let Some(quoted) = text.strip_prefix(OPENING_QUOTES).and_then(|rest| rest.strip_suffix(CLOSING_QUOTES)) {
        let character = match quoted {
            "\\n" => '\n',
            "\\r" => '\r',
            "\\t" => '\t',
            "\\0" => '\0',
            "\\\\" => '\\',
            "\\'" => '\'',
            _ => quoted.parse().map_err(|_| NumberError::Malformed)?,
        };
        return Ok(u32::from(character).into());
    }
    match text.strip_prefix("0x").or(text.strip_prefix("0X")) {
        Some(digits) if !digits.is_empty() && digits.chars().all(|digit| digit.is_ascii_hexdigit()) => {
            i64::from_str_radix(digits, 16).map_err(|_| NumberError::OutOfRange)
        }
        _ => parse_integer(text, i64::MIN..=i64::MAX),
    }
}
