//! The commands of a script.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use super::columns::{Column, ROM_CELLS, Variable};
use super::words::{Phrase, phrases, refuse_other_scripts};
use crate::text::{Diagnostic, ErrorKind, Source, Span, did_you_mean, quoted};

const COMMANDS: [&str; 13] = [
    "load",
    "output-file",
    "compare-to",
    "output-list",
    "output",
    "set",
    "ticktock",
    "repeat",
    "while",
    "echo",
    "clear-echo",
    "breakpoint",
    "clear-breakpoints",
];
const RELATIONS: [(&str, &[Ordering]); 6] = [
    ("=", &[Equal]),
    ("<>", &[Less, Greater]),
    ("<", &[Less]),
    (">", &[Greater]),
    ("<=", &[Less, Equal]),
    (">=", &[Greater, Equal]),
];
const MAX_COLUMNS: usize = 1000;

pub enum Command {
    Load,
    Columns(Vec<Column>),
    Output,
    Set(Variable, i64),
    Ticks(u64),
    Repeat(u64, Vec<Command>),
    While { sides: [Side; 2], holds_when: &'static [Ordering], body: Vec<Command> },
}

#[derive(Clone, Copy)]
pub enum Side {
    Variable(Variable),
    Number(i64),
}

#[derive(Default)]
pub struct Parsed<'a> {
    pub commands: Vec<Command>,
    pub loads: Option<Span<'a>>,
    pub compare_to: Option<Span<'a>>,
    has_columns: bool,
}

pub fn parse(source: &Source) -> Result<Parsed<'_>, Diagnostic> {
    let phrases = phrases(source)?;
    refuse_other_scripts(source, &phrases)?;
    let mut parsed = Parsed::default();
    // The head of the loop that is open, and the commands before it.
    let mut open: Option<(&Phrase<'_>, Vec<Command>)> = None;
    for phrase in &phrases {
        match (phrase.words.last(), phrase.end) {
            (Some(_), Some(end)) if end.text == "{" => {
                if open.replace((phrase, std::mem::take(&mut parsed.commands))).is_some() {
                    return Err(phrase.words[0].error(ErrorKind::Syntax, "loops cannot be nested"));
                }
            }
            (None, Some(end)) if end.text == "}" => {
                let (head, before) = open.take().ok_or_else(|| end.error(ErrorKind::Syntax, "no loop is open here"))?;
                let body = std::mem::replace(&mut parsed.commands, before);
                parsed.commands.push(loop_of(head, body)?);
            }
            (Some(_), Some(end)) if end.text != "}" => parsed.add(phrase)?,
            (Some(last), _) => {
                return Err(last.error(ErrorKind::Syntax, "this command has no end").help("put `,` or `;` after it"));
            }
            (None, end) => {
                return Err(end
                    .expect("a phrase has words or an end")
                    .error(ErrorKind::Syntax, "there is no command before this"));
            }
        }
    }
    match open {
        Some((head, _)) => {
            Err(head.words[0].error(ErrorKind::Syntax, "this loop is never closed").help("end it with `}`"))
        }
        None => Ok(parsed),
    }
}

impl<'a> Parsed<'a> {
    fn add(&mut self, phrase: &Phrase<'a>) -> Result<(), Diagnostic> {
        let first = phrase.words[0];
        let command = match (first.text.to_lowercase().as_str(), &phrase.words[1..]) {
            ("load", [name]) if [".asm", ".hack"].iter().any(|it| name.text.to_lowercase().ends_with(it)) => {
                self.loads.get_or_insert(*name);
                Command::Load
            }
            ("compare-to", [name]) if self.compare_to.get_or_insert(*name).text == name.text => return Ok(()),
            ("output-list", items) if items.len() > MAX_COLUMNS => {
                let message = format!("a row may have at most {MAX_COLUMNS} columns");
                return Err(items[MAX_COLUMNS].error(ErrorKind::TooLarge, message));
            }
            ("output-list", items) if !items.is_empty() => {
                self.has_columns = true;
                Command::Columns(items.iter().copied().map(Column::parse).collect::<Result<_, _>>()?)
            }
            ("output", []) if self.has_columns => Command::Output,
            ("output", []) => return Err(first.error(ErrorKind::Syntax, "`output` needs an `output-list` before it")),
            ("set", [name, value]) => setting(*name, *value)?,
            ("ticktock", []) => Command::Ticks(1),
            ("breakpoint", [name, value]) => return Variable::parse(*name).and(number(*value, false)).map(drop),
            ("echo", [text]) if text.text.starts_with('"') => return Ok(()),
            ("output-file", [_]) | ("clear-echo" | "clear-breakpoints", []) => return Ok(()),
            _ => return Err(misuse(phrase)),
        };
        self.commands.push(command);
        Ok(())
    }
}

fn loop_of(head: &Phrase<'_>, body: Vec<Command>) -> Result<Command, Diagnostic> {
    let ticks = body.iter().filter(|command| matches!(command, Command::Ticks(_))).count() as u64;
    match head.words[1..] {
        [count] if head.is("repeat") => {
            let times = u64::try_from(number(count, true)?).ok().filter(|&times| times > 0);
            let times = times.ok_or_else(|| count.error(ErrorKind::BadOperand, "a loop repeats at least once"))?;
            let has_lines = body.iter().any(|command| matches!(command, Command::Output | Command::Columns(_)));
            Ok(match ticks {
                _ if ticks == body.len() as u64 => Command::Ticks(times * ticks),
                // Setting the same values again changes nothing.
                0 if !has_lines => Command::Repeat(1, body),
                _ => Command::Repeat(times, body),
            })
        }
        [left, relation, right] if head.is("while") => {
            let (_, holds_when) =
                RELATIONS.into_iter().find(|(sign, _)| *sign == relation.text).ok_or_else(|| misuse(head))?;
            if ticks == 0 {
                return Err(head.words[0].error(ErrorKind::Syntax, "the body of a `while` must have a `ticktock`"));
            }
            Ok(Command::While { sides: [side(left)?, side(right)?], holds_when, body })
        }
        _ => Err(misuse(head)),
    }
}

fn setting(name: Span<'_>, value: Span<'_>) -> Result<Command, Diagnostic> {
    match (Variable::parse(name)?, number(value, false)?) {
        (Variable::Rom(_) | Variable::Time, _) => {
            Err(name.error(ErrorKind::ReadOnly, format!("{} cannot be set", quoted(name.text))))
        }
        (Variable::Counter, address) if !(0..ROM_CELLS).contains(&address) => {
            Err(value.error(ErrorKind::BadOperand, "PC takes 0 to 32767"))
        }
        (variable, number) => Ok(Command::Set(variable, number)),
    }
}

fn side(word: Span<'_>) -> Result<Side, Diagnostic> {
    if word.text.starts_with(char::is_alphabetic) {
        Variable::parse(word).map(Side::Variable)
    } else {
        number(word, true).map(Side::Number)
    }
}

/// A signed word, or where it `may_be_long` a decimal count.
fn number(word: Span<'_>, may_be_long: bool) -> Result<i64, Diagnostic> {
    let prefixed = [("%X", 16), ("%B", 2), ("%D", 10)]
        .into_iter()
        .find_map(|(it, radix)| Some((word.text.strip_prefix(it)?, radix)));
    let (digits, radix) = prefixed.unwrap_or((word.text, 10));
    let most = if may_be_long && radix == 10 { i32::MAX.into() } else { 65_535 };
    match i64::from_str_radix(digits, radix).ok().filter(|value| (-32_768..=most).contains(value)) {
        Some(value) if most == 65_535 => Ok((value as i16).into()),
        Some(value) => Ok(value),
        None => Err(word
            .error(
                ErrorKind::BadOperand,
                format!("expected a number from -32768 to {most}, found {}", quoted(word.text)),
            )
            .help("write it like -5, %XFFFB or %B101")),
    }
}

fn misuse(phrase: &Phrase<'_>) -> Diagnostic {
    let first = phrase.words[0];
    match COMMANDS.into_iter().find(|command| phrase.is(command)) {
        Some(command) => first
            .error(ErrorKind::Syntax, format!("`{command}` cannot be written like this"))
            .help("is a `,` or `;` missing?"),
        None => first
            .error(ErrorKind::UnknownInstruction, format!("unknown command {}", quoted(first.text)))
            .help_if(did_you_mean(first.text, COMMANDS)),
    }
}
