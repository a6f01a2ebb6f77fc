//! The names of a program, while it is being assembled.

use super::image::{Image, Symbol, SymbolKind};
use super::labels::Label;
use crate::machines::described::model::Description;
use crate::text::{Diagnostic, Diagnostics, ErrorKind, Span, choose_a_twin, quoted};

pub struct Symbols<'a> {
    description: &'a Description,
    pub image: Image,
    /// By position in the image's symbols.
    pub histories: Vec<History<'a>>,
    next_variable: Option<i64>,
}

#[derive(Clone, Copy, Default)]
pub struct History<'a> {
    /// Where it was defined, or for a variable first used.
    pub span: Option<Span<'a>>,
    pub is_used: bool,
    /// It stands alone on its line, with no mark.
    pub is_bare_and_alone: bool,
    pub looks_like_comment: bool,
}

impl<'a> Symbols<'a> {
    pub fn new(description: &'a Description) -> Self {
        let image = Image::new(description);
        let histories = vec![History::default(); image.symbols.len()];
        Self { description, image, histories, next_variable: description.language.assembly.first_variable }
    }

    pub fn position(&self, name: &str) -> Option<usize> {
        self.image.position(self.description, name)
    }

    /// The error for a name that is not defined, if it differs only in case from twins that are.
    pub fn between_twins(&self, name: &str, place: Span<'_>) -> Option<Diagnostic> {
        let first = self.image.first_alike(self.description, name)?;
        let names = self.image.symbols[first..].iter().map(|symbol| symbol.name.as_str());
        let message = format!("there is no label {}, and several differ from it only in case", quoted(name));
        Some(place.error(ErrorKind::UndefinedName, message).help_if(choose_a_twin(name, names)))
    }

    /// Gives the position of the new symbol, whose kind and value the caller sets.
    pub fn define(&mut self, label: &Label<'a>, diagnostics: &mut Diagnostics) -> Option<usize> {
        let history = History { span: Some(label.span), ..History::default() };
        let symbol = Symbol {
            name: label.name.clone(),
            kind: SymbolKind::Code,
            is_label: true,
            memory: self.description.layout.code,
            value: 0,
        };
        let Some(earlier) = self.position(&label.name) else { return Some(self.add(symbol, history)) };
        let is_twin = self.image.symbols[earlier].name != label.name && self.histories[earlier].span.is_some();
        if is_twin && self.description.language.assembly.twin_labels {
            return Some(self.add(symbol, history));
        }
        let name = quoted(&label.name);
        let message = match self.histories[earlier].span {
            Some(first) => format!("the label {name} is defined twice: it is also on line {}", first.line),
            None => format!("the label {name} has the name of a predefined symbol"),
        };
        let assembly = &self.description.language.assembly;
        if !assembly.last_label_wins {
            let error = label.span.error(ErrorKind::DuplicateName, message).help("rename one of them");
            diagnostics.push(error.help_if(assembly.comment_advice().filter(|_| label.looks_like_comment())));
            return None;
        }
        diagnostics
            .push(label.span.advice(message).help("this definition holds everywhere; rename it if that is not meant"));
        self.image.symbols[earlier] = symbol;
        self.histories[earlier] = history;
        Some(earlier)
    }

    /// Gives an undefined name the next free cell, on a machine where such names are variables.
    pub fn allot(&mut self, name: &str, span: Span<'a>) -> Option<usize> {
        let value = self.next_variable?;
        let memory = self.description.language.assembly.symbol_memory;
        self.next_variable = Some(value + 1);
        let symbol = Symbol { name: name.to_owned(), kind: SymbolKind::Variable, is_label: false, memory, value };
        Some(self.add(symbol, History { span: Some(span), ..History::default() }))
    }

    fn add(&mut self, symbol: Symbol, history: History<'a>) -> usize {
        self.histories.push(history);
        self.image.add(self.description, symbol)
    }
}
