//! `cogbox debug`.

mod command;
mod prompt;
mod session;
mod show;

use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Args;
use cogbox::support::{did_you_mean, printable};
use cogbox::{Debugger, Error, Limits, Machine, Problem, Test};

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
    /// The name of that test
    #[arg(long, value_name = "NAME", requires = "problem")]
    test: Option<String>,
    #[command(flatten)]
    language: Language,
    #[command(flatten)]
    conditions: Conditions,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Error> {
    let (machine, input) = match arguments.problem.as_ref().zip(arguments.test.as_ref()) {
        Some((folder, test)) => start_test(arguments, folder, test)?,
        None => start(arguments)?,
    };
    terminal::show_notes(machine.program());
    terminal::show(&terminal::doubts(machine.program()).cloned().collect::<Vec<_>>());
    let interrupter = machine.interrupter();
    let input_is_typed = input.is_none();
    let mut prompt = Prompt::new(input, names(&machine), interrupter.clone());
    let mut session = Session { debugger: Debugger::new(machine), input_is_typed, is_over: false };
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
        if let Err(error) = with_ctrl_c(interrupter.clone(), || session.execute(&line, &mut prompt)) {
            terminal::show(error.diagnostics());
        } else if matches!(command::parse(&line), Ok(Command::Move(_))) {
            last_move = line;
        }
    }
    Ok(ExitCode::SUCCESS)
}

/// A machine, and its input unless that is to be asked for.
type Start = (Machine, Option<Box<dyn Read>>);

fn start(Arguments { file, input, language, conditions, .. }: &Arguments) -> Result<Start, Error> {
    let program = language.load(file)?;
    let mut options = conditions.options(Limits::default(), program.kind())?;
    options.limits.enable_breakpoints(program.kind());
    let mut machine = Machine::new(&program, &options)?;
    conditions.preload(&mut machine)?;
    let input = input.as_deref().filter(|path| !streams::is_standard(path));
    Ok((machine, input.map(|path| streams::open_input(Some(path))).transpose()?))
}

fn start_test(arguments: &Arguments, folder: &Path, name: &str) -> Result<Start, Error> {
    let mut overrides = arguments.conditions.overrides(&arguments.language)?;
    overrides.enables_breakpoints = true;
    let problem = Problem::open(folder, &overrides)?;
    let names = || problem.tests().iter().map(Test::name);
    let test = names().position(|known| known == name).ok_or_else(|| {
        let help =
            did_you_mean(name, names()).unwrap_or_else(|| format!("the first is `{}`", problem.tests()[0].name()));
        command::error(format!("the problem has no test `{name}`")).help(help)
    })?;
    let input = Cursor::new(problem.tests()[test].input().to_vec());
    Ok((problem.start(&problem.load(&arguments.file)?, test)?, Some(Box::new(input))))
}

/// What a command may name.
fn names(machine: &Machine) -> Vec<String> {
    let state = machine.state();
    let registers = state.registers().into_iter().map(|(name, _)| name.to_owned());
    let mut names: Vec<String> = registers.chain(state.regions().into_iter().map(|region| region.name)).collect();
    names.extend(state.variables(1).into_iter().map(|variable| variable.name));
    names.extend(machine.program().symbols().map(str::to_owned));
    names.sort();
    names.dedup();
    names
}
