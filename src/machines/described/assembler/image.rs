//! An assembled program: what goes into which cells, and the names that its source gave them.

use std::collections::HashMap;

use crate::machines::described::effect::Store;
use crate::machines::described::model::Description;

#[derive(Default)]
pub struct Image {
    pub segments: Vec<Segment>,
    /// The address of the first step.
    pub start: i64,
    pub symbols: Vec<Symbol>,
    /// The position of the first symbol with each key.
    positions: HashMap<String, usize>,
    /// The position of each symbol that shares its key, by its exact name.
    twins: HashMap<String, usize>,
    /// The code cells that are not the first of their instruction, in order.
    pub continuations: Vec<usize>,
}

pub struct Segment {
    pub memory: usize,
    pub origin: usize,
    pub words: Vec<i64>,
}

pub struct Symbol {
    pub name: String,
    pub kind: SymbolKind,
    /// It was defined as a label, whether of an instruction or of data.
    pub is_label: bool,
    /// The memory that its value is an address in.
    pub memory: usize,
    pub value: i64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SymbolKind {
    Code,
    Variable,
    Predefined,
    Constant,
}

impl Image {
    /// A program with no names, other than those that every program has.
    pub fn new(description: &Description) -> Self {
        let assembly = &description.language.assembly;
        let mut image =
            Self { start: description.layout.registers[description.layout.counter].initial, ..Self::default() };
        for (name, value) in &assembly.symbols {
            let symbol = Symbol {
                name: name.clone(),
                kind: SymbolKind::Predefined,
                is_label: false,
                memory: assembly.symbol_memory,
                value: *value,
            };
            image.positions.insert(assembly.key(name), image.symbols.len());
            image.symbols.push(symbol);
        }
        image
    }

    pub fn symbol(&self, description: &Description, name: &str) -> Option<&Symbol> {
        self.position(description, name).map(|position| &self.symbols[position])
    }

    /// Of twins, a name must spell one exactly.
    pub fn position(&self, description: &Description, name: &str) -> Option<usize> {
        let first = self.first_alike(description, name)?;
        if self.twins.contains_key(&self.symbols[first].name) { self.twins.get(name).copied() } else { Some(first) }
    }

    /// The first symbol that has this name, or its twin's.
    pub fn first_alike(&self, description: &Description, name: &str) -> Option<usize> {
        self.positions.get(&description.language.assembly.key(name)).copied()
    }

    /// Gives its position. If an earlier symbol has its key, they become twins.
    pub fn add(&mut self, description: &Description, symbol: Symbol) -> usize {
        let position = self.symbols.len();
        let first = *self.positions.entry(description.language.assembly.key(&symbol.name)).or_insert(position);
        if first != position {
            self.twins.insert(self.symbols[first].name.clone(), first);
            self.twins.insert(symbol.name.clone(), position);
        }
        self.symbols.push(symbol);
        position
    }

    /// A run starts where the counter does if a segment of code starts there, and otherwise at the first one.
    pub fn start_at_an_origin(&mut self, description: &Description) {
        let mut origins = self.code_segments(description).map(|segment| segment.origin as i64);
        let first = origins.clone().next();
        let start = origins.find(|&origin| origin == self.start).or(first);
        drop(origins);
        self.start = start.unwrap_or(self.start);
    }

    pub fn code_segments(&self, description: &Description) -> impl Iterator<Item = &Segment> + Clone {
        let code = description.layout.code;
        self.segments.iter().filter(move |segment| segment.memory == code)
    }

    /// The address after the last that can be fetched.
    pub fn end(&self, description: &Description) -> i64 {
        let ends = self.code_segments(description).map(|segment| segment.origin + segment.words.len());
        (if description.fetch.ends_with_program { ends.max().unwrap_or(0) } else { description.code().cells }) as i64
    }

    /// The state at the start of a run.
    pub fn load(&self, description: &Description) -> Store {
        let layout = &description.layout;
        let mut store = Store::zeroed(layout.slots());
        for (slot, register) in store.slots.iter_mut().zip(&layout.registers) {
            *slot = register.initial;
        }
        store.slots[layout.counter] = self.start;
        for memory in layout.memories.iter().filter(|memory| memory.initial != 0) {
            store.slots[memory.base..][..memory.cells].fill(memory.initial);
        }
        self.load_into(description, &mut store);
        store
    }

    pub fn load_into(&self, description: &Description, store: &mut Store) {
        for segment in &self.segments {
            let memory = &description.layout.memories[segment.memory];
            for (slot, &word) in (memory.base + segment.origin..).zip(&segment.words) {
                store.slots[slot] = word;
                store.used[slot] |= memory.counts.loaded || memory.counts.loaded_unless_zero && word != 0;
            }
        }
    }
}
