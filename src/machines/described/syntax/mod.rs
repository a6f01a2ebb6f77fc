//! Matches the text of one statement against a language's forms.

mod glob;
mod matcher;
mod mismatch;
mod number;

pub use self::glob::{captures, exact_captures, fill_in};
pub use self::matcher::{Argument, Matcher, Parsed, Written};
pub use self::mismatch::{Cause, Mismatch};
pub use self::number::{read_number, spell_number};
