//! Reads a description's hints and warnings.

use std::rc::Rc;

use super::item::Item;
use super::scope::Scope;
use super::statements::MAX_INSTRUCTIONS;
use crate::machines::described::model::{Form, Hint, Instruction, Warning};
use crate::text::quoted;

const MAX_RULES: usize = 128;
const MAX_PATTERNS: usize = 32;
const MAX_PATTERN_BYTES: usize = 100;
const WARNING_KEYS: [&str; 12] = [
    "written",
    "after",
    "unless_after",
    "exact_case",
    "makes_variable",
    "ignores_word",
    "names_label",
    "when",
    "relies_on",
    "say",
    "help",
    "quotes_code",
];

/// `items` are the places of the `forms`.
pub fn hints(file: Item<'_>, forms: &[Form], items: &[Item<'_>]) -> Vec<Hint> {
    let hint = |table: Item<'_>| {
        let table = table.with_keys(&["written", "say", "quotes_code", "out_of_range"]);
        table.required("written", "\"MUL *\"")?;
        let say = table.required("say", "\"there is no multiplication\"")?.text()?.to_owned();
        // A variant that adds `MUL` has no use for an inherited hint that there is none.
        let is_inherited = !Rc::ptr_eq(&table.node.source, table.own_source);
        let added = forms
            .iter()
            .zip(items)
            .filter(|(_, item)| is_inherited && !Rc::ptr_eq(&item.node.source, &table.node.source));
        let is_outdated = |pattern: &str| {
            let word = pattern.split([' ', '*']).next().unwrap_or_default();
            added.clone().any(|(form, _)| form.pattern.mnemonic().is_some_and(|it| it.eq_ignore_ascii_case(word)))
        };
        let mut written = patterns(table, "written");
        written.retain(|pattern| !is_outdated(pattern));
        Some(Hint { written, say, quotes_code: table.is_on("quotes_code"), out_of_range: table.is_on("out_of_range") })
    };
    file.list("hints", MAX_RULES).into_iter().filter_map(hint).collect()
}

pub fn warnings(scope: &mut Scope<'_>, file: Item<'_>, instructions: &[Instruction]) -> Vec<Warning> {
    let warning = |table: Item<'_>| {
        let table = table.with_keys(&WARNING_KEYS);
        table.required("written", "\"TRAP 25\"")?;
        if is_outdated(table, file, instructions) {
            return None;
        }
        Some(Warning {
            written: patterns(table, "written"),
            after: patterns(table, "after"),
            unless_after: patterns(table, "unless_after"),
            exact_case: table.is_on("exact_case"),
            quotes_code: table.is_on("quotes_code"),
            makes_variable: table.is_on("makes_variable"),
            ignores_word: table.is_on("ignores_word"),
            names_label: table.is_on("names_label"),
            when: table.get("when").and_then(|item| item.parse(|text| scope.formula(text, 0..text.len(), &[]))),
            say: table.required("say", "\"this number is decimal\"")?.text()?.to_owned(),
            help: table.string("help"),
        })
    };
    file.list("warnings", MAX_RULES).into_iter().filter_map(warning).collect()
}

/// Whether a variant has removed an instruction that an inherited warning relies on, or given it another effect.
fn is_outdated(warning: Item<'_>, file: Item<'_>, instructions: &[Instruction]) -> bool {
    let is_inherited = !Rc::ptr_eq(&warning.node.source, warning.own_source);
    for item in warning.list("relies_on", MAX_PATTERNS) {
        let Some(name) = item.text() else { continue };
        let Some(position) = instructions.iter().position(|it| it.name.eq_ignore_ascii_case(name)) else {
            if !is_inherited {
                item.refuse::<()>(format!("there is no instruction {}", quoted(name)), "give an instruction's `name`");
            }
            return true;
        };
        let tables = file.list("instructions", MAX_INSTRUCTIONS);
        let effect = tables.get(position).and_then(|table| table.get("effect"));
        if is_inherited && effect.is_some_and(|effect| !Rc::ptr_eq(&effect.node.source, &warning.node.source)) {
            return true;
        }
    }
    false
}

fn patterns(table: Item<'_>, key: &str) -> Vec<String> {
    let pattern = |item: Item<'_>| match item.text()? {
        text if text.len() > MAX_PATTERN_BYTES => {
            item.refuse(format!("a pattern may have at most {MAX_PATTERN_BYTES} characters"), "use `*` for the rest")
        }
        text => Some(text.to_owned()),
    };
    table.list(key, MAX_PATTERNS).into_iter().filter_map(pattern).collect()
}
