//! What the page is told of a machine: enough to edit its programs, and to show its words.

use serde::Serialize;

use super::advice::reword;
use crate::machine::{self, MachineKind};
use crate::text::{Diagnostic, ErrorKind};

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct MachineInfo {
    name: &'static str,
    title: &'static str,
    summary: &'static str,
    extension: &'static str,
    comment_markers: &'static [&'static str],
    word_range: (i64, i64),
    words: Notation,
    addresses: Notation,
    has_floats: bool,
    has_ascii_mode: bool,
    reads_keys: bool,
    description: Option<&'static str>,
    instructions: Vec<Instruction>,
    examples: Vec<Example>,
}

/// How a machine's users write a number. A prefix of `+` stands for either sign.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Notation {
    prefix: String,
    digits: usize,
    is_hex: bool,
}

impl Notation {
    fn of_words(kind: &MachineKind) -> Self {
        let most = *kind.word_range.end();
        let has_decimal_digits = most.to_string().bytes().all(|digit| digit == b'9');
        if kind.prefers_hexadecimal() || !has_decimal_digits {
            return Self::like(&kind.format_word(0), kind);
        }
        // Courses write the words of a larger machine as `+1020`, and those of three digits as `901`.
        let prefix = if *kind.word_range.start() < -999 { "+" } else { "" };
        Self { prefix: prefix.to_owned(), digits: most.to_string().len(), is_hex: false }
    }

    /// The notation in which zero is written so.
    fn like(zero: &str, kind: &MachineKind) -> Self {
        let prefix = zero.trim_end_matches('0');
        Self { prefix: prefix.to_owned(), digits: zero.len() - prefix.len(), is_hex: kind.prefers_hexadecimal() }
    }
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Instruction {
    mnemonic: &'static str,
    syntax: String,
    category: &'static str,
    help: String,
    /// Whether the assembler takes its name. If not, a program holds it as a number.
    can_be_typed: bool,
}

#[derive(Serialize)]
struct Example {
    name: &'static str,
    summary: &'static str,
    source: &'static str,
    input: String,
    ascii: bool,
    set: String,
}

impl MachineInfo {
    pub fn new(kind: &'static MachineKind) -> Self {
        // What a compiler emits cannot be written at all, so it is not offered.
        let is_compiled =
            kind.examples().first().is_some_and(|it| kind.compile(it.source).is_ok_and(|it| it.is_compiled()));
        let rows = kind.instructions().iter().filter(|_| !is_compiled).chain(kind.statements());
        // Only where a program may be plain numbers is there an instruction with no name to type.
        let has_words = kind.rewrites_itself && !is_compiled && kind.compile("1000").is_ok();
        let instruction = |row: &machine::Instruction| Instruction {
            mnemonic: row.mnemonic,
            syntax: row.syntax(),
            category: row.category,
            help: reword(row.help),
            can_be_typed: !has_words || can_be_typed(kind, row),
        };
        let example = |example: &machine::Example| Example {
            name: example.file_name,
            summary: example.summary(),
            source: example.source,
            input: example.input(),
            ascii: example.source.contains("options: --ascii"),
            set: starting_values(example.source),
        };
        Self {
            name: kind.name(),
            title: kind.title(),
            summary: kind.summary(),
            extension: kind.extension(),
            comment_markers: kind.comment_markers(),
            word_range: kind.word_range.clone().into_inner(),
            words: Notation::of_words(kind),
            addresses: Notation::like(&kind.format_address(0), kind),
            has_floats: kind.has_floats(),
            has_ascii_mode: kind.has_ascii_mode,
            reads_keys: kind.reads_keys(),
            description: kind.description(),
            instructions: rows.map(instruction).collect(),
            examples: kind.examples().iter().map(example).collect(),
        }
    }
}

/// Asks the assembler. It may object to the operands, but not to the name or to the line as a whole.
fn can_be_typed(kind: &'static MachineKind, row: &machine::Instruction) -> bool {
    let line = format!("{}{}", row.mnemonic, " 1".repeat(row.operands.len()));
    let refuses = |error: &Diagnostic| error.kind() == ErrorKind::UnknownInstruction || error.line().is_none();
    !kind.compile(&line).is_err_and(|error| refuses(error.first()))
}

/// What an example's `options:` comment sets.
fn starting_values(source: &str) -> String {
    let options = source.lines().filter_map(|line| Some(line.split_once("options: ")?.1));
    let values = options.flat_map(|options| options.split("--set ").skip(1)).filter_map(|rest| rest.split(' ').next());
    values.collect::<Vec<_>>().join(", ")
}
