//! Finds what is to be judged, and judges it on all cores.

use std::path::PathBuf;

use cogbox::support::judging::{Bundle, Grade, Grader, LooseFile, Roster, Student, is_script, loose_files};
use cogbox::support::{counted, has_extension, printable};
use cogbox::{Error, Problem};
use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;

use super::arguments::{Arguments, refusal};
use super::format::Format;
use crate::shared::terminal::tell;

/// What gets a row in the results.
enum Item {
    File(LooseFile),
    Student(Student),
}

pub struct Work {
    /// They are in the same order on every run, so that every shard agrees on which are its own.
    items: Vec<Item>,
    /// The files on disk that will be read.
    pub files: Vec<PathBuf>,
}

pub fn warn(warnings: impl IntoIterator<Item = impl AsRef<str>>) {
    warnings.into_iter().for_each(|warning| tell(format_args!("warning: {}", printable(warning.as_ref()))));
}

impl Work {
    pub fn find(arguments: &Arguments, format: Format, roster: Option<&Roster>) -> Result<Self, Error> {
        // What an earlier run wrote among the submissions is nobody's work.
        let own = [&arguments.feedback, &arguments.gradebook, &arguments.roster].into_iter().flatten();
        let mut ignored: Vec<PathBuf> = own.cloned().collect();
        ignored.extend(Some(arguments.output.clone()).filter(|path| is_result(path)));
        let Some(class) = &arguments.class else { return Self::of_files(arguments, format, &ignored) };

        ignored.push(arguments.problem.clone());
        let Bundle { layout, mut students, warnings, files } =
            Bundle::open(class, &ignored, arguments.layout(), roster)?;
        let count = counted(students.len() as u64, "student");
        tell(format_args!("{}: {layout}, {count}", printable(&class.display().to_string())));
        warn(warnings);
        if students.is_empty() {
            return Err(refusal(format!("there are no submissions in {}", class.display())).into());
        }
        if let Some(roster) = roster {
            warn(&roster.warnings);
            warn(roster.enrol(&mut students));
        }
        Ok(Self { items: students.into_iter().map(Item::Student).collect(), files })
    }

    fn of_files(arguments: &Arguments, format: Format, ignored: &[PathBuf]) -> Result<Self, Error> {
        let named = if arguments.submissions.is_empty() {
            vec![program_of_script(arguments)?]
        } else {
            arguments.submissions.clone()
        };
        let (found, warnings) = loose_files(&named, &arguments.problem, ignored);
        let files: Vec<PathBuf> = found.iter().map(|file| file.path.clone()).collect();
        let is_one_named_file = files.len() == 1 && files == named && !has_extension(&files[0], "zip");
        if format == Format::Gradescope && !is_one_named_file {
            return Ok(Self { items: vec![Item::Student(Student::with_files(&found))], files });
        }
        warn(warnings);
        if files.iter().any(|path| has_extension(path, "zip")) {
            warn(["a zip is opened only with --class, which also gives each student one row"]);
        }
        if found.is_empty() {
            return Err(refusal("there are no submissions in those folders".to_owned()).into());
        }
        Ok(Self { items: found.into_iter().map(Item::File).collect(), files })
    }

    /// What each row is called, in all shards.
    pub fn labels(&self) -> impl Iterator<Item = String> {
        self.items.iter().map(|item| match item {
            Item::File(file) => file.path.display().to_string(),
            Item::Student(student) => student.label(),
        })
    }

    /// Grades the rows of this shard. `digest` gets each grade at once, with the row's position among all.
    pub fn grade<T: Send>(
        &self,
        grader: &Grader<'_>,
        arguments: &Arguments,
        digest: impl Fn(usize, Grade) -> Result<T, Error> + Sync,
    ) -> Result<Vec<T>, Error> {
        let (part, parts) = arguments.shard.unwrap_or((1, 1));
        let items: Vec<(usize, &Item)> = self.items.iter().enumerate().skip(part - 1).step_by(parts).collect();
        let pool = rayon::ThreadPoolBuilder::new().num_threads(arguments.jobs.unwrap_or(0).into()).build();
        let pool = pool.map_err(|cause| refusal(format!("cannot start the threads: {cause}")))?;
        // The bar draws nothing unless standard error is a terminal.
        let style =
            ProgressStyle::with_template("{bar:40} {pos}/{len} {msg}, {eta} left").expect("the template is ours");
        let noun = if arguments.class.is_some() { "students" } else { "submissions" };
        let bar = ProgressBar::new(items.len() as u64).with_style(style).with_message(noun);
        let grade = |&(row, item): &(usize, &Item)| match item {
            Item::File(file) => digest(row, grader.grade_file(file)?),
            Item::Student(student) => digest(row, grader.grade_student(student)?),
        };
        let grades = pool.install(|| items.par_iter().map(grade).inspect(|_| bar.inc(1)).collect());
        bar.finish_and_clear();
        grades
    }
}

/// With no submission, a script judges the program that it loads.
fn program_of_script(arguments: &Arguments) -> Result<PathBuf, Error> {
    let script = is_script(&arguments.problem).then(|| Problem::open(&arguments.problem, &arguments.overrides()?));
    let program = script.transpose()?.and_then(|script| script.own_program().map(PathBuf::from));
    let help = "name programs or folders after the problem, or give --class";
    match program {
        Some(program) if program.is_file() => Ok(program),
        Some(program) => {
            Err(refusal(format!("the script loads {}, which is not there", program.display())).help(help).into())
        }
        None => Err(refusal("there is nothing to judge".to_owned()).help(help).into()),
    }
}

/// A student's zip or program stays among the files that are read, so that a slip cannot write over it.
fn is_result(path: &std::path::Path) -> bool {
    !has_extension(path, "zip") && crate::shared::files::check_destination(path).is_ok()
}
