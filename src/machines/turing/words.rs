//! Loads a file of words in any layout that students use, or says what else the file is.

use super::isa::{CELLS, Dialect, Image, WORD_RANGE};
use super::language::{self, code_of};
use super::layout::{self, Word};
use crate::machine::Listing;
use crate::text::{Diagnostic, Diagnostics, ErrorKind, Source, Span, parse_integer, quoted};

/// A first line that marks words made from the turing language, whose operation 10 must not read.
pub(super) const LANGUAGE_MARK: &str = "# turing language: operation 10 does nothing";

const NO_LETTERS: &str = "type the digits 0 and 1, and not the letters O, l or I";
const UNSPACED: &str = "an operation and its cell make one word: write 1007, and not 10 07";

/// Why a line is refused. Where several causes fit a file, the earliest here is named first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Cause {
    LargerMachine,
    Hexadecimal,
    SeveralWords,
    SeveralPrograms,
    Misfit,
    TooLong,
}

type Refusal = (Cause, Diagnostic);

/// The lines that count: without comments, blank lines, the sentinel and what follows it.
pub(super) fn lines(source: &Source) -> impl Iterator<Item = Span<'_>> {
    source.lines().map(code_of).filter(|line| !line.is_empty()).take_while(|&line| !layout::is_sentinel(line))
}

pub(super) fn load(source: &Source, dialect: Dialect, diagnostics: &mut Diagnostics) -> (Image, Listing) {
    let image = Image::empty(dialect, source.line(1).trim() == LANGUAGE_MARK);
    let mut loader = Loader { image, listing: Listing::default(), is_addressed: None, words: 0 };
    if let Some(error) = other_language(source) {
        diagnostics.push(error);
        return (loader.image, loader.listing);
    }
    let mut refusals = Vec::new();
    for line in lines(source) {
        if refusals.len() >= Diagnostics::MAX {
            break;
        } else if layout::is_code(line) || loader.is_addressed == Some(false) {
            refusals.extend(loader.line(line).err());
        } else if diagnostics.wants_warnings() {
            let help =
                layout::with_letters_for_digits(line).map_or("start it with `#` if it is a comment", |_| NO_LETTERS);
            diagnostics.push(line.warning(ErrorKind::Dubious, "this line is skipped").help(help));
        }
    }
    if loader.is_addressed.is_none() {
        let help = match source.first_lines().any(language::is_statement) {
            true => "if it is in the turing language, use --machine turing",
            false => "write one word a line, such as 1007",
        };
        diagnostics.push(Diagnostic::error(ErrorKind::Syntax, format!("{} holds no word", source.name())).help(help));
    } else if loader.image.cells.iter().all(|word| word.abs() < 100) {
        let warning = Diagnostic::warning(ErrorKind::Dubious, "no word of this program is an instruction");
        diagnostics.push(warning.help(UNSPACED));
    }
    refusals.sort_by_key(|(cause, _)| *cause);
    diagnostics.ranked = true;
    refusals.into_iter().for_each(|(_, error)| diagnostics.push(error));
    (loader.image, loader.listing)
}

/// The error for a file that is not words at all.
fn other_language(source: &Source) -> Option<Diagnostic> {
    if let Some(line) = lines(source).find(|&line| layout::is_simple(line)) {
        let error = line.error(ErrorKind::Syntax, "this is the Simple high-level language, not machine words");
        return Some(error.help("compile it first, and run the words that the compiler writes"));
    }
    let mut mnemonics = lines(source).filter(|&line| layout::mnemonic_with_operand(line).is_some());
    let (first, _) = mnemonics.next().zip(mnemonics.next())?;
    let error = first.error(ErrorKind::Syntax, "this is mnemonic assembly, not machine words");
    Some(
        error.help(
            "write each instruction as a number, such as 2007 for LOAD 07; the turing language goes in a .tl file",
        ),
    )
}

struct Loader {
    image: Image,
    listing: Listing,
    /// The first code line fixes this.
    is_addressed: Option<bool>,
    words: usize,
}

impl Loader {
    fn line(&mut self, line: Span<'_>) -> Result<(), Refusal> {
        let addressed = layout::addressed(line);
        if !*self.is_addressed.get_or_insert_with(|| addressed.is_some_and(|(address, _)| cell(address).is_ok())) {
            let word = Word::starting(line).ok_or_else(|| misfit(line, "a word such as 1007"))?;
            self.words += 1;
            return self.fill(self.words - 1, value(word, line)?, line);
        }
        let (address, value) = match addressed {
            Some((address, word)) => (cell(address)?, value(word, line)?),
            None if line.text.bytes().all(|digit| digit.is_ascii_digit()) => (cell(line)?, 0),
            None => return Err(misfit(line, "an address and a word, as on the first line")),
        };
        if let Some(earlier) = self.listing.line(address) {
            let message = format!("address {address:02} is on both line {earlier} and line {}", line.line);
            let error = line.error(ErrorKind::DuplicateName, message + ": are there several programs in this file?");
            let is_split = addressed.is_some_and(|(_, word)| word.digits().len() <= 2) && address >= 10;
            let help = if is_split { UNSPACED } else { "keep each program in a file of its own" };
            return Err((Cause::SeveralPrograms, error.help(help)));
        }
        self.fill(address, value, line)
    }

    fn fill(&mut self, address: usize, value: i16, line: Span<'_>) -> Result<(), Refusal> {
        if address == CELLS {
            let message =
                format!("the program is too long: the memory has {CELLS} cells, and this is word {}", CELLS + 1);
            return Err((Cause::TooLong, line.error(ErrorKind::TooLarge, message)));
        }
        if let Some(cell) = self.image.cells.get_mut(address) {
            *cell = value;
            self.listing.record(address, Some(line), self.image.row(value));
        }
        Ok(())
    }
}

fn cell(address: Span<'_>) -> Result<usize, Refusal> {
    parse_integer(address.text, 0..=CELLS as i64 - 1)
        .map(|cell| cell as usize)
        .map_err(|_| larger_machine(address, "the address", "is above 99"))
}

fn value(word: Word<'_>, line: Span<'_>) -> Result<i16, Refusal> {
    let value = parse_integer(word.span.text, WORD_RANGE)
        .map_err(|_| larger_machine(word.span, "the word", "is outside -9999 to 9999"))?;
    if layout::is_code(word.rest) && layout::hexadecimal(line).is_none() {
        let error = word.rest.error(ErrorKind::Syntax, "there are several words on this line, as in a memory dump");
        return Err((Cause::SeveralWords, error.help("a program has one word a line; put `#` before a comment")));
    }
    // Only a full word may have an unmarked comment, since a short one could be a mistyped address.
    if layout::is_code(word.rest) || !word.rest.is_empty() && word.digits().len() < 4 {
        return Err(misfit(line, "nothing after a word of under four digits"));
    }
    Ok(value as i16)
}

fn larger_machine(number: Span<'_>, noun: &str, why: &str) -> Refusal {
    let message = format!("{noun} {} {why}: is this for a larger machine, of 1000 cells or more?", quoted(number.text));
    (
        Cause::LargerMachine,
        number.error(ErrorKind::BadOperand, message).note("this machine has 100 cells of four digits"),
    )
}

fn misfit(line: Span<'_>, expected: &str) -> Refusal {
    if let Some(word) = layout::hexadecimal(line) {
        let error =
            word.error(ErrorKind::Syntax, format!("{} looks hexadecimal, but words are decimal", quoted(word.text)));
        return (Cause::Hexadecimal, error);
    }
    let error = if let Some(word) = layout::with_letters_for_digits(line) {
        word.error(ErrorKind::Syntax, format!("{} has a letter in it", quoted(word.text))).help(NO_LETTERS)
    } else if layout::is_code(line) {
        line.error(ErrorKind::Syntax, format!("expected {expected}")).help("put `#` before a comment")
    } else {
        line.error(ErrorKind::Syntax, "this is prose among the words, or a mistyped word")
            .help("start a comment with `#`, or end the program above it with the sentinel -99999")
    };
    (Cause::Misfit, error)
}
