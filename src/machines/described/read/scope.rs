//! The names that effects can use, and the helpers, each of which is read when it is first called.

use super::item::{Item, TextError};
use super::tokens::is_name;
use crate::machines::described::model::{Layout, Routine};
use crate::text::quoted;

const MAX_HELPERS: usize = 256;
const MAX_PARAMETERS: usize = 8;

/// The helpers that every description has. One of its own with the same name wins.
const PRELUDE: [(&str, &[&str], &str); 9] = [
    ("bit", &["x", "n"], "return x >> n & 1"),
    ("bits", &["x", "high", "low"], "return x >> low & (2 << high - low) - 1"),
    ("unsigned", &["x", "width"], "return x & (1 << width) - 1"),
    ("signed", &["x", "width"], "return (x + (1 << width - 1) & (1 << width) - 1) - (1 << width - 1)"),
    ("abs", &["x"], "return x < 0 ? -x : x"),
    ("min", &["x", "y"], "return x < y ? x : y"),
    ("max", &["x", "y"], "return x < y ? y : x"),
    ("mod", &["x", "y"], "return (x % y + y) % y"),
    ("floor_div", &["x", "y"], "return (x - mod(x, y)) / y"),
];

pub const KEYWORDS: [&str; 10] = ["let", "if", "else", "while", "return", "halt", "here", "word", "ascii", "compat"];

pub const BUILT_IN: [&str; 14] = [
    "read_number",
    "read_char",
    "read_byte",
    "input_ended",
    "write_number",
    "write_line",
    "write_char",
    "write_byte",
    "write_text",
    "fault",
    "peek",
    "fits",
    "as_word",
    "address_width",
];

pub struct Scope<'a> {
    pub layout: Layout,
    pub definitions: Vec<Definition<'a>>,
    /// By position in `definitions`. One that has not been read is empty.
    pub helpers: Vec<Routine>,
    pub uses_ascii: bool,
    pub reads_keys: bool,
}

pub struct Definition<'a> {
    pub name: &'a str,
    pub parameters: Vec<&'a str>,
    pub body: Body<'a>,
    pub progress: Progress,
}

#[derive(Clone, Copy)]
pub enum Body<'a> {
    Own(Item<'a>),
    Prelude(&'static str),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Progress {
    Unread,
    BeingRead,
    /// `depth` is how deeply its tree nests, the helpers that it calls included.
    Read {
        gives_value: bool,
        depth: usize,
    },
}

impl<'a> Scope<'a> {
    pub fn new(layout: Layout, file: Item<'a>) -> Self {
        let mut definitions: Vec<Definition<'a>> = Vec::new();
        for (key, body) in file.table("helpers", MAX_HELPERS) {
            let Some((name, parameters)) = key.parse(signature) else { continue };
            // A variant's helper comes after the one that it replaces.
            definitions.retain(|earlier| earlier.name != name);
            definitions.push(Definition { name, parameters, body: Body::Own(body), progress: Progress::Unread });
        }
        definitions.extend(PRELUDE.map(|(name, parameters, body)| Definition {
            name,
            parameters: parameters.to_vec(),
            body: Body::Prelude(body),
            progress: Progress::Unread,
        }));
        let helpers = definitions.iter().map(|_| Routine::default()).collect();
        Self { layout, definitions, helpers, uses_ascii: false, reads_keys: false }
    }

    /// The names that can stand for a value.
    pub fn state_names(&self) -> impl Iterator<Item = &str> + Clone {
        let registers = self.layout.registers.iter().map(|register| register.name.as_str());
        let files = self.layout.files.iter().map(|file| file.name.as_str());
        registers.chain(files).chain(self.layout.memories.iter().map(|memory| memory.name.as_str()))
    }
}

fn signature(text: &str) -> Result<(&str, Vec<&str>), TextError> {
    let error = |message: String| TextError::new(0..text.len(), message);
    let parts = text.trim().strip_suffix(')').and_then(|rest| rest.split_once('('));
    let malformed = || {
        error(format!("{} is not a helper's name and parameters", quoted(text))).help("write it like \"push(value)\"")
    };
    let (name, parameters) = parts.ok_or_else(malformed)?;
    let name = name.trim();
    let parameters: Vec<&str> = parameters.split(',').map(str::trim).filter(|it| !it.is_empty()).collect();
    if !is_name(name) || !parameters.iter().all(|parameter| is_name(parameter)) {
        return Err(malformed());
    }
    if KEYWORDS.contains(&name) || BUILT_IN.contains(&name) {
        return Err(error(format!("`{name}` is built in")).help("give the helper another name"));
    }
    if parameters.len() > MAX_PARAMETERS {
        return Err(error(format!("a helper may have at most {MAX_PARAMETERS} parameters")));
    }
    Ok((name, parameters))
}
