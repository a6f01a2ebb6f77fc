//! Reads the tables of spellings, the rules of the assembly language, and the forms of images.

use super::item::{Item, TextError};
use super::node::{Node, Value};
use super::state::memory_named;
use super::tokens::is_name;
use crate::machines::described::model::{
    Assembly, Characters, ImageForm, ImageKind, LabelStyle, Layout, NameRule, NumberStyle, Radix, Spellings,
};
use crate::text::quoted;

const MAX_TABLES: usize = 64;
const MAX_SPELLINGS: usize = 512;
const MAX_SYMBOLS: usize = 1024;
/// For the short lists, such as that of comment markers.
const FEW: usize = 16;

const KEYS: [&str; 30] = [
    "words",
    "comments",
    "block_comment",
    "labels",
    "lone_labels",
    "name_start",
    "name_rest",
    "weak_name_start",
    "weak_name_rest",
    "signed_labels",
    "labels_ignore_case",
    "twin_labels",
    "mnemonics_ignore_case",
    "mnemonics_can_be_labels",
    "weak_mnemonics",
    "labels_need_statements",
    "last_label_wins",
    "label_sums",
    "numbers",
    "weak_numbers",
    "strings_over_lines",
    "optional_commas",
    "ignore_spaces",
    "leading_addresses",
    "needs_origin",
    "several_origins",
    "last_address",
    "symbols",
    "symbol_memory",
    "first_variable",
];

const RADICES: [(&str, Radix); 5] = [
    ("{decimal}", Radix::Digits(10)),
    ("{hex}", Radix::Digits(16)),
    ("{octal}", Radix::Digits(8)),
    ("{binary}", Radix::Digits(2)),
    ("{character}", Radix::Character),
];

/// The register files, and then the description's own tables.
pub fn tables(layout: &Layout, file: Item<'_>) -> Vec<Spellings> {
    let registers = layout.files.iter().map(|it| {
        let names = layout.registers[it.first..][..it.count].iter().map(|register| register.name.clone());
        Spellings { name: it.name.clone(), entries: names.zip(0..).collect(), is_registers: true }
    });
    let mut tables: Vec<Spellings> = registers.collect();
    for (key, table) in file.table("tables", MAX_TABLES) {
        let name = key.text().unwrap_or_default();
        let entry = |(spelling, value): (Item<'_>, Item<'_>)| {
            Some((spelling.text()?.to_owned(), value.integer(0..=u32::MAX.into())?))
        };
        let entries: Vec<(String, i64)> = table.entries().into_iter().filter_map(entry).collect();
        if !is_name(name) || !(1..=MAX_SPELLINGS).contains(&entries.len()) {
            let message = format!("a table needs a plain name, and 1 to {MAX_SPELLINGS} spellings");
            key.refuse::<()>(message, "write it like `condition = { EQ = 0, NE = 1 }`");
        } else if let Some(file) = tables.iter_mut().find(|earlier| earlier.name == name) {
            // A table with the name of a register file adds spellings to it.
            file.entries.extend(entries);
        } else {
            tables.push(Spellings { name: name.to_owned(), entries, is_registers: false });
        }
    }
    tables
}

pub fn assembly(layout: &Layout, file: Item<'_>) -> Assembly {
    let empty = Node { value: Value::Table(Vec::new()), source: file.node.source.clone(), bytes: 0..0 };
    let table = file.get("assembly").unwrap_or(Item { node: &empty, ..file }).with_keys(&KEYS);
    let code = &layout.memories[layout.code];
    let is_words = table.is_on("words");
    if let Some(words) = table.get("words").filter(|_| is_words && code.word.radix != 10) {
        words.refuse::<()>("only a decimal machine can be programmed in plain words", "give the word `digits`");
    }
    let symbol_memory = table.get("symbol_memory").and_then(|name| memory_named(layout, name)).unwrap_or(layout.code);
    let symbol = |(name, value): (Item<'_>, Item<'_>)| {
        Some((name.text()?.to_owned(), value.integer(i32::MIN.into()..=u32::MAX.into())?))
    };
    let lone_key = if table.get("lone_labels").is_some() { "lone_labels" } else { "labels" };
    let comments = match table.get("comments") {
        _ if is_words => ["#", ";", "//"].map(str::to_owned).to_vec(),
        Some(_) => table.strings("comments", FEW),
        None => vec![";".to_owned()],
    };
    let letters = Characters { letters: true, others: vec!['_'], ..Characters::default() };
    let names = NameRule {
        start: characters(table, "name_start", &letters),
        rest: characters(table, "name_rest", &Characters { digits: true, ..letters.clone() }),
    };
    let has_weak_names = table.get("weak_name_start").is_some() || table.get("weak_name_rest").is_some();
    let weak_names = has_weak_names.then(|| NameRule {
        start: characters(table, "weak_name_start", &names.start),
        rest: characters(table, "weak_name_rest", &names.rest),
    });
    let last_label_wins = table.is_on("last_label_wins");
    Assembly {
        is_words,
        comments,
        block_comment: block_comment(table),
        labels: label_styles(table, "labels"),
        lone_labels: label_styles(table, lone_key),
        names,
        weak_names,
        signed_labels: table.is_on("signed_labels"),
        labels_ignore_case: table.is_on("labels_ignore_case"),
        // A second definition already has a meaning there.
        twin_labels: table.is_on("twin_labels") && !last_label_wins,
        mnemonics_ignore_case: table.flag("mnemonics_ignore_case").unwrap_or(true),
        mnemonics_can_be_labels: table.flag("mnemonics_can_be_labels").unwrap_or(true),
        weak_mnemonics: table.strings("weak_mnemonics", FEW),
        labels_need_statements: table.is_on("labels_need_statements"),
        last_label_wins,
        label_sums: table.is_on("label_sums"),
        numbers: number_styles(table, code.word.radix),
        strings_over_lines: table.is_on("strings_over_lines"),
        optional_commas: table.is_on("optional_commas"),
        ignores_spaces: table.is_on("ignore_spaces"),
        leading_addresses: table.is_on("leading_addresses"),
        needs_origin: table.is_on("needs_origin"),
        several_origins: table.flag("several_origins").unwrap_or(true),
        last_address: table.number("last_address", 0..=code.last()).unwrap_or(code.last()),
        symbols: table.table("symbols", MAX_SYMBOLS).into_iter().filter_map(symbol).collect(),
        symbol_memory,
        first_variable: table.number("first_variable", 0..=layout.memories[symbol_memory].last()),
    }
}

/// Without any, a machine whose programs are not plain words gets lines of digits.
pub fn images(layout: &Layout, assembly: &Assembly, file: Item<'_>, has_origins: bool) -> Vec<ImageForm> {
    let word = layout.memories[layout.code].word;
    if file.get("images").is_none() && !assembly.is_words {
        let kind = ImageKind::Lines(if word.radix == 2 { 16 } else { 10 });
        let extension = Some("img".to_owned());
        return vec![ImageForm {
            extension,
            kind,
            has_origin: has_origins,
            is_told_by_content: false,
            magic: Vec::new(),
        }];
    }
    let kinds = [
        ("big-endian", ImageKind::Bytes { is_big_endian: true }),
        ("little-endian", ImageKind::Bytes { is_big_endian: false }),
        ("binary lines", ImageKind::Lines(2)),
        ("hex lines", ImageKind::Lines(16)),
        ("decimal lines", ImageKind::Lines(10)),
        ("records", ImageKind::Records),
    ];
    let image = |table: Item<'_>| {
        let table = table.with_keys(&["format", "extension", "origin", "by_content", "magic"]);
        let format = table.required("format", "\"hex lines\"")?;
        let kind = format.one_of(&kinds)?;
        if (kind == ImageKind::Lines(10)) != (word.radix == 10) {
            return format.refuse(
                "this format does not suit the machine's word",
                "a decimal machine has \"decimal lines\", and only that",
            );
        }
        let byte = |item: Item<'_>| item.integer(0..=255).map(|byte| byte as u8);
        Some(ImageForm {
            extension: table.get("extension").and_then(extension),
            kind,
            has_origin: table.is_on("origin"),
            is_told_by_content: table.is_on("by_content"),
            magic: table.list("magic", FEW).into_iter().filter_map(byte).collect(),
        })
    };
    file.list("images", FEW).into_iter().filter_map(image).collect()
}

pub fn extension(item: Item<'_>) -> Option<String> {
    let text = item.text()?.trim_start_matches('.');
    if !(1..=FEW).contains(&text.len()) || !text.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
        return item.refuse(
            format!("{} cannot be an extension", quoted(text)),
            "write a few letters or digits, such as \"asm\"",
        );
    }
    Some(text.to_owned())
}

fn block_comment(table: Item<'_>) -> Option<(String, String)> {
    let item = table.get("block_comment")?;
    match <[String; 2]>::try_from(table.strings("block_comment", FEW)) {
        Ok([open, close]) => Some((open, close)),
        Err(_) => item.refuse("a block comment has a start and an end", "write it like [\"/*\", \"*/\"]"),
    }
}

fn label_styles(table: Item<'_>, key: &str) -> Vec<LabelStyle> {
    let style = |text: &str| {
        let error =
            || TextError::new(0..text.len(), "a label's style must have `NAME` in it").help("write it like \"NAME:\"");
        let (before, after) = text.split_once("NAME").ok_or_else(error)?;
        Ok(LabelStyle { before: before.trim().to_owned(), after: after.trim().to_owned() })
    };
    match table.get(key) {
        Some(_) => table.list(key, FEW).into_iter().filter_map(|item| item.parse(style)).collect(),
        None => style("NAME:").into_iter().collect(),
    }
}

fn characters(table: Item<'_>, key: &str, default: &Characters) -> Characters {
    let parse = |text: &str| {
        let mut characters = Characters::default();
        let mut is_excepting = false;
        for word in text.split_whitespace() {
            match word {
                "letter" if !is_excepting => characters.letters = true,
                "digit" if !is_excepting => characters.digits = true,
                "symbol" if !is_excepting => characters.symbols = true,
                "except" => is_excepting = true,
                _ if word.chars().count() == 1 && is_excepting => characters.excepted.extend(word.chars()),
                _ if word.chars().count() == 1 => characters.others.extend(word.chars()),
                _ => {
                    let error = TextError::new(
                        0..text.len(),
                        format!("{} is not a character or a class of them", quoted(word)),
                    );
                    let help = "list `letter`, `digit`, `symbol` and single characters, with spaces between; \
                        after `except`, only single characters";
                    return Err(error.help(help));
                }
            }
        }
        Ok(characters)
    };
    table.get(key).and_then(|item| item.parse(parse)).unwrap_or_else(|| default.clone())
}

fn number_styles(table: Item<'_>, radix: u8) -> Vec<NumberStyle> {
    let style = |text: &str, yields_to_labels: bool| {
        let split = RADICES.iter().find_map(|(mark, radix)| Some((text.split_once(mark)?, *radix)));
        let help = "use {decimal}, {hex}, {octal}, {binary} or {character}, as in \"0x{hex}\"";
        let ((before, after), radix) =
            split.ok_or_else(|| TextError::new(0..text.len(), "this does not say where the digits go").help(help))?;
        Ok(NumberStyle { before: before.to_owned(), radix, after: after.to_owned(), yields_to_labels })
    };
    let listed = |key: &str, is_weak: bool| {
        table.list(key, FEW).into_iter().filter_map(move |item| item.parse(|text| style(text, is_weak)))
    };
    let defaults: &[&str] = match table.get("numbers") {
        Some(_) => &[],
        None if radix == 2 => &["{decimal}", "0x{hex}", "0b{binary}", "'{character}'"],
        None => &["{decimal}"],
    };
    let defaults = defaults.iter().filter_map(|text| style(text, false).ok());
    defaults.chain(listed("numbers", false)).chain(listed("weak_numbers", true)).collect()
}
