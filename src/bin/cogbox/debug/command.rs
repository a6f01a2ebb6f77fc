//! The debugger's commands, and reading one from a line.

use cogbox::{Diagnostic, ErrorKind, Motion};

/// Each command's name, aliases, arguments and help.
pub const COMMANDS: &[(&str, &[&str], &str, &str)] = &[
    ("step", &["s"], "[N]", "Run N statements."),
    ("stepi", &["si"], "[N]", "Run N machine instructions, which differs from step on von Neumann."),
    ("next", &["n"], "", "Run one statement, and any call that it makes."),
    ("finish", &["f"], "", "Run until this function returns."),
    ("continue", &["c", "run"], "", "Run to a breakpoint, a watched change or the end. Ctrl-C pauses."),
    ("until", &["u"], "LINE|LABEL", "As continue, but stop at this place too."),
    ("back", &["bk", "rs"], "[N]", "Go back N statements."),
    ("backi", &["bi"], "[N]", "Go back N machine instructions."),
    ("reverse-continue", &["rc"], "", "Go back to a breakpoint, a watched change or the start."),
    ("goto", &["g"], "STEP", "Go to the state after that many steps."),
    ("why", &["y"], "X", "Go back to the instruction that last wrote X."),
    ("restart", &[], "", "Go back to the start. Input and breakpoints are kept."),
    ("reset", &[], "", "As restart, but typed input is asked for again."),
    ("reload", &[], "", "Read the program's file again, and restart. Input and breakpoints are kept."),
    ("break", &["b"], "[LINE|LABEL|*ADDRESS [if A > 5]]", "Add a breakpoint, or list them."),
    ("watch", &["w"], "X", "Stop when a register, cell, variable or structure changes."),
    ("delete", &["d"], "[N]", "Remove breakpoint or watch number N, or all of them."),
    (
        "print",
        &["p"],
        "X [signed|unsigned|float|hex|binary|char]",
        "Show a register, a variable, MA[3], MA[i] or MA[0..8].",
    ),
    ("display", &[], "[X [FORM]]", "Print X after every move, or show those that are."),
    ("undisplay", &[], "[X]", "Stop displaying X, or everything."),
    ("set", &[], "X = VALUE", "Change a register, variable or cell. Going back past this undoes it."),
    ("list", &["l"], "[LINE]", "Show the source around a line."),
    ("where", &["bt"], "", "Show the call stack."),
    ("state", &["st"], "", "Show the registers and the memory."),
    ("output", &["o"], "", "Show the output up to this step."),
    ("help", &["h", "?"], "[COMMAND]", "Show this."),
    ("quit", &["q", "exit"], "", "Leave."),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Signed,
    Unsigned,
    Float,
    Hex,
    Binary,
    Character,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Command<'a> {
    Move(Motion),
    Until(&'a str),
    Restart,
    Reset,
    Reload,
    Why(&'a str),
    Break { location: &'a str, condition: Option<&'a str> },
    ListTriggers,
    Watch(&'a str),
    Delete(Option<usize>),
    Print(&'a str, Option<Form>),
    Display(&'a str, Option<Form>),
    ShowDisplays,
    Undisplay(Option<&'a str>),
    Set { name: &'a str, value: &'a str },
    List(Option<usize>),
    Where,
    State,
    Output,
    Help(Option<&'static str>),
    Quit,
}

pub fn parse(line: &str) -> Result<Command<'_>, Diagnostic> {
    let (word, rest) = first_word(line);
    // As in gdb, `print/x A` is a way to give the form.
    let (word, suffix) = word.split_once('/').unwrap_or((word, ""));
    let &(name, _, arguments, _) = find(word)?;
    let misused = || error(format!("`{name}` is written `{}`", format!("{name} {arguments}").trim_end()));
    let number = || rest.replace([',', '_'], "").parse::<u64>().map_err(|_| misused());
    let optional = || (!rest.is_empty()).then(number).transpose();
    let count = || optional().map(|count| count.unwrap_or(1));
    let needs_arguments = !arguments.is_empty() && !arguments.starts_with('[');
    if arguments.is_empty() && !rest.is_empty() || needs_arguments && rest.is_empty() {
        return Err(misused());
    }
    let (subject, named_form) = split_name(rest);
    let form = || match [named_form, suffix].concat().as_str() {
        "" => Ok(None),
        "signed" | "d" | "i" => Ok(Some(Form::Signed)),
        "unsigned" | "u" => Ok(Some(Form::Unsigned)),
        "float" | "f" => Ok(Some(Form::Float)),
        "hex" | "x" => Ok(Some(Form::Hex)),
        "binary" | "bin" | "b" | "t" => Ok(Some(Form::Binary)),
        "char" | "c" => Ok(Some(Form::Character)),
        _ => Err(misused()),
    };
    Ok(match name {
        "step" => Command::Move(Motion::Step(count()?)),
        "stepi" => Command::Move(Motion::StepInstructions(count()?)),
        "next" => Command::Move(Motion::Next),
        "finish" => Command::Move(Motion::Finish),
        "continue" => Command::Move(Motion::Continue),
        "back" => Command::Move(Motion::Back(count()?)),
        "backi" => Command::Move(Motion::BackInstructions(count()?)),
        "reverse-continue" => Command::Move(Motion::ReverseContinue),
        "goto" => Command::Move(Motion::Goto(number()?)),
        "until" => Command::Until(rest),
        "restart" => Command::Restart,
        "reset" => Command::Reset,
        "reload" => Command::Reload,
        "why" => Command::Why(rest),
        "break" => match (first_word(rest), first_word(first_word(rest).1)) {
            (("", _), _) => Command::ListTriggers,
            ((location, ""), _) => Command::Break { location, condition: None },
            ((location, _), ("if", condition)) => Command::Break { location, condition: Some(condition) },
            _ => return Err(misused()),
        },
        "watch" => Command::Watch(rest),
        "delete" => Command::Delete(optional()?.map(|number| number as usize)),
        "print" => Command::Print(subject, form()?),
        "display" if rest.is_empty() => Command::ShowDisplays,
        "display" => Command::Display(subject, form()?),
        "undisplay" => Command::Undisplay((!rest.is_empty()).then_some(rest)),
        "set" => {
            match rest.split_once('=').map_or((subject, named_form), |(name, value)| (name.trim(), value.trim())) {
                ("", _) | (_, "") => return Err(misused()),
                (name, value) => Command::Set { name, value },
            }
        }
        "list" => Command::List(optional()?.map(|line| line as usize)),
        "where" => Command::Where,
        "state" => Command::State,
        "output" => Command::Output,
        "help" => Command::Help((!rest.is_empty()).then(|| find(rest).map(|command| command.0)).transpose()?),
        _ => Command::Quit,
    })
}

/// As [`first_word`], but a cell may have spaces inside its brackets.
fn split_name(text: &str) -> (&str, &str) {
    match text.find(']') {
        Some(bracket) => (&text[..=bracket], text[bracket + 1..].trim()),
        None => first_word(text),
    }
}

fn first_word(text: &str) -> (&str, &str) {
    let text = text.trim();
    text.split_once(char::is_whitespace).map_or((text, ""), |(word, rest)| (word, rest.trim_start()))
}

fn find(
    word: &str,
) -> Result<&'static (&'static str, &'static [&'static str], &'static str, &'static str), Diagnostic> {
    let lower = word.to_lowercase();
    COMMANDS.iter().find(|(name, aliases, ..)| *name == lower || aliases.contains(&&*lower)).ok_or_else(|| {
        let help = cogbox::support::did_you_mean(word, COMMANDS.iter().map(|command| command.0));
        error(format!("there is no command {}", cogbox::support::quoted(word)))
            .help(help.unwrap_or("`help` lists them".to_owned()))
    })
}

pub fn error(message: String) -> Diagnostic {
    Diagnostic::error(ErrorKind::BadOption, message)
}
