//! Reads instructions, aliases and directives, and gathers the forms that they can be written in.

use super::encoding::encoding;
use super::item::{Item, TextError};
use super::scope::Scope;
use super::state::memory_named;
use super::syntax::{Types, UNSTATED, pattern, place_of};
use crate::machines::described::model::{
    Alias, Directive, DirectiveKind, Flow, Form, Instruction, Language, Meaning, Operand, OperandKind, Passed, Pattern,
    Word,
};
use crate::machines::described::syntax::{Argument, Cause, Matcher, Written};

/// The rows of an instruction table are numbered by a byte.
pub const MAX_INSTRUCTIONS: usize = 255;
const MAX_ALIASES: usize = 255;
const MAX_DIRECTIVES: usize = 32;
const MAX_FORMS: usize = 1024;
/// For `also`, and for what an alias means.
const FEW: usize = 16;

pub struct Statements<'s, 'a> {
    pub scope: &'s mut Scope<'a>,
    pub language: Language,
    pub instructions: Vec<Instruction>,
    /// Where each instruction's encoding stands in the file, and each form's syntax.
    pub encoding_items: Vec<Item<'a>>,
    pub form_items: Vec<Item<'a>>,
}

impl<'a> Statements<'_, 'a> {
    pub fn read(&mut self, file: Item<'a>) {
        let declared = file.list("instructions", MAX_INSTRUCTIONS);
        if declared.is_empty() {
            file.refuse::<()>(
                "the machine has no instructions",
                "add `[[instructions]]`, with a syntax, an encoding and an effect",
            );
        }
        for &table in &declared {
            self.instruction(table);
        }
        // An alias of an instruction that was refused would only repeat that.
        let instruction_forms = self.language.forms.len();
        for table in file
            .list("aliases", MAX_ALIASES)
            .into_iter()
            .filter(|_| self.instructions.len() == declared.len())
            .collect::<Vec<_>>()
        {
            self.alias(table, instruction_forms);
        }
        for table in file.list("directives", MAX_DIRECTIVES) {
            self.directive(table);
        }
        self.put_ignored_words_last();
    }

    /// A variant may give a meaning to a word that its parent ignores.
    fn put_ignored_words_last(&mut self) {
        let mut forms: Vec<(Form, Item<'a>)> = self.language.forms.drain(..).zip(self.form_items.drain(..)).collect();
        forms.sort_by_key(|(form, _)| form.ignores_a_word());
        (self.language.forms, self.form_items) = forms.into_iter().unzip();
    }

    fn instruction(&mut self, table: Item<'a>) -> Option<()> {
        let table = table.with_keys(&["syntax", "also", "name", "encoding", "effect", "flow", "category", "help"]);
        let syntax_item = table.required("syntax", "\"ADD {cell:address}\"");
        let encoding_item = table.required("encoding", "\"0001 {cell}\"");
        let effect_item = table.required("effect", "\"ACC = ACC + MEM[cell]\"");
        let flow = table.choice("flow", &[("call", Flow::Call), ("return", Flow::Return)]).unwrap_or(Flow::Plain);
        let mut syntax = syntax_item?.parse(|text| numeric_pattern(text, self.types()))?;
        let names: Vec<&str> = syntax.operands.iter().map(|operand| operand.name.as_str()).collect();
        let effect = effect_item.and_then(|item| self.scope.effect(item, &names));
        let encoding = encoding_item?.parse(|text| encoding(text, &mut syntax.operands, &self.scope.layout))?;
        let name = table.string("name").or(syntax.mnemonic().map(str::to_owned));
        let name = name.or_else(|| table.required("name", "\"load\"").and_then(Item::text).map(str::to_owned))?;
        self.add_forms(table, &syntax, Meaning::Instruction(self.instructions.len()));
        self.encoding_items.push(encoding_item?);
        self.instructions.push(Instruction {
            name,
            syntax,
            encoding,
            effect: effect.unwrap_or_default(),
            flow,
            category: table.string("category").unwrap_or_else(|| "other".to_owned()),
            help: table.string("help").unwrap_or_default(),
            row: Some(self.instructions.len() as u8),
        });
        Some(())
    }

    fn alias(&mut self, table: Item<'a>, instruction_forms: usize) -> Option<()> {
        let table = table.with_keys(&["syntax", "also", "name", "means", "category", "help"]);
        let mut syntax =
            table.required("syntax", "\"CLEAR {r:R}\"")?.parse(|text| numeric_pattern(text, self.types()))?;
        table.required("means", "\"AND {r}, {r}, 0\"")?;
        let mut means = Vec::new();
        for line in table.list("means", FEW) {
            means.push(line.parse(|text| self.meaning(text, &mut syntax, instruction_forms))?);
        }
        let Some(&(first, _)) = means.first() else {
            return table.refuse("this alias means nothing", "name an instruction");
        };
        let word = self.scope.layout.word;
        syntax
            .operands
            .iter_mut()
            .filter(|it| it.range == UNSTATED)
            .for_each(|operand| operand.range = word.accepted());
        self.add_forms(table, &syntax, Meaning::Alias(self.language.aliases.len()));
        let category = table.string("category").unwrap_or_else(|| self.instructions[first].category.clone());
        self.language.aliases.push(Alias { syntax, means, category, help: table.string("help").unwrap_or_default() });
        Some(())
    }

    /// One instruction of an alias. An operand of the alias that is passed on takes the range of what receives it.
    fn meaning(
        &mut self,
        text: &str,
        alias: &mut Pattern,
        instruction_forms: usize,
    ) -> Result<(usize, Vec<Passed>), TextError> {
        let word = self.scope.layout.memories[self.scope.layout.code].word;
        let matcher = Matcher::new(&self.language, word).with_placeholders();
        let is_placeholder = |bytes: &std::ops::Range<usize>| {
            alias.operands.iter().position(|it| it.name == text[bytes.start + 1..bytes.end - 1].trim())
        };
        // Of several forms, the one is meant whose operands are of the same sorts as the alias's.
        let suits = |form: usize, argument: &Argument| {
            let table = |operand: &Operand| {
                if let OperandKind::Table { table, .. } = operand.kind { Some(table) } else { None }
            };
            let passed =
                matches!(argument.written, Written::Placeholder).then(|| is_placeholder(&argument.bytes)).flatten();
            passed.is_none_or(|index| {
                table(&alias.operands[index]) == table(&self.language.forms[form].pattern.operands[argument.operand])
            })
        };
        let mut fitting = (0..instruction_forms).filter_map(|form| matcher.among(form..form + 1, text).ok());
        let suited = fitting.find(|parsed| parsed.arguments.iter().all(|argument| suits(parsed.form, argument)));
        let parsed =
            suited.map_or_else(|| matcher.among(0..instruction_forms, text), Ok).map_err(|mismatch| match mismatch
                .cause
            {
                Cause::Unknown => TextError::unknown(
                    mismatch.bytes.clone(),
                    "instruction",
                    &text[mismatch.bytes],
                    self.language.mnemonics(),
                ),
                _ => {
                    let (_, message, help) = mismatch.explain(text, &self.language);
                    TextError::new(mismatch.bytes, message).help(help)
                }
            })?;
        let form = &self.language.forms[parsed.form];
        let Meaning::Instruction(instruction) = form.meaning else { unreachable!("only instructions were tried") };
        let receivers = &self.instructions[instruction].syntax.operands;
        let mut passed: Vec<Passed> = receivers.iter().map(|_| Passed::Number(0)).collect();
        for argument in parsed.arguments {
            let Some(position) = form.positions[argument.operand] else { continue };
            let inside = argument.bytes.start + 1..argument.bytes.end.saturating_sub(1);
            passed[position] = match argument.written {
                Written::Number(number) => Passed::Number(number),
                Written::Placeholder => {
                    match alias.operands.iter().position(|it| it.name == text[inside.clone()].trim()) {
                        Some(index) => {
                            let operand = &mut alias.operands[index];
                            if operand.range == UNSTATED {
                                operand.range = receivers[position].range.clone();
                                operand.modulus = receivers[position].modulus;
                            }
                            Passed::Operand(index)
                        }
                        None => {
                            let names: Vec<&str> = alias.operands.iter().map(|operand| operand.name.as_str()).collect();
                            Passed::Computed(self.scope.formula(text, inside, &names)?)
                        }
                    }
                }
                _ => {
                    return Err(TextError::new(argument.bytes, "an alias cannot name a label")
                        .help("put an operand's name in braces"));
                }
            };
        }
        Ok((instruction, passed))
    }

    fn directive(&mut self, table: Item<'a>) -> Option<()> {
        let table = table.with_keys(&[
            "syntax",
            "also",
            "name",
            "does",
            "memory",
            "cells",
            "little_endian",
            "expected",
            "help",
        ]);
        let kinds = [
            ("origin", DirectiveKind::Origin),
            ("data", DirectiveKind::Data),
            ("block", DirectiveKind::Block),
            ("string", DirectiveKind::String { ends_with_zero: false }),
            ("string and 0", DirectiveKind::String { ends_with_zero: true }),
            ("constant", DirectiveKind::Constant),
            ("end", DirectiveKind::End),
            ("nothing", DirectiveKind::Nothing),
        ];
        let syntax_item = table.required("syntax", "\".word {n:value}\"");
        let kind = table.required("does", "\"data\"")?.one_of(&kinds)?;
        let layout = &self.scope.layout;
        let memory = table.get("memory").and_then(|name| memory_named(layout, name)).unwrap_or(layout.code);
        let mut syntax = syntax_item?.parse(|text| directive_pattern(text, kind, self.types()))?;
        let filled = &layout.memories[memory];
        let most_cells =
            if kind == DirectiveKind::Data && filled.word.radix == 2 { Word::MAX_BITS / filled.word.width } else { 1 };
        let cells = table.number("cells", 1..=most_cells.into()).unwrap_or(1) as usize;
        let item = if cells > 1 {
            Word::new(2, filled.word.width * cells as u32, false, filled.word.overflow)
        } else {
            filled.word
        };
        for (position, operand) in syntax.operands.iter_mut().enumerate().filter(|(_, it)| it.range == UNSTATED) {
            operand.range = match (kind, position) {
                (DirectiveKind::Origin, _) => 0..=filled.last(),
                (DirectiveKind::Block, 0) => 0..=filled.cells as i64,
                (DirectiveKind::Constant, _) => i32::MIN.into()..=u32::MAX.into(),
                _ => item.accepted(),
            };
        }
        self.add_forms(table, &syntax, Meaning::Directive(self.language.directives.len()));
        let help = table.string("help").unwrap_or_default();
        let is_little_endian = table.is_on("little_endian");
        self.language.directives.push(Directive {
            syntax,
            kind,
            memory,
            cells,
            is_little_endian,
            is_expected: table.is_on("expected"),
            help,
        });
        Some(())
    }

    fn add_forms(&mut self, table: Item<'a>, main: &Pattern, meaning: Meaning) {
        let mut patterns = vec![(table.get("syntax").unwrap_or(table), main.clone())];
        for item in table.list("also", FEW) {
            patterns.extend(item.parse(|text| other_pattern(text, main, self.types())).map(|pattern| (item, pattern)));
        }
        for (item, pattern) in patterns {
            if self.language.forms.len() == MAX_FORMS {
                item.refuse::<()>(
                    format!("a language may have at most {MAX_FORMS} syntaxes"),
                    "use a table of spellings",
                );
                return;
            }
            let position = |operand: &Operand| main.operands.iter().position(|it| it.name == operand.name);
            let positions = pattern.operands.iter().map(position).collect();
            self.language.forms.push(Form { pattern, meaning, positions });
            self.form_items.push(item);
        }
    }

    fn types(&self) -> Types<'_> {
        Types { layout: &self.scope.layout, tables: &self.language.tables }
    }
}

fn is_numeric(operand: &Operand) -> bool {
    !matches!(operand.kind, OperandKind::String | OperandKind::Name | OperandKind::Text)
}

fn numeric_pattern(text: &str, types: Types<'_>) -> Result<Pattern, TextError> {
    let pattern = pattern(text, types, None)?;
    match pattern.operands.iter().find(|operand| !is_numeric(operand) || operand.repeats) {
        Some(operand) => {
            Err(TextError::new(place_of(text, &operand.name), "only a directive can take a text, a name or a list"))
        }
        None => Ok(pattern),
    }
}

/// A pattern of `also`. Its operands are those of the main one, or words to ignore.
fn other_pattern(text: &str, main: &Pattern, types: Types<'_>) -> Result<Pattern, TextError> {
    let mut pattern = pattern(text, types, Some(main))?;
    for operand in pattern.operands.iter_mut().filter(|operand| operand.kind != OperandKind::Text) {
        let place = place_of(text, &operand.name);
        let names = main.operands.iter().map(|it| it.name.as_str());
        let own = main.operands.iter().find(|it| it.name == operand.name);
        let own = own.ok_or_else(|| TextError::unknown(place.clone(), "operand", &operand.name, names))?;
        if is_numeric(own) != is_numeric(operand)
            || !is_numeric(own) && own.kind != operand.kind
            || operand.repeats && !own.repeats
        {
            return Err(TextError::new(place, format!("`{}` is of another sort in `syntax`", own.name)));
        }
        operand.range = *own.range.start().max(operand.range.start())..=*own.range.end().min(operand.range.end());
        operand.modulus = own.modulus;
    }
    Ok(pattern)
}

fn directive_pattern(text: &str, kind: DirectiveKind, types: Types<'_>) -> Result<Pattern, TextError> {
    let pattern = pattern(text, types, None)?;
    let is_single = |operand: &Operand| is_numeric(operand) && !operand.repeats && operand.kind != OperandKind::Offset;
    let (is_right, example) = match (kind, &pattern.operands[..]) {
        (DirectiveKind::Origin, operands) => (matches!(operands, [only] if is_single(only)), ".org {start:number}"),
        (DirectiveKind::Data, operands) => {
            (operands.iter().all(|it| is_numeric(it) && it.kind != OperandKind::Offset), ".word {n:value ...}")
        }
        (DirectiveKind::Block, operands) => {
            ((1..=2).contains(&operands.len()) && operands.iter().all(is_single), ".space {count:number}")
        }
        (DirectiveKind::String { .. }, operands) => {
            (matches!(operands, [only] if only.kind == OperandKind::String), ".ascii {text:string}")
        }
        (DirectiveKind::Constant, [name, value]) => {
            (name.kind == OperandKind::Name && is_single(value), ".equ {id:name}, {n:number}")
        }
        (DirectiveKind::Constant, operands) => {
            (matches!(operands, [only] if is_single(only)), ".equ {id:name}, {n:number}")
        }
        (DirectiveKind::End | DirectiveKind::Nothing, _) => (true, ""),
    };
    let error = || {
        TextError::new(0..text.len(), "these operands do not suit what the directive does")
            .help(format!("write it like \"{example}\""))
    };
    if is_right { Ok(pattern) } else { Err(error()) }
}
