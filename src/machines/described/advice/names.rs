//! Warnings about names.

use std::collections::HashMap;

use super::adviser::Adviser;
use super::survey::{Survey, Value};
use crate::machines::described::assembler::SymbolKind;
use crate::text::{did_you_mean, quoted};

impl Adviser<'_, '_> {
    /// `// ADD R1, R1, #1` is a label and an instruction, where a label may be made of any signs.
    pub(super) fn check_false_comments(&mut self) {
        for history in &self.assembly.histories {
            if let Some(span) = history.span.filter(|_| history.looks_like_comment && !history.is_used) {
                let help = self.description.language.assembly.comment_advice();
                self.push(|| {
                    span.advice(format!("{} starts no comment: it is a label", quoted(span.text))).help_if(help)
                });
            }
        }
    }

    /// A lone word that nothing uses, and that is one slip away from an instruction, was meant as that.
    pub(super) fn check_lone_labels(&mut self) {
        let forms = &self.description.language.forms;
        let last_line =
            self.assembly.statements.iter().rfind(|statement| statement.size > 0).map(|statement| statement.span.line);
        for (symbol, history) in self.assembly.image.symbols.iter().zip(&self.assembly.histories) {
            let Some(span) =
                history.span.filter(|_| history.is_bare_and_alone && !history.is_used && symbol.name.len() >= 3)
            else {
                continue;
            };
            let name = symbol.name.to_lowercase();
            let mut lone_words =
                forms.iter().filter(|form| form.pattern.pieces.len() == 1).filter_map(|form| form.pattern.mnemonic());
            let is_directive = |word: &str| word.starts_with('.');
            let is_near = |word: &&str| {
                let word = word.to_lowercase();
                let is_slip = word.len().abs_diff(name.len()) <= 2 && strsim::osa_distance(&word, &name) == 1;
                let has_comment = name.strip_prefix(&word).is_some_and(|rest| rest.starts_with(['/', '#']));
                (is_slip || has_comment) && (!is_directive(&word) || Some(span.line) > last_line)
            };
            if let Some(meant) = lone_words.find(is_near) {
                let message = format!("{} is taken for a label, and nothing uses it", quoted(&symbol.name));
                self.push(|| span.advice(message).help(format!("did you mean `{meant}`?")));
            }
        }
    }

    /// Where any new name makes a variable, a misspelt one does too.
    pub(super) fn check_variables(&mut self) {
        let symbols = &self.assembly.image.symbols;
        let mut by_appearance: HashMap<String, usize> = HashMap::new();
        let mut surveys: HashMap<i64, Survey> = HashMap::new();
        for (position, symbol) in symbols.iter().enumerate() {
            by_appearance.entry(symbol.name.to_lowercase()).or_insert(position);
        }
        for pair in self.assembly.statements.windows(2) {
            let (Some(position), Some(first), Some(second)) = (pair[0].symbol, pair[0].address, pair[1].address) else {
                continue;
            };
            let symbol = &symbols[position];
            let name = quoted(&symbol.name);
            let is_variable = !symbol.is_label && symbol.kind == SymbolKind::Variable;
            let mut survey = |address: usize| {
                let word = self.outline.word(address as i64).unwrap_or(0);
                surveys.entry(word).or_insert_with(|| self.outline.survey(address as i64).clone()).clone()
            };
            let loaded = survey(first).writes.into_iter().find(|(_, value)| *value == Value::Known(symbol.value));
            let Some(holder) = loaded.map(|(register, _)| Value::CopyOf(register)) else { continue };
            let next = survey(second);
            let twin = &symbols[by_appearance[&symbol.name.to_lowercase()]];
            let memory = &self.description.layout.memories[self.description.language.assembly.symbol_memory];
            if is_variable && next.computed_jumps.contains(&holder) {
                let labels = symbols.iter().filter(|symbol| symbol.is_label).map(|symbol| symbol.name.as_str());
                self.push(|| {
                    let help = did_you_mean(&symbol.name, labels).unwrap_or_else(|| "define the label".to_owned());
                    pair[0]
                        .span
                        .advice(format!(
                            "there is no label {name}, so it is a variable, and the jump after this goes to address {}",
                            symbol.value
                        ))
                        .help(help)
                });
            } else if pair[0].makes_variable && twin.name != symbol.name {
                let message = format!(
                    "{name} makes a new variable, since capitals matter and {} is another name",
                    quoted(&twin.name)
                );
                self.push(|| pair[0].span.advice(message).help(format!("did you mean `{}`?", twin.name)));
            } else if symbol.is_label
                && symbol.memory != self.description.language.assembly.symbol_memory
                && next.computed_accesses.contains(&(memory.base, holder))
            {
                let message = format!(
                    "{name} is the label of an instruction, but the next one uses it as an address in {}",
                    memory.name
                );
                self.push(|| pair[0].span.advice(message).help("give the variable a name that no label has"));
            }
        }
    }
}
