//! Splits a line into its address, its label and its statement.

use std::ops::Range;

use super::hints::matching_hints;
use super::lines::Line;
use crate::machines::described::model::{Description, DirectiveKind, LabelStyle, Language};
use crate::machines::described::syntax::{Cause, Matcher, Mismatch, Parsed, read_number};
use crate::text::{Span, meant_mnemonic};

pub const FOREIGN_COMMENTS: [&str; 2] = ["//", "/*"];
pub const IS_A_MNEMONIC: &str = "it is a mnemonic";

#[derive(Default)]
pub struct Parts<'a> {
    pub address: Option<(Span<'a>, i64)>,
    pub label: Option<Label<'a>>,
    pub statement: Option<(Line<'a>, Parsed)>,
    /// The line has a mistake. A label that came before it is still given, so that its uses raise no more errors.
    pub flaw: Option<Flaw<'a>>,
}

pub enum Flaw<'a> {
    /// This statement fits no form.
    Statement(Line<'a>, Mismatch),
    /// These bytes of the line cannot be a label, for this reason.
    Name(Line<'a>, Range<usize>, &'static str),
    /// A label in this style cannot stand alone.
    LoneLabel(Span<'a>),
    /// A label in this style must stand alone.
    SharedLine(Span<'a>),
}

pub struct Label<'a> {
    pub name: String,
    pub span: Span<'a>,
    /// It has no mark, so it may be a misspelt instruction.
    pub is_bare: bool,
}

pub struct Splitter<'d> {
    pub description: &'d Description,
    pub matcher: Matcher<'d>,
    has_strings: bool,
}

impl<'d> Splitter<'d> {
    pub fn new(description: &'d Description) -> Self {
        let language = &description.language;
        let matcher = Matcher::new(language, description.code().word);
        Self { description, matcher, has_strings: language.has_strings() }
    }

    pub fn split<'a>(&self, whole: &Line<'a>) -> Parts<'a> {
        let mut parts = Parts::default();
        parts.flaw = self.fill(whole, &mut parts).err();
        parts
    }

    fn fill<'a>(&self, whole: &Line<'a>, parts: &mut Parts<'a>) -> Result<(), Flaw<'a>> {
        let assembly = &self.description.language.assembly;
        let mut line = whole.clone();
        if let Some((first, _)) = whole.text.split_once(char::is_whitespace).filter(|_| assembly.leading_addresses)
            && let digits = first.strip_suffix(':').unwrap_or(first)
            && let Some(address) = self.leading_address(digits, digits != first)
        {
            parts.address = Some((whole.part(0..digits.len()), address));
            line = whole.after(first.len());
        }
        let mut styles = assembly.labels.iter().chain(&assembly.lone_labels).filter(|style| !style.is_bare());
        let marked = styles.find_map(|style| Some((style, self.marked_name(&line.text, style)?)));
        let (rest, matched) = match marked {
            Some((style, (name, end))) => {
                let rest = line.after(end);
                parts.label = Some(self.label(&line, name, false)?);
                self.check_company(style, &line, &rest)?;
                let matched = (!rest.text.is_empty()).then(|| self.matcher.statement(&rest.text));
                (rest, matched)
            }
            None => self.with_bare_label(line, parts)?,
        };
        match matched {
            Some(Ok(parsed)) => parts.statement = Some((rest, parsed)),
            Some(Err(mismatch)) => return Err(Flaw::Statement(rest, mismatch)),
            None => {}
        }
        Ok(())
    }

    fn leading_address(&self, digits: &str, has_colon: bool) -> Option<i64> {
        let assembly = &self.description.language.assembly;
        if has_colon && assembly.labels.iter().any(|style| style.after == ":") {
            return None;
        }
        // The colon tells `FF:` from a name, though it starts with a letter.
        let padded =
            || read_number(&format!("0{digits}"), &assembly.numbers).filter(|_| has_colon && !digits.is_empty());
        let number = read_number(digits, &assembly.numbers).or_else(padded)?;
        (!number.has_sign && !number.yields_to_labels).then_some(number.value)
    }

    /// Where labels need no mark, a first word that starts no statement is one.
    fn with_bare_label<'a>(
        &self,
        line: Line<'a>,
        parts: &mut Parts<'a>,
    ) -> Result<(Line<'a>, Option<Result<Parsed, Mismatch>>), Flaw<'a>> {
        let assembly = &self.description.language.assembly;
        let matched = self.matcher.statement(&line.text);
        let first = line.first_word();
        let rest = line.after(first.len());
        let rest = if assembly.optional_commas && rest.text.starts_with(',') { rest.after(1) } else { rest };
        let styles = if rest.text.is_empty() { &assembly.lone_labels } else { &assembly.labels };
        let is_weak = assembly.weak_mnemonics.iter().any(|weak| weak.eq_ignore_ascii_case(first));
        let may_be_label = matched
            .as_ref()
            .is_err_and(|mismatch| mismatch.cause == Cause::Unknown || is_weak || self.is_only_weak_name(first));
        if !may_be_label || !styles.iter().any(LabelStyle::is_bare) || !assembly.is_name(first) {
            return Ok((line, Some(matched)));
        }
        let after_label = (!rest.text.is_empty()).then(|| self.matcher.statement(&rest.text));
        let is_no_label = match &after_label {
            // `MUL 5` is an unknown instruction, and not a label before a number.
            Some(Ok(parsed)) => self.description.language.forms[parsed.form].pattern.is_bare(),
            Some(Err(mismatch)) if mismatch.bytes.start == 0 => !self.is_second_word_wrong(&line, &rest),
            _ => false,
        };
        if is_no_label {
            return Ok((line, Some(matched)));
        }
        parts.label = Some(self.label(&line, 0..first.len(), true)?);
        Ok((rest, after_label))
    }

    /// Such a name may start with a mnemonic, as `ADD?` does.
    fn is_only_weak_name(&self, word: &str) -> bool {
        let assembly = &self.description.language.assembly;
        assembly.is_name(word) && !assembly.names.allows(word) && !self.matcher.is_operation(word)
    }

    /// Of two words that are no instruction, whether the first is a label, as in `loop MUL x` but not in `MUL x`.
    fn is_second_word_wrong(&self, line: &Line<'_>, rest: &Line<'_>) -> bool {
        let language = &self.description.language;
        let second = rest.first_word();
        let has_hint = |line: &Line<'_>| matching_hints(line, language).next().is_some();
        let resembles = || has_hint(rest) || meant_mnemonic(second, language.mnemonics()).is_some();
        let is_operand = self.matcher.is_register(second) || read_number(second, &language.assembly.numbers).is_some();
        !is_operand && (rest.text.len() > second.len() || resembles() && !has_hint(line))
    }

    fn label<'a>(&self, line: &Line<'a>, bytes: Range<usize>, is_bare: bool) -> Result<Label<'a>, Flaw<'a>> {
        let assembly = &self.description.language.assembly;
        let name = &line.text[bytes.clone()];
        let span = line.part(bytes.clone());
        let why = if self.matcher.number(name).is_some_and(|number| !number.yields_to_labels) {
            "it reads as a number"
        } else if !assembly.is_name(name) {
            "it has a character that a name cannot have there"
        } else if self.matcher.is_register(name) {
            "it is a register"
        } else if self.description.language.is_reserved(name) {
            IS_A_MNEMONIC
        } else {
            return Ok(Label { name: name.to_owned(), span, is_bare });
        };
        Err(Flaw::Name(line.clone(), bytes, why))
    }

    /// Whether a label in this style may stand alone, or before a statement, as it does.
    fn check_company<'a>(&self, style: &LabelStyle, line: &Line<'a>, rest: &Line<'_>) -> Result<(), Flaw<'a>> {
        let assembly = &self.description.language.assembly;
        let (allowed, flaw) = match rest.text.is_empty() {
            true => (&assembly.lone_labels, Flaw::LoneLabel(line.span)),
            false => (&assembly.labels, Flaw::SharedLine(line.span)),
        };
        let is_allowed = allowed.iter().any(|it| it.before == style.before && it.after == style.after);
        if is_allowed { Ok(()) } else { Err(flaw) }
    }

    /// The bytes of the name, and the end, of a label in this style at the start of a text.
    fn marked_name(&self, text: &str, style: &LabelStyle) -> Option<(Range<usize>, usize)> {
        let inside = text.strip_prefix(style.before.as_str())?;
        let length = match style.after.is_empty() {
            true => inside.find(char::is_whitespace).unwrap_or(inside.len()),
            false => inside.find(style.after.as_str())?,
        };
        let name = inside[..length].trim();
        let start = text.len() - inside.trim_start().len();
        let is_one_word =
            !name.is_empty() && !name.contains(|it: char| it.is_whitespace() || it == '"' && self.has_strings);
        is_one_word.then(|| (start..start + name.len(), style.before.len() + length + style.after.len()))
    }
}

impl Parts<'_> {
    pub fn directive_kind(&self, language: &Language) -> Option<DirectiveKind> {
        let (_, parsed) = self.statement.as_ref()?;
        language.directive_kind(parsed.form)
    }
}

impl Label<'_> {
    /// Where a label needs no mark and may have signs in it, another language's comment reads as one.
    pub fn looks_like_comment(&self) -> bool {
        let is_only_signs = !self.name.contains(|it: char| it.is_alphanumeric() || it == '_');
        self.is_bare && (is_only_signs || FOREIGN_COMMENTS.iter().any(|marker| self.name.starts_with(marker)))
    }
}
