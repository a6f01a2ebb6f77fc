//! A machine's assembly language, and the files that hold its assembled programs.

use super::effect::Routine;
use super::pattern::{Operand, OperandKind, Pattern, Spellings};

pub struct Language {
    pub assembly: Assembly,
    pub tables: Vec<Spellings>,
    /// Every way to write a statement, in the order in which they are tried.
    pub forms: Vec<Form>,
    pub aliases: Vec<Alias>,
    pub directives: Vec<Directive>,
    pub hints: Vec<Hint>,
    pub warnings: Vec<Warning>,
    /// `cogbox asm` writes the first.
    pub images: Vec<ImageForm>,
    /// Tools show addresses and words in hexadecimal, after this.
    pub hex_prefix: Option<String>,
}

/// The table `[assembly]`.
pub struct Assembly {
    /// Programs are plain words, and nothing below applies.
    pub is_words: bool,
    pub comments: Vec<String>,
    pub block_comment: Option<(String, String)>,
    pub labels: Vec<LabelStyle>,
    pub lone_labels: Vec<LabelStyle>,
    pub names: NameRule,
    /// More names, which an operand is taken for only if its statement can be read in no other way.
    pub weak_names: Option<NameRule>,
    /// A label may be spelt like a number with a sign.
    pub signed_labels: bool,
    pub labels_ignore_case: bool,
    /// Labels that differ only in case are distinct, if the program defines them all.
    pub twin_labels: bool,
    pub mnemonics_ignore_case: bool,
    pub mnemonics_can_be_labels: bool,
    /// Mnemonics that are taken for a label when another statement follows them.
    pub weak_mnemonics: Vec<String>,
    pub labels_need_statements: bool,
    pub last_label_wins: bool,
    pub label_sums: bool,
    pub numbers: Vec<NumberStyle>,
    pub strings_over_lines: bool,
    pub optional_commas: bool,
    pub ignores_spaces: bool,
    pub leading_addresses: bool,
    pub needs_origin: bool,
    pub several_origins: bool,
    pub last_address: i64,
    pub symbols: Vec<(String, i64)>,
    /// The memory that the symbols name cells of.
    pub symbol_memory: usize,
    /// The cell that the first undefined name is given, where such names are variables.
    pub first_variable: Option<i64>,
}

pub struct LabelStyle {
    pub before: String,
    pub after: String,
}

pub struct NameRule {
    pub start: Characters,
    pub rest: Characters,
}

/// The characters that may stand somewhere in a name.
#[derive(Clone, Default)]
pub struct Characters {
    pub letters: bool,
    pub digits: bool,
    /// All that are neither letters, digits nor white space.
    pub symbols: bool,
    pub others: Vec<char>,
    pub excepted: Vec<char>,
}

pub struct NumberStyle {
    pub before: String,
    pub radix: Radix,
    pub after: String,
    /// A label may be spelt like such a number, and is then meant wherever a label may stand.
    pub yields_to_labels: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Radix {
    Digits(u32),
    Character,
}

pub struct Form {
    pub pattern: Pattern,
    pub meaning: Meaning,
    /// For each operand, its position in the main syntax of the meaning. One that only this form has is dropped.
    pub positions: Vec<Option<usize>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Meaning {
    Instruction(usize),
    Alias(usize),
    Directive(usize),
}

/// A statement that stands for one instruction or several.
pub struct Alias {
    pub syntax: Pattern,
    /// Each instruction, and its operands.
    pub means: Vec<(usize, Vec<Passed>)>,
    pub category: String,
    pub help: String,
}

pub enum Passed {
    Number(i64),
    /// One of the alias's operands, as it was written.
    Operand(usize),
    Computed(Routine),
}

pub struct Directive {
    pub syntax: Pattern,
    pub kind: DirectiveKind,
    /// The memory that it fills.
    pub memory: usize,
    /// The cells that each item of data takes, and whether the lowest comes first.
    pub cells: usize,
    pub is_little_endian: bool,
    /// A program without it gets a warning.
    pub is_expected: bool,
    pub help: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DirectiveKind {
    Origin,
    Data,
    Block,
    String { ends_with_zero: bool },
    Constant,
    End,
    Nothing,
}

/// Advice for a line that has an error.
pub struct Hint {
    pub written: Vec<String>,
    pub say: String,
    /// What `say` quotes with a part of the line in it is code, and must assemble for the hint to be given.
    pub quotes_code: bool,
    /// It concerns only a number that its operand has no room for.
    pub out_of_range: bool,
}

/// Advice for a line that assembles.
pub struct Warning {
    pub written: Vec<String>,
    /// What the statement before must look like, unless this is empty.
    pub after: Vec<String>,
    /// What the statement before must not look like, with the same text for each star as in `written`.
    pub unless_after: Vec<String>,
    pub exact_case: bool,
    /// As for a hint, but only the help is left out.
    pub quotes_code: bool,
    /// It concerns the line on which a variable is first used.
    pub makes_variable: bool,
    /// It concerns a statement in a form that ignores a word.
    pub ignores_word: bool,
    /// What the first star stands for must be a label of the program.
    pub names_label: bool,
    pub when: Option<Routine>,
    pub say: String,
    pub help: Option<String>,
}

pub struct ImageForm {
    pub extension: Option<String>,
    pub kind: ImageKind,
    /// The first word is the address of the second.
    pub has_origin: bool,
    /// The first line of a text tells whether it is this, whatever the file's extension.
    pub is_told_by_content: bool,
    pub magic: Vec<u8>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ImageKind {
    Bytes {
        is_big_endian: bool,
    },
    /// A word on each line, in this radix.
    Lines(u32),
    Records,
}

impl Language {
    /// Whether an instruction can be run with this value in an operand's field.
    #[inline]
    pub fn allows(&self, operand: &Operand, value: i64) -> bool {
        match operand.kind {
            OperandKind::Table { is_open: true, .. } => true,
            OperandKind::Table { table, .. } => self.tables[table].entries.iter().any(|entry| entry.1 == value),
            _ => operand.range.contains(&value),
        }
    }

    /// The first form that is a directive of this kind.
    pub fn directive(&self, kind: DirectiveKind) -> Option<&Directive> {
        self.directives.iter().find(|directive| directive.kind == kind)
    }

    pub fn directive_kind(&self, form: usize) -> Option<DirectiveKind> {
        let Meaning::Directive(directive) = self.forms[form].meaning else { return None };
        Some(self.directives[directive].kind)
    }

    pub fn has_strings(&self) -> bool {
        self.forms.iter().flat_map(|form| &form.pattern.operands).any(|it| it.kind == OperandKind::String)
    }

    /// Whether a name is a mnemonic, in a language whose labels cannot be.
    pub fn is_reserved(&self, name: &str) -> bool {
        !self.assembly.mnemonics_can_be_labels && self.mnemonics().any(|mnemonic| mnemonic.eq_ignore_ascii_case(name))
    }

    /// The words that statements start with.
    pub fn mnemonics(&self) -> impl Iterator<Item = &str> + Clone {
        self.forms.iter().filter_map(|form| form.pattern.mnemonic())
    }
}

impl Form {
    /// Whether it has an operand that its meaning has no use for.
    pub fn ignores_a_word(&self) -> bool {
        self.positions.contains(&None)
    }
}

impl Assembly {
    /// Whether a text is a name of either strength.
    pub fn is_name(&self, text: &str) -> bool {
        self.names.allows(text) || self.weak_names.as_ref().is_some_and(|rule| rule.allows(text))
    }

    /// How to start a comment, for those who have tried in another way.
    pub fn comment_advice(&self) -> Option<String> {
        Some(format!("a comment starts with `{}`", self.comments.first()?))
    }

    /// Only a pattern that has a comment in it is shown a line's.
    pub fn has_comment(&self, pattern: &str) -> bool {
        self.comment_openers().any(|marker| pattern.contains(marker))
    }

    pub fn comment_openers(&self) -> impl Iterator<Item = &str> {
        self.comments.iter().chain(self.block_comment.iter().map(|(open, _)| open)).map(String::as_str)
    }

    /// What a name is filed under.
    pub fn key(&self, name: &str) -> String {
        if self.labels_ignore_case { name.to_lowercase() } else { name.to_owned() }
    }
}

impl LabelStyle {
    pub fn is_bare(&self) -> bool {
        self.before.is_empty() && self.after.is_empty()
    }

    pub fn spell(&self, name: &str) -> String {
        format!("{}{name}{}", self.before, self.after)
    }
}

impl NameRule {
    pub fn allows(&self, text: &str) -> bool {
        let mut characters = text.chars();
        characters.next().is_some_and(|first| self.start.contains(first))
            && characters.all(|character| self.rest.contains(character))
            && !text.bytes().all(|byte| byte.is_ascii_digit())
    }
}

impl Characters {
    pub fn contains(&self, character: char) -> bool {
        match character {
            _ if self.excepted.contains(&character) => false,
            _ if self.others.contains(&character) => true,
            _ if character.is_ascii_digit() => self.digits,
            _ if character.is_alphanumeric() => self.letters,
            _ => self.symbols && !character.is_whitespace(),
        }
    }
}
