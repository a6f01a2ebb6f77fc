//! Writes a memory as words, and as the turing language where that can express it.

use super::isa::{CELLS, Dialect, Image, LANGUAGE_MARK, Opcode};
use super::language;
use crate::text::{Diagnostics, Source};

/// One word a line, each followed by what `remark` says of its cell.
pub(super) fn words(image: &Image, remark: impl Fn(usize) -> String) -> String {
    let mark = if image.from_language { format!("{LANGUAGE_MARK}\n") } else { String::new() };
    let lines =
        (0..used_cells(image).max(1)).map(|address| format!("{:+05}{}\n", image.cells[address], remark(address)));
    mark + &lines.collect::<String>()
}

/// Source for exactly this memory: statements if they can do it, or else words with their meaning in comments.
pub(super) fn source(image: &Image, meaning: impl Fn(usize) -> Option<String>) -> String {
    statements(image).unwrap_or_else(|| {
        words(image, |address| meaning(address).map(|text| format!("  # {address:02}  {text}")).unwrap_or_default())
    })
}

fn statements(image: &Image) -> Option<String> {
    let reads =
        !image.from_language && image.cells.iter().any(|&word| image.dialect.opcode(word) == Some(Opcode::Read));
    if reads || image.dialect == Dialect::Simpletron {
        return None;
    }
    let statement = |address: usize| {
        let word = image.cells[address];
        let cell = image.cells[address].rem_euclid(100);
        let text = match image.dialect.opcode(word) {
            Some(Opcode::Read) => format!("VAR {cell:02} {}", image.cells[cell as usize]),
            // Data among the statements needs a stand-in, which a later VAR overwrites.
            Some(Opcode::Halt) | None => "HALT".to_owned(),
            Some(code) => format!("{} {cell:02}", code.statement().mnemonic),
        };
        format!("{text:<14}# {address:02}  {word:+05}\n")
    };
    // Where the statements end and the data begins is not recorded, so the shortest program that fits is taken.
    let mut text = String::new();
    (0..CELLS).find_map(|last| {
        text += &statement(last);
        let (rebuilt, _) = language::assemble(&Source::new("", &text).ok()?, &mut Diagnostics::default());
        (rebuilt.cells == image.cells).then(|| text.clone())
    })
}

fn used_cells(image: &Image) -> usize {
    image.cells.iter().rposition(|&word| word != 0).map_or(0, |last| last + 1)
}
