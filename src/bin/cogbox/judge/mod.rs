//! `cogbox judge`.

mod answers;
mod arguments;
mod destinations;
mod feedback;
mod format;
mod work;

use std::process::ExitCode;

use cogbox::support::judging::report::{Results, gradescope};
use cogbox::support::judging::{CommandContext, Gradebook, Grader, Roster, max_score, open_problem};
use cogbox::support::printable;
use cogbox::{Error, Problem, Verdict};

pub use self::arguments::Arguments;
use self::feedback::Feedback;
use self::format::Format;
use self::work::{Work, warn};
use crate::shared::files::{self, Draft};
use crate::shared::terminal::{self, tell};

pub fn run(arguments: &Arguments) -> Result<ExitCode, Error> {
    arguments.refuse_idle_options()?;
    if let Some(solution) = &arguments.write_answers {
        return answers::write(&open(arguments, false)?, solution, arguments.force);
    }
    let format = arguments.format()?;
    let roster = arguments.roster.as_deref().map(Roster::open).transpose()?;
    let work = Work::find(arguments, format, roster.as_ref())?;
    destinations::check(arguments, &work.files)?;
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
    let feedback = arguments.feedback.as_deref().map(|folder| Feedback::new(folder, &arguments.output, work.labels()));
    let feedback = feedback.transpose()?;

    let grader = Grader {
        problem,
        checker,
        choice: arguments.choice(),
        keeps_sources: format == Format::Html,
        give_up_after: arguments.give_up_after(),
    };
    let graded = work.grade(&grader, arguments, |row, mut grade| {
        let page = feedback.as_ref().map(|feedback| feedback.make_page(row, problem, &grade)).transpose()?;
        grade.feedback_link = feedback.as_ref().and_then(|feedback| feedback.link(row));
        if arguments.no_secrets {
            grade.hide_secrets(problem);
        }
        if arguments.no_secrets || format == Format::Gradescope {
            grade.hide_judge_messages();
        }
        format.trim(&mut grade);
        Ok((grade, page))
    })?;
    let (grades, pages): (Vec<_>, Vec<_>) = graded.into_iter().unzip();
    let filled = gradebook.map(|gradebook| gradebook.fill(&grades)).transpose()?;
    let flags = [arguments.language.flags(), arguments.conditions.flags()].concat();
    let results = Results { problem, folder: &arguments.problem, flags, grades, is_class: arguments.class.is_some() };
    Draft::of(&arguments.output, |stream| format.write(&results, stream))?.finish()?;
    warn(results.concerns());
    if let Some(feedback) = feedback {
        feedback.finish(&pages.into_iter().flatten().collect::<Vec<_>>())?;
    }
    if let Some((path, (content, summary, warnings))) = arguments.gradebook.as_ref().zip(filled) {
        files::save(path, content)?;
        warn(warnings);
        tell(printable(&format!("wrote {}: {summary}", path.display())));
    }
    let all_pass = results.grades.iter().all(|grade| grade.verdict() == Verdict::Accepted);
    Ok(ExitCode::from(u8::from(!all_pass)))
}
