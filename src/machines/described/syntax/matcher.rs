//! Finds the form that a statement is written in, and what stands for each operand.

use std::ops::Range;

use super::mismatch::{Cause, Mismatch};
use super::number::{Number, read_digits, read_number};
use crate::machines::described::model::{DirectiveKind, Language, Operand, OperandKind, Part, Pattern, Word};
use crate::text::{long_quoted_length, unescape};

/// Tables whose spellings start alike make the search go back. It gives up on a form after this many tries.
const MAX_TRIES: usize = 2000;

#[derive(Clone, Copy)]
pub struct Matcher<'a> {
    pub language: &'a Language,
    /// The word of the code, whose bits a number may spell.
    pub word: Word,
    /// Anything in braces stands for any operand, as it does in what an alias means.
    takes_placeholders: bool,
    takes_weak_names: bool,
}

pub struct Parsed {
    pub form: usize,
    pub arguments: Vec<Argument>,
}

#[derive(Clone)]
pub struct Argument {
    /// A position among the form's operands.
    pub operand: usize,
    pub bytes: Range<usize>,
    pub written: Written,
}

#[derive(Clone)]
pub enum Written {
    /// It is in its operand's range.
    Number(i64),
    /// A label with a number to add. `or_number` is meant if no label has that name.
    Name {
        name: String,
        plus: i64,
        or_number: Option<i64>,
    },
    Text(String),
    Placeholder,
}

/// The search through one form.
struct Attempt<'a> {
    matcher: Matcher<'a>,
    text: &'a str,
    form: usize,
    pattern: &'a Pattern,
    arguments: Vec<Argument>,
    tries: usize,
    best: &'a mut Mismatch,
}

impl<'a> Matcher<'a> {
    pub fn new(language: &'a Language, word: Word) -> Self {
        Self { language, word, takes_placeholders: false, takes_weak_names: false }
    }

    pub fn with_placeholders(self) -> Self {
        Self { takes_placeholders: true, ..self }
    }

    /// Weak names get a second try, so that `[R1]` or `table+2` is no name where the language gives it a meaning.
    pub fn statement(self, text: &str) -> Result<Parsed, Mismatch> {
        let forms = 0..self.language.forms.len();
        let mismatch = match self.among(forms.clone(), text) {
            Err(mismatch) if self.language.assembly.weak_names.is_some() => mismatch,
            settled => return settled,
        };
        match (Self { takes_weak_names: true, ..self }).among(forms, text) {
            Err(second) if second.bytes.start <= mismatch.bytes.start => Err(mismatch),
            further => further,
        }
    }

    /// Whether a whole word starts a statement, as `BRz` does and `BRz?` does not.
    pub fn is_operation(self, word: &str) -> bool {
        let matched = Self { takes_weak_names: true, ..self }.among(0..self.language.forms.len(), word);
        !matched.is_err_and(|mismatch| mismatch.cause == Cause::Unknown)
    }

    /// The number that a text is, with whether a label that is spelt so would be meant instead.
    pub fn number(self, text: &str) -> Option<Number> {
        let assembly = &self.language.assembly;
        let mut number = read_number(text, &assembly.numbers)?;
        number.yields_to_labels |= number.has_sign && assembly.signed_labels;
        Some(number)
    }

    pub fn among(self, forms: Range<usize>, text: &str) -> Result<Parsed, Mismatch> {
        let first_word = text.find(char::is_whitespace).unwrap_or(text.len());
        let mut best = Mismatch { cause: Cause::Unknown, bytes: 0..first_word, failures: Vec::new() };
        for form in forms {
            let pattern = &self.language.forms[form].pattern;
            let mut attempt =
                Attempt { matcher: self, text, form, pattern, arguments: Vec::new(), tries: 0, best: &mut best };
            if attempt.pieces(0, 0) {
                return Ok(Parsed { form, arguments: attempt.arguments });
            }
        }
        Err(best)
    }

    pub fn is_register(self, name: &str) -> bool {
        let mut names = self.language.tables.iter().filter(|table| table.is_registers).flat_map(|table| &table.entries);
        names.any(|(own, _)| self.is_same(own, name))
    }

    fn is_name(self, text: &str) -> bool {
        let assembly = &self.language.assembly;
        if self.takes_weak_names { assembly.is_name(text) } else { assembly.names.allows(text) }
    }

    fn continues_name(self, character: char) -> bool {
        let assembly = &self.language.assembly;
        let is_weak_part = assembly.weak_names.as_ref().is_some_and(|rule| rule.rest.contains(character));
        assembly.names.rest.contains(character) || self.takes_weak_names && is_weak_part
    }

    fn is_same(self, first: &str, second: &str) -> bool {
        first == second || self.language.assembly.mnemonics_ignore_case && first.eq_ignore_ascii_case(second)
    }

    /// What a token stands for as an operand that takes numbers, or names, or both.
    fn written(self, token: &str, operand: &Operand) -> Result<Written, Cause> {
        let number = match operand.kind {
            OperandKind::Text => return Ok(Written::Text(token.to_owned())),
            OperandKind::Name if self.is_name(token) => return Ok(Written::Text(token.to_owned())),
            OperandKind::Name => None,
            OperandKind::Digits(radix) => read_digits(token, radix),
            OperandKind::Address(_) => self.number(token).filter(|number| !number.has_sign),
            _ => self.number(token),
        };
        let value = number.map(|number| self.fitted(number, operand));
        let may_be_name = operand.takes_labels() || operand.kind == OperandKind::Number && self.has_constants();
        if may_be_name
            && number.is_none_or(|number| number.yields_to_labels && operand.takes_labels())
            && let Some((name, plus)) = self.name_and_addend(token)
        {
            return Ok(Written::Name { name: name.to_owned(), plus, or_number: value.and_then(Result::ok) });
        }
        value.ok_or(Cause::Expected)?.map(Written::Number)
    }

    fn has_constants(self) -> bool {
        self.language.directive(DirectiveKind::Constant).is_some()
    }

    fn fitted(self, number: Number, operand: &Operand) -> Result<i64, Cause> {
        let may_be_negative = number.may_be_bits && self.word.radix == 2 && *operand.range.start() < 0;
        let as_bits = [operand.modulus, self.word.count()]
            .into_iter()
            .filter(|&modulus| may_be_negative && number.value < modulus);
        let mut readings = std::iter::once(number.value).chain(as_bits.map(|modulus| number.value - modulus));
        readings.find(|value| operand.range.contains(value)).ok_or(Cause::OutOfRange)
    }

    fn name_and_addend(self, token: &str) -> Option<(&str, i64)> {
        let assembly = &self.language.assembly;
        let is_label = |name: &str| self.is_name(name) && !self.is_register(name);
        if is_label(token) {
            return Some((token, 0));
        }
        let (name, addend) = token.split_at(token.rfind(['+', '-']).filter(|_| assembly.label_sums)?);
        Some((name, read_number(addend, &assembly.numbers).filter(|_| is_label(name))?.value))
    }
}

impl<'a> Attempt<'a> {
    /// Whether the pieces from `piece` on match the text from `at` on.
    fn pieces(&mut self, piece: usize, at: usize) -> bool {
        let assembly = &self.matcher.language.assembly;
        let at = if self.pattern.is_joined(piece) { at } else { self.after_gap(at) };
        let Some(part) = self.pattern.pieces.get(piece).map(|it| &it.part) else {
            return at == self.text.len() || self.fail(Cause::Surplus, piece, at..self.text.len());
        };
        match part {
            Part::Mark(',') if assembly.optional_commas => self.pieces(piece + 1, at),
            Part::Mark(mark) if self.text[at..].starts_with(*mark) => self.pieces(piece + 1, at + mark.len_utf8()),
            Part::Word(word) if self.has_spelling(word, piece, at) => self.pieces(piece + 1, at + word.len()),
            Part::Mark(_) | Part::Word(_) => self.fail_at_token(Cause::Expected, piece, at),
            Part::Operand(index) => self.operand(*index, piece, at),
        }
    }

    fn operand(&mut self, index: usize, piece: usize, at: usize) -> bool {
        let operand = &self.pattern.operands[index];
        if let OperandKind::Table { table, .. } = operand.kind
            && !self.is_placeholder(at)
        {
            let mut is_spelt = false;
            for (spelling, value) in &self.matcher.language.tables[table].entries {
                if self.tries < MAX_TRIES && self.has_spelling(spelling, piece, at) {
                    is_spelt = true;
                    if self.go_on(
                        Argument { operand: index, bytes: at..at + spelling.len(), written: Written::Number(*value) },
                        piece,
                    ) {
                        return true;
                    }
                }
            }
            return !is_spelt && self.fail_at_token(Cause::Expected, piece, at);
        }
        let earlier = self.arguments.len();
        let mut at = at;
        let is_matched = loop {
            let bytes = at..at + self.token(piece, at).len();
            let written = match self.written(operand, bytes.clone()) {
                Ok(written) => written,
                Err(cause) => break self.fail(cause, piece, bytes),
            };
            let argument = Argument { operand: index, bytes, written };
            let next = self.after_gap(argument.bytes.end);
            if !operand.repeats || next == self.text.len() {
                break self.go_on(argument, piece);
            }
            self.arguments.push(argument);
            at = self.after_gap(next + usize::from(self.text[next..].starts_with(',')));
        };
        if !is_matched {
            self.arguments.truncate(earlier);
        }
        is_matched
    }

    fn written(&self, operand: &Operand, bytes: Range<usize>) -> Result<Written, Cause> {
        let token = &self.text[bytes.clone()];
        match operand.kind {
            _ if token.is_empty() => Err(Cause::Expected),
            _ if self.is_placeholder(bytes.start) => Ok(Written::Placeholder),
            OperandKind::String if token.starts_with('"') && long_quoted_length(token).is_some() => {
                Ok(Written::Text(unescape(&token[1..token.len() - 1])))
            }
            OperandKind::String => Err(Cause::Expected),
            _ => self.matcher.written(token, operand),
        }
    }

    fn go_on(&mut self, argument: Argument, piece: usize) -> bool {
        let end = argument.bytes.end;
        self.tries += 1;
        self.arguments.push(argument);
        let is_matched = self.pieces(piece + 1, end);
        if !is_matched {
            self.arguments.pop();
        }
        is_matched
    }

    fn is_placeholder(&self, at: usize) -> bool {
        self.matcher.takes_placeholders && self.text[at..].starts_with('{')
    }

    fn after_gap(&self, at: usize) -> usize {
        let skips_commas = self.matcher.language.assembly.optional_commas;
        self.text.len()
            - self.text[at..].trim_start_matches(|it: char| it.is_whitespace() || skips_commas && it == ',').len()
    }

    /// Whether a spelling stands at `at`, and is not merely the start of a longer word.
    fn has_spelling(&self, spelling: &str, piece: usize, at: usize) -> bool {
        let assembly = &self.matcher.language.assembly;
        let end = at + spelling.len();
        let runs_on = |next: char| {
            let is_wordlike = next.is_alphanumeric() || next == '_' || next != ',' && self.matcher.continues_name(next);
            is_wordlike && self.text[..end].ends_with(char::is_alphanumeric) && Some(next) != self.mark_after(piece)
        };
        self.text.get(at..end).is_some_and(|found| self.matcher.is_same(found, spelling))
            && (assembly.ignores_spaces || self.pattern.is_joined(piece + 1) || !self.text[end..].starts_with(runs_on))
    }

    fn mark_after(&self, piece: usize) -> Option<char> {
        if let Part::Mark(mark) = self.pattern.pieces.get(piece + 1)?.part { Some(mark) } else { None }
    }

    /// The text at `at`, up to a space, a comma, or the mark that follows in the pattern.
    fn token(&self, piece: usize, at: usize) -> &'a str {
        let rest = &self.text[at..];
        let is_end = |&(offset, it): &(usize, char)| {
            it.is_whitespace() || it == ',' || offset > 0 && Some(it) == self.mark_after(piece)
        };
        let word = &rest[..rest.char_indices().find(is_end).map_or(rest.len(), |(offset, _)| offset)];
        let enclosed = match rest.chars().next() {
            Some('{') if self.matcher.takes_placeholders => rest.find('}').map(|close| close + 1),
            // A name may have quotes in it, as `'A'-1` has.
            Some('"' | '\'') => {
                long_quoted_length(rest).filter(|&end| end >= word.len() || !self.matcher.is_name(word))
            }
            _ => None,
        };
        enclosed.map_or(word, |length| &rest[..length])
    }

    fn fail_at_token(&mut self, cause: Cause, piece: usize, at: usize) -> bool {
        if self.is_in_head(piece) {
            return false;
        }
        let shortest = self.text[at..].chars().next().map_or(0, char::len_utf8);
        self.fail(cause, piece, at..at + self.token(piece, at).len().max(shortest))
    }

    /// Whether a piece is part of the mnemonic, so that failing there says nothing about this form.
    fn is_in_head(&self, piece: usize) -> bool {
        (1..=piece).all(|later| self.pattern.is_joined(later))
    }

    fn fail(&mut self, cause: Cause, piece: usize, bytes: Range<usize>) -> bool {
        if self.is_in_head(piece) && cause != Cause::OutOfRange {
            return false;
        }
        let best = &mut *self.best;
        let rank = (bytes.start, cause).cmp(&(best.bytes.start, best.cause));
        if rank.is_gt() {
            *best = Mismatch { cause, bytes, failures: Vec::new() };
        }
        if rank.is_ge() && best.failures.len() < MAX_TRIES {
            best.failures.push((self.form, piece));
        }
        false
    }
}
