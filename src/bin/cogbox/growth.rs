//! `cogbox growth`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Args, ValueEnum};
use cogbox::support::growth_report::{self, MAX_PROGRAMS, Series};
use cogbox::support::{grouped, has_extension, printable};
use cogbox::{Diagnostic, Error, ErrorKind, Experiment, Generator, Limits, Machine, machines};

use crate::options::{Conditions, Language};
use crate::shared::files;
use crate::shared::streams::refuse_overwriting;
use crate::shared::terminal;

#[derive(Args)]
pub struct Arguments {
    /// The programs
    #[arg(required = true, value_name = "FILE", num_args = 1..=MAX_PROGRAMS)]
    files: Vec<PathBuf>,
    /// The input of size n: a list of n numbers, one a line, or n alone
    #[arg(long, value_name = "KIND", default_value = "random")]
    generate: Kind,
    /// Start a list with its count
    #[arg(long)]
    count: bool,
    /// Take as input what this program prints when it reads n
    #[arg(long, value_name = "PROGRAM", conflicts_with_all = ["generate", "count"])]
    generate_with: Option<PathBuf>,
    /// The sizes, separated by commas [default: growing until a run needs over --max-steps, or 100000000]
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    sizes: Vec<u64>,
    /// Draw the measurements in this SVG file
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// The form of the results
    #[arg(long, value_name = "FORMAT", default_value = "table")]
    format: Format,
    #[command(flatten)]
    language: Language,
    #[command(flatten)]
    conditions: Conditions,
}

#[derive(Clone, Copy, ValueEnum)]
enum Kind {
    Random,
    Sorted,
    Reversed,
    N,
}

impl Kind {
    fn generator(self) -> Generator {
        match self {
            Self::Random => Generator::Random,
            Self::Sorted => Generator::Sorted,
            Self::Reversed => Generator::Reversed,
            Self::N => Generator::Size,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Table,
    Json,
    Csv,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Error> {
    let Arguments { files, language, conditions, plot, .. } = arguments;
    let read: Vec<&Path> =
        files.iter().chain(&arguments.generate_with).map(PathBuf::as_path).chain(conditions.files()).collect();
    refuse_overwriting(&read, plot.as_deref().as_slice())?;
    plot.as_deref().map_or(Ok(()), check_plot)?;
    let experiment = experiment(arguments)?;
    let start = |file: &PathBuf| {
        let program = language.load(file)?;
        terminal::show_notes(&program);
        let mut options = conditions.options(Limits::default(), program.kind())?;
        options.seed = Some(experiment.seed);
        options.limits.max_steps = None;
        let mut machine = Machine::new(&program, &options)?;
        conditions.preload(&mut machine).map(|()| machine)
    };
    let measured = experiment.run(&files.iter().map(start).collect::<Result<Vec<_>, Error>>()?)?;
    let all: Vec<Series> =
        files.iter().zip(measured).map(|(file, growth)| Series { name: file.display().to_string(), growth }).collect();

    files::print(match arguments.format {
        Format::Table => format!("input: {}\n\n{}", describe_input(arguments), growth_report::text(&all)),
        Format::Json => all.iter().map(|series| growth_report::json(series, &all)).collect(),
        Format::Csv => growth_report::csv(&all),
    })?;
    if let Some(path) = plot {
        files::save(path, growth_report::svg(&all))?;
    }
    warn(&all);
    Ok(ExitCode::from(u8::from(all.iter().any(|series| !series.growth.failures.is_empty()))))
}

fn check_plot(path: &Path) -> Result<(), Error> {
    if path.extension().is_some() && !has_extension(path, "svg") {
        let error =
            Diagnostic::error(ErrorKind::BadOption, format!("the plot is SVG, which {} does not say", path.display()));
        return Err(error.help("end its name in .svg").into());
    }
    files::check_destination(path)
}

fn describe_input(arguments: &Arguments) -> String {
    let count = if arguments.count { "n, and then " } else { "" };
    match (&arguments.generate_with, arguments.generate) {
        (Some(path), _) => printable(&format!("what {} prints when it reads n", path.display())).into_owned(),
        (None, Kind::Random) => format!("{count}n random numbers"),
        (None, Kind::Sorted) => format!("{count}n rising numbers"),
        (None, Kind::Reversed) => format!("{count}n falling numbers"),
        (None, Kind::N) => "the number n".to_owned(),
    }
}

fn experiment(arguments: &Arguments) -> Result<Experiment, Error> {
    let mut experiment = Experiment::default();
    experiment.generator = match &arguments.generate_with {
        Some(path) => Generator::Program(machines::open(path, None, arguments.language.options())?),
        None => arguments.generate.generator(),
    };
    experiment.with_count = arguments.count;
    experiment.sizes = arguments.sizes.clone();
    experiment.seed = arguments.conditions.seed.unwrap_or(experiment.seed);
    // Sizes that someone asks for by name deserve more patience than those that we pick.
    let default_budget = if arguments.sizes.is_empty() { experiment.budget } else { 100 * experiment.budget };
    experiment.budget = arguments.conditions.max_steps.unwrap_or(default_budget);
    Ok(experiment)
}

fn warn(all: &[Series]) {
    let tell = |text: String| terminal::tell(printable(&text));
    for (position, Series { name, growth }) in all.iter().enumerate() {
        if let Some((_, error)) = growth.failures.first() {
            let sizes: Vec<String> = growth.failures.iter().map(|(n, _)| grouped(*n)).collect();
            tell(format!("{name} did not halt at n = {}, which is left out of the fit:", sizes.join("; ")));
            terminal::show(std::slice::from_ref(error));
            if error.kind() == ErrorKind::EndOfInput {
                tell(format!("note: if {name} reads a count before the numbers, use --count"));
            }
        }
        if growth.reads_one_line {
            tell(format!("warning: {name} reads no more than the first number; if that should be n, use --generate n"));
        }
        if let Some((other, n)) =
            all[..position].iter().find_map(|other| Some((other, growth.first_disagreement(&other.growth)?)))
        {
            tell(format!("warning: the outputs of {} and {name} differ, first at n = {}", other.name, grouped(n)));
        }
    }
}
