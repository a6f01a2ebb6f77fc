//! Test scripts for the CPU emulator of Nand to Tetris, as problems.

mod columns;
mod parse;
mod replay;
mod words;

use std::path::{Path, PathBuf};

use self::parse::Command;
use self::replay::Replay;
use crate::machine::{Machine, MachineKind, Options, Place};
use crate::machines;
use crate::text::{Diagnostic, Error, ErrorKind, Source};

/// Nothing halts under a script: idle loops spin, and the cells past the program do nothing.
const MACHINE: &str = r#"
version = 1
name = "hack"
title = "Hack"
extends = "hack"
fetch.end = "memory"
fetch.at_end = "fault"
helpers."is_idle_loop()" = "return false"
"#;

pub(super) struct Script {
    commands: Vec<Command>,
    /// The lines that it must emit.
    pub expected: Source,
    /// The program that it loads.
    pub program: PathBuf,
}

impl Script {
    pub fn open(path: &Path) -> Result<Self, Error> {
        let source = Source::open(path)?;
        let parsed = parse::parse(&source)?;
        let beside = |name: Option<&str>, extension: &str| {
            name.map_or_else(|| path.with_extension(extension), |name| path.with_file_name(name))
        };
        let compared = beside(parsed.compare_to.map(|name| name.text), "cmp");
        if !compared.is_file() {
            let message = format!("the script's expected output, {}, is not there", compared.display());
            let error = Diagnostic::error(ErrorKind::BadOption, message).help("put the .cmp file beside the script");
            return Err(parsed.compare_to.into_iter().fold(error, Diagnostic::at).into());
        }
        // A script may load the image of a program that has never been assembled.
        let program = beside(parsed.loads.map(|name| name.text), "asm");
        let program = if program.is_file() { program } else { program.with_extension("asm") };
        Ok(Self { commands: parsed.commands, expected: Source::open(compared)?, program })
    }

    /// As `open`, for texts that are in no file.
    pub fn new(source: &Source, expected: Source) -> Result<Self, Error> {
        let parsed = parse::parse(source)?;
        let program = Path::new(parsed.loads.map_or(source.name(), |name| name.text)).with_extension("asm");
        Ok(Self { commands: parsed.commands, expected, program })
    }

    pub fn machine() -> Result<&'static MachineKind, Error> {
        machines::describe(Source::new("hack.toml", MACHINE)?)
    }

    pub fn replay(&self, machine: Machine) -> Replay {
        replay::play(&self.commands, &self.expected, machine, None)
    }

    /// A machine of the usual kind, in the state that the script has made when the ticks for a row begin.
    pub fn case_start(&self, machine: Machine, row: usize, options: &Options) -> Result<Machine, Error> {
        let reached = replay::play(&self.commands, &self.expected, machine, Some(row));
        if reached.row != row {
            let message = format!("with this program the script does not get to row {row}");
            return Err(Diagnostic::error(ErrorKind::BadOption, message).into());
        }
        let source = reached.machine.program().source().expect("Hack's images are text too").clone();
        let program = machines::named("hack")?.compile_source(source, Default::default())?;
        let mut start = Machine::new(&program, options)?;
        let state = reached.machine.state();
        let ram = state.region("RAM")?;
        let cells = ram.cells.clone().map(|index| Place::Cell { region: ram.id, index });
        for place in (0..state.registers().len()).map(Place::Register).chain(cells) {
            start.set_place(place, state.value(place).unwrap_or(0), || state.name(place))?;
        }
        Ok(start)
    }
}
