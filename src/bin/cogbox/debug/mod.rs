//! `cogbox debug`.

mod command;
mod progress;
mod prompt;
mod session;
mod show;

use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Args;
use cogbox::support::{did_you_mean, printable};
use cogbox::{Error, Limits, Machine, Problem, Test};

use self::command::Command;
use self::prompt::{Line, Prompt};
use self::session::{Host, Session};
use crate::options::{Conditions, Language};
use crate::shared::outcome::with_ctrl_c;
use crate::shared::{streams, terminal};

const PROMPT: &str = "(cogbox) ";

#[derive(Args)]
pub struct Arguments {
    /// The program
    file: PathBuf,
    /// Read the program's input from this file, instead of asking for it
    #[arg(short, long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// Take the limits, the start state and the input from a test of this problem
    #[arg(long, value_name = "FOLDER", requires = "test", conflicts_with = "input")]
    problem: Option<PathBuf>,
    /// The name of that test; for a .tst script, also a row of its output, as in Mult:3
    #[arg(long, value_name = "NAME", requires = "problem")]
    test: Option<String>,
    #[command(flatten)]
    language: Language,
    #[command(flatten)]
    conditions: Conditions,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Error> {
    let (machine, test_input) = load(arguments)?;
    let input_file = arguments.input.as_deref().filter(|path| !streams::is_standard(path));
    let input = input_file.map(|path| streams::open_input(Some(path))).transpose()?.or(test_input);
    let reload = || {
        if streams::is_standard(&arguments.file) {
            return Err(command::error("the program came from standard input, not from a file".to_owned()).into());
        }
        load(arguments).map(|(machine, _)| machine)
    };
    let input_is_typed = input.is_none();
    let mut prompt = Prompt::new(&machine, input, &reload);
    let mut session = Session::new(machine, input_is_typed);
    session.greet(&mut prompt);
    if prompt.is_interactive() {
        prompt.say("`step` runs a line, `back` undoes one, and `help` lists the commands.\n");
    }
    let mut last_move = String::new();
    while !session.is_over && !prompt.is_closed {
        let line = match prompt.read(PROMPT)? {
            Line::Text(line) if line.trim().is_empty() && prompt.is_interactive() => last_move.clone(),
            Line::Text(line) => line,
            Line::Interrupted => continue,
            Line::End => break,
        };
        if line.trim().is_empty() || line.trim_start().starts_with('#') {
            continue;
        }
        prompt.remember(&line);
        if !prompt.is_interactive() {
            prompt.say(&format!("{PROMPT}{}\n", printable(&line)));
        }
        let interrupter = session.debugger.machine().interrupter();
        if let Err(error) = with_ctrl_c(interrupter, || session.execute(&line, &mut prompt)) {
            terminal::show(error.diagnostics());
        } else if matches!(command::parse(&line), Ok(Command::Move(_) | Command::Until(_) | Command::Restart)) {
            last_move = line;
        }
    }
    Ok(ExitCode::SUCCESS)
}

/// A machine, and the input that comes with a problem's test.
type Start = (Machine, Option<Box<dyn Read>>);

fn load(arguments: &Arguments) -> Result<Start, Error> {
    match arguments.problem.as_ref().zip(arguments.test.as_ref()) {
        Some((folder, test)) => start_test(arguments, folder, test),
        None => start(arguments),
    }
}

fn start(Arguments { file, language, conditions, .. }: &Arguments) -> Result<Start, Error> {
    let program = language.load(file)?;
    let mut options = conditions.options(Limits::default(), program.kind())?;
    options.limits.enable_breakpoints(program.kind());
    let mut machine = Machine::new(&program, &options)?;
    conditions.preload(&mut machine)?;
    Ok((machine, None))
}

fn start_test(arguments: &Arguments, folder: &Path, name: &str) -> Result<Start, Error> {
    let mut overrides = arguments.conditions.overrides(&arguments.language)?;
    overrides.enables_breakpoints = true;
    let problem = Problem::open(folder, &overrides)?;
    if let Some(row) =
        name.rsplit_once(':').and_then(|(_, row)| row.parse().ok()).filter(|_| problem.own_program().is_some())
    {
        return Ok((problem.start_row(&problem.load(&arguments.file)?, row)?, None));
    }
    let names = || problem.tests().iter().map(Test::name);
    let test = names().position(|known| known == name).ok_or_else(|| {
        let help =
            did_you_mean(name, names()).unwrap_or_else(|| format!("the first is `{}`", problem.tests()[0].name()));
        command::error(format!("the problem has no test `{name}`")).help(help)
    })?;
    let input = Cursor::new(problem.tests()[test].input().to_vec());
    Ok((problem.start(&problem.load(&arguments.file)?, test)?, Some(Box::new(input))))
}
