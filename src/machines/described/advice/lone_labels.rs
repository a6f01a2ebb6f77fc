//! Warnings about a label that has no mark, stands alone, and was meant as an instruction.

use super::adviser::Adviser;
use crate::machines::described::syntax::Matcher;
use crate::text::quoted;

/// No mnemonic is longer, so a long name is not cut at every letter.
const MAX_MNEMONIC_BYTES: usize = 16;

impl Adviser<'_, '_> {
    pub(super) fn check_lone_labels(&mut self) {
        let last_line =
            self.assembly.statements.iter().rfind(|statement| statement.size > 0).map(|statement| statement.span.line);
        for (symbol, history) in self.assembly.image.symbols.iter().zip(&self.assembly.histories) {
            let Some(span) =
                history.span.filter(|_| history.is_bare_and_alone && !history.is_used && symbol.name.len() >= 3)
            else {
                continue;
            };
            let name = &symbol.name;
            let is_at_end = Some(span.line) > last_line;
            let help =
                self.as_slip(name, is_at_end).or_else(|| self.with_sign(name)).or_else(|| self.with_number(name));
            if let Some(help) = help {
                let message = format!("{} is taken for a label, and nothing uses it", quoted(name));
                self.push(|| span.advice(message).help(help));
            }
        }
    }

    /// The advice for a word that is one slip away from an instruction.
    fn as_slip(&self, name: &str, is_at_end: bool) -> Option<String> {
        let name = name.to_lowercase();
        let forms = &self.description.language.forms;
        let mut lone_words =
            forms.iter().filter(|form| form.pattern.pieces.len() == 1).filter_map(|form| form.pattern.mnemonic());
        let is_directive = |word: &str| word.starts_with('.');
        let is_near = |word: &&str| {
            let word = word.to_lowercase();
            let is_slip = word.len().abs_diff(name.len()) <= 2 && strsim::osa_distance(&word, &name) == 1;
            let has_comment = name.strip_prefix(&word).is_some_and(|rest| rest.starts_with(['/', '#']));
            (is_slip || has_comment) && (!is_directive(&word) || is_at_end)
        };
        lone_words.find(is_near).map(|meant| format!("did you mean `{meant}`?"))
    }

    /// The advice for a mnemonic or a register with a sign after it, as in `JSR(S)` and `R1++`.
    fn with_sign(&self, name: &str) -> Option<String> {
        let (head, rest) = name.split_at(name.find(|it: char| !it.is_alphanumeric())?);
        // `ADD_DONE`, `NOT-FOUND` and `ADD?` are good names.
        let is_hyphen = rest.strip_prefix('-').is_some_and(|after| after.starts_with(char::is_alphabetic));
        if head.is_empty() || is_hyphen || rest.starts_with(['_', '?', '!', '\'']) {
            return None;
        }
        let matcher = self.matcher();
        if matcher.is_register(head) {
            return Some("an instruction starts with its mnemonic, and the registers come after that".to_owned());
        }
        if !matcher.is_operation(head) {
            return None;
        }
        let form = match matcher.statement(head) {
            Ok(parsed) => parsed.form,
            Err(mismatch) => mismatch.failures.first()?.0,
        };
        let outline = self.description.language.forms[form].pattern.outline();
        Some(format!("if it is meant as an instruction, the form is `{outline}`"))
    }

    /// The advice for an instruction that lacks the space before its number, as `TRAPx21` does.
    fn with_number(&self, name: &str) -> Option<String> {
        let matcher = self.matcher();
        for (at, _) in name.char_indices().skip(1).take_while(|&(at, _)| at <= MAX_MNEMONIC_BYTES) {
            let (head, rest) = name.split_at(at);
            // One digit is how people number their labels: `BR1`, `BR2`.
            if rest.len() < 2 || matcher.number(rest).is_none_or(|number| number.yields_to_labels) {
                continue;
            }
            let line = format!("{head} {rest}");
            if matcher.statement(&line).is_ok() {
                return Some(format!("did you mean `{line}`?"));
            }
        }
        None
    }

    fn matcher(&self) -> Matcher<'_> {
        Matcher::new(&self.description.language, self.description.code().word)
    }
}
