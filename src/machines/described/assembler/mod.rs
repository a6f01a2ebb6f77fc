//! From a source or a stored image to the cells of a program, and back.

mod disassemble;
mod emit;
mod errors;
mod escapes;
mod hints;
mod image;
mod labels;
mod lines;
mod long_strings;
mod mends;
mod place;
mod reader;
mod stored;
mod symbols;
mod undefined;
mod words;

pub use self::disassemble::{disassemble_at, source_text};
pub use self::emit::{Assembly, Placed, assemble};
pub use self::image::{Image, Segment, Symbol, SymbolKind};
pub use self::mends::{declaration, quotes_assemble};
pub use self::reader::count_statements;
pub use self::stored::{first_line, load_bytes, load_lines, save, text_form};
pub use self::words::{Size, count_mnemonic_lines, count_word_lines, first_word, load_words};
