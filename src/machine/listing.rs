//! The map from a program's addresses to its lines, functions and labels.

use std::collections::HashMap;

use crate::text::{Diagnostic, ErrorKind, Source, Span, did_you_mean, quoted};

/// An address is the index of an instruction or cell, on every machine.
#[derive(Default)]
pub(crate) struct Listing {
    sites: Vec<Site>,
    /// In order of address.
    pub functions: Vec<Symbol>,
    /// In a language with functions there is none, and each function reaches to the start of the next.
    ///
    /// Elsewhere any address can be called, and only the calls tell which function runs. A function's entry then
    /// stands for it, and this is that of the main program.
    pub main_entry: Option<usize>,
    pub labels: Vec<Symbol>,
    /// Whether a statement may take several addresses.
    pub is_compiled: bool,
}

#[derive(Clone, Copy, Default)]
struct Site {
    /// Zero where no line gave this address its content.
    line: u32,
    /// The bytes of that line that hold the statement.
    start: u32,
    end: u32,
    row: Option<u8>,
    is_data: bool,
}

pub(crate) struct Symbol {
    pub name: String,
    pub address: usize,
    pub line: Option<usize>,
}

impl Listing {
    /// Records which `statement` put which `row` of the instruction table at `address`.
    pub fn record(&mut self, address: usize, statement: Option<Span<'_>>, row: Option<u8>) {
        if address >= self.sites.len() {
            self.sites.resize(address + 1, Site::default());
        }
        let [line, start, end] =
            statement.map_or([0; 3], |it| [it.line, it.offset, it.offset + it.text.len()].map(|n| n as u32));
        self.sites[address] = Site { line, start, end, row, is_data: false };
    }

    /// Records a cell that a statement fills, but that is not meant to be executed.
    pub fn record_data(&mut self, address: usize, statement: Span<'_>) {
        self.record(address, Some(statement), None);
        self.mark_data(address);
    }

    pub fn mark_data(&mut self, address: usize) {
        self.sites[address].row = None;
        self.sites[address].is_data = true;
    }

    pub fn add_function(&mut self, name: &str, line: Option<usize>, address: usize) {
        self.functions.push(Symbol { name: name.to_owned(), address, line });
    }

    pub fn add_label(&mut self, name: Span<'_>, address: usize) {
        self.add_named_label(name.text, name.line, address);
    }

    pub fn add_named_label(&mut self, name: &str, line: usize, address: usize) {
        self.labels.push(Symbol { name: name.to_owned(), address, line: Some(line) });
    }

    pub fn instruction_count(&self) -> usize {
        self.sites.iter().filter(|site| site.row.is_some()).count()
    }

    pub fn is_data(&self, address: usize) -> bool {
        self.sites.get(address).is_some_and(|site| site.is_data)
    }

    pub fn starts_statement(&self, address: usize) -> bool {
        !self.is_compiled || self.line(address).is_none() || self.line(address) != self.line(address.wrapping_sub(1))
    }

    pub fn len(&self) -> usize {
        self.sites.len()
    }

    pub fn line(&self, address: usize) -> Option<usize> {
        self.sites.get(address).map(|site| site.line as usize).filter(|&line| line > 0)
    }

    pub fn span<'a>(&self, address: usize, source: &'a Source) -> Option<Span<'a>> {
        let line = source.line_span(self.line(address)?);
        let Site { start, end, .. } = self.sites[address];
        Some(line.split_at(end as usize).0.split_at(start as usize).1)
    }

    pub fn row(&self, address: usize) -> Option<u8> {
        self.sites.get(address)?.row
    }

    /// The index in `functions` of the one that `address` stands for.
    pub fn function_index(&self, address: usize) -> Option<usize> {
        let index = self.functions.partition_point(|function| function.address <= address).checked_sub(1)?;
        (self.main_entry.is_none() || self.functions[index].address == address).then_some(index)
    }

    pub fn function(&self, address: usize) -> Option<&str> {
        self.function_index(address).map(|index| self.functions[index].name.as_str())
    }
}

/// A name space of an assembler. It refuses duplicates, and suggests a name for a misspelt one.
pub(crate) struct Names<'a, T> {
    /// What messages call these names, such as "label".
    noun: &'static str,
    positions: HashMap<&'a str, usize>,
    /// In order of definition, so that suggestions are the same on every run.
    entries: Vec<(Span<'a>, T)>,
}

impl<'a, T> Names<'a, T> {
    pub fn new(noun: &'static str) -> Self {
        Self { noun, positions: HashMap::new(), entries: Vec::new() }
    }

    pub fn define(&mut self, name: Span<'a>, value: T) -> Result<(), Diagnostic> {
        if let Some(&earlier) = self.positions.get(name.text) {
            let message = format!("the {} {} is defined twice", self.noun, quoted(name.text));
            let first = format!("it is first defined on line {}", self.entries[earlier].0.line);
            return Err(name.error(ErrorKind::DuplicateName, message).note(first).help("rename one of them"));
        }
        self.positions.insert(name.text, self.entries.len());
        self.entries.push((name, value));
        Ok(())
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn get(&self, name: &str) -> Option<&T> {
        self.positions.get(name).map(|&position| &self.entries[position].1)
    }

    pub fn resolve(&self, name: Span<'_>) -> Result<&T, Diagnostic> {
        self.get(name.text).ok_or_else(|| self.undefined(name))
    }

    pub fn undefined(&self, name: Span<'_>) -> Diagnostic {
        name.error(ErrorKind::UndefinedName, format!("there is no {} {}", self.noun, quoted(name.text)))
            .help_if(did_you_mean(name.text, self.iter().map(|(name, _)| name)))
    }

    /// The names with the places of their definitions.
    pub fn definitions(&self) -> &[(Span<'a>, T)] {
        &self.entries
    }

    pub fn iter(&self) -> impl Iterator<Item = (&'a str, &T)> {
        self.entries.iter().map(|(name, value)| (name.text, value))
    }
}
