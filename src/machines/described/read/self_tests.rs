//! Reads a description's own examples and tests.

use std::ops::Range;
use std::rc::Rc;

use super::item::Item;
use super::node::Value;
use crate::machines::described::model::Example;
use crate::text::{Source, Span, quoted};

const MAX_EXAMPLES: usize = 32;
const MAX_TESTS: usize = 256;
const MAX_STEPS: i64 = 10_000_000;

/// A program, and what must come of it.
pub struct SelfTest {
    pub name: Option<String>,
    pub source: String,
    pub input: String,
    pub is_ascii: bool,
    pub set: Vec<(String, i64)>,
    pub output: Option<String>,
    pub steps: Option<u64>,
    pub expect: Vec<(String, i64)>,
    /// A part of the message of the error or the fault that it must end with.
    pub fails: Option<String>,
    file: Rc<Source>,
    bytes: Range<usize>,
}

impl SelfTest {
    pub fn span(&self) -> Span<'_> {
        self.file.span(self.bytes.clone())
    }
}

pub fn examples(file: Item<'_>, extension: &str) -> Vec<Example> {
    let example = |table: Item<'_>| {
        let table = table.with_keys(&["name", "source"]);
        let item = table.required("name", "\"sum\"")?;
        let name = item.text()?;
        if name.is_empty() || !name.chars().all(|it| it.is_alphanumeric() || "-_".contains(it)) {
            return item.refuse(format!("{} cannot name an example", quoted(name)), "use letters, digits, `-` and `_`");
        }
        let source = table.required("source", "\"HALT\"")?.text()?.to_owned();
        Some(Example { file_name: format!("{name}.{extension}"), source })
    };
    file.list("examples", MAX_EXAMPLES).into_iter().filter_map(example).collect()
}

pub fn tests(file: Item<'_>) -> Vec<SelfTest> {
    let test = |table: Item<'_>| {
        let table = table.with_keys(&["name", "source", "input", "ascii", "set", "output", "steps", "expect", "fails"]);
        let source = table.required("source", "\"HALT\"")?;
        Some(SelfTest {
            name: table.string("name"),
            source: source.text()?.to_owned(),
            input: table.get("input").and_then(text_or_number).unwrap_or_default(),
            is_ascii: table.is_on("ascii"),
            set: values(table, "set"),
            output: table.get("output").and_then(text_or_number),
            steps: table.number("steps", 0..=MAX_STEPS).map(|steps| steps as u64),
            expect: values(table, "expect"),
            fails: table.string("fails"),
            file: Rc::clone(&table.node.source),
            bytes: table.get("name").unwrap_or(source).node.bytes.clone(),
        })
    };
    file.list("tests", MAX_TESTS).into_iter().filter_map(test).collect()
}

fn text_or_number(item: Item<'_>) -> Option<String> {
    if let Value::Integer(number) = item.node.value { Some(number.to_string()) } else { item.text().map(str::to_owned) }
}

fn values(table: Item<'_>, key: &str) -> Vec<(String, i64)> {
    let value =
        |(name, value): (Item<'_>, Item<'_>)| Some((name.text()?.to_owned(), value.integer(i64::MIN..=i64::MAX)?));
    table.table(key, 256).into_iter().filter_map(value).collect()
}
