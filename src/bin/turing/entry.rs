//! The keyboard, which serves both the entry of a program and that program's reads.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, IsTerminal, Read, Write};

use cogbox::support::printable;
use cogbox::{Diagnostic, Error, Source, machines};

use crate::shared::terminal;

const CELLS: usize = 100;
const RUN: i32 = 99999;
const QUIT: i32 = -99999;
const MAX_LINE_BYTES: u64 = 1 << 16;

pub struct Keyboard<R> {
    reader: BufReader<R>,
    /// The rest of the last line. A program takes one entry at a time, and leaves what it does not need.
    entries: VecDeque<String>,
    /// The start of a line whose read was interrupted.
    partial: Vec<u8>,
    has_asked: bool,
}

impl<R: Read> Keyboard<R> {
    pub fn new(reader: R) -> Self {
        Self {
            reader: BufReader::with_capacity(MAX_LINE_BYTES as usize, reader),
            entries: VecDeque::new(),
            partial: Vec::new(),
            has_asked: false,
        }
    }

    /// Asks for words until the sentinel that runs them. `None` means quit.
    pub fn enter_program(&mut self, compat: bool) -> Result<Option<Source>, Error> {
        let mut memory = [0; CELLS];
        let mut cell = 0;
        loop {
            let prompt = if cell < CELLS { format!("{cell:02} ? ") } else { "full ? ".to_owned() };
            match self.ask(&prompt, true)? {
                None | Some(QUIT) => return Ok(None),
                Some(RUN) => break,
                Some(_) if cell == CELLS => {
                    terminal::tell("all 100 cells are filled: 99999 runs them, and -99999 quits")
                }
                Some(word) => {
                    memory[cell] = word;
                    cell += 1;
                    if compat && word / 100 == 10 {
                        let Some(value) = self.ask(&format!("value for {:02} ? ", word % 100), false)? else {
                            return Ok(None);
                        };
                        memory[word as usize % 100] = value;
                    }
                }
            }
        }
        let mark = if compat { "# turing language: operation 10 does nothing\n" } else { "" };
        let words: String = memory.iter().enumerate().map(|(cell, word)| format!("{cell:02} {word:+05}\n")).collect();
        Source::new("memory", &format!("{mark}{words}")).map(Some)
    }

    /// Asks until the answer is a word, or a sentinel if those are allowed. `None` is the end of the input.
    fn ask(&mut self, prompt: &str, allows_sentinels: bool) -> Result<Option<i32>, Diagnostic> {
        loop {
            show_prompt(prompt);
            let entry = loop {
                match self.next_entry(prompt) {
                    Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
                    other => break other.map_err(|cause| Diagnostic::io("read", "the input", &cause))?,
                }
            };
            let Some(entry) = entry else {
                terminal::tell("");
                return Ok(None);
            };
            match entry.parse() {
                Ok(word @ -9999..=9999) => return Ok(Some(word)),
                Ok(sentinel @ (RUN | QUIT)) if allows_sentinels => return Ok(Some(sentinel)),
                _ => {
                    let or = if allows_sentinels { "; 99999 runs the program, and -99999 quits" } else { "" };
                    terminal::tell(format_args!("`{}` is not a number from -9999 to 9999{or}", printable(&entry)));
                }
            }
        }
    }

    /// The next number, or a whole line that is something else. After a blank line it prompts again.
    fn next_entry(&mut self, prompt: &str) -> io::Result<Option<String>> {
        while self.entries.is_empty() {
            let Some(line) = self.next_line()? else { return Ok(None) };
            let code = line.split(['#', ';']).next().unwrap_or_default().trim_start_matches('\u{feff}').trim();
            if code.is_empty() && io::stdin().is_terminal() {
                show_prompt(prompt);
            } else if let Some(numbers) = code.split_whitespace().map(number).collect::<Option<Vec<i64>>>() {
                self.entries.extend(numbers.iter().map(i64::to_string));
            } else {
                self.entries.push_back(code.chars().take(40).collect());
            }
        }
        Ok(self.entries.pop_front())
    }

    /// Unlike `read_line`, this passes an interruption on, so that a waiting program can be stopped.
    fn next_line(&mut self) -> io::Result<Option<String>> {
        loop {
            let available = self.reader.fill_buf()?;
            let end = available.iter().position(|&byte| matches!(byte, b'\n' | b'\r'));
            let at_end = available.is_empty();
            let taken = end.map_or(available.len(), |end| end + 1);
            self.partial.extend_from_slice(&available[..taken]);
            self.reader.consume(taken);
            if self.partial.len() as u64 > MAX_LINE_BYTES {
                return Err(io::Error::other("a line is longer than the limit of 64 KiB"));
            }
            if end.is_some() || at_end {
                let line = std::mem::take(&mut self.partial);
                return Ok((!line.is_empty()).then(|| String::from_utf8_lossy(&line).into_owned()));
            }
        }
    }
}

impl<R: Read> Read for Keyboard<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        const PROMPT: &str = "input ? ";
        if io::stdin().is_terminal() && !std::mem::replace(&mut self.has_asked, true) {
            show_prompt(PROMPT);
        }
        let entry = self.next_entry(PROMPT)?;
        self.has_asked = false;
        entry.map_or(Ok(0), |entry| (entry + "\n").as_bytes().read(buffer))
    }
}

/// A decimal number. The machine's own reader is asked too, since it knows the typographic minus.
fn number(word: &str) -> Option<i64> {
    word.parse().ok().or_else(|| machines::TURING.parse_value(word).ok().filter(|_| !word.is_ascii()))
}

fn show_prompt(prompt: &str) {
    // With standard error gone, entry still works unprompted.
    let _ = io::stderr().write_all(prompt.as_bytes());
}
