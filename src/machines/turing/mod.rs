//! turing, and the textbook's Simpletron that it derives from: 100 cells and an accumulator.

mod cpu;
mod export;
mod isa;
mod language;
mod layout;
mod state;
mod words;

use self::isa::{Dialect, Image, Opcode};
use crate::machine::{Assembled, CompileOptions, Cpu, Executable, Listing, MachineKind, Setup, example};
use crate::text::{Diagnostics, Source, Span};

/// turing, whose programs are words or statements of the turing language.
pub static TURING: MachineKind = MachineKind {
    name: "turing",
    title: "turing",
    summary: "100 cells and an accumulator, programmed in words or statements",
    extension: "tl",
    instructions: Opcode::TABLE,
    statements: isa::STATEMENTS,
    aliases: isa::ALIASES,
    word_range: isa::WORD_RANGE,
    rewrites_itself: true,
    recognises: Some(turing_lines),
    assemble: |source, options, diagnostics| match is_language(source) {
        true => package(language::assemble(source, diagnostics), options),
        false => package(words::load(source, Dialect::Turing, diagnostics), options),
    },
    examples: &[
        example!("turing", "countdown.tl"),
        example!("turing", "powers.tl"),
        example!("turing", "table-sum.tl"),
        example!("turing", "product.tl"),
    ],
    ..MachineKind::PLAIN
};

/// The Simpletron: turing with the textbook's numbering, in which 32 divides and 33 multiplies.
pub static SIMPLETRON: MachineKind = MachineKind {
    name: "simpletron",
    title: "Simpletron",
    summary: "the textbook's machine: as turing, but 32 divides and 33 multiplies",
    extension: "sml",
    instructions: Opcode::TABLE,
    word_range: isa::WORD_RANGE,
    rewrites_itself: true,
    recognises: Some(simpletron_lines),
    assemble: |source, options, diagnostics| package(words::load(source, Dialect::Simpletron, diagnostics), options),
    examples: &[
        example!("simpletron", "larger.sml"),
        example!("simpletron", "average.sml"),
        example!("simpletron", "factorial.sml"),
        example!("simpletron", "backwards.sml"),
    ],
    ..MachineKind::PLAIN
};

struct Program {
    image: Image,
    compat: bool,
}

fn package((image, listing): (Image, Listing), options: CompileOptions) -> Assembled {
    Assembled::new(Program { image, compat: options.compat }, listing)
}

impl Executable for Program {
    fn start(&self, setup: &Setup<'_>) -> Box<dyn Cpu> {
        Box::new(cpu::Cpu::new(&self.image, self.compat, setup))
    }

    fn image(&self) -> Option<Vec<u8>> {
        Some(export::words(&self.image, |_| String::new()).into_bytes())
    }

    fn source_text(&self) -> Option<String> {
        Some(export::source(&self.image))
    }
}

fn count_lines(source: &Source, test: impl Fn(Span<'_>) -> bool) -> usize {
    source.first_lines().map(language::code_of).filter(|&line| test(line)).count()
}

/// Tells the two forms of source apart. A file with mistakes goes to the form that most of its lines have.
fn is_language(source: &Source) -> bool {
    let words = count_lines(source, layout::is_code);
    words::lines(source).next().is_some() && (words == 0 || count_lines(source, language::is_statement) >= words)
}

/// Words are taken for Simpletron's, unless one has an operation on which the two dialects differ.
fn turing_lines(source: &Source) -> usize {
    if is_language(source) {
        return count_lines(source, language::is_statement);
    }
    let (image, _) = words::load(source, Dialect::Turing, &mut Diagnostics::default());
    let differs = |&word: &i16| Dialect::Turing.opcode(word) != Dialect::Simpletron.opcode(word);
    if image.cells.iter().any(differs) { simpletron_lines(source) } else { 0 }
}

/// Mnemonic assembly counts too, so that it meets the message that explains it.
fn simpletron_lines(source: &Source) -> usize {
    let is_halt = |line: Span<'_>| line.text.eq_ignore_ascii_case("halt");
    let mnemonics = count_lines(source, |line| layout::mnemonic_with_operand(line) == Some(true) || is_halt(line));
    count_lines(source, layout::is_code).max(mnemonics)
}
