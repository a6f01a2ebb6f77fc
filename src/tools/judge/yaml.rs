//! Reads YAML. Every scalar stays text, so that an id such as `007` is not changed, and keeps its line.

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use yaml_rust2::parser::{Event, Parser};
use yaml_rust2::scanner::TScalarStyle;

use crate::text::{Diagnostic, ErrorKind, Source, grouped, quoted};

const MAX_DEPTH: usize = 64;
const MAX_NODES: usize = 1_000_000;

/// A node. An alias shares its anchor's, so that a small file cannot grow large.
#[derive(Clone, Default)]
pub(super) struct Yaml {
    pub line: usize,
    value: Rc<Value>,
    /// Counts the levels through aliases too, since dropping a node recurses through them.
    height: usize,
}

#[derive(Default)]
enum Value {
    #[default]
    Null,
    Text(String),
    List(Vec<Yaml>),
    Map(BTreeMap<String, Yaml>),
}

/// A list or a map that has begun.
#[derive(Default)]
struct OpenNode {
    anchor: usize,
    line: usize,
    nodes: Vec<Yaml>,
    count_before: usize,
    anchors_before: usize,
}

impl Yaml {
    /// The one document of a file, which has been [tidied](Source::tidied).
    /// What stands under an `unread` key is dropped, and takes no memory.
    pub fn parse(source: &Source, unread: &[&str]) -> Result<Self, Diagnostic> {
        let refuse = |line: usize, cause: &str| {
            let message = format!("{} is not valid YAML: {cause}", source.name());
            source.line_span(line.min(source.line_count())).error(ErrorKind::BadOption, message)
        };
        let too_deep = |line: usize| refuse(line, &format!("it is nested more than {MAX_DEPTH} deep"));
        let mut parser = Parser::new_from_str(source.text());
        let mut document = Self::default();
        let mut anchors = HashMap::<usize, Self>::new();
        let mut open = Vec::<OpenNode>::new();
        let mut count = 0;
        loop {
            let (event, mark) = parser.next_token().map_err(|error| refuse(error.marker().line(), error.info()))?;
            count += 1;
            if count > MAX_NODES {
                let message =
                    format!("{} has more than the limit of {} items", source.name(), grouped(MAX_NODES as u64));
                return Err(Diagnostic::error(ErrorKind::TooLarge, message));
            }
            let (anchor, node) = match event {
                Event::StreamEnd => return Ok(document),
                Event::Scalar(text, style, anchor, _) => {
                    let is_null = style == TScalarStyle::Plain && ["", "~", "null"].contains(&text.as_str());
                    let value = if is_null { Value::Null } else { Value::Text(text) };
                    (anchor, Self { line: mark.line(), value: Rc::new(value), height: 0 })
                }
                Event::Alias(anchor) => (0, anchors.get(&anchor).cloned().unwrap_or_default()),
                Event::SequenceStart(anchor, _) | Event::MappingStart(anchor, _) => {
                    if open.len() == MAX_DEPTH {
                        return Err(too_deep(mark.line()));
                    }
                    open.push(OpenNode {
                        anchor,
                        line: mark.line(),
                        nodes: Vec::new(),
                        count_before: count,
                        anchors_before: anchors.len(),
                    });
                    continue;
                }
                Event::SequenceEnd | Event::MappingEnd => {
                    let OpenNode { anchor, line, mut nodes, count_before, anchors_before } =
                        open.pop().unwrap_or_default();
                    let key = open.last().and_then(|outer| outer.nodes.last()?.text());
                    if key.is_some_and(|key| unread.contains(&key)) {
                        nodes = Vec::new();
                        // An anchor keeps its node in memory.
                        count = if anchors.len() == anchors_before { count_before } else { count };
                    }
                    let height = 1 + nodes.iter().map(|node| node.height).max().unwrap_or(0);
                    if height > MAX_DEPTH {
                        return Err(too_deep(line));
                    }
                    let value = match event {
                        Event::SequenceEnd => Value::List(nodes),
                        _ => Value::Map(pairs(&nodes).map_err(|(line, cause)| refuse(line, &cause))?),
                    };
                    (anchor, Self { line, value: Rc::new(value), height })
                }
                _ => continue,
            };
            if anchor > 0 {
                anchors.insert(anchor, node.clone());
            }
            match open.last_mut() {
                Some(outer) => outer.nodes.push(node),
                None if document.is_null() => document = node,
                None if node.is_null() => {}
                None => return Err(refuse(node.line, "a second document starts here; remove the `---` above it")),
            }
        }
    }

    pub fn is_null(&self) -> bool {
        matches!(*self.value, Value::Null)
    }

    pub fn text(&self) -> Option<&str> {
        if let Value::Text(text) = &*self.value { Some(text) } else { None }
    }

    pub fn list(&self) -> Option<&[Self]> {
        if let Value::List(nodes) = &*self.value { Some(nodes) } else { None }
    }

    pub fn map(&self) -> Option<&BTreeMap<String, Self>> {
        if let Value::Map(entries) = &*self.value { Some(entries) } else { None }
    }

    /// The value of a key, unless it has none.
    pub fn get(&self, key: &str) -> Option<&Self> {
        self.map()?.get(key).filter(|node| !node.is_null())
    }
}

fn pairs(nodes: &[Yaml]) -> Result<BTreeMap<String, Yaml>, (usize, String)> {
    let mut entries = BTreeMap::new();
    for [key, value] in nodes.as_chunks().0 {
        let name = key.text().unwrap_or_default();
        if entries.insert(name.to_owned(), Yaml { line: key.line, ..value.clone() }).is_some() {
            return Err((key.line, format!("{} is set twice", quoted(name))));
        }
    }
    Ok(entries)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_not_read_does_not_count_toward_the_limit() {
        let items = "  - a\n".repeat(MAX_NODES / 10);
        let text: String = (0..11).map(|number| format!("s{number}:\n name: x\n results:\n{items}")).collect();
        let source = Source::new("a.yml", &text).unwrap();
        let read = Yaml::parse(&source, &["results"]).unwrap();
        assert_eq!(read.get("s10").and_then(|it| it.get("name")).and_then(Yaml::text), Some("x"));
        assert_eq!(Yaml::parse(&source, &[]).err().map(|error| error.kind()), Some(ErrorKind::TooLarge));
    }
}
