//! turing and Simpletron as descriptions: `simpletron.toml`, and the few things in which each dialect differs.

use std::sync::OnceLock;

use super::isa::{Dialect, Opcode};
use crate::machines::described::Description;
use crate::machines::shipped::read_own;

const BASE: &str = "version = 1\nname = 'dialect'\nextends = 'simpletron'\n";

const SWAPPED: &str = r#"
[word]
overflow_help = "keep each result within four digits"
[[instructions]]
name = "MUL"
encoding = "32{cell}"
[[instructions]]
name = "DIV"
encoding = "33{cell}"
"#;

/// In the turing language, operation 10 is the cell of a `VAR`, and some operations have other names.
const LANGUAGE: &str = r#"
remove = "READ"
[[instructions]]
syntax = "VAR {cell:address}"
encoding = "10{cell}"
effect = ""
[[instructions]]
name = "BRANCH"
syntax = "JUMP {cell:address}"
[[instructions]]
name = "BRANCHNEG"
syntax = "JUMPNEG {cell:address}"
[[instructions]]
name = "BRANCHZERO"
syntax = "JUMPZERO {cell:address}"
[[instructions]]
name = "WRITE"
syntax = "PRINT {cell:address}"
[fetch]
end_help = "end the program with HALT"
unknown = '''
if (word < 0 || word > 99) && !compat {
    fault(bad_instruction, "the program ran into its data: cell {here:02} holds {word:+05}, which cannot be executed",
        "end the program with HALT")
}
'''
"#;

const LABELLED_OUTPUT: &str = r#"
[[instructions]]
name = "WRITE"
effect = 'write_text("DATA ON LOCATION {cell}: {memory[cell]}\n")'
"#;

pub(super) fn description(dialect: Dialect, from_language: bool, has_labelled_output: bool) -> &'static Description {
    static READ: [OnceLock<Description>; 8] = [const { OnceLock::new() }; _];
    let changes =
        [(from_language, LANGUAGE), (dialect == Dialect::Turing, SWAPPED), (has_labelled_output, LABELLED_OUTPUT)];
    let position = changes.iter().fold(0, |position, (is_made, _)| position * 2 + usize::from(*is_made));
    READ[position].get_or_init(|| {
        let made = changes.iter().filter(|(is_made, _)| *is_made).map(|(_, change)| *change);
        let mut description = read_own("dialect", &std::iter::once(BASE).chain(made).collect::<String>());
        // Both dialects share one instruction table, by which steps are counted and disabled.
        for instruction in &mut description.instructions {
            instruction.row = Opcode::named(&instruction.name).map(|code| code as u8);
        }
        description
    })
}
