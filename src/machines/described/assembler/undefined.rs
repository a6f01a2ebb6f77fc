//! The error for a name that nothing defines, with a guess at what was meant.

use std::ops::Range;

use super::labels::Splitter;
use super::lines::Line;
use super::mends::{assembles, declaration, hint};
use crate::machines::described::model::{Description, Meaning, Radix};
use crate::machines::described::syntax::{read_number, spell_number};
use crate::text::{Diagnostic, ErrorKind, did_you_mean, is_minus, listed, quoted};

/// Comparing with more names than this would make a huge source slow to refuse.
const MAX_COMPARED: usize = 5000;

/// A name in some bytes of a statement.
pub struct Undefined<'a> {
    pub description: &'a Description,
    pub line: &'a Line<'a>,
    pub meaning: Meaning,
    pub bytes: Range<usize>,
    pub name: &'a str,
}

impl Undefined<'_> {
    pub fn error<'k>(&self, known: impl Iterator<Item = &'k str>) -> Diagnostic {
        let known: Vec<&str> = known.take(MAX_COMPARED).collect();
        let help = self
            .as_mnemonic()
            .or_else(|| hint(self.line, self.description))
            .or_else(|| self.in_other_case(&known))
            .or_else(|| self.as_number())
            .or_else(|| did_you_mean(self.name, known))
            .or_else(|| self.definition());
        let message = format!("there is no label {}", quoted(self.name));
        self.line.part(self.bytes.clone()).error(ErrorKind::UndefinedName, message).help_if(help)
    }

    /// `sub OUT` reads as an instruction whose operand is `OUT`.
    fn as_mnemonic(&self) -> Option<String> {
        if !self.description.language.is_reserved(self.name) {
            return None;
        }
        let advice = format!("{} is a mnemonic, and cannot be a label: choose another name", quoted(self.name));
        // Nobody names a label after a jump.
        if self.is_destination() || !assembles(self.description, self.name) {
            return Some(advice);
        }
        Some(format!("{advice} for it, or for {} if that is meant as a label", quoted(self.line.first_word())))
    }

    fn in_other_case(&self, known: &[&str]) -> Option<String> {
        let other = known.iter().find(|other| other.eq_ignore_ascii_case(self.name))?;
        Some(format!("did you mean {}? Capitals matter in a label", quoted(other)))
    }

    fn as_number(&self) -> Option<String> {
        let styles = &self.description.language.assembly.numbers;
        let padded = format!("0{}", self.name);
        let text = &self.line.text;
        let mended = format!("{}{padded}{}", &text[..self.bytes.start], &text[self.bytes.end..]);
        let matcher = Splitter::new(self.description).matcher;
        if self.name.len() > 1 && read_number(&padded, styles).is_some() && matcher.statement(&mended).is_ok() {
            return Some(format!("a number starts with a digit: if this is one, write `{padded}`"));
        }
        if !looks_like_number(self.name) {
            return None;
        }
        if read_number(self.name, styles).is_some() {
            return Some(
                "this operand takes no number with a sign: put the number in a cell, and name that".to_owned(),
            );
        }
        let mut examples = Vec::new();
        for (radix, noun) in [(10, "decimal"), (16, "hexadecimal"), (8, "octal"), (2, "binary")] {
            if styles.iter().any(|style| style.radix == Radix::Digits(radix)) {
                examples.push(format!("{noun} ({})", spell_number(25, 0, radix, styles)));
            }
        }
        (!examples.is_empty())
            .then(|| format!("it is no number either: numbers are written in {}", listed(examples, "or")))
    }

    fn definition(&self) -> Option<String> {
        let assembly = &self.description.language.assembly;
        // `table+1` or `[R2]` was hardly meant as a name.
        if !assembly.names.allows(self.name) {
            return Some("the whole word is taken for a label's name, with the signs in it".to_owned());
        }
        if self.is_destination() {
            let label = assembly.labels.iter().chain(&assembly.lone_labels).next()?.spell(self.name);
            return Some(format!("write {} before the instruction to go to", quoted(&label)));
        }
        let line = declaration(self.description, self.name, "0")?;
        Some(format!("if it is a variable, give it a cell after the code: `{line}`"))
    }

    fn is_destination(&self) -> bool {
        let description = self.description;
        let jumps =
            |instruction: usize| description.instructions[instruction].jumps_directly(description.layout.counter);
        match self.meaning {
            Meaning::Instruction(instruction) => jumps(instruction),
            Meaning::Alias(alias) => description.language.aliases[alias].means.iter().any(|it| jumps(it.0)),
            Meaning::Directive(_) => false,
        }
    }
}

/// Whether a word is a number in the notation of some other language, as `0x12`, `12h`, `$FF` and `#1.5` are.
fn looks_like_number(word: &str) -> bool {
    let body = word.trim_start_matches(|it| is_minus(it) || "+#$%&".contains(it));
    let is_marked = body.len() < word.len();
    let starts_right = body.starts_with(|first: char| first.is_ascii_digit())
        || is_marked && (word.starts_with('$') || body.contains(|it: char| it.is_ascii_digit()));
    let digits = body.trim_start_matches('0').trim_start_matches(['x', 'X', 'o']).trim_end_matches(['h', 'H']);
    starts_right && digits.chars().all(|it| it.is_ascii_hexdigit() || it == '.' || it == '_')
}
