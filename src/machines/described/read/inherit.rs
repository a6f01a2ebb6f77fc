//! `extends`: lays a description over the one that it varies.

use std::path::{Path, PathBuf};

use super::node::{Node, Value};
use crate::machine::ParentFile;
use crate::text::{Diagnostic, Error, ErrorKind, Source, did_you_mean, listed, meant_mnemonic, quoted};

pub const MAX_FILE_BYTES: usize = 256 << 10;
const MAX_DEPTH: usize = 8;

/// The lists whose items are changed one by one. Any other list is replaced whole.
const STATEMENT_LISTS: [&str; 3] = ["instructions", "aliases", "directives"];
/// A variant's own items go before those that it inherits.
const JOINED_LISTS: [&str; 2] = ["hints", "warnings"];
const NAMED_TABLES: [&str; 4] = ["registers", "memories", "tables", "helpers"];
const NOT_INHERITED: [&str; 7] = ["version", "name", "title", "summary", "examples", "tests", "remove"];

/// Where the descriptions that `extends` names come from.
#[derive(Clone, Copy)]
pub struct Parents<'a> {
    /// Each shipped machine's name and file.
    pub shipped: &'a [(&'a str, &'a str)],
    /// The folder of the description. Without one, it can extend no file on a disk.
    pub folder: Option<&'a Path>,
    /// The files that have come with a description that is in no folder.
    pub given: &'a [ParentFile],
}

/// A description with all that it inherits.
pub struct Flattened {
    pub node: Node,
    /// The text of each file that went into it.
    pub texts: Vec<String>,
    /// Those that it extends and cogbox does not ship, the nearest first.
    pub parent_files: Vec<ParentFile>,
}

/// Whether a word that may name a machine is the path of a description.
pub fn is_path(name: &str) -> bool {
    name.contains(['/', '\\', '.'])
}

pub fn flatten(source: Source, parents: Parents<'_>) -> Result<Flattened, Error> {
    let mut unused: Vec<&ParentFile> = parents.given.iter().collect();
    let mut parent_files = Vec::new();
    let mut folder = parents.folder.map(Path::to_owned);
    let mut files: Vec<PathBuf> = folder.iter().filter_map(|_| Path::new(source.name()).canonicalize().ok()).collect();
    let mut chain = vec![parse(source)?];
    while let Some(extends) = chain.last().and_then(|node| node.get("extends")) {
        let refuse = |message: String| extends.span().error(ErrorKind::BadOption, message);
        let name = extends.as_text().ok_or_else(|| refuse("expected a machine's name or a path here".to_owned()))?;
        if chain.len() > MAX_DEPTH {
            return Err(refuse(format!("`extends` may go at most {MAX_DEPTH} files deep")).into());
        }
        let file_name = name.rsplit(['/', '\\']).next().unwrap_or(name);
        let parent = if !is_path(name) {
            shipped(name, parents).map_err(|error| error.at(extends.span()))?
        } else if let Some(position) = unused.iter().position(|file| file.name == file_name) {
            Source::new(file_name, &unused.remove(position).text)?
        } else {
            let help = "put what that file says into this one";
            let path = folder
                .ok_or_else(|| refuse("only a shipped machine can be extended here".to_owned()).help(help))?
                .join(name);
            let unreadable = |cause| Diagnostic::io("read", path.display(), &cause).at(extends.span());
            let file = path.canonicalize().map_err(unreadable)?;
            if files.contains(&file) {
                let error = refuse(format!("`extends` goes round in a circle: {} is reached again", quoted(name)));
                return Err(error.help("the last file of the chain must extend a shipped machine, or nothing").into());
            }
            if !file.is_file() {
                return Err(refuse(format!("{} is not a file", quoted(name))).into());
            }
            files.push(file);
            folder = path.parent().map(Path::to_owned);
            Source::open(&path)?
        };
        if is_path(name) {
            parent_files.push(ParentFile { name: file_name.to_owned(), text: parent.text().to_owned() });
        }
        chain.push(parse(parent)?);
    }
    let texts = chain.iter().map(|node| node.source.text().to_owned()).collect();
    let mut merged = chain.pop().expect("the chain starts with one file");
    while let Some(child) = chain.pop() {
        merged = inherit(merged, child)?;
    }
    Ok(Flattened { node: merged, texts, parent_files })
}

fn parse(source: Source) -> Result<Node, Diagnostic> {
    if source.text().len() > MAX_FILE_BYTES {
        let message = format!("{} is larger than a description may be: {} KiB", source.name(), MAX_FILE_BYTES >> 10);
        return Err(Diagnostic::error(ErrorKind::TooLarge, message));
    }
    let node = Node::parse(source)?;
    match node.get("version") {
        Some(Node { value: Value::Integer(1), .. }) => Ok(node),
        Some(version) => {
            let error = version.span().error(ErrorKind::BadOption, "this release reads descriptions of version 1");
            Err(error.help("write `version = 1`; a later version needs a newer cogbox"))
        }
        None => {
            let error = node.span().error(ErrorKind::BadOption, "a machine's description must give its version");
            Err(error.help("start the file with `version = 1`"))
        }
    }
}

fn shipped(name: &str, parents: Parents<'_>) -> Result<Source, Diagnostic> {
    let Some((name, text)) = parents.shipped.iter().find(|(shipped, _)| shipped.eq_ignore_ascii_case(name)) else {
        let names = parents.shipped.iter().map(|(name, _)| *name);
        let all = || format!("name a file, or one of {}", listed(names.clone(), "or"));
        let help = did_you_mean(name, names.clone()).unwrap_or_else(all);
        let message = format!("there is no described machine {}", quoted(name));
        return Err(Diagnostic::error(ErrorKind::UnknownMachine, message).help(help));
    };
    Source::new(&format!("{name}.toml"), text).map_err(|error| error.first().clone())
}

fn inherit(mut parent: Node, child: Node) -> Result<Node, Diagnostic> {
    for name in child.get("remove").map(Node::items).unwrap_or_default() {
        remove(&mut parent, name)?;
    }
    let (Value::Table(mut entries), Value::Table(changes)) = (parent.value, child.value) else {
        unreachable!("a file is a table");
    };
    entries.retain(|(key, _)| !NOT_INHERITED.contains(&key.as_text().unwrap_or_default()));
    for (key, change) in changes {
        let name = key.as_text().unwrap_or_default();
        let Some((_, inherited)) = entries.iter_mut().find(|(it, _)| it.as_text() == Some(name)) else {
            entries.push((key, change));
            continue;
        };
        if STATEMENT_LISTS.contains(&name) {
            inherited.value = Value::List(change_statements(inherited.items().to_vec(), change.items())?);
        } else if JOINED_LISTS.contains(&name) {
            inherited.value = Value::List([change.items(), inherited.items()].concat());
        } else {
            merge(inherited, change);
        }
    }
    Ok(Node { value: Value::Table(entries), ..child })
}

/// Tables merge key by key. Anything else is replaced.
fn merge(inherited: &mut Node, change: Node) {
    let (Value::Table(entries), Value::Table(changes)) = (&mut inherited.value, &change.value) else {
        return *inherited = change;
    };
    for (key, value) in changes.iter().cloned() {
        // A word is binary or decimal, so giving one width drops the other.
        let is_width = |key: &Node| matches!(key.as_text(), Some("bits" | "digits"));
        entries.retain(|(old, _)| !(is_width(&key) && is_width(old)));
        match entries.iter_mut().find(|(old, _)| old.as_text() == key.as_text()) {
            Some((_, old)) => merge(old, value),
            None => entries.push((key, value)),
        }
    }
    inherited.source = change.source;
    inherited.bytes = change.bytes;
}

/// A statement changes those of its `name`, or else the one of the same `syntax`. Otherwise it is new.
fn change_statements(mut statements: Vec<Node>, changes: &[Node]) -> Result<Vec<Node>, Diagnostic> {
    let inherited = statements.len();
    for change in changes {
        let is_changed = |old: &Node| match change.get("name").and_then(Node::as_text) {
            Some(name) => name_of(old).eq_ignore_ascii_case(name),
            None => shape_of(old) == shape_of(change),
        };
        let mut is_new = true;
        for old in statements[..inherited].iter_mut().filter(|old| is_changed(old)) {
            merge(old, change.clone());
            is_new = false;
        }
        if let Some(name) = change.get("name").filter(|_| is_new && change.get("syntax").is_none()) {
            let text = name.as_text().unwrap_or_default();
            let names = statements.iter().map(name_of);
            let meant = meant_mnemonic(text, names.clone()).map(|meant| format!("did you mean `{meant}`?"));
            let message = format!("the machine that this extends has no {} to change", quoted(text));
            let help = meant.unwrap_or_else(|| format!("it has {}", listed(names.take(40), "and")));
            return Err(name.span().error(ErrorKind::UndefinedName, message).help(help));
        }
        if is_new {
            statements.push(change.clone());
        }
    }
    Ok(statements)
}

fn remove(parent: &mut Node, name: &Node) -> Result<(), Diagnostic> {
    let text = name.as_text().unwrap_or_default();
    let Value::Table(entries) = &mut parent.value else { unreachable!("a file is a table") };
    let mut known = Vec::new();
    let mut is_found = false;
    let mut is_kept = |own: &str| {
        known.push(own.to_owned());
        is_found |= own.eq_ignore_ascii_case(text);
        !own.eq_ignore_ascii_case(text)
    };
    for (key, node) in entries.iter_mut() {
        let key = key.as_text().unwrap_or_default();
        match &mut node.value {
            Value::List(items) if STATEMENT_LISTS.contains(&key) => items.retain(|item| is_kept(name_of(item))),
            Value::Table(items) if NAMED_TABLES.contains(&key) => {
                items.retain(|(own, _)| is_kept(own.as_text().and_then(|it| it.split('(').next()).unwrap_or_default()));
            }
            _ => {}
        }
    }
    entries.retain(|(key, _)| is_kept(key.as_text().unwrap_or_default()));
    if is_found {
        return Ok(());
    }
    let message = format!("the machine that this extends has no {} to remove", quoted(text));
    Err(name
        .span()
        .error(ErrorKind::UndefinedName, message)
        .help_if(did_you_mean(text, known.iter().map(String::as_str))))
}

fn name_of(statement: &Node) -> &str {
    let syntax = || statement.get("syntax")?.as_text()?.split([' ', '{']).next();
    statement.get("name").and_then(Node::as_text).or_else(syntax).unwrap_or_default()
}

fn shape_of(statement: &Node) -> String {
    let syntax = statement.get("syntax").and_then(Node::as_text).unwrap_or_default();
    syntax.split_whitespace().collect::<String>().to_lowercase()
}
