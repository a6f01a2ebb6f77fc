//! Reads a description from TOML, and reports every mistake in it.

mod advice;
mod assembly;
mod effect;
mod encoding;
mod inherit;
mod item;
mod node;
mod overlap;
mod scope;
mod self_tests;
mod state;
mod statements;
mod syntax;
mod tokens;

use std::cell::RefCell;
use std::sync::OnceLock;

pub use self::inherit::{Parents, is_path};
use self::item::Item;
use self::scope::Scope;
pub use self::self_tests::SelfTest;
use self::statements::Statements;
use super::model::{Description, DirectiveKind, Fetch, Language, Statement, Target};
use crate::machine::ParentFile;
use crate::text::{Diagnostics, Error, Source, quoted};

const KEYS: [&str; 28] = [
    "version",
    "name",
    "title",
    "summary",
    "extension",
    "extends",
    "remove",
    "counter",
    "code",
    "hex_prefix",
    "word",
    "registers",
    "memories",
    "devices",
    "screen",
    "keyboard",
    "fetch",
    "helpers",
    "tables",
    "instructions",
    "aliases",
    "directives",
    "assembly",
    "images",
    "hints",
    "warnings",
    "examples",
    "tests",
];

pub struct Reading {
    pub description: Description,
    pub tests: Vec<SelfTest>,
    /// The text of each file that went into it. Two readings of the same texts are the same machine.
    pub texts: Vec<String>,
}

/// How much checking a description needs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    User,
    /// The tests have looked for its overlaps, so a run need not.
    Shipped,
}

pub fn read(source: Source, parents: Parents<'_>, origin: Origin) -> Result<Reading, Error> {
    let text = source.text().to_owned();
    let inherit::Flattened { node, texts, parent_files } = inherit::flatten(source, parents)?;
    let problems = RefCell::new(Diagnostics::default());
    let file = Item { node: &node, own_source: &node.source, problems: &problems }.with_keys(&KEYS);
    let description = description(file, text, parent_files, origin);
    let tests = self_tests::tests(file);
    problems.into_inner().finish()?;
    Ok(Reading { description: description.expect("whatever gives nothing has reported why"), tests, texts })
}

fn description(file: Item<'_>, text: String, parent_files: Vec<ParentFile>, origin: Origin) -> Option<Description> {
    let name = file.required("name", "\"my-machine\"").and_then(name);
    if let (Some(remove), None) = (file.get("remove"), file.get("extends")) {
        remove.refuse::<()>("there is nothing to remove from", "add `extends`, or take this line out");
    }
    let layout = state::layout(file)?;
    let language = Language {
        assembly: assembly::assembly(&layout, file),
        tables: assembly::tables(&layout, file),
        forms: Vec::new(),
        aliases: Vec::new(),
        directives: Vec::new(),
        hints: Vec::new(),
        warnings: Vec::new(),
        images: Vec::new(),
        hex_prefix: file.string("hex_prefix"),
    };
    let word = layout.memories[layout.code].word;
    if let Some(prefix) = file
        .get("hex_prefix")
        .filter(|it| word.radix != 2 || it.node.as_text().is_some_and(|text| !(1..=2).contains(&text.len())))
    {
        prefix.refuse::<()>("this takes a binary machine, and one or two characters", "write \"0x\", \"x\" or \"$\"");
    }
    let mut scope = Scope::new(layout, file);
    state::read_effects(&mut scope, file);
    let fetch = file.get("fetch").map(|table| fetch(&mut scope, table)).unwrap_or_default();
    let mut statements = Statements {
        scope: &mut scope,
        language,
        instructions: Vec::new(),
        encoding_items: Vec::new(),
        form_items: Vec::new(),
    };
    statements.read(file);
    let Statements { mut language, instructions, encoding_items, form_items, .. } = statements;
    if origin == Origin::User {
        overlap::check_encodings(&instructions, &encoding_items, word);
        overlap::check_syntaxes(&language, &form_items, word);
        scope.read_remaining_helpers();
    }
    language.hints = advice::hints(file, &language.forms, &form_items);
    language.warnings = advice::warnings(&mut scope, file, &instructions);
    let has_origins = language.directive(DirectiveKind::Origin).is_some();
    language.images = assembly::images(&scope.layout, &language.assembly, file, has_origins);
    let extension = file.get("extension").and_then(assembly::extension).unwrap_or_else(|| "asm".to_owned());
    let title = file.string("title");
    let summary = file.string("summary").unwrap_or_else(|| format!("described in {}", file.node.source.name()));
    let screen = file.get("screen").and_then(|table| state::screen(&scope.layout, table));
    let keyboard = file.get("keyboard").and_then(|table| state::keyboard(&scope.layout, table));
    let examples = self_tests::examples(file, &extension);
    let name = name?;
    let Scope { layout, helpers, uses_ascii, reads_keys, .. } = scope;
    Some(Description {
        title: title.unwrap_or_else(|| name.clone()),
        name,
        summary,
        extension,
        text,
        parent_files,
        layout,
        helpers,
        fetch,
        instructions,
        language,
        uses_ascii,
        reads_keys,
        screen,
        keyboard,
        examples,
        register_names: OnceLock::new(),
    })
}

fn name(item: Item<'_>) -> Option<String> {
    let name = item.text()?;
    if !(1..=40).contains(&name.len()) || !name.chars().all(|it| it.is_alphanumeric() || "-_".contains(it)) {
        return item.refuse(
            format!("{} cannot name a machine", quoted(name)),
            "use up to 40 letters, digits, `-` and `_`; `title` is free",
        );
    }
    Some(name.to_owned())
}

fn fetch(scope: &mut Scope<'_>, table: Item<'_>) -> Fetch {
    let table = table.with_keys(&["effect", "unknown", "end", "at_end", "end_help", "unused_cell"]);
    let effect = table.get("effect").and_then(|item| scope.effect(item, &[]));
    for statement in effect.iter().flat_map(|effect| &effect.body) {
        if let Statement::Assign(Target::Register(register), _) = statement {
            scope.layout.registers[*register].follows_fetch = true;
        }
    }
    Fetch {
        effect,
        unknown: table.get("unknown").and_then(|item| scope.effect(item, &[])),
        ends_with_program: table.choice("end", &[("memory", false), ("program", true)]).unwrap_or(false),
        halts_at_end: table.choice("at_end", &[("fault", false), ("halt", true)]).unwrap_or(false),
        end_help: table.string("end_help"),
        faults_on_unused_cell: table.choice("unused_cell", &[("run", false), ("fault", true)]).unwrap_or(false),
    }
}
