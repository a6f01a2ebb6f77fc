//! Bytes to text, places in that text, and the diagnostics that point at them.

mod decode;
mod details;
mod diagnostic;
mod error_kind;
mod escape;
#[cfg(feature = "cli")]
mod json;
mod look_alike;
mod number;
mod render;
#[cfg(feature = "cli")]
pub mod shell;
mod source;
mod suggest;
#[cfg(feature = "cli")]
mod table;
mod transcode;
mod wording;

pub(crate) use decode::{BINARY_DATA, decode_fragment, decode_text};
pub use details::Severity;
pub(crate) use diagnostic::Diagnostics;
pub use diagnostic::{Diagnostic, Error};
pub use error_kind::ErrorKind;
pub(crate) use escape::{long_quoted_length, quoted_length, single_character, unescape, unknown_escape};
#[cfg(feature = "cli")]
pub use json::{ErrorEntry, json_line};
pub(crate) use look_alike::{is_invisible, name_look_alike};
pub(crate) use number::{NumberError, is_minus, parse_float, parse_integer};
pub use source::Source;
pub(crate) use source::{MAX_FILE_BYTES, MAX_LINE_BYTES, Span};
pub use suggest::did_you_mean;
pub(crate) use suggest::{choose_a_twin, meant_mnemonic, synonyms};
#[cfg(feature = "cli")]
pub(crate) use table::Table;
pub(crate) use transcode::Transcoder;
pub use wording::{counted, grouped, listed, printable, quoted};
