//! Options that are spelled the same in every subcommand that has them.

use std::io;
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use cogbox::{
    CompileOptions, Engine, Error, Limits, Machine, MachineKind, Options, Overrides, Program, Source, machines,
};

use crate::shared::streams::is_standard;

/// How a file is understood.
#[derive(Args)]
#[command(next_help_heading = "Language")]
pub struct Language {
    /// The machine, where the file does not tell: its name, or the .toml file that describes it
    #[arg(short, long, value_name = "NAME")]
    machine: Option<String>,
    /// Behave as the machine's original simulator, where that departs from its description
    #[arg(long)]
    compat: bool,
    /// Treat warnings as errors
    #[arg(long)]
    strict: bool,
}

impl Language {
    pub fn options(&self) -> CompileOptions {
        let mut options = CompileOptions::default();
        options.compat = self.compat;
        options.strict = self.strict;
        options
    }

    /// These options as words of a command line.
    pub fn flags(&self) -> Vec<String> {
        let switches = [("--compat", self.compat), ("--strict", self.strict)].into_iter().filter(|(_, on)| *on);
        self.machine
            .iter()
            .map(|name| format!("--machine={name}"))
            .chain(switches.map(|(flag, _)| flag.to_owned()))
            .collect()
    }

    pub fn machine(&self) -> Result<Option<&'static MachineKind>, Error> {
        self.machine.as_deref().map(|name| machines::resolve(name, "")).transpose()
    }

    pub fn load(&self, path: &Path) -> Result<Program, Error> {
        self.load_noting_kind(path, &mut None)
    }

    /// Loads a program, and notes its machine in `kind` as soon as that is known.
    pub fn load_noting_kind(&self, path: &Path, kind: &mut Option<&'static MachineKind>) -> Result<Program, Error> {
        let chosen = self.machine()?;
        *kind = chosen;
        let name = if is_standard(path) { "<stdin>".to_owned() } else { path.display().to_string() };
        let bytes = if is_standard(path) { Source::read_bytes(&name, io::stdin())? } else { Source::read_file(path)? };
        let loaded = machines::load(&name, &bytes, chosen, self.options());
        *kind = match &loaded {
            Ok(program) => Some(program.kind()),
            Err(_) => chosen.or_else(|| machines::detect(&name, &bytes, self.options()).ok()),
        };
        loaded
    }
}

/// What a program is given to work with.
#[derive(Args)]
#[command(next_help_heading = "Limits")]
pub struct LimitOptions {
    /// A limits file: structures, capacities and disabled instructions
    #[arg(short, long, value_name = "FILE")]
    pub limits: Option<PathBuf>,
    /// Make these instructions or categories fault, separated by commas
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    pub disable: Vec<String>,
}

impl LimitOptions {
    pub fn apply(&self, limits: &mut Limits, kind: &MachineKind) -> Result<(), Error> {
        if let Some(path) = &self.limits {
            limits.apply_ini(&Source::open(path)?, kind)?;
        }
        limits.forbid(self.disabled(), kind)
    }

    fn disabled(&self) -> impl Iterator<Item = &str> {
        self.disable.iter().map(|name| name.trim()).filter(|name| !name.is_empty())
    }
}

/// What decides a run's result, apart from the program and its input.
#[derive(Args)]
pub struct Conditions {
    #[command(flatten)]
    pub limit_options: LimitOptions,
    /// Stop after this many steps
    #[arg(long, value_name = "N")]
    pub max_steps: Option<u64>,
    /// Stop when the program needs more cells of memory than this
    #[arg(long, value_name = "CELLS")]
    pub max_memory: Option<u64>,
    /// Stop when the program writes more than this
    #[arg(long, value_name = "BYTES")]
    pub max_output: Option<u64>,

    /// Fix the random numbers
    #[arg(long, value_name = "N", help_heading = "Start state")]
    pub seed: Option<u64>,
    /// Set a register or a cell before the run, as in A=5 or MA[3]=-1
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment, help_heading = "Start state")]
    pub set: Vec<(String, String)>,
    /// Fill a memory with the numbers in a file, as in MA=numbers.txt
    #[arg(long, value_name = "NAME=FILE", value_parser = assignment, help_heading = "Start state")]
    pub load: Vec<(String, String)>,
    /// Load another program's or image's cells beside the program, as the LC-3's data files are
    #[arg(long, value_name = "FILE", help_heading = "Start state")]
    pub data: Vec<PathBuf>,
    /// Read and write characters instead of numbers (qc32, marie)
    #[arg(long, help_heading = "Language")]
    pub ascii: bool,
    /// What executes the program; no result depends on it
    #[arg(long, value_name = "NAME", default_value = "auto", help_heading = "Options")]
    engine: EngineName,
}

#[derive(Clone, Copy, ValueEnum)]
enum EngineName {
    Auto,
    Interpreter,
    Native,
}

impl Conditions {
    /// The files that these options read.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.limit_options
            .limits
            .iter()
            .chain(&self.data)
            .map(PathBuf::as_path)
            .chain(self.load.iter().map(|(_, file)| Path::new(file)))
    }

    /// Applies these options over `defaults`.
    pub fn options(&self, defaults: Limits, kind: &MachineKind) -> Result<Options, Error> {
        let mut options = Options::default();
        options.limits = defaults;
        options.seed = self.seed;
        options.ascii = self.ascii;
        options.engine = self.engine();
        let limits = &mut options.limits;
        self.limit_options.apply(limits, kind)?;
        limits.max_steps = self.max_steps.or(limits.max_steps);
        limits.max_memory = self.max_memory.or(limits.max_memory);
        limits.max_output = self.max_output.or(limits.max_output);
        Ok(options)
    }

    /// These options, to lay over a problem's own.
    pub fn overrides(&self, language: &Language) -> Result<Overrides, Error> {
        let mut it = Overrides::default();
        it.machine = language.machine()?;
        it.language = language.options();
        it.ascii = self.ascii;
        it.engine = self.engine();
        it.seed = self.seed;
        it.max_steps = self.max_steps;
        it.max_memory = self.max_memory;
        it.max_output = self.max_output;
        it.limits = self.limit_options.limits.clone();
        it.disable = self.limit_options.disabled().map(str::to_owned).collect();
        it.set = self.set.clone();
        it.load = self.load.iter().map(|(name, file)| (name.clone(), file.into())).collect();
        it.data = self.data.clone();
        Ok(it)
    }

    /// Those of these options that affect a result, as words of a command line.
    pub fn flags(&self) -> Vec<String> {
        let numbers = [
            ("seed", self.seed),
            ("max-steps", self.max_steps),
            ("max-memory", self.max_memory),
            ("max-output", self.max_output),
        ];
        let mut flags: Vec<String> =
            numbers.into_iter().filter_map(|(flag, number)| Some(format!("--{flag}={}", number?))).collect();
        flags.extend(self.limit_options.limits.iter().map(|path| format!("--limits={}", path.display())));
        flags.extend(self.limit_options.disabled().map(|name| format!("--disable={name}")));
        flags.extend(self.data.iter().map(|path| format!("--data={}", path.display())));
        flags.extend(self.load.iter().map(|(name, file)| format!("--load={name}={file}")));
        flags.extend(self.set.iter().map(|(name, value)| format!("--set={name}={value}")));
        flags.extend(self.ascii.then(|| "--ascii".to_owned()));
        flags
    }

    fn engine(&self) -> Engine {
        match self.engine {
            EngineName::Auto => Engine::Auto,
            EngineName::Interpreter => Engine::Interpreter,
            EngineName::Native => Engine::Native,
        }
    }

    pub fn preload(&self, machine: &mut Machine) -> Result<(), Error> {
        let kind = machine.program().kind();
        for file in &self.data {
            machine.load_beside(&machines::open(file, Some(kind), CompileOptions::default())?)?;
        }
        for (region, file) in &self.load {
            machine.load(region, kind.parse_values(&Source::open(file)?)?)?;
        }
        self.set.iter().try_for_each(|(name, value)| machine.set(name, kind.parse_value(value)?))
    }

    pub fn start(&self, program: &Program) -> Result<Machine, Error> {
        let mut machine = Machine::new(program, &self.options(Limits::default(), program.kind())?)?;
        self.preload(&mut machine)?;
        Ok(machine)
    }
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("it needs a `=` between the name and the value")?;
    Ok((name.trim().to_owned(), value.trim().to_owned()))
}

pub fn positive(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|&number: &f64| number > 0.0 && number < 1e15).ok_or("it must be a number above 0")
}
