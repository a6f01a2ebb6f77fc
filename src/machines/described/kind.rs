//! A description as one of the registry's machines.
//!
//! The registry hands out `&'static` machines, so a description is kept for good. Each is kept once, however often it
//! is read, and all of them together stay within a budget.

use std::collections::HashMap;
use std::sync::{LazyLock, Mutex, PoisonError};

use super::model::{Content, Description, Meaning, Pattern};
use super::read::Reading;
use crate::machine::{Example, Instruction, MachineKind, Notation};
use crate::text::{Diagnostic, ErrorKind};

/// The most text, inherited files included, of all the different descriptions that one process reads.
const MAX_KEPT_BYTES: usize = 16 << 20;
/// What a description counts for at least.
const MIN_BYTES: usize = 4 << 10;

#[derive(Default)]
struct KeptKinds {
    kinds: HashMap<Vec<String>, &'static MachineKind>,
    bytes: usize,
}

static KEPT: LazyLock<Mutex<KeptKinds>> = LazyLock::new(Mutex::default);

pub fn keep(reading: Reading) -> Result<&'static MachineKind, Diagnostic> {
    let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(&kind) = kept.kinds.get(&reading.texts) {
        return Ok(kind);
    }
    let bytes = reading.texts.iter().map(String::len).sum::<usize>().max(MIN_BYTES);
    if kept.bytes + bytes > MAX_KEPT_BYTES {
        let message =
            format!("this process has read its limit of {} MiB of different descriptions", MAX_KEPT_BYTES >> 20);
        return Err(Diagnostic::error(ErrorKind::TooLarge, message).help("start it again"));
    }
    let description = &*Box::leak(Box::new(reading.description));
    let example = |it: &'static super::model::Example| Example { file_name: &it.file_name, source: &it.source };
    let kind = &*Box::leak(Box::new(kind_of(
        description,
        description.examples.iter().map(example).collect::<Vec<_>>().leak(),
    )));
    kept.bytes += bytes;
    kept.kinds.insert(reading.texts, kind);
    Ok(kind)
}

pub fn kind_of(description: &'static Description, examples: &'static [Example]) -> MachineKind {
    let language = &description.language;
    let layout = &description.layout;
    let word = layout.word;
    let instructions =
        description.instructions.iter().map(|it| row(&it.name, &it.syntax, &it.category, help(description, it)));
    let aliases = language.aliases.iter().map(|it| row(name_of(&it.syntax), &it.syntax, &it.category, &it.help));
    let directives = language.directives.iter().map(|it| row(name_of(&it.syntax), &it.syntax, "directives", &it.help));
    let mut statements: Vec<Instruction> = directives.chain(aliases).collect();
    let mut other_names = Vec::new();
    for form in &language.forms {
        let (name, category) = match form.meaning {
            Meaning::Instruction(it) => (&*description.instructions[it].name, &*description.instructions[it].category),
            Meaning::Alias(it) => (name_of(&language.aliases[it].syntax), &*language.aliases[it].category),
            Meaning::Directive(_) => continue,
        };
        if let Some(other) = form.pattern.mnemonic().filter(|other| !other.eq_ignore_ascii_case(name)) {
            statements.push(row(other, &form.pattern, category, format!("Another way to write {name}.").leak()));
            other_names.extend(matches!(form.meaning, Meaning::Instruction(_)).then_some((other, name)));
        }
    }
    let words = layout
        .registers
        .iter()
        .filter(|it| !it.is_hidden && it.shows.is_none())
        .map(|it| it.word)
        .chain(layout.memories.iter().map(|it| it.word));
    let is_addressable = word.accepted().contains(&description.code().last());
    let counter = layout.registers[layout.counter].word;
    let is_widest = is_addressable
        && words
            .filter(|&it| it != counter)
            .all(|it| it.radix == word.radix && it.width <= word.width || it.width == 1);
    MachineKind {
        name: &description.name,
        title: &description.title,
        summary: &description.summary,
        extension: &description.extension,
        image_extension: language.images.iter().find_map(|form| form.extension.as_deref()),
        comment_markers: language.assembly.comments.iter().map(String::as_str).collect::<Vec<_>>().leak(),
        instructions: instructions.collect::<Vec<_>>().leak(),
        statements: statements.leak(),
        aliases: other_names.leak(),
        word_range: word.least..=word.most,
        notation: Notation {
            bits: (word.radix == 2).then_some(word.width),
            hex_prefix: language.hex_prefix.as_deref(),
            address_bits: description.code().address_width,
            has_wider_places: !is_widest,
        },
        has_ascii_mode: description.uses_ascii,
        reads_keys: description.reads_keys,
        rewrites_itself: !description.code().is_read_only,
        is_described: true,
        description: Some(&description.text),
        parent_files: &description.parent_files,
        examples,
        ..MachineKind::plain(description)
    }
}

fn name_of(syntax: &'static Pattern) -> &'static str {
    syntax.mnemonic().unwrap_or_else(|| syntax.outline().leak())
}

/// On a machine that is programmed in words, the number of an operation is the first thing to know.
fn help(description: &Description, instruction: &'static super::model::Instruction) -> &'static str {
    let code = description.code();
    match instruction.encoding.fields[0].content {
        Content::Fixed(fixed) if description.language.assembly.is_words => {
            let width = instruction.encoding.fields[0].width as usize;
            let noun = if width == code.word.width as usize { "Word" } else { "Operation" };
            format!("{noun} {fixed:0width$}. {}", instruction.help).leak()
        }
        _ => &instruction.help,
    }
}

fn row(mnemonic: &'static str, syntax: &'static Pattern, category: &'static str, help: &'static str) -> Instruction {
    let operands = syntax.operands.iter().map(|operand| operand.name.as_str()).collect::<Vec<_>>().leak();
    Instruction { mnemonic, operands, category, help, written: Some(syntax.outline().leak()) }
}
