//! Finds two instructions that one word could be, and two syntaxes that one line could be.

use std::rc::Rc;

use super::item::Item;
use crate::machines::described::model::{Form, Instruction, Language, Operand, OperandKind, Word};
use crate::machines::described::syntax::{Matcher, spell_number};
use crate::text::ErrorKind;

pub fn check_encodings(instructions: &[Instruction], items: &[Item<'_>], word: Word) {
    let digits: Vec<Vec<Option<i64>>> = instructions.iter().map(|it| it.encoding.fixed_digits(word)).collect();
    for (later, item) in items.iter().enumerate() {
        let agree =
            |pair: (&Option<i64>, &Option<i64>)| pair.0.zip(*pair.1).is_none_or(|(first, second)| first == second);
        let Some(earlier) = (0..later).find(|&earlier| digits[earlier].iter().zip(&digits[later]).all(agree)) else {
            continue;
        };
        let shared = digits[earlier]
            .iter()
            .zip(&digits[later])
            .map(|(first, second)| first.or(*second).unwrap_or(0).to_string());
        let first = instructions[earlier].syntax.outline();
        let second = instructions[later].syntax.outline();
        let message = format!("`{second}` and `{first}` overlap: {} could be either", shared.collect::<String>());
        let help = format!("change a fixed {} of one, or make the special case an alias", word.unit());
        report(*item, items[earlier], message, help);
    }
}

/// A line is tried against the forms in order, so an earlier form that takes a later one's lines hides it.
pub fn check_syntaxes(language: &Language, items: &[Item<'_>], word: Word) {
    let matcher = Matcher::new(language, word);
    for (later, form) in language.forms.iter().enumerate() {
        // Such a form is there to take what the others leave.
        if form.ignores_a_word() {
            continue;
        }
        let overlap = [Sample::Greatest, Sample::Label, Sample::Least].into_iter().find_map(|sample| {
            let line = form.pattern.spell(|index| Some(sample.spell(&form.pattern.operands[index], language)))?;
            let line = if language.assembly.ignores_spaces { line.split_whitespace().collect() } else { line };
            let earlier = matcher.among(0..later, &line).ok()?.form;
            // A short form for small numbers may go before a long one for all.
            let is_short_form = is_short_form(&language.forms[earlier], form, sample);
            (language.forms[earlier].meaning != form.meaning && !is_short_form).then_some((earlier, line))
        });
        if let Some((earlier, line)) = overlap {
            let first = language.forms[earlier].pattern.outline();
            let second = form.pattern.outline();
            let message = format!("the syntaxes `{second}` and `{first}` overlap: `{line}` could be either");
            let help = "tell them apart by a mnemonic or a mark, such as `#`, or give the first a `number` with a smaller range; \
                to change an inherited one, give its `name`";
            report(items[later], items[earlier], message, help.to_owned());
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Sample {
    Least,
    Greatest,
    Label,
}

impl Sample {
    fn spell(self, operand: &Operand, language: &Language) -> String {
        let value = *if self == Self::Least { operand.range.start() } else { operand.range.end() };
        match operand.kind {
            OperandKind::Table { table, .. } => {
                let entries = &language.tables[table].entries;
                entries[if self == Self::Greatest { entries.len() - 1 } else { 0 }].0.clone()
            }
            OperandKind::String => "\"text\"".to_owned(),
            OperandKind::Name | OperandKind::Text => "name".to_owned(),
            _ if self == Self::Label && operand.takes_labels() => "name".to_owned(),
            OperandKind::Digits(_) => "1".to_owned(),
            _ => spell_number(value, 0, 10, &language.assembly.numbers),
        }
    }
}

/// Whether `first` takes a sample of `second` only because its numbers are small. It gives a label back.
fn is_short_form(first: &Form, second: &Form, sample: Sample) -> bool {
    let gives_way = |(short, long): (&Operand, &Operand)| short.kind == OperandKind::Number && long.takes_labels();
    let mut pairs = first.pattern.operands.iter().zip(&second.pattern.operands);
    let is_alike = first.pattern.operands.len() == second.pattern.operands.len()
        && pairs.clone().all(|pair| pair.0.kind == pair.1.kind || gives_way(pair));
    is_alike && (sample == Sample::Least || sample == Sample::Label && pairs.any(gives_way))
}

/// Blames whichever of the two is in the file being read, rather than in one that it extends.
fn report(later: Item<'_>, earlier: Item<'_>, message: String, help: String) {
    let is_own = |item: Item<'_>| Rc::ptr_eq(&item.node.source, item.own_source);
    let (blamed, other) = if is_own(earlier) && !is_own(later) { (earlier, later) } else { (later, earlier) };
    let note = format!("the other is on line {} of {}", other.node.span().line, other.node.source.name());
    blamed.report::<()>(blamed.node.span().error(ErrorKind::DuplicateName, message).note(note).help(help));
}
