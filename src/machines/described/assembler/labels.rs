//! Splits a line into its address, its label and its statement.

use std::ops::Range;

use super::errors::{self, hint};
use super::lines::Line;
use crate::machines::described::model::{Description, LabelStyle};
use crate::machines::described::syntax::{Cause, Matcher, Mismatch, Parsed, read_number};
use crate::text::{Diagnostic, ErrorKind, Span, meant_mnemonic, quoted};

#[derive(Default)]
pub struct Parts<'a> {
    pub address: Option<(Span<'a>, i64)>,
    pub label: Option<Label<'a>>,
    pub statement: Option<(Line<'a>, Parsed)>,
    /// The line has a mistake. A label that came before it is still given, so that its uses raise no more errors.
    pub error: Option<Diagnostic>,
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
        parts.error = self.fill(whole, &mut parts).err();
        parts
    }

    fn fill<'a>(&self, whole: &Line<'a>, parts: &mut Parts<'a>) -> Result<(), Diagnostic> {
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
            Some(Err(mismatch)) => {
                let error = errors::mismatch(self.description, whole, &rest, &mismatch);
                let may_lack_mark = mismatch.cause == Cause::Unknown && parts.label.is_none();
                return Err(match self.unmarked_label(&rest).filter(|_| may_lack_mark) {
                    Some(help) => error.help(help),
                    None => error,
                });
            }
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

    /// The advice for `X DEC 1`, where a label is written `X,`.
    fn unmarked_label(&self, line: &Line<'_>) -> Option<String> {
        let language = &self.description.language;
        let style = language.assembly.labels.first().filter(|style| !style.is_bare())?;
        let name = Some(line.first_word()).filter(|name| language.assembly.is_name(name))?;
        let parsed = self.matcher.statement(&line.after(name.len()).text).ok()?;
        let is_telling = !language.forms[parsed.form].pattern.is_bare() && hint(line, language).is_none();
        is_telling.then(|| format!("if {} is a label, write `{}`", quoted(name), style.spell(name)))
    }

    /// Where labels need no mark, a first word that starts no statement is one.
    fn with_bare_label<'a>(
        &self,
        line: Line<'a>,
        parts: &mut Parts<'a>,
    ) -> Result<(Line<'a>, Option<Result<Parsed, Mismatch>>), Diagnostic> {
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
        let resembles = |line: &Line<'_>| {
            hint(line, language).is_some() || meant_mnemonic(line.first_word(), language.mnemonics()).is_some()
        };
        let is_operand = self.matcher.is_register(second) || read_number(second, &language.assembly.numbers).is_some();
        !is_operand && (rest.text.len() > second.len() || resembles(rest) && hint(line, language).is_none())
    }

    fn label<'a>(&self, line: &Line<'a>, bytes: Range<usize>, is_bare: bool) -> Result<Label<'a>, Diagnostic> {
        let language = &self.description.language;
        let assembly = &language.assembly;
        let name = &line.text[bytes.clone()];
        let span = line.part(bytes);
        let why = if self.matcher.number(name).is_some_and(|number| !number.yields_to_labels) {
            "it reads as a number"
        } else if !assembly.is_name(name) {
            "it has a character that a name cannot have there"
        } else if self.matcher.is_register(name) {
            "it is a register"
        } else if !assembly.mnemonics_can_be_labels && language.mnemonics().any(|it| it.eq_ignore_ascii_case(name)) {
            "it is a mnemonic"
        } else {
            return Ok(Label { name: name.to_owned(), span, is_bare });
        };
        let error = span.error(ErrorKind::Syntax, format!("{} cannot be a label: {why}", quoted(name)));
        Err(error.help(hint(line, language).unwrap_or_else(|| "choose another name".to_owned())))
    }

    /// Whether a label in this style may stand alone, or before a statement, as it does.
    fn check_company(&self, style: &LabelStyle, line: &Line<'_>, rest: &Line<'_>) -> Result<(), Diagnostic> {
        let assembly = &self.description.language.assembly;
        let (allowed, message, help) = match rest.text.is_empty() {
            true => (&assembly.lone_labels, "this label stands alone", "put its statement on the same line"),
            false => (&assembly.labels, "a label must have a line of its own", "move what follows it to the next line"),
        };
        match allowed.iter().any(|it| it.before == style.before && it.after == style.after) {
            true => Ok(()),
            false => Err(line.span.error(ErrorKind::Syntax, message).help(help)),
        }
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
