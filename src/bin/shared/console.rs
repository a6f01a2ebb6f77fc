//! Lets a program write any bytes to a Windows console, which itself takes only whole characters.
//!
//! The code page plays no part, since Rust talks to a console in UTF-16.

use std::io::{self, IsTerminal, Write};
use std::sync::{Mutex, PoisonError};

/// Standard output. A file or a pipe always gets the bytes as they are.
pub fn stdout() -> Box<dyn Write + Send> {
    if cfg!(windows) && io::stdout().is_terminal() { Box::new(LossyConsole) } else { Box::new(io::stdout()) }
}

/// Shows what is not UTF-8 as `�`, as other terminals do.
struct LossyConsole;

impl Write for LossyConsole {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // A program may write a character one byte at a time, and there is only one standard output.
        static WAITING: Mutex<Vec<u8>> = Mutex::new(Vec::new());
        let mut waiting = WAITING.lock().unwrap_or_else(PoisonError::into_inner);
        waiting.extend_from_slice(bytes);
        io::stdout().write_all(take_text(&mut waiting).as_bytes())?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush()
    }
}

/// Takes all of `bytes` but the start of a character at their end.
fn take_text(bytes: &mut Vec<u8>) -> String {
    let tail = bytes.utf8_chunks().last().map_or(&[][..], |chunk| chunk.invalid());
    let may_go_on = str::from_utf8(tail).is_err_and(|error| error.error_len().is_none());
    let length = bytes.len() - if may_go_on { tail.len() } else { 0 };
    String::from_utf8_lossy(bytes.drain(..length).as_slice()).into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_text_does_not_depend_on_where_the_writes_are_cut() {
        let bytes = b"a\xC8b\xFF\xD0\xB4\xF0\x9F\x99\x82\xE2\x82.";
        for size in 1..=bytes.len() {
            let mut waiting = Vec::new();
            let mut text = String::new();
            for piece in bytes.chunks(size) {
                waiting.extend_from_slice(piece);
                text += &take_text(&mut waiting);
            }
            assert_eq!(text, "a\u{FFFD}b\u{FFFD}д🙂\u{FFFD}.");
        }
    }
}
