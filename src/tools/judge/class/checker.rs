//! Asks another program whether an output is right. Nothing else in the judge starts a process.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use crate::text::{Diagnostic, Error, ErrorKind, quoted};
use crate::tools::judge::compare::Difference;
use crate::tools::judge::problem::{Problem, Run};
use crate::tools::judge::scoring::Credit;
use crate::tools::judge::test::Test;
use crate::tools::judge::verdict::TestResult;

/// The most that is read of anything that a checker writes.
const MAX_MESSAGE_BYTES: u64 = 2000;
const LONGEST_PAUSE: Duration = Duration::from_millis(10);

/// How a checker is called, and how it answers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CheckerStyle {
    /// `CHECKER INPUT ANSWER FEEDBACK_DIR/ FLAGS < OUTPUT`, with 42 for right and 43 for wrong.
    Kattis,
    /// `CHECKER INPUT OUTPUT ANSWER`, with 0 for right.
    Testlib,
}

/// A command that judges outputs.
pub struct Checker {
    words: Vec<String>,
    style: CheckerStyle,
    timeout: Duration,
}

struct CheckerResult {
    is_accepted: bool,
    credit: Option<Credit>,
    for_teacher: String,
    for_student: String,
}

impl Checker {
    /// `command` is a file, or words as a shell would split them. No shell runs it.
    pub fn new(command: &str, style: CheckerStyle, timeout: Duration) -> Result<Self, Error> {
        let words = if Path::new(command).is_file() { Some(vec![command.to_owned()]) } else { split(command) };
        let Some(mut words) = words.filter(|words| !words.is_empty()) else {
            let message = format!("the checker {} is empty, or has a quote that is not closed", quoted(command));
            return Err(Diagnostic::error(ErrorKind::BadOption, message).into());
        };
        if command == words[0] && Path::new(command).is_file() {
            words[0] = Path::new(".").join(command).display().to_string();
        }
        Ok(Self { words, style, timeout })
    }

    /// The result of a run that has halted. If the checker fails, there is none.
    pub(super) fn judge(&self, problem: &Problem, index: usize, run: &Run) -> Result<TestResult, Error> {
        let test = &problem.tests()[index];
        let ruling = self.ask(test, &run.output, problem.has_open_scores).map_err(|cause| {
            let message = format!("the checker failed on the test {}: {cause}", quoted(test.name()));
            Diagnostic::error(ErrorKind::BadOption, message).help(match self.style {
                CheckerStyle::Kattis => "it must exit with 42 or 43; for a testlib checker add --checker-style testlib",
                CheckerStyle::Testlib => "it must exit with 0, 1, 2, 4, 7 or 8",
            })
        })?;
        let rejection = |messages: &[&str]| {
            let said: Vec<&str> = messages.iter().copied().filter(|message| !message.is_empty()).collect();
            let colon = if said.is_empty() { "" } else { ": " };
            format!("the checker rejects the output{colon}{}", said.join("; "))
        };
        let wrong = (!ruling.is_accepted).then(|| rejection(&[&ruling.for_teacher, &ruling.for_student]));
        let mut result = run.result(wrong.map(Difference::new));
        result.credit = ruling.credit;
        if let Some(evidence) = result.evidence.as_mut().filter(|_| !ruling.for_teacher.is_empty()) {
            evidence.for_student = Some(Diagnostic::error(ErrorKind::WrongAnswer, rejection(&[&ruling.for_student])));
        }
        Ok(result)
    }

    /// The error says how the checker failed.
    fn ask(&self, test: &Test, output: &[u8], has_open_scores: bool) -> Result<CheckerResult, String> {
        let cannot_start = |cause: io::Error| Diagnostic::io("start", &self.words[0], &cause).message().to_owned();
        let scratch = tempfile::tempdir().map_err(cannot_start)?;
        let child = self.start(test, output, scratch.path()).map_err(cannot_start)?;
        let status = self.wait(child)?;
        let said = |name: &str| message_in(&scratch.path().join(name));
        let errors = said("errors").unwrap_or_default();
        let ruling = match (self.style, status.code()) {
            (CheckerStyle::Kattis, Some(code @ (42 | 43))) => CheckerResult {
                is_accepted: code == 42,
                credit: match (code, said("feedback/score.txt"), said("feedback/score_multiplier.txt")) {
                    (42, Some(_), Some(_)) => return Err("it wrote both a score and a multiplier".to_owned()),
                    (42, Some(points), None) => Some(Credit::Points(score(&points)?)),
                    (42, None, Some(share)) => Some(Credit::Share(score(&share)?)),
                    (42, None, None) if has_open_scores => return Err("it wrote no score.txt".to_owned()),
                    _ => None,
                },
                for_teacher: said("feedback/judgemessage.txt").unwrap_or_default(),
                for_student: said("feedback/teammessage.txt").unwrap_or_default(),
            },
            // Python exits with 1 when it crashes, which is also testlib's wrong answer.
            (CheckerStyle::Testlib, Some(code @ (0 | 1 | 2 | 4 | 7 | 8))) if !is_crash(&errors) => {
                let points = errors.strip_prefix("points ").unwrap_or(&errors).split(' ').next().unwrap_or_default();
                let points = (code == 7).then(|| score(points)).transpose()?;
                CheckerResult {
                    is_accepted: code == 0 || points.is_some_and(|points| points > 0.0 && points + 1e-6 >= test.worth),
                    credit: points.map(Credit::Points),
                    for_teacher: String::new(),
                    for_student: errors,
                }
            }
            _ if errors.is_empty() => return Err(format!("it ended with {status}")),
            _ => return Err(format!("it ended with {status}, and said: {errors}")),
        };
        match ruling.credit {
            Some(Credit::Share(share)) if share > 1.0 => Err(format!("its multiplier is {share}, which is above 1")),
            Some(Credit::Points(points)) if points > test.worth + 1e-6 && test.worth > 0.0 && !has_open_scores => {
                Err(format!("it gave {points} points, but the test is worth {}", test.worth))
            }
            _ => Ok(ruling),
        }
    }

    /// The checker gets copies, so it can spoil no test, and a test needs no files of its own.
    fn start(&self, test: &Test, output: &[u8], folder: &Path) -> io::Result<Child> {
        let [input_file, answer_file, output_file, feedback] =
            ["input", "answer", "output", "feedback/"].map(|name| folder.join(name));
        fs::write(&input_file, test.input())?;
        fs::write(&answer_file, test.answers.first().map_or(&[][..], |answer| &answer.bytes))?;
        fs::write(&output_file, output)?;
        fs::create_dir(&feedback)?;
        let mut command = Command::new(&self.words[0]);
        command.args(&self.words[1..]).stdout(Stdio::null()).stderr(File::create(folder.join("errors"))?);
        match self.style {
            CheckerStyle::Kattis => {
                command.args([input_file, answer_file, feedback]).args(&test.validator_flags);
                command.stdin(File::open(output_file)?)
            }
            CheckerStyle::Testlib => command.args([input_file, output_file, answer_file]).stdin(Stdio::null()),
        };
        command.spawn()
    }

    fn wait(&self, mut child: Child) -> Result<ExitStatus, String> {
        let started = Instant::now();
        while started.elapsed() < self.timeout {
            if let Some(status) = child.try_wait().map_err(|cause| cause.to_string())? {
                return Ok(status);
            }
            std::thread::sleep((started.elapsed() / 4).clamp(Duration::from_micros(200), LONGEST_PAUSE));
        }
        // It may have ended just now, and then there is nothing to stop.
        let _ = child.kill().and_then(|()| child.wait());
        Err(format!("it did not end within {} s, the time that --checker-timeout sets", self.timeout.as_secs_f64()))
    }
}

/// On Windows a backslash is part of a path, and escapes nothing.
fn split(command: &str) -> Option<Vec<String>> {
    if cfg!(windows) { shlex::split(&command.replace('\\', r"\\")) } else { shlex::split(command) }
}

/// The start of a file, on one line.
fn message_in(path: &Path) -> Option<String> {
    let mut bytes = Vec::new();
    path.is_file().then(|| File::open(path))?.ok()?.take(MAX_MESSAGE_BYTES).read_to_end(&mut bytes).ok()?;
    Some(String::from_utf8_lossy(&bytes).split_whitespace().collect::<Vec<_>>().join(" "))
}

fn score(text: &str) -> Result<f64, String> {
    let number = text.parse().ok().filter(|number| (0.0..=1e9).contains(number));
    number.ok_or_else(|| format!("its score {} is not a number from 0 to a billion", quoted(text)))
}

fn is_crash(errors: &str) -> bool {
    let signs =
        ["Traceback (most recent call", "SyntaxError:", "can't open file", "cannot open", "Exception in thread"];
    // A verdict may quote a student's output, which may hold anything.
    let is_verdict = ["ok", "wrong", "points"].iter().any(|start| errors.starts_with(start));
    !is_verdict && signs.iter().any(|sign| errors.contains(sign))
}
