//! The options of `cogbox judge`.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ValueEnum};
use cogbox::support::judging::{Checker, CheckerStyle, Choice, Site};
use cogbox::{Comparison, Diagnostic, Error, ErrorKind, Overrides};

use super::format::Format;
use crate::options::{Conditions, Language, positive};

#[derive(Args)]
pub struct Arguments {
    /// The folder with the tests, and perhaps a problem.toml; or a .tst script of Nand to Tetris
    pub(super) problem: PathBuf,
    /// Programs, or folders to search for them; each file gets a row
    #[arg(value_name = "SUBMISSION")]
    pub(super) submissions: Vec<PathBuf>,
    /// The form of the results [default: by the extension of -o, or else table]
    #[arg(long, value_name = "FORMAT")]
    format: Option<Format>,
    /// Write the results to this file
    #[arg(short, long, value_name = "FILE", default_value = "-", hide_default_value = true)]
    pub(super) output: PathBuf,
    /// Write a page for each student into this folder, safe to hand out
    #[arg(long, value_name = "DIR")]
    pub(super) feedback: Option<PathBuf>,
    /// Show only the verdict of a secret test
    #[arg(long)]
    pub(super) no_secrets: bool,
    /// Judge only the tests with this name or in this folder; * stands for any text
    #[arg(long, value_name = "PATTERN")]
    pub(super) test: Vec<String>,
    /// Judge only part K of N of the submissions, counting from 1
    #[arg(long, value_name = "K/N", value_parser = shard)]
    pub(super) shard: Option<(usize, usize)>,
    /// The number of threads [default: one for each core]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub(super) jobs: Option<u16>,
    /// Leave a program ungraded when its runs have taken this long together [default: 60]
    #[arg(long, value_name = "SECONDS", value_parser = positive)]
    give_up_after: Option<f64>,
    /// Write the .ans files from what this solution prints, instead of judging
    #[arg(long, value_name = "SOLUTION", conflicts_with_all = ["submissions", "class", "feedback", "checker"])]
    pub(super) write_answers: Option<PathBuf>,
    /// With --write-answers, replace answers that differ
    #[arg(long, requires = "write_answers")]
    pub(super) force: bool,

    /// The zip or folder from the course site; each student gets a row
    #[arg(long, value_name = "BUNDLE", conflicts_with = "submissions", help_heading = "Class")]
    pub(super) class: Option<PathBuf>,
    /// Where the bundle comes from [default: by the names in it]
    #[arg(long, value_name = "NAME", ignore_case = true, help_heading = "Class")]
    layout: Option<Layout>,
    /// Which of a student's attempts counts [default: last]
    #[arg(long, value_name = "WHICH", help_heading = "Class")]
    attempt: Option<Attempt>,
    /// Which of a student's programs counts, as in 'sum*' [default: the best]
    #[arg(long, value_name = "PATTERN", help_heading = "Class")]
    pick: Vec<String>,
    /// The site's gradebook export, which adds those who handed in nothing
    #[arg(long, value_name = "FILE", help_heading = "Class")]
    pub(super) roster: Option<PathBuf>,
    /// Write the roster to this file, with the scores filled in
    #[arg(long, value_name = "FILE", requires = "roster", conflicts_with = "shard", help_heading = "Class")]
    pub(super) gradebook: Option<PathBuf>,
    /// The roster's column for the scores, where it has several
    #[arg(long, value_name = "NAME", requires = "gradebook", help_heading = "Class")]
    pub(super) column: Option<String>,
    /// The points of that column, where the roster does not give them
    #[arg(long, value_name = "POINTS", value_parser = positive, requires = "gradebook", help_heading = "Class")]
    pub(super) out_of: Option<f64>,

    /// How to compare outputs: tokens, exact, case-blind, float, numbers or unordered
    #[arg(long, value_name = "HOW", help_heading = "Right answers")]
    compare: Option<String>,
    /// Compare numbers with this absolute or relative error
    #[arg(long, value_name = "ERROR", value_parser = positive, help_heading = "Right answers")]
    tolerance: Option<f64>,
    /// Let this program decide whether an output is right
    #[arg(long, value_name = "COMMAND", conflicts_with_all = ["compare", "tolerance"], help_heading = "Right answers")]
    checker: Option<String>,
    /// How the checker is called [default: kattis]
    #[arg(long, value_name = "STYLE", requires = "checker", help_heading = "Right answers")]
    checker_style: Option<Style>,
    /// The time that the checker has for each test [default: 10]
    #[arg(long, value_name = "SECONDS", value_parser = positive, requires = "checker", help_heading = "Right answers")]
    checker_timeout: Option<f64>,

    #[command(flatten)]
    pub(super) language: Language,
    #[command(flatten)]
    pub(super) conditions: Conditions,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Attempt {
    Last,
    Best,
}

#[derive(Clone, Copy, ValueEnum)]
enum Layout {
    Canvas,
    Moodle,
    Blackboard,
    Brightspace,
    Gradescope,
    #[value(alias = "github-classroom")]
    Github,
    Plain,
}

#[derive(Clone, Copy, ValueEnum)]
enum Style {
    Kattis,
    Testlib,
}

impl Arguments {
    pub(super) fn format(&self) -> Result<Format, Error> {
        self.format.map_or_else(|| Format::implied_by(&self.output), Ok)
    }

    /// An option that would do nothing is refused, since whoever gave it expects it to act.
    pub(super) fn refuse_idle_options(&self) -> Result<(), Error> {
        let for_students = [
            ("--roster", self.roster.is_some()),
            ("--layout", self.layout.is_some()),
            ("--attempt", self.attempt.is_some()),
            ("--pick", !self.pick.is_empty() && self.format != Some(Format::Gradescope)),
        ];
        match for_students.into_iter().find(|&(_, is_given)| is_given && self.class.is_none()) {
            Some((option, _)) => {
                let error = refusal(format!("{option} goes only with --class"));
                Err(error.help("put --class before the zip or folder with the students' work").into())
            }
            None => Ok(()),
        }
    }

    pub(super) fn overrides(&self) -> Result<Overrides, Error> {
        let mut overrides = self.conditions.overrides(&self.language)?;
        overrides.writes_answers = self.write_answers.is_some();
        overrides.comparison = match (self.compare.as_deref().map(str::parse).transpose()?, self.tolerance) {
            (None | Some(Comparison::Float(_)), Some(tolerance)) => Some(Comparison::Float(tolerance)),
            (Some(Comparison::Numbers(_)), Some(tolerance)) => Some(Comparison::Numbers(tolerance)),
            (Some(_), Some(_)) => {
                return Err(refusal("--tolerance goes only with --compare float or numbers".to_owned()).into());
            }
            (named, None) => named,
        };
        Ok(overrides)
    }

    pub(super) fn checker(&self) -> Result<Option<Checker>, Error> {
        let style = match self.checker_style {
            None | Some(Style::Kattis) => CheckerStyle::Kattis,
            Some(Style::Testlib) => CheckerStyle::Testlib,
        };
        let timeout = Duration::from_secs_f64(self.checker_timeout.unwrap_or(10.0));
        self.checker.as_ref().map(|command| Checker::new(command, style, timeout)).transpose()
    }

    pub(super) fn layout(&self) -> Option<Site> {
        Some(match self.layout? {
            Layout::Canvas => Site::Canvas,
            Layout::Moodle => Site::Moodle,
            Layout::Blackboard => Site::Blackboard,
            Layout::Brightspace => Site::Brightspace,
            Layout::Gradescope => Site::Gradescope,
            Layout::Github => Site::GitHub,
            Layout::Plain => Site::Unknown,
        })
    }

    pub(super) fn give_up_after(&self) -> Duration {
        Duration::from_secs_f64(self.give_up_after.unwrap_or(60.0))
    }

    pub(super) fn choice(&self) -> Choice {
        Choice { best_attempt: self.attempt == Some(Attempt::Best), pick: self.pick.clone() }
    }
}

pub(super) fn refusal(message: String) -> Diagnostic {
    Diagnostic::error(ErrorKind::BadOption, message)
}

fn shard(text: &str) -> Result<(usize, usize), &'static str> {
    let parts = text.split_once('/').and_then(|(part, parts)| Some((part.parse().ok()?, parts.parse().ok()?)));
    parts.filter(|&(part, parts)| (1..=parts).contains(&part)).ok_or("write it as K/N, with K from 1 to N")
}
