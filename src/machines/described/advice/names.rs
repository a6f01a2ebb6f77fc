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

    /// Where case matters only between twins, the uses that were meant for an unused one go to the other.
    pub(super) fn check_twins(&mut self) {
        if !self.description.language.assembly.twin_labels {
            return;
        }
        let description = self.description;
        let image = &self.assembly.image;
        let mut used = HashMap::new();
        for (symbol, history) in image.symbols.iter().zip(&self.assembly.histories) {
            if let Some(span) = history.span.filter(|_| history.is_used) {
                used.entry(image.first_alike(description, &symbol.name)).or_insert((&symbol.name, span.line));
            }
        }
        for (symbol, history) in image.symbols.iter().zip(&self.assembly.histories) {
            let Some(span) = history.span.filter(|_| !history.is_used) else { continue };
            let Some(&(twin, line)) = used.get(&image.first_alike(description, &symbol.name)) else { continue };
            let name = quoted(&symbol.name);
            let twin = quoted(twin);
            let message = format!("nothing uses {name}, which differs only in case from {twin} on line {line}");
            let help = format!("they are two labels, and each {twin} means line {line}: rename one of them");
            self.push(|| span.advice(message).help(help));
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
                let help = match next.computed_jumps.contains(&holder) {
                    true => "one address cannot serve both: copy the cell to a register first, and jump on that",
                    false => "if a variable is meant, give it a name that no label has",
                };
                self.push(|| pair[0].span.advice(message).help(help));
            }
        }
    }
}
