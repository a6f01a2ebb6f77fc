//! Loads a file of words in any layout that students use, or says what else the file is.

mod layout;
mod refusal;

pub use self::layout::Size;
use self::layout::Word;
use self::refusal::{Cause, Refusal, UNSPACED};
use super::emit::Assembly;
use crate::machine::{Listing, MAX_SPARE_LINES, check_line_count};
use crate::machines::described::model::Description;
use crate::text::{Diagnostic, Diagnostics, ErrorKind, Severity, Source, Span, is_invisible, listed, parse_integer};

const COMMENT_MARKERS: [&str; 3] = ["#", ";", "//"];
/// The most skipped lines that a note lists.
const SKIPPED_LINES_NAMED: usize = 5;

impl Size {
    /// The lines that count: without comments, blank lines, the sentinel and what follows it.
    pub fn lines(self, source: &Source) -> impl Iterator<Item = Span<'_>> {
        let lines = source.lines().map(code_of).filter(|line| !line.is_empty());
        // One more than a source may have, for the error to point at.
        let most = self.cells + MAX_SPARE_LINES + 1;
        lines.take_while(move |&line| !layout::is_sentinel(line, self.digits, self.cells)).take(most)
    }
}

/// How many of a source's first lines start as a word or an address does.
pub fn count_word_lines(source: &Source) -> usize {
    source.first_lines().map(code_of).filter(|&line| layout::is_code(line)).count()
}

/// How many of them are an operation's name and an operand, or a halt.
pub fn count_mnemonic_lines(source: &Source) -> usize {
    let is_mnemonic =
        |line: &Span<'_>| layout::mnemonic_with_operand(*line) == Some(true) || line.text.eq_ignore_ascii_case("halt");
    source.first_lines().map(code_of).filter(is_mnemonic).count()
}

/// The digits of the first word, after its address if it has one.
pub fn first_word(source: &Source) -> Option<&str> {
    let mut lines = source.first_lines().map(code_of);
    let line = lines.find(|&line| layout::is_code(line) && !layout::is_numbered_title(line, 4))?;
    let word = layout::addressed(line).map(|(_, word)| word).or(Word::starting(line))?;
    Some(word.digits()).filter(|_| !word.span.text.starts_with('-'))
}

pub fn load_words<'a>(description: &'a Description, source: &'a Source, diagnostics: &mut Diagnostics) -> Assembly<'a> {
    let code = description.code();
    let size = Size { digits: code.word.width as usize, cells: code.cells };
    let mut loader = Loader { description, size, cells: Vec::new(), lines: Vec::new(), is_addressed: None, words: 0 };
    // Invisible characters are dropped first. Errors then show the line as it was understood.
    let is_hidden =
        |line: Span<'_>| !line.text.is_ascii() && line.before_comment(&COMMENT_MARKERS).text.contains(is_invisible);
    let cleaned = source
        .lines()
        .any(is_hidden)
        .then(|| Source::new(source.name(), &source.text().replace(is_invisible, "")).ok())
        .flatten();
    loader.read(cleaned.as_ref().unwrap_or(source), diagnostics);
    let mut listing = Listing::default();
    for (address, &line) in loader.lines.iter().enumerate().filter(|(_, line)| **line > 0) {
        let decoded = description.decode(|offset| loader.cells.get(address + offset).copied());
        let row = decoded.ok().and_then(|decoded| description.instructions[decoded.instruction].row);
        listing.record(address, Some(code_of(source.line_span(line))), row);
    }
    Assembly::of_cells(description, &loader.cells, listing)
}

fn code_of(line: Span<'_>) -> Span<'_> {
    line.before_comment(&COMMENT_MARKERS).split_while(|it| it.is_whitespace() || is_invisible(it)).1.trim()
}

struct Loader<'a> {
    description: &'a Description,
    size: Size,
    cells: Vec<i64>,
    /// The line that filled each cell, or 0.
    lines: Vec<usize>,
    /// The first code line fixes this.
    is_addressed: Option<bool>,
    words: usize,
}

impl Loader<'_> {
    fn read(&mut self, source: &Source, diagnostics: &mut Diagnostics) {
        if let Some(error) = refusal::other_language(self.size.lines(source)) {
            return diagnostics.push(error);
        }
        let mut refusals = Vec::new();
        let mut skipped = Vec::new();
        for (position, line) in self.size.lines(source).enumerate() {
            check_line_count(position + 1, self.size.cells, line, diagnostics);
            let is_title = position == 0 && layout::is_numbered_title(line, self.size.digits);
            if layout::is_code(line) && !is_title || self.is_addressed == Some(false) {
                refusals.extend(self.line(line).err());
            } else if layout::is_near_word(line, self.size.digits) {
                refusals.push(refusal::refuse_line(line, self.size, ""));
            } else {
                skipped.push(line.line);
                if diagnostics.wants_warnings() {
                    let help = layout::with_letters_for_digits(line)
                        .map_or("start it with `#` if it is a comment", |_| refusal::NO_LETTERS);
                    diagnostics.push(line.warning(ErrorKind::Dubious, "this line is skipped").help(help));
                }
            }
            if refusals.len() >= refusal::MAX_GATHERED {
                break;
            }
        }
        if !skipped.is_empty() {
            diagnostics.push(skipped_note(&skipped));
        }
        let operation = self.description.code().word.scale(self.description.code().address_width);
        if self.is_addressed.is_none() && refusals.is_empty() {
            let error = Diagnostic::error(ErrorKind::Syntax, format!("{} holds no word", source.name()));
            diagnostics.push(error.help("write one word a line, such as 1007"));
        } else if self.cells.iter().all(|word| word.abs() < operation) {
            diagnostics.push(
                Diagnostic::warning(ErrorKind::Dubious, "no word of this program is an instruction").help(UNSPACED),
            );
        }
        refusal::report(refusals, diagnostics);
    }

    fn line(&mut self, line: Span<'_>) -> Result<(), Refusal> {
        let addressed = layout::addressed(line);
        let has_address = addressed.is_some_and(|(address, _)| self.cell(address).is_ok());
        if !*self.is_addressed.get_or_insert(has_address) {
            let word =
                Word::starting(line).ok_or_else(|| refusal::refuse_line(line, self.size, "a word such as 1007"))?;
            self.words += 1;
            return self.fill(self.words - 1, self.value(word, line)?, line);
        }
        let (address, value) = match addressed {
            Some((address, word)) => (self.cell(address)?, self.value(word, line)?),
            None if line.text.bytes().all(|digit| digit.is_ascii_digit()) => (self.cell(line)?, 0),
            None => return Err(refusal::refuse_line(line, self.size, "an address and a word, as on the first line")),
        };
        if let Some(earlier) = self.lines.get(address).filter(|&&earlier| earlier > 0) {
            let message = format!("address {address:02} is on both line {earlier} and line {}", line.line);
            let error = line.error(ErrorKind::DuplicateName, message + ": are there several programs in this file?");
            let is_split = addressed.is_some_and(|(_, word)| word.digits().len() <= 2) && address >= 10;
            let help = if is_split { UNSPACED } else { "keep each program in a file of its own" };
            return Err((Cause::SeveralPrograms, error.help(help)));
        }
        self.fill(address, value, line)
    }

    fn fill(&mut self, address: usize, value: i64, line: Span<'_>) -> Result<(), Refusal> {
        let cells = self.size.cells;
        if address == cells {
            let message =
                format!("the program is too long: the memory has {cells} cells, and this is word {}", cells + 1);
            return Err((Cause::TooLong, line.error(ErrorKind::TooLarge, message)));
        }
        if address < cells {
            self.cells.resize(self.cells.len().max(address + 1), 0);
            self.lines.resize(self.cells.len(), 0);
            self.cells[address] = value;
            self.lines[address] = line.line;
        }
        Ok(())
    }

    fn cell(&self, address: Span<'_>) -> Result<usize, Refusal> {
        let last = self.description.code().last();
        let too_large = |_| refusal::larger_machine(address, self.size, "the address", &format!("is above {last}"));
        parse_integer(address.text, 0..=last).map(|cell| cell as usize).map_err(too_large)
    }

    fn value(&self, word: Word<'_>, line: Span<'_>) -> Result<i64, Refusal> {
        let (least, most) = self.description.code().word.accepted().into_inner();
        let too_large =
            |_| refusal::larger_machine(word.span, self.size, "the word", &format!("is outside {least} to {most}"));
        let value = parse_integer(word.span.text, least..=most).map_err(too_large)?;
        if layout::is_code(word.rest) && layout::hexadecimal(line).is_none() {
            let error = word.rest.error(ErrorKind::Syntax, "there are several words on this line, as in a memory dump");
            return Err((Cause::SeveralWords, error.help("a program has one word a line; put `#` before a comment")));
        }
        // Only a full word may have an unmarked comment, since a short one could be a mistyped address.
        if layout::is_code(word.rest) || !word.rest.is_empty() && word.digits().len() < self.size.digits.min(4) {
            return Err(refusal::refuse_line(line, self.size, "nothing after a word of under four digits"));
        }
        Ok(value)
    }
}

/// `run` shows no warnings, but whoever reads its output must know of this.
fn skipped_note(lines: &[usize]) -> Diagnostic {
    let named = lines.iter().take(SKIPPED_LINES_NAMED).map(usize::to_string);
    let others = (lines.len() > SKIPPED_LINES_NAMED).then(|| format!("{} more", lines.len() - SKIPPED_LINES_NAMED));
    let message = match lines {
        [only] => format!("line {only} is skipped as a title, since it is no word"),
        _ => format!("lines {} are skipped as titles, since they are no words", listed(named.chain(others), "and")),
    };
    Diagnostic::error(ErrorKind::Advice, message).with_severity(Severity::Note)
}
