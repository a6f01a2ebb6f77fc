//! Why a file of words is refused.

use super::layout;
use crate::text::{Diagnostic, Diagnostics, ErrorKind, Span, counted, quoted};

pub const NO_LETTERS: &str = "type the digits 0 and 1, and not the letters O, l or I";
pub const UNSPACED: &str = "an operation and its cell make one word: write 1007, and not 10 07";
/// Reading stops after this many refusals.
pub const MAX_GATHERED: usize = 2000;

/// Where several causes fit a file, the earliest here is named first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cause {
    LargerMachine,
    Hexadecimal,
    SeveralWords,
    SeveralPrograms,
    Misfit,
    TooLong,
}

pub type Refusal = (Cause, Diagnostic);

/// A mistyped line is said for each line, and what is wrong with the file as a whole is said once.
pub fn report(mut refusals: Vec<Refusal>, diagnostics: &mut Diagnostics) {
    refusals.sort_by_key(|(cause, _)| *cause);
    diagnostics.ranked = true;
    for group in refusals.chunk_by(|first, second| first.0 == second.0 && first.0 != Cause::Misfit) {
        let at_least = if refusals.len() >= MAX_GATHERED { "at least " } else { "" };
        let note = (group.len() > 1)
            .then(|| format!("the same goes for {at_least}{}", counted(group.len() as u64 - 1, "more line")));
        diagnostics.push(note.into_iter().fold(group[0].1.clone(), Diagnostic::note));
    }
}

/// The error for a file that is not words at all.
pub fn other_language<'a>(lines: impl Iterator<Item = Span<'a>>) -> Option<Diagnostic> {
    let mut mnemonics = Vec::new();
    for line in lines {
        if layout::is_simple(line) {
            let error = line.error(ErrorKind::Syntax, "this is the Simple high-level language, not machine words");
            return Some(error.help("compile it first, and run the words that the compiler writes"));
        }
        mnemonics
            .extend(Some(line).filter(|&line| mnemonics.len() < 2 && layout::mnemonic_with_operand(line).is_some()));
    }
    let [first, _] = mnemonics[..] else { return None };
    let help = "write each instruction as a number, such as 2007 for LOAD 07; the turing language goes in a .tl file";
    Some(first.error(ErrorKind::Syntax, "this is mnemonic assembly, not machine words").help(help))
}

pub fn larger_machine(number: Span<'_>, size: layout::Size, noun: &str, why: &str) -> Refusal {
    let message = format!("{noun} {} {why}: is this for a larger machine?", quoted(number.text));
    let note = format!("this machine has {} cells of {} digits", size.cells, size.digits);
    let help = "describe your course's machine in a few lines, and give that file to --machine: see docs/describing.md";
    (Cause::LargerMachine, number.error(ErrorKind::BadOperand, message).note(note).help(help))
}

pub fn refuse_line(line: Span<'_>, size: layout::Size, expected: &str) -> Refusal {
    if let Some(word) = layout::hexadecimal(line) {
        let error =
            word.error(ErrorKind::Syntax, format!("{} looks hexadecimal, but words are decimal", quoted(word.text)));
        return (Cause::Hexadecimal, error);
    }
    let error = if let Some(word) = layout::with_letters_for_digits(line) {
        word.error(ErrorKind::Syntax, format!("{} has a letter in it", quoted(word.text))).help(NO_LETTERS)
    } else if layout::is_code(line) {
        line.error(ErrorKind::Syntax, format!("expected {expected}")).help("put `#` before a comment")
    } else if layout::is_near_word(line, size.digits) {
        let error = line.error(ErrorKind::Syntax, format!("{} is a mistyped word", quoted(line.text)));
        error.help("a word is digits, with a sign that touches them or none; start a title with `#`")
    } else {
        line.error(ErrorKind::Syntax, "this is prose among the words, or a mistyped word")
            .help("start a comment with `#`, or end the program above it with the sentinel -99999")
    };
    (Cause::Misfit, error)
}
