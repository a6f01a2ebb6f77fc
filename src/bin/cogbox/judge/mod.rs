//! `cogbox judge`.

mod answers;
mod arguments;
mod feedback;
mod format;
mod work;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use cogbox::support::judging::report::{Results, gradescope};
use cogbox::support::judging::{CommandContext, Gradebook, Grader, Roster, max_score, open_problem};
use cogbox::support::{has_extension, printable};
use cogbox::{Error, Problem, Verdict};

pub use self::arguments::Arguments;
use self::arguments::refusal;
use self::format::Format;
use self::work::{Work, warn};
use crate::shared::files;
use crate::shared::streams::refuse_overwriting;
use crate::shared::terminal::{self, tell};

pub fn run(arguments: &Arguments) -> Result<ExitCode, Error> {
    arguments.refuse_idle_options()?;
    if let Some(solution) = &arguments.write_answers {
        return answers::write(&open(arguments, false)?, solution, arguments.force);
    }
    let format = arguments.format()?;
    let roster = arguments.roster.as_deref().map(Roster::open).transpose()?;
    let work = Work::find(arguments, format, roster.as_ref())?;
    check_destinations(arguments, &work)?;
    judge(arguments, format, &work, roster.as_ref()).inspect_err(|_| {
        // Without its file, Gradescope tells the student only that something crashed.
        if format == Format::Gradescope && arguments.class.is_none() {
            let saved = files::save(&arguments.output, gradescope::failure());
            saved.unwrap_or_else(|error| terminal::show(error.diagnostics()));
        }
    })
}

fn open(arguments: &Arguments, has_checker: bool) -> Result<Problem, Error> {
    let submissions = arguments.submissions.iter().chain(&arguments.class).cloned().collect();
    let context = CommandContext { submissions, tests: arguments.test.clone(), has_checker };
    let mut warnings = Vec::new();
    let problem = open_problem(&arguments.problem, &arguments.overrides()?, &context, &mut warnings);
    terminal::show(&warnings);
    problem
}

fn judge(arguments: &Arguments, format: Format, work: &Work, roster: Option<&Roster>) -> Result<ExitCode, Error> {
    let checker = arguments.checker()?;
    let problem = &open(arguments, checker.is_some())?;
    let gradebook = roster.filter(|_| arguments.gradebook.is_some());
    let gradebook =
        gradebook.map(|it| Gradebook::new(it, arguments.column.as_deref(), arguments.out_of, max_score(problem)));
    let gradebook = gradebook.transpose()?;
    if gradebook.is_some() && !arguments.test.is_empty() {
        warn(["the gradebook's scores are of the tests that --test names, and of no others"]);
    }
    arguments.feedback.as_deref().map_or(Ok(()), feedback::make_folder)?;

    let keeps_sources = format == Format::Html;
    let mut grades = work.grade(&Grader { problem, checker, choice: arguments.choice(), keeps_sources }, arguments)?;
    let filled = gradebook.map(|gradebook| gradebook.fill(&grades)).transpose()?;
    for grade in &mut grades {
        if arguments.no_secrets {
            grade.hide_secrets(problem);
        }
        if arguments.no_secrets || format == Format::Gradescope {
            grade.hide_judge_messages();
        }
    }
    let flags = [arguments.language.flags(), arguments.conditions.flags()].concat();
    let results = Results { problem, folder: &arguments.problem, flags, grades, is_class: arguments.class.is_some() };
    files::save(&arguments.output, format::render(&results, format))?;
    if results.is_class {
        warn(results.concerns());
    }
    if let Some(folder) = &arguments.feedback {
        feedback::write(&results, folder, arguments.shard.is_none())?;
    }
    if let Some((path, (content, summary, warnings))) = arguments.gradebook.as_ref().zip(filled) {
        files::save(path, content)?;
        warn(warnings);
        tell(printable(&format!("wrote {}: {summary}", path.display())));
    }
    let all_pass = results.grades.iter().all(|grade| grade.verdict() == Verdict::Accepted);
    Ok(ExitCode::from(u8::from(!all_pass)))
}

fn check_destinations(arguments: &Arguments, work: &Work) -> Result<(), Error> {
    let written: Vec<&Path> =
        [&arguments.output].into_iter().chain(&arguments.gradebook).map(PathBuf::as_path).collect();
    let is_problems = |path: &&Path| path.is_file() && belongs_to_problem(path, &arguments.problem);
    let named = work.files.iter().chain(&arguments.roster).map(PathBuf::as_path);
    let named = named.chain(written.iter().copied().filter(is_problems));
    let read: Vec<&Path> = named.chain(arguments.conditions.files()).collect();
    refuse_overwriting(&read, &written)?;
    written.iter().try_for_each(|path| files::check_destination(path))?;

    if let Some(path) = arguments.gradebook.as_ref().filter(|path| has_extension(path, "xlsx")) {
        let error = refusal(format!("{} would be text, not a workbook", path.display()));
        return Err(error.help("give it the roster's extension").into());
    }
    if arguments.gradebook.as_ref() == Some(&arguments.output) {
        return Err(refusal("the results and the gradebook need a file each".to_owned()).into());
    }
    let holds = |folder: &&PathBuf| {
        let mut sources = arguments.submissions.iter().chain(&arguments.class).chain([&arguments.problem]);
        sources.any(|source| same_file::is_same_file(folder, source).unwrap_or(false))
    };
    match arguments.feedback.as_ref().filter(holds) {
        Some(folder) => {
            let error =
                refusal(format!("will not write the feedback into {}, which this command reads", folder.display()));
            Err(error.help("name a new folder").into())
        }
        None => Ok(()),
    }
}

/// Whether a file, by the name given or by its real one, is a test or the settings of the problem in `folder`.
fn belongs_to_problem(path: &Path, folder: &Path) -> bool {
    let is_named_so = |path: &Path| {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let has_part = name
            .split('.')
            .skip(1)
            .any(|part| ["in", "ans", "out", "ini", "toml", "yaml", "tst", "cmp"].contains(&part));
        let is_numbered = name.contains(|character: char| character.is_ascii_digit()) && has_extension(path, "txt");
        has_part || is_numbered && ["input", "output"].iter().any(|word| name.contains(word))
    };
    let real = path.canonicalize().unwrap_or_default();
    let is_really_inside = folder.canonicalize().is_ok_and(|folder| real.starts_with(folder));
    path.starts_with(folder) && is_named_so(path) || is_really_inside && is_named_so(&real)
}
