//! Takes typed values from the tree, and reports whatever is not as it should be.

use std::cell::RefCell;
use std::ops::{Range, RangeInclusive};
use std::rc::Rc;

use super::node::{Node, Value};
use crate::text::{Diagnostic, Diagnostics, ErrorKind, Source, counted, did_you_mean, listed, quoted};

/// A part of a description. A method that gives `None` has reported why, unless it looks up a key that is absent.
#[derive(Clone, Copy)]
pub struct Item<'a> {
    pub node: &'a Node,
    /// The file that is being read. The node may be from one that it extends.
    pub own_source: &'a Rc<Source>,
    pub problems: &'a RefCell<Diagnostics>,
}

/// A mistake within a text, such as an effect or a syntax.
pub struct TextError {
    pub bytes: Range<usize>,
    pub kind: ErrorKind,
    pub message: String,
    pub help: Option<String>,
}

impl TextError {
    pub fn new(bytes: Range<usize>, message: impl Into<String>) -> Self {
        Self { bytes, kind: ErrorKind::Syntax, message: message.into(), help: None }
    }

    /// The error for a `name` that is none of the `known` ones.
    pub fn unknown<'a>(
        bytes: Range<usize>,
        noun: &str,
        name: &str,
        known: impl IntoIterator<Item = &'a str> + Clone,
    ) -> Self {
        let all = || {
            let names: Vec<String> = known.clone().into_iter().take(40).map(quoted).collect();
            (!names.is_empty())
                .then(|| format!("there {} {}", if names.len() == 1 { "is" } else { "are" }, listed(names, "and")))
        };
        let help = did_you_mean(name, known.clone()).or_else(all);
        Self { bytes, kind: ErrorKind::UndefinedName, message: format!("there is no {noun} {}", quoted(name)), help }
    }

    pub fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }
}

impl<'a> Item<'a> {
    pub fn error(self, message: impl Into<String>) -> Diagnostic {
        self.node.span().error(ErrorKind::BadOption, message)
    }

    pub fn report<T>(self, error: Diagnostic) -> Option<T> {
        let error = match Rc::ptr_eq(&self.node.source, self.own_source) {
            true => error,
            false => error
                .note(format!("{} inherits this line, and may need to change or `remove` it", self.own_source.name())),
        };
        self.problems.borrow_mut().push(error);
        None
    }

    pub fn refuse<T>(self, message: impl Into<String>, help: impl Into<String>) -> Option<T> {
        self.report(self.error(message).help(help))
    }

    /// Reads this text with `parse`, and points its error at the right characters of the file.
    pub fn parse<T>(self, parse: impl FnOnce(&'a str) -> Result<T, TextError>) -> Option<T> {
        match parse(self.text()?) {
            Ok(parsed) => Some(parsed),
            Err(error) => {
                self.report(self.node.span_within(error.bytes).error(error.kind, error.message).help_if(error.help))
            }
        }
    }

    /// Checks that this is a table with no other keys than these.
    pub fn with_keys(self, keys: &[&str]) -> Self {
        for (key, _) in self.entries() {
            let name = key.node.as_text().unwrap_or_default();
            if !keys.contains(&name) {
                let all = || format!("the keys here are {}", listed(keys.iter().map(|key| quoted(key)), "and"));
                let help = did_you_mean(name, keys.iter().copied()).unwrap_or_else(all);
                key.refuse::<()>(format!("unknown key {}", quoted(name)), help);
            }
        }
        self
    }

    pub fn entries(self) -> Vec<(Self, Self)> {
        let Value::Table(entries) = &self.node.value else {
            return self.wrong_type("a table", "{ key = value }").unwrap_or_default();
        };
        entries.iter().map(|(key, value)| (self.child(key), self.child(value))).collect()
    }

    pub fn get(self, key: &str) -> Option<Self> {
        self.node.get(key).map(|node| self.child(node))
    }

    pub fn required(self, key: &str, example: &str) -> Option<Self> {
        let is_table = matches!(self.node.value, Value::Table(_));
        let missing =
            || self.refuse(format!("the key `{key}` is missing"), format!("add a line such as `{key} = {example}`"));
        self.get(key).or_else(|| if is_table { missing() } else { None })
    }

    /// The items under a key, where one may be written without the brackets of a list.
    pub fn list(self, key: &str, most: usize) -> Vec<Self> {
        let Some(list) = self.get(key) else { return Vec::new() };
        let items = list.node.items();
        if let Some(surplus) = items.get(most) {
            self.child(surplus).too_many(key, most);
        }
        items.iter().take(most).map(|node| self.child(node)).collect()
    }

    /// The entries of the table under a key.
    pub fn table(self, key: &str, most: usize) -> Vec<(Self, Self)> {
        let mut entries = self.get(key).map(Self::entries).unwrap_or_default();
        if let Some((surplus, _)) = entries.get(most) {
            surplus.too_many(key, most);
        }
        entries.truncate(most);
        entries
    }

    pub fn text(self) -> Option<&'a str> {
        self.node.as_text().or_else(|| self.wrong_type("a text", "\"text\""))
    }

    pub fn string(self, key: &str) -> Option<String> {
        self.get(key)?.text().map(str::to_owned)
    }

    /// The texts under a key, none of which may be empty.
    pub fn strings(self, key: &str, most: usize) -> Vec<String> {
        let filled = |item: Self| match item.text()? {
            text if text.trim().is_empty() => item.refuse("this text is empty", "take it out"),
            text => Some(text.to_owned()),
        };
        self.list(key, most).into_iter().filter_map(filled).collect()
    }

    pub fn integer(self, range: RangeInclusive<i64>) -> Option<i64> {
        match self.node.value {
            Value::Integer(number) if range.contains(&number) => Some(number),
            Value::Integer(number) => {
                self.refuse(format!("{number} is out of range"), format!("use {} to {}", range.start(), range.end()))
            }
            _ => self.wrong_type("a whole number", "12"),
        }
    }

    pub fn number(self, key: &str, range: RangeInclusive<i64>) -> Option<i64> {
        self.get(key)?.integer(range)
    }

    pub fn flag(self, key: &str) -> Option<bool> {
        let item = self.get(key)?;
        if let Value::Boolean(truth) = item.node.value { Some(truth) } else { item.wrong_type("true or false", "true") }
    }

    pub fn is_on(self, key: &str) -> bool {
        self.flag(key) == Some(true)
    }

    pub fn one_of<T: Copy>(self, choices: &[(&str, T)]) -> Option<T> {
        let text = self.text()?;
        choices.iter().find(|(name, _)| *name == text).map(|(_, choice)| *choice).or_else(|| {
            let names = listed(choices.iter().map(|(name, _)| format!("\"{name}\"")), "or");
            self.refuse(format!("{} is not one of the choices", quoted(text)), format!("write {names}"))
        })
    }

    pub fn choice<T: Copy>(self, key: &str, choices: &[(&str, T)]) -> Option<T> {
        self.get(key)?.one_of(choices)
    }

    /// The position among `names` of the one that this text gives.
    pub fn position<'n>(self, noun: &str, names: impl Iterator<Item = &'n str> + Clone) -> Option<usize> {
        self.parse(|text| {
            names
                .clone()
                .position(|name| name == text)
                .ok_or_else(|| TextError::unknown(0..text.len(), noun, text, names))
        })
    }

    fn child(self, node: &'a Node) -> Self {
        Self { node, ..self }
    }

    fn too_many(self, key: &str, most: usize) {
        let message = format!("`{key}` may have at most {}", counted(most as u64, "item"));
        self.report::<()>(self.node.span().error(ErrorKind::TooLarge, message));
    }

    fn wrong_type<T>(self, wanted: &str, example: &str) -> Option<T> {
        self.refuse(format!("expected {wanted} here"), format!("write it like `{example}`"))
    }
}
