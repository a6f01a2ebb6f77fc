//! The warnings that a description gives by the look of a line.

use std::collections::HashSet;

use super::adviser::Adviser;
use crate::machines::described::assembler::{Placed, quotes_assemble};
use crate::machines::described::effect::value_of_formula;
use crate::machines::described::model::Warning;
use crate::machines::described::syntax::{captures, exact_captures, fill_in};

impl Adviser<'_, '_> {
    pub(super) fn check_written(&mut self) {
        let mut destinations = HashSet::new();
        for address in self.outline.reached.keys().copied().collect::<Vec<_>>() {
            destinations.extend(self.outline.survey(address).jumps.iter().map(|&to| to as usize));
        }
        let description = self.description;
        let mut before = None;
        for statement in &self.assembly.statements {
            let is_entered = statement.has_label || statement.address.is_some_and(|it| destinations.contains(&it));
            let mut warnings = description.language.warnings.iter();
            let found = warnings.find_map(|it| Some((it, self.applies(it, statement, before, is_entered)?)));
            if let Some((warning, captured)) = found {
                self.push(|| {
                    let is_sound =
                        |help: &&String| !warning.quotes_code || quotes_assemble(description, help, &captured);
                    let help = warning.help.as_ref().filter(is_sound).map(|help| fill_in(help, &captured));
                    statement.span.advice(fill_in(&warning.say, &captured)).help_if(help)
                });
            }
            before = Some(statement);
        }
    }

    /// A statement that `is_entered` by a jump may be run after any other.
    fn applies(
        &self,
        warning: &Warning,
        statement: &Placed<'_>,
        before: Option<&Placed<'_>>,
        is_entered: bool,
    ) -> Option<Vec<String>> {
        if warning.makes_variable && !statement.makes_variable || warning.ignores_word && !statement.ignores_word {
            return None;
        }
        if !warning.after.is_empty() {
            self.matched(warning, &warning.after, before.filter(|_| !is_entered)?)?;
        }
        if let Some(formula) = &warning.when {
            let here = statement.address? as i64;
            // Testing the word first is quicker than a pattern that starts with a star.
            value_of_formula(self.description, formula, &self.outline.store.slots, here, self.outline.word(here)?, &[])
                .filter(|&it| it != 0)?;
        }
        let captured = self.matched(warning, &warning.written, statement)?;
        if warning.names_label && !self.is_label(captured.first()?.trim()) {
            return None;
        }
        let excuse = before.and_then(|before| self.matched(warning, &warning.unless_after, before));
        if excuse.is_some_and(|same| same.is_empty() || same == captured) {
            return None;
        }
        Some(captured)
    }

    fn is_label(&self, name: &str) -> bool {
        self.assembly.image.symbol(self.description, name).is_some_and(|symbol| symbol.is_label)
    }

    fn matched(&self, warning: &Warning, patterns: &[String], statement: &Placed<'_>) -> Option<Vec<String>> {
        let captures = if warning.exact_case { exact_captures } else { captures };
        patterns.iter().find_map(|pattern| match self.description.language.assembly.has_comment(pattern) {
            true => captures(pattern, &statement.span.source.line(statement.span.line)[statement.span.offset..]),
            false => captures(pattern, &statement.text),
        })
    }
}
