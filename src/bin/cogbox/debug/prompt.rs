//! The terminal or pipe that commands come from, and that the program's input and output share.

use std::collections::VecDeque;
use std::io::{self, BufRead, IsTerminal, Read, Write};

use cogbox::support::printable;
use cogbox::{Diagnostic, Error, Interrupter, Machine};
use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{CompletionType, Config, Context, Editor};

use super::command::COMMANDS;
use super::progress::Progress;
use super::session::Host;
use crate::shared::{console, terminal};

const MAX_LINE_BYTES: u64 = 1 << 20;

pub struct Prompt<'a> {
    /// There is none when the commands are piped in.
    editor: Option<Editor<Names, DefaultHistory>>,
    /// A terminal hands over a paste in one piece. These are its lines that have not been read yet.
    pasted: VecDeque<String>,
    /// Loads the program from its file again.
    load: &'a dyn Fn() -> Result<Machine, Error>,
    progress: Progress,
    /// The file of `-i`. Without it, the program's input comes from where the commands do.
    input: Option<Box<dyn Read>>,
    is_mid_line: bool,
    interrupter: Interrupter,
    /// Nobody reads the output any more.
    pub is_closed: bool,
}

pub enum Line {
    Text(String),
    Interrupted,
    End,
}

impl<'a> Prompt<'a> {
    pub fn new(machine: &Machine, input: Option<Box<dyn Read>>, load: &'a dyn Fn() -> Result<Machine, Error>) -> Self {
        let config = Config::builder().completion_type(CompletionType::List).build();
        let mut prompt = Self {
            editor: io::stdin().is_terminal().then(|| Editor::with_config(config).ok()).flatten(),
            pasted: VecDeque::new(),
            load,
            progress: Progress::new(),
            input,
            is_mid_line: false,
            interrupter: Interrupter::default(),
            is_closed: false,
        };
        prompt.switch_program(machine);
        prompt
    }

    /// Turns to a program that has just been loaded: shows its warnings, and offers its names as completions.
    fn switch_program(&mut self, machine: &Machine) {
        terminal::show_notes(machine.program());
        terminal::show(&terminal::warnings_on_results(machine.program()).cloned().collect::<Vec<_>>());
        self.interrupter = machine.interrupter();
        if let Some(editor) = &mut self.editor {
            editor.set_helper(Some(Names::of(machine)));
        }
    }

    pub fn is_interactive(&self) -> bool {
        self.editor.is_some()
    }

    pub fn read(&mut self, prompt: &str) -> Result<Line, Diagnostic> {
        if let Some(line) = self.pasted.pop_front() {
            self.say(&format!("{prompt}{}\n", printable(&line)));
            return Ok(Line::Text(line));
        }
        if self.is_interactive() {
            self.say("");
        }
        let line = self.read_fresh(prompt);
        self.progress.restart();
        line
    }

    fn read_fresh(&mut self, prompt: &str) -> Result<Line, Diagnostic> {
        let unreadable = |cause: io::Error| Diagnostic::io("read", "the commands", &cause);
        let Some(editor) = &mut self.editor else {
            let mut line = Vec::new();
            return match io::stdin().lock().take(MAX_LINE_BYTES).read_until(b'\n', &mut line).map_err(unreadable)?
                as u64
            {
                0 => Ok(Line::End),
                MAX_LINE_BYTES => Err(unreadable(io::Error::other("a line is longer than the limit of 1 MiB"))),
                _ => Ok(Line::Text(String::from_utf8_lossy(&line).trim_matches(['\u{feff}', '\r', '\n']).to_owned())),
            };
        };
        match editor.readline(prompt) {
            Ok(text) => {
                // An empty line would repeat the last move, which nobody who pastes one means.
                let lines = text.split(['\r', '\n']).filter(|line| !line.trim().is_empty());
                self.pasted.extend(lines.map(str::to_owned));
                Ok(Line::Text(self.pasted.pop_front().unwrap_or_default()))
            }
            Err(ReadlineError::Interrupted) => Ok(Line::Interrupted),
            Err(ReadlineError::Eof) => Ok(Line::End),
            Err(error) => Err(unreadable(io::Error::other(error))),
        }
    }

    pub fn remember(&mut self, line: &str) {
        if let Some(editor) = &mut self.editor {
            // The history is only in memory, where adding cannot fail.
            let _ = editor.add_history_entry(line);
        }
    }

    fn write(&mut self, mut stream: impl Write, bytes: &[u8]) {
        self.progress.restart();
        if stream.write_all(bytes).and_then(|()| stream.flush()).is_err() {
            self.is_closed = true;
            self.interrupter.interrupt();
        }
    }
}

impl Host for Prompt<'_> {
    fn say(&mut self, text: &str) {
        let start = if std::mem::take(&mut self.is_mid_line) { "\n" } else { "" };
        self.write(anstream::stdout(), format!("{start}{text}").as_bytes());
    }

    fn program_output(&mut self, bytes: &[u8]) {
        if let Some(&last) = bytes.last() {
            self.is_mid_line = last != b'\n';
            self.write(console::stdout(), bytes);
        }
    }

    fn program_input(&mut self) -> Result<Option<Vec<u8>>, Error> {
        if let Some(input) = &mut self.input {
            let mut chunk = vec![0; 1 << 16];
            return match input.read(&mut chunk) {
                Ok(length) => Ok(Some(chunk[..length].to_vec())),
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => Ok(None),
                Err(cause) => Err(Diagnostic::io("read", "the input", &cause).into()),
            };
        }
        Ok(match self.read("input (Ctrl-D ends it)> ")? {
            Line::Text(line) => Some((line + "\n").into_bytes()),
            Line::Interrupted => None,
            Line::End => Some(Vec::new()),
        })
    }

    fn progress(&mut self, step: u64) {
        if self.progress.is_due() {
            // The line is redrawn in place, which would wipe out the start of one of the program's.
            if self.is_mid_line && io::stdout().is_terminal() {
                self.say("");
            }
            self.progress.show(step);
        }
    }

    fn reload(&mut self) -> Result<Machine, Error> {
        let machine = (self.load)()?;
        self.progress.restart();
        self.switch_program(&machine);
        Ok(machine)
    }
}

/// Completes a command, and after one a name.
struct Names(Vec<String>);

impl Names {
    fn of(machine: &Machine) -> Self {
        let state = machine.state();
        let registers = state.registers().into_iter().map(|(name, _)| name.to_owned());
        let mut names: Vec<String> = registers.chain(state.regions().into_iter().map(|region| region.name)).collect();
        names.extend(state.variables(1).into_iter().map(|variable| variable.name));
        names.extend(machine.program().symbols().map(str::to_owned));
        names.sort();
        names.dedup();
        Self(names)
    }
}

impl Completer for Names {
    type Candidate = String;

    fn complete(&self, line: &str, cursor: usize, _: &Context<'_>) -> rustyline::Result<(usize, Vec<String>)> {
        let start = line[..cursor].rfind(' ').map_or(0, |space| space + 1);
        let wants_command = matches!(line[..start].trim(), "" | "help");
        let all: Vec<&str> = if wants_command {
            COMMANDS.iter().map(|it| it.0).collect()
        } else {
            self.0.iter().map(String::as_str).collect()
        };
        Ok((
            start,
            all.into_iter()
                .filter(|name| name.starts_with(&line[start..cursor]))
                .map(|name| format!("{name} "))
                .collect(),
        ))
    }
}

impl rustyline::Helper for Names {}
impl rustyline::highlight::Highlighter for Names {}
impl rustyline::validate::Validator for Names {}
impl rustyline::hint::Hinter for Names {
    type Hint = String;
}
