//! Test scripts for the CPU emulator of Nand to Tetris, as problems.

mod columns;
mod expected;
mod parse;
mod replay;
mod words;

use std::path::{Path, PathBuf};

use self::parse::Command;
use self::replay::Replay;
use super::findings::spellings;
use super::names::{split_extension, without_added_txt};
use super::verdict::Patience;
use crate::machine::{Machine, MachineKind, Options, Place, has_extension};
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
        let source = Source::open(path)?.tidied();
        let parsed = parse::parse(&source)?;
        let beside = |name: Option<&str>, extension: &str| {
            as_saved(path.with_file_name(name.map_or_else(|| format!("{}.{extension}", stem(path)), str::to_owned)))
        };
        let compared = beside(parsed.compare_to.map(|name| name.text), "cmp");
        if !compared.is_file() {
            let message = format!("the script's expected output, {}, is not there", compared.display());
            let error = Diagnostic::error(ErrorKind::BadOption, message).help("put the .cmp file beside the script");
            return Err(parsed.compare_to.into_iter().fold(error, Diagnostic::at).into());
        }
        // A script may load the image of a program that has never been assembled.
        let program = beside(parsed.loads.map(|name| name.text), "asm");
        let program = if program.is_file() { program } else { as_saved(program.with_extension("asm")) };
        Ok(Self { commands: parsed.commands, expected: expected::tidied(Source::open(compared)?)?, program })
    }

    /// As `open`, for texts that are in no file.
    pub fn new(source: &Source, expected: Source) -> Result<Self, Error> {
        let source = source.clone().tidied();
        let parsed = parse::parse(&source)?;
        let program = Path::new(parsed.loads.map_or(source.name(), |name| name.text)).with_extension("asm");
        Ok(Self { commands: parsed.commands, expected: expected::tidied(expected)?, program })
    }

    /// What is wrong with the expected lines, if anything is.
    pub fn warning(&self) -> Option<Diagnostic> {
        expected::warning(&self.commands, &self.expected)
    }

    pub fn machine() -> Result<&'static MachineKind, Error> {
        machines::describe(Source::new("hack.toml", MACHINE)?)
    }

    pub fn replay(&self, machine: Machine, patience: Patience<'_>) -> Replay {
        replay::play(&self.commands, &self.expected, machine, None, patience)
    }

    /// A machine of the usual kind, in the state that the script has made when the ticks for a row begin.
    pub fn case_start(&self, machine: Machine, row: usize, options: &Options) -> Result<Machine, Error> {
        let reached = replay::play(&self.commands, &self.expected, machine, Some(row), &mut || Ok(()));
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

/// Whether a path names a script, as `Mult.tst` and `Mult.tst.txt` do.
pub fn is_script(path: &Path) -> bool {
    has_extension(without_added_txt(&path.to_string_lossy()), "tst") && !path.is_dir()
}

/// The name of a script's file, without its extension.
pub(super) fn stem(path: &Path) -> String {
    split_extension(without_added_txt(&path.file_name().unwrap_or_default().to_string_lossy())).0.to_owned()
}

/// The file at a path, or else the one beside it that can only be meant for it, such as `MULT.CMP.txt`.
fn as_saved(path: PathBuf) -> PathBuf {
    if path.exists() {
        return path;
    }
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    match &spellings(folder, &name)[..] {
        [only] => path.with_file_name(only.file_name().unwrap_or_default()),
        _ => path,
    }
}
