//! What all the warnings work with.

use std::collections::HashMap;

use super::outline::Outline;
use crate::machine::Listing;
use crate::machines::described::assembler::{Assembly, Placed};
use crate::machines::described::model::{Description, Statement};
use crate::text::{Diagnostic, Diagnostics, Source, quoted};

pub struct Adviser<'a, 'd> {
    pub description: &'a Description,
    pub assembly: &'a Assembly<'a>,
    pub outline: Outline<'a>,
    /// How many warnings it has given.
    pub count: usize,
    source: &'a Source,
    diagnostics: &'d mut Diagnostics,
    /// The position of the statement that starts at each address.
    statements: HashMap<usize, usize>,
    /// The first label of each address.
    labels: HashMap<usize, &'a str>,
}

impl<'a, 'd> Adviser<'a, 'd> {
    pub fn new(
        description: &'a Description,
        assembly: &'a Assembly<'a>,
        source: &'a Source,
        diagnostics: &'d mut Diagnostics,
    ) -> Self {
        let statements =
            assembly.statements.iter().enumerate().filter_map(|(position, it)| Some((it.address?, position))).collect();
        let labels = assembly.listing.labels.iter().rev().map(|label| (label.address, label.name.as_str())).collect();
        Self {
            labels,
            description,
            assembly,
            outline: Outline::new(description, &assembly.image),
            count: 0,
            source,
            diagnostics,
            statements,
        }
    }

    pub fn listing(&self) -> &'a Listing {
        &self.assembly.listing
    }

    pub fn statement_at(&self, address: i64) -> Option<&'a Placed<'a>> {
        self.statements.get(&(address as usize)).map(|&position| &self.assembly.statements[position])
    }

    /// Warns on the line that filled a cell.
    pub fn warn(&mut self, address: i64, message: String, help: String) {
        if let Some(span) = self.listing().span(address as usize, self.source) {
            self.push(|| span.advice(message).help(help));
        }
    }

    pub fn push(&mut self, warning: impl FnOnce() -> Diagnostic) {
        self.count += 1;
        if self.diagnostics.wants_warnings() {
            self.diagnostics.push(warning());
        }
    }

    pub fn is_listening(&self) -> bool {
        self.diagnostics.wants_warnings()
    }

    pub fn address_text(&self, address: i64) -> String {
        self.description.address_text(self.description.layout.code, address)
    }

    /// A cell by its label, or else by its address.
    pub fn cell_name(&self, address: i64) -> String {
        let label = self.labels.get(&(address as usize));
        label.map_or_else(|| format!("cell {}", self.address_text(address)), |label| quoted(label))
    }

    /// How to end a program, by the machine's own name for that.
    pub fn halt_advice(&self) -> String {
        if let Some(help) = &self.description.fetch.end_help {
            return help.clone();
        }
        let mut instructions = self.description.instructions.iter();
        match instructions.find(|instruction| matches!(instruction.effect.body.last(), Some(Statement::Halt))) {
            Some(halt) if self.description.language.assembly.is_words => {
                let word = halt.encoding.put_together(self.description.code().word, &[0; 8])[0];
                format!("end the code with {} ({word})", halt.name)
            }
            Some(halt) => format!("end the code with `{}`", halt.name),
            None => "end the code with a halt or a jump".to_owned(),
        }
    }
}
