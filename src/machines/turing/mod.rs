//! turing, and the textbook's Simpletron that it derives from: 100 cells and an accumulator.

mod descriptions;
mod export;
mod isa;
mod language;

use std::sync::Arc;

use self::descriptions::description;
use self::isa::{CELLS, Dialect, Image, LANGUAGE_MARK, Opcode};
use super::described::{self, Assembly, Outline, Size, advise, count_mnemonic_lines, count_word_lines, load_words};
use super::shipped::{FILES, SIMPLETRON_EXAMPLES};
use crate::machine::{self, Assembled, CompileOptions, Cpu, Executable, Loader, MachineKind, Setup, example};
use crate::text::{Diagnostic, Diagnostics, ErrorKind, Severity, Source};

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
    examples: &[
        example!("turing", "countdown.tl"),
        example!("turing", "powers.tl"),
        example!("turing", "table-sum.tl"),
        example!("turing", "product.tl"),
    ],
    ..MachineKind::plain(&Dialect::Turing)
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
    description: Some(FILES[0].1),
    examples: SIMPLETRON_EXAMPLES,
    ..MachineKind::plain(&Dialect::Simpletron)
};

/// The note for a file that was only guessed to be Simpletron's, if turing would run it differently.
pub(super) fn numbering_note(program: &machine::Program) -> Option<Diagnostic> {
    let description = description(Dialect::Simpletron, false, false);
    let assembly = load_words(description, program.source()?, &mut Diagnostics::default());
    let mut outline = Outline::new(description, &assembly.image);
    outline.follow(0, &assembly.listing, false);
    let differs = |address: &i64| outline.word(*address).is_some_and(|word| matches!(word / 100, 32 | 33));
    let message = "this runs as Simpletron, where 32 divides and 33 multiplies; --machine turing swaps them";
    outline
        .reached
        .keys()
        .any(differs)
        .then(|| Diagnostic::error(ErrorKind::Advice, message).with_severity(Severity::Note))
}

struct Program {
    words: Image,
    loaded: Arc<described::Loaded>,
}

impl Loader for Dialect {
    fn assemble(&self, source: &Source, options: CompileOptions, diagnostics: &mut Diagnostics) -> Assembled {
        assemble(source, *self, options, diagnostics)
    }

    fn familiar_lines(&self, source: &Source) -> Option<usize> {
        Some(match self {
            Self::Turing => turing_lines(source),
            Self::Simpletron => simpletron_lines(source),
        })
    }
}

fn assemble(source: &Source, dialect: Dialect, options: CompileOptions, diagnostics: &mut Diagnostics) -> Assembled {
    let is_language = dialect == Dialect::Turing && is_language(source);
    let from_language = is_language || has_language_mark(source);
    let description = description(dialect, from_language, false);
    let mut assembly = if is_language {
        let (words, listing) = language::assemble(source, diagnostics);
        Assembly::of_cells(description, &words.cells.map(i64::from), listing)
    } else {
        load_words(description, source, diagnostics)
    };
    if assembly.listing.len() == 0 && dialect == Dialect::Simpletron && source.first_lines().any(language::is_statement)
    {
        diagnostics.note_on_errors("if it is in the turing language, use --machine turing");
    }
    advise(description, &mut assembly, source, diagnostics);
    let mut words = Image::empty(dialect, from_language);
    for segment in &assembly.image.segments {
        words.cells[segment.origin..].iter_mut().zip(&segment.words).for_each(|(cell, &word)| *cell = word as i16);
    }
    let listing = Arc::new(assembly.listing);
    Assembled::new(Program { words, loaded: described::Loaded::new(assembly.image, &listing, options.compat) }, listing)
}

impl Executable for Program {
    fn start(&self, setup: &Setup<'_>) -> Box<dyn Cpu> {
        let description = description(self.words.dialect, self.words.from_language, setup.labelled_output);
        Box::new(described::Cpu::new(description, &self.loaded, setup))
    }

    fn image(&self) -> Option<Result<Vec<u8>, Diagnostic>> {
        Some(Ok(export::words(&self.words, |_| String::new()).into_bytes()))
    }

    fn source_text(&self) -> Option<Result<String, Diagnostic>> {
        let description = description(self.words.dialect, self.words.from_language, false);
        let cells = self.words.cells.map(i64::from);
        let meaning =
            |address| described::disassemble_at(description, &self.loaded.image, &cells, address).map(|cell| cell.text);
        Some(Ok(export::source(&self.words, meaning)))
    }
}

fn has_language_mark(source: &Source) -> bool {
    source.line(1).trim() == LANGUAGE_MARK
}

fn count_statements(source: &Source) -> usize {
    source.first_lines().filter(|&line| language::is_statement(line)).count()
}

/// Tells the two forms of source apart. A file with mistakes goes to the form that most of its lines have.
fn is_language(source: &Source) -> bool {
    let words = count_word_lines(source);
    let has_lines = Size { digits: 4, cells: CELLS }.lines(source).next().is_some();
    has_lines && (words == 0 || count_statements(source) >= words)
}

/// Words are taken for Simpletron's, unless they say that they were made from the turing language.
fn turing_lines(source: &Source) -> usize {
    match is_language(source) {
        true => count_statements(source),
        false if has_language_mark(source) => count_word_lines(source),
        false => 0,
    }
}

/// Mnemonic assembly counts too, so that it meets the message that explains it.
fn simpletron_lines(source: &Source) -> usize {
    if has_language_mark(source) { 0 } else { count_word_lines(source).max(count_mnemonic_lines(source)) }
}
