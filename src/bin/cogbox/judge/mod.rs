//! `cogbox judge`.

mod answers;
mod formats;
mod grade;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Args, ValueEnum};
use cogbox::support::{is_hidden, printable, visible_files};
use cogbox::{Comparison, Diagnostic, Error, ErrorKind, Problem, Verdict};
use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;

use self::grade::{Class, Grade};
use crate::files::{self, has_extension};
use crate::options::{Conditions, Language};
use crate::shared::streams::refuse_overwriting;
use crate::shared::terminal::tell;

#[derive(Args)]
pub struct Arguments {
    /// The folder with the tests, and perhaps a problem.toml
    problem: PathBuf,
    /// Programs, or folders to search for them
    #[arg(value_name = "SUBMISSION", required_unless_present = "write_answers")]
    submissions: Vec<PathBuf>,
    /// The form of the results [default: by the extension of -o, or else table]
    #[arg(long, value_name = "FORMAT")]
    format: Option<Format>,
    /// Write the results to this file
    #[arg(short, long, value_name = "FILE", default_value = "-", hide_default_value = true)]
    output: PathBuf,
    /// How to compare outputs: tokens, exact, case-blind or float
    #[arg(long, value_name = "HOW")]
    compare: Option<String>,
    /// Compare numbers with this absolute or relative error
    #[arg(long, value_name = "ERROR", value_parser = crate::options::positive)]
    tolerance: Option<f64>,
    /// Judge only part K of N of the submissions, counting from 1
    #[arg(long, value_name = "K/N", value_parser = shard)]
    shard: Option<(usize, usize)>,
    /// The number of threads [default: one for each core]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
    /// Write the .ans files from what this solution prints, instead of judging
    #[arg(long, value_name = "SOLUTION", conflicts_with = "submissions")]
    write_answers: Option<PathBuf>,
    /// With --write-answers, replace answers that differ
    #[arg(long, requires = "write_answers")]
    force: bool,
    #[command(flatten)]
    language: Language,
    #[command(flatten)]
    conditions: Conditions,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    Table,
    Json,
    Csv,
    Junit,
    Html,
    Gradescope,
}

impl Arguments {
    fn format(&self) -> Format {
        use Format::*;
        let extensions = [("json", Json), ("jsonl", Json), ("csv", Csv), ("xml", Junit), ("html", Html)];
        let implied = extensions.into_iter().find(|(extension, _)| has_extension(&self.output, extension));
        self.format.or(implied.map(|(_, format)| format)).unwrap_or(Table)
    }
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Error> {
    let mut overrides = arguments.conditions.overrides(&arguments.language)?;
    overrides.writes_answers = arguments.write_answers.is_some();
    overrides.comparison = match (arguments.compare.as_deref().map(str::parse).transpose()?, arguments.tolerance) {
        (None | Some(Comparison::Float(_)), Some(tolerance)) => Some(Comparison::Float(tolerance)),
        (Some(_), Some(_)) => return Err(refusal("--tolerance goes only with --compare float".to_owned())),
        (named, None) => named,
    };
    let problem = Problem::open(&arguments.problem, &overrides)?;
    if let Some(solution) = &arguments.write_answers {
        return answers::write(&problem, solution, arguments.force);
    }

    let paths = submissions(arguments)?;
    let problem_files: Vec<PathBuf> =
        visible_files(&arguments.problem).flatten().filter(|path| is_problem_file(path)).collect();
    let read: Vec<&Path> =
        paths.iter().chain(&problem_files).map(PathBuf::as_path).chain(arguments.conditions.files()).collect();
    refuse_overwriting(&read, &[&arguments.output])?;
    files::check_destination(&arguments.output)?;

    let grades = grade_all(&problem, &paths, arguments.jobs)?;
    let all_pass = grades.iter().all(|grade| grade.verdict() == Verdict::Accepted);
    let flags = [arguments.language.flags(), arguments.conditions.flags()].concat();
    let class = Class { problem: &problem, folder: &arguments.problem, flags, grades };
    files::save(&arguments.output, formats::render(&class, arguments.format()))?;
    Ok(ExitCode::from(u8::from(!all_pass)))
}

fn grade_all(problem: &Problem, paths: &[PathBuf], jobs: Option<u16>) -> Result<Vec<Grade>, Error> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(jobs.unwrap_or(0).into()).build();
    let pool = pool.map_err(|cause| refusal(format!("cannot start the threads: {cause}")))?;
    // The bar draws nothing unless standard error is a terminal.
    let style =
        ProgressStyle::with_template("{bar:40} {pos}/{len} submissions, {eta} left").expect("the template is ours");
    let bar = ProgressBar::new(paths.len() as u64).with_style(style);
    let grades =
        pool.install(|| paths.par_iter().map(|path| Grade::of(problem, path)).inspect(|_| bar.inc(1)).collect());
    bar.finish_and_clear();
    Ok(grades)
}

/// The files to judge, in order of their paths, so that every shard agrees on which are its own.
fn submissions(arguments: &Arguments) -> Result<Vec<PathBuf>, Error> {
    let mut paths = Vec::new();
    for path in &arguments.submissions {
        // What cannot be read is still a submission, and gets the verdict that says so.
        let found = visible_files(path).map(|entry| entry.unwrap_or_else(|(path, _)| path));
        paths.extend(found.filter(|file| file == path || !is_problem_file(file) && *file != arguments.output));
        warn_of_empty_folders(path);
    }
    paths.sort();
    paths.dedup();
    match paths.len() {
        0 => return Err(refusal("there are no submissions in those folders".to_owned())),
        count @ 2.. if arguments.format() == Format::Gradescope => {
            return Err(refusal(format!("the gradescope format is for one submission, but there are {count}")));
        }
        _ => {}
    }
    let (part, parts) = arguments.shard.unwrap_or((1, 1));
    Ok(paths.into_iter().skip(part - 1).step_by(parts).collect())
}

/// A student who handed in nothing has no row in the results, and would be missed.
fn warn_of_empty_folders(class: &Path) {
    let entries = class.read_dir().into_iter().flatten().flatten().filter(|entry| !is_hidden(&entry.file_name()));
    let mut folders: Vec<PathBuf> = entries.map(|entry| entry.path()).chain([class.to_owned()]).collect();
    folders.retain(|folder| folder.is_dir() && visible_files(folder).next().is_none());
    folders.sort();
    for folder in folders {
        tell(format!("warning: {} is empty, so it has no result", printable(&folder.to_string_lossy())));
    }
}

fn is_problem_file(path: &Path) -> bool {
    path.ends_with("problem.toml") || ["in", "ans", "out", "ini"].iter().any(|extension| has_extension(path, extension))
}

fn refusal(message: String) -> Error {
    Diagnostic::error(ErrorKind::BadOption, message).into()
}

fn shard(text: &str) -> Result<(usize, usize), &'static str> {
    let parts = text.split_once('/').and_then(|(part, parts)| Some((part.parse().ok()?, parts.parse().ok()?)));
    parts.filter(|&(part, parts)| (1..=parts).contains(&part)).ok_or("write it as K/N, with K from 1 to N")
}
