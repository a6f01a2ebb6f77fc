//! Reads YAML. Every scalar stays text, so that an id such as `007` is not changed, and keeps its line.

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use yaml_rust2::parser::{Event, Parser};
use yaml_rust2::scanner::TScalarStyle;

use crate::text::{Diagnostic, ErrorKind, Source, quoted};

const MAX_DEPTH: usize = 64;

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

impl Yaml {
    /// The first document of a file.
    pub fn parse(source: &Source) -> Result<Self, Diagnostic> {
        let refuse = |line: usize, cause: &str| {
            let message = format!("{} is not valid YAML: {cause}", source.name());
            source.line_span(line.min(source.line_count())).error(ErrorKind::BadOption, message)
        };
        // Web pages put these where YAML wants a space.
        let text = source.text().replace('\u{a0}', " ");
        let mut parser = Parser::new_from_str(&text);
        let mut anchors = HashMap::<usize, Self>::new();
        // The lists and maps that have begun: the anchor, the line and the nodes so far.
        let mut open = Vec::<(usize, usize, Vec<Self>)>::new();
        loop {
            let (event, mark) = parser.next_token().map_err(|error| refuse(error.marker().line(), error.info()))?;
            let (anchor, node) = match event {
                Event::StreamEnd => return Ok(Self::default()),
                Event::Scalar(text, style, anchor, _) => {
                    let is_null = style == TScalarStyle::Plain && ["", "~", "null"].contains(&text.as_str());
                    let value = if is_null { Value::Null } else { Value::Text(text) };
                    (anchor, Self { line: mark.line(), value: Rc::new(value), height: 0 })
                }
                Event::Alias(anchor) => (0, anchors.get(&anchor).cloned().unwrap_or_default()),
                Event::SequenceStart(anchor, _) | Event::MappingStart(anchor, _) => {
                    open.push((anchor, mark.line(), Vec::new()));
                    continue;
                }
                Event::SequenceEnd | Event::MappingEnd => {
                    let (anchor, line, nodes) = open.pop().unwrap_or_default();
                    let height = 1 + nodes.iter().map(|node| node.height).max().unwrap_or(0);
                    if height > MAX_DEPTH {
                        return Err(refuse(line, &format!("it is nested more than {MAX_DEPTH} deep")));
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
                Some((.., nodes)) => nodes.push(node),
                None => return Ok(node),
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
