//! Turns qASM source into decoded instructions.

use super::isa::{FUNCTION, LABEL, Opcode, Operand, STATEMENTS};
use super::op::Op;
use super::{operand, style};
use crate::machine::{Instruction, Listing, Names, check_name_count};
use crate::text::{Diagnostic, Diagnostics, ErrorKind, Source, Span, quoted, synonyms};

/// What call stacks and profiles call the code before the first function. No function can have this name.
const MAIN: &str = "main";

pub(super) fn assemble(source: &Source, diagnostics: &mut Diagnostics) -> (Vec<Op>, Listing) {
    let mut assembler = Assembler {
        ops: Vec::new(),
        listing: Listing::default(),
        functions: Names::new("function"),
        labels: Names::new("label"),
        heading: None,
        jumps: Vec::new(),
        stray_jumps: Vec::new(),
        calls: Vec::new(),
        diagnostics,
    };
    assembler.listing.add_function(MAIN, None, 0);
    for line in source.lines() {
        if assembler.diagnostics.is_full() {
            break;
        }
        assembler.line(line);
    }
    assembler.close_scope(source.line_span(source.line_count() + 1));
    assembler.link();
    (assembler.ops, assembler.listing)
}

struct Assembler<'a, 'd> {
    ops: Vec<Op>,
    listing: Listing,
    functions: Names<'a, usize>,
    /// The labels of the current scope.
    labels: Names<'a, usize>,
    /// The current function's heading. The main program has none.
    heading: Option<Span<'a>>,
    /// The current scope's jumps, each with the label that it wants.
    jumps: Vec<(usize, Span<'a>)>,
    /// Jumps with no label in their scope. Their errors wait until every name is known.
    stray_jumps: Vec<(Span<'a>, Diagnostic)>,
    calls: Vec<(usize, Span<'a>)>,
    diagnostics: &'d mut Diagnostics,
}

impl<'a> Assembler<'a, '_> {
    fn line(&mut self, line: Span<'a>) {
        style::check_line(line, self.diagnostics);
        let code = line.before_comment(&["#"]);
        let words: Vec<Span<'a>> = code.words().collect();
        let Some((&first, operands)) = words.split_first() else { return };
        if self.diagnostics.keep(style::check_characters(code)).is_none() {
            return;
        }
        match Instruction::position(STATEMENTS, first.text) {
            Some(row) => self.declaration(&STATEMENTS[row], first, operands),
            None => self.instruction(first, operands),
        }
    }

    fn instruction(&mut self, mnemonic: Span<'a>, operands: &[Span<'a>]) {
        let Some(code) = Opcode::named(mnemonic.text) else {
            return self.diagnostics.push(unknown_instruction(mnemonic));
        };
        style::check_case(mnemonic, code.mnemonic(), self.diagnostics);
        let Some(op) = operand::decode(code, mnemonic, operands, self.diagnostics) else { return };
        match code.operands() {
            [Operand::Label] => self.jumps.push((self.ops.len(), operands[0])),
            [Operand::Function] => self.calls.push((self.ops.len(), operands[0])),
            _ => {}
        }
        self.emit(op, mnemonic.through_last(operands), Some(code as u8));
    }

    fn declaration(&mut self, statement: &Instruction, keyword: Span<'a>, operands: &[Span<'a>]) {
        style::check_case(keyword, statement.mnemonic, self.diagnostics);
        if *statement == FUNCTION {
            if self.ops.is_empty() && !self.diagnostics.has_errors() {
                let warning = keyword.warning(ErrorKind::Dubious, "the main program is empty, so nothing will run");
                self.diagnostics.push(warning.help("it goes above the first `function`"));
            }
            self.close_scope(keyword.through_last(operands));
        }
        let &[name] = operands else {
            return self.diagnostics.push(statement.wrong_operand_count(keyword, operands));
        };
        // A bad name is still defined, so that its uses raise no errors of their own.
        self.diagnostics.keep(check_name(name));
        let address = self.ops.len();
        if *statement == LABEL {
            self.diagnostics.keep(self.labels.define(name, address));
            self.listing.add_label(name, address);
        } else {
            self.diagnostics.keep(self.functions.define(name, address));
            self.listing.add_function(name.text, Some(name.line), address);
        }
        check_name_count(self.listing.labels.len() + self.functions.len(), name, self.diagnostics);
    }

    fn emit(&mut self, op: Op, statement: Span<'_>, row: Option<u8>) {
        self.listing.record(self.ops.len(), Some(statement), row);
        self.ops.push(op);
    }

    /// Ends the main program or a function at `line`, and resolves its jumps.
    fn close_scope(&mut self, line: Span<'a>) {
        match self.heading.replace(line) {
            None => self.emit(Op::new(Opcode::Halt), line, None),
            Some(heading) => self.emit(Op::new(Opcode::FunctionEnd), heading, None),
        }
        let labels = std::mem::replace(&mut self.labels, Names::new("label"));
        for (address, name) in self.jumps.drain(..) {
            match labels.get(name.text) {
                Some(&target) => self.ops[address].value = target as u32,
                None if self.stray_jumps.len() < Diagnostics::MAX => {
                    self.stray_jumps.push((name, labels.undefined(name)))
                }
                None => {}
            }
        }
    }

    fn link(&mut self) {
        let listing = &self.listing;
        let owner = |name: Span<'_>| {
            let label = listing.labels.iter().find(|label| label.name == name.text)?;
            listing.function(label.address)
        };
        for (name, error) in self.stray_jumps.drain(..) {
            self.diagnostics.push(match owner(name) {
                Some(function) => {
                    error.help(format!("that label is in `{function}`, and a jump cannot leave its function"))
                }
                None if self.functions.get(name.text).is_some() => error.help("that is a function: use `call`"),
                None => error,
            });
        }
        for &(address, name) in &self.calls {
            match self.functions.get(name.text) {
                Some(&entry) => self.ops[address].value = entry as u32,
                None if self.diagnostics.is_full() => break,
                None => {
                    let help = owner(name).map(|_| "that is a label: use `jump`");
                    self.diagnostics.push(self.functions.undefined(name).help_if(help));
                }
            }
        }
    }
}

fn unknown_instruction(word: Span<'_>) -> Diagnostic {
    if !synonyms(word.text).contains(&"halt") {
        let mnemonics = STATEMENTS.iter().chain(Opcode::TABLE).map(|row| row.mnemonic);
        return Instruction::unknown(word, mnemonics, "qasm");
    }
    word.error(ErrorKind::UnknownInstruction, format!("unknown instruction {}", quoted(word.text)))
        .help("the program halts at the end of its main part; to halt earlier, jump to a label there")
}

fn check_name(name: Span<'_>) -> Result<(), Diagnostic> {
    let fault = match name.text {
        text if !text.starts_with(|first: char| first.is_ascii_uppercase()) => "does not start with a capital letter",
        text if !text.chars().all(|character| character.is_ascii_alphanumeric()) => "has a sign in it",
        text if text.len() < 3 => "is too short",
        text if text.len() > 20 => "is too long",
        _ => return Ok(()),
    };
    Err(name
        .error(ErrorKind::Syntax, format!("the name {} {fault}", quoted(name.text)))
        .help("a name is 3 to 20 letters and digits, starting with a capital, such as `Loop`"))
}
