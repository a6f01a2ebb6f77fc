//! A TOML file as a tree in which everything remembers its place, so that files can be merged and still be blamed.

use std::ops::Range;
use std::rc::Rc;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::text::{Diagnostic, ErrorKind, Source, Span};

#[derive(Clone)]
pub struct Node {
    pub source: Rc<Source>,
    pub bytes: Range<usize>,
    pub value: Value,
}

#[derive(Clone)]
pub enum Value {
    Text(String),
    Integer(i64),
    Boolean(bool),
    List(Vec<Node>),
    /// Keys, which are texts, with their values, in the order of the file.
    Table(Vec<(Node, Node)>),
    /// Something that no key takes, such as a date.
    Other,
}

impl Node {
    pub fn parse(source: Source) -> Result<Self, Diagnostic> {
        let source = Rc::new(source.tidied());
        match DeTable::parse(source.text()) {
            Ok(table) => Ok(Self { source: Rc::clone(&source), bytes: 0..0, value: entries(&source, table.get_ref()) }),
            Err(error) => {
                let place = source.span(error.span().unwrap_or(0..0));
                // Curly quotes that open a long text are noticed only on its first line.
                let is_curly = (place.line.saturating_sub(1)..=place.line)
                    .any(|it| source.line(it).contains(['“', '”', '‘', '’']));
                let help = if is_curly { "use straight quotes" } else { "a description is a TOML file" };
                Err(place.error(ErrorKind::Syntax, error.message()).help(help))
            }
        }
    }

    pub fn span(&self) -> Span<'_> {
        self.source.span(self.bytes.clone())
    }

    /// The place in the file of some bytes of a text, whatever its quotes and escapes.
    pub fn span_within(&self, bytes: Range<usize>) -> Span<'_> {
        self.source.span(self.offset_in_file(bytes.start)..self.offset_in_file(bytes.end))
    }

    pub fn as_text(&self) -> Option<&str> {
        if let Value::Text(text) = &self.value { Some(text) } else { None }
    }

    pub fn get(&self, key: &str) -> Option<&Self> {
        let Value::Table(entries) = &self.value else { return None };
        entries.iter().find(|(name, _)| name.as_text() == Some(key)).map(|(_, value)| value)
    }

    /// The items of a list. Anything else is a list of one.
    pub fn items(&self) -> &[Self] {
        if let Value::List(items) = &self.value { items } else { std::slice::from_ref(self) }
    }

    fn offset_in_file(&self, offset: usize) -> usize {
        let written = &self.source.text()[self.bytes.clone()];
        let opening = ["\"\"\"\n", "'''\n", "\"\"\"", "'''", "\"", "'"].into_iter().find(|it| written.starts_with(it));
        let mut position = opening.map_or(0, str::len);
        let text = self.as_text().unwrap_or_default();
        for character in text.get(..offset).unwrap_or(text).chars() {
            let mut rest = written.get(position..).unwrap_or_default();
            if written.starts_with('"') && rest.starts_with("\\\n") {
                rest = rest[1..].trim_start();
                position = written.len() - rest.len();
            }
            position += match rest.as_bytes() {
                [b'\\', b'u', ..] if written.starts_with('"') => 6,
                [b'\\', b'U', ..] if written.starts_with('"') => 10,
                [b'\\', b'x', ..] if written.starts_with('"') => 4,
                [b'\\', ..] if written.starts_with('"') => 2,
                _ => character.len_utf8(),
            };
        }
        self.bytes.start + position.min(written.len())
    }
}

fn entries(source: &Rc<Source>, table: &DeTable<'_>) -> Value {
    let entry = |(key, value): (&Spanned<toml::de::DeString<'_>>, _)| {
        let name = Value::Text(key.get_ref().to_string());
        (Node { source: Rc::clone(source), bytes: key.span(), value: name }, node(source, value))
    };
    let mut entries: Vec<(Node, Node)> = table.iter().map(entry).collect();
    entries.sort_by_key(|(key, _)| key.bytes.start);
    Value::Table(entries)
}

fn node(source: &Rc<Source>, parsed: &Spanned<DeValue<'_>>) -> Node {
    let value = match parsed.get_ref() {
        DeValue::String(text) => Value::Text(text.to_string()),
        DeValue::Integer(number) => {
            i64::from_str_radix(number.as_str(), number.radix()).map_or(Value::Other, Value::Integer)
        }
        DeValue::Boolean(truth) => Value::Boolean(*truth),
        DeValue::Array(items) => Value::List(items.iter().map(|item| node(source, item)).collect()),
        DeValue::Table(table) => entries(source, table),
        DeValue::Float(_) | DeValue::Datetime(_) => Value::Other,
    };
    Node { source: Rc::clone(source), bytes: parsed.span(), value }
}
