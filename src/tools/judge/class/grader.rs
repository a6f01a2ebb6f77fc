//! Grades a file, or all that a student handed in.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use rayon::prelude::*;

use super::checker::Checker;
use super::choice::{Choice, Shortlist};
use super::contents::{Candidate, Contents, Opener};
use super::entry::{Blame, Obstacle};
use super::grade::{Grade, max_score};
use super::loose::LooseFile;
use super::stopwatch::Stopwatch;
use super::student::Student;
use crate::machine::Program;
use crate::text::{Diagnostic, Error, ErrorKind, decode_text};
use crate::tools::judge::names::some_of;
use crate::tools::judge::problem::Problem;
use crate::tools::judge::verdict::{TestResult, Verdict};

/// With more, the folder is a whole class or a whole course, and its best program says nothing.
const MAX_PROGRAMS: usize = 100;
const MAX_KEPT_SOURCE_BYTES: usize = 64 << 10;

/// All that decides a grade. Its methods fail only when the checker does.
pub struct Grader<'a> {
    /// The tests.
    pub problem: &'a Problem,
    /// What judges an output, in place of a comparison.
    pub checker: Option<Checker>,
    /// Which of a student's programs counts.
    pub choice: Choice,
    /// Whether each grade keeps the start of its program's text.
    pub keeps_sources: bool,
    /// A program whose runs take longer than this together is left ungraded.
    pub give_up_after: Duration,
}

/// The program that counts, with its grade.
struct Winner<'a> {
    grade: Grade,
    attempt: &'a Contents,
    candidate: &'a Candidate,
}

impl Grader<'_> {
    /// Grades one file, whoever wrote it.
    pub fn grade_file(&self, file: &LooseFile) -> Result<Grade, Error> {
        let name = file.path.display().to_string();
        let grade = match file.read() {
            Ok(bytes) => match self.problem.constants.fill_program(&file.path, &bytes) {
                Ok(bytes) => self.grade_bytes(&name, &name, &bytes)?,
                Err(error) => Grade::refused(self.problem, Verdict::Invalid, error.into()),
            },
            Err((error, blame)) => self.unreadable(error, blame),
        };
        Ok(Grade { submission: name, on_disk: Some(file.path.clone()), ..grade })
    }

    /// Grades the program of a student's that counts.
    pub fn grade_student(&self, student: &Student) -> Result<Grade, Error> {
        let mut opener = Opener::new(self.problem);
        let mut grade = match guarded(|| student.attempts.iter().rev().map(|it| opener.open(it)).collect::<Vec<_>>()) {
            Ok(attempts) => self.grade_attempts(&attempts)?,
            Err(failure) => Grade::ungraded(self.problem, failure),
        };
        grade.notes.extend(student.notes.iter().cloned());
        let is_absent = grade.is_of_nothing() || student.may_own_unmatched_work && grade.verdict() == Verdict::Missing;
        if let Some(doubt) = student.doubt_of_absence.as_ref().filter(|_| is_absent) {
            grade.notes.push(doubt.clone());
            grade.doubt_of_absence = Some(doubt.clone());
        }
        Ok(Grade { student: Some(student.identity.clone()), ..grade })
    }

    /// `attempts` has the latest first.
    fn grade_attempts(&self, attempts: &[Contents]) -> Result<Grade, Error> {
        let Shortlist { programs, notes } = self.choice.shortlist(attempts);
        if programs.len() > MAX_PROGRAMS {
            let too_many = format!("more than the limit of {MAX_PROGRAMS} programs; choose one with --pick");
            return Ok(self.in_doubt(self.missing(&too_many), &[Obstacle::by_student(&too_many)]));
        }
        let Some(winner) = self.best_of(&programs)? else { return Ok(self.without_program(attempts)) };
        let obstacles = self.obstacles_that_matter(attempts, &programs, &winner);
        let Winner { mut grade, attempt, candidate } = winner;

        grade.notes = notes;
        let rivals = programs.iter().filter(|(other, _)| std::ptr::eq(*other, attempt));
        let names: Vec<&str> = rivals.map(|(_, candidate)| candidate.name.as_str()).collect();
        if names.len() > 1 && grade.verdict() != Verdict::Ungraded {
            let count = names.len();
            grade.notes.push(format!("{} counts as the best of {count} programs: {}", candidate.name, some_of(&names)));
        }
        let unopened: Vec<&str> = attempts.iter().flat_map(|it| &it.obstacles).map(|it| it.text.as_str()).collect();
        if !unopened.is_empty() {
            grade.notes.push(format!("also handed in {}", some_of(&unopened)));
        }
        let unpicked = attempt.programs.iter().map(|program| &program.name).filter(|it| !names.contains(&it.as_str()));
        grade.passed_over = unpicked.chain(&attempt.others).cloned().collect();
        Ok(self.in_doubt(grade, &obstacles))
    }

    fn best_of<'a>(&self, programs: &[(&'a Contents, &'a Candidate)]) -> Result<Option<Winner<'a>>, Error> {
        let mut best: Option<Winner<'_>> = None;
        for &(attempt, candidate) in programs {
            let rival = Winner { grade: self.grade_candidate(candidate)?, attempt, candidate };
            if best.as_ref().is_none_or(|best| self.ranking_key(&rival) < self.ranking_key(best)) {
                best = Some(rival);
            }
        }
        Ok(best)
    }

    /// An ungraded program might have been the best, unless another has full marks.
    ///
    /// A list of numbers may happen to run. Unless it passes a test, the errors of a real program say more.
    fn ranking_key(&self, Winner { grade, candidate, .. }: &Winner<'_>) -> impl Ord + use<> {
        (
            !self.has_full_marks(grade),
            grade.verdict() != Verdict::Ungraded,
            grade.passed() == 0 && grade.score() == 0.0,
            grade.passed() == 0 && !candidate.is_named_as_program,
            grade.ranking_key(),
        )
    }

    fn has_full_marks(&self, grade: &Grade) -> bool {
        grade.verdict() == Verdict::Accepted && grade.score() >= max_score(self.problem)
    }

    /// What could not be opened, and might hold a program that counts instead of the winner.
    fn obstacles_that_matter(
        &self,
        attempts: &[Contents],
        programs: &[(&Contents, &Candidate)],
        winner: &Winner<'_>,
    ) -> Vec<Obstacle> {
        let may_be_beaten = !self.has_full_marks(&winner.grade);
        let later = attempts.iter().take_while(|&attempt| !std::ptr::eq(attempt, winner.attempt)).count();
        let attempts = match (self.choice.best_attempt, may_be_beaten) {
            (true, true) => attempts,
            (true, false) => &[],
            (false, true) => &attempts[..=later],
            (false, false) => &attempts[..later],
        };
        let mut obstacles: Vec<Obstacle> = attempts.iter().flat_map(|attempt| attempt.obstacles.clone()).collect();
        // Text that is typed beside a program is only a comment on it.
        obstacles.extend(attempts.iter().filter(|it| it.programs.is_empty()).find_map(Contents::unjudged_work));
        for (_, candidate) in programs {
            if may_be_beaten && let Err(obstacle) = &candidate.bytes {
                obstacles.push(obstacle.of(&candidate.name));
            }
        }
        obstacles
    }

    fn without_program(&self, attempts: &[Contents]) -> Grade {
        let nothing = Contents::default();
        let latest = attempts.iter().find(|attempt| !attempt.is_empty()).unwrap_or(&nothing);
        let grade = Grade { passed_over: latest.others.clone(), ..self.missing(&latest.describe()) };
        let mut obstacles: Vec<Obstacle> = attempts.iter().flat_map(|attempt| attempt.obstacles.clone()).collect();
        obstacles.extend(attempts.iter().find_map(Contents::unjudged_work));
        self.in_doubt(grade, &obstacles)
    }

    fn missing(&self, handed_in: &str) -> Grade {
        let reason = format!("handed in {handed_in}");
        let error = Diagnostic::error(ErrorKind::Io, &reason);
        Grade { notes: vec![reason], ..Grade::refused(self.problem, Verdict::Missing, error.into()) }
    }

    /// The grade of a student who also handed in what could not be opened.
    fn in_doubt(&self, grade: Grade, obstacles: &[Obstacle]) -> Grade {
        if obstacles.is_empty() || grade.verdict() == Verdict::Ungraded {
            return grade;
        }
        let doubt = format!("handed in {}", some_of(&obstacles.iter().map(|it| &it.text).collect::<Vec<_>>()));
        if obstacles.iter().all(|obstacle| obstacle.blame == Blame::Student) {
            return Grade { doubt: Some(doubt), ..grade };
        }
        Grade::ungraded(self.problem, Diagnostic::error(ErrorKind::Io, doubt))
    }

    fn unreadable(&self, error: Error, blame: Blame) -> Grade {
        match blame {
            Blame::Student => Grade::refused(self.problem, Verdict::Invalid, error),
            Blame::Others => Grade::ungraded(self.problem, error.first().clone()),
        }
    }

    fn grade_candidate(&self, candidate: &Candidate) -> Result<Grade, Error> {
        let Candidate { name, path, on_disk, bytes, .. } = candidate;
        let grade = match bytes {
            Ok(bytes) => self.grade_bytes(name, path, bytes)?,
            Err(Obstacle { text, blame }) => {
                self.unreadable(Diagnostic::error(ErrorKind::Io, format!("{name} {text}")).into(), *blame)
            }
        };
        Ok(Grade { submission: path.clone(), on_disk: on_disk.clone(), ..grade })
    }

    /// The student knows the file by its `name`, and the teacher by its `path`.
    fn grade_bytes(&self, name: &str, path: &str, bytes: &[u8]) -> Result<Grade, Error> {
        let grade = guarded(|| match self.problem.assemble(name, bytes) {
            Ok(program) => self.grade_program(&program),
            Err(error) => Ok(Grade::refused(self.problem, Verdict::Invalid, error)),
        });
        let grade = grade.unwrap_or_else(|failure| Ok(Grade::ungraded(self.problem, failure)));
        let grade = grade.map_err(|error| error.note(&format!("the submission is {path}")))?;
        Ok(Grade { source: self.keeps_sources.then(|| start_of_source(bytes)).flatten(), ..grade })
    }

    fn grade_program(&self, program: &Program) -> Result<Grade, Error> {
        let stopwatch = Stopwatch::new(self.give_up_after);
        let tests = (0..self.problem.tests().len()).into_par_iter();
        let results: Vec<_> = tests.map(|test| self.judge(program, test, &stopwatch)).collect::<Result<_, _>>()?;
        // The other tests' results would depend on the clock, so none is kept.
        let given_up = results.iter().find(|result| result.verdict == Verdict::Ungraded);
        if let Some(reason) = given_up.and_then(|result| result.error.clone()) {
            return Ok(Grade::ungraded(self.problem, reason));
        }
        let disabled = self.problem.rules(program).and_then(|rules| program.disabled_uses(&rules.options.limits));
        let mut warnings = [program.warnings(), &disabled.unwrap_or_default()].concat();
        // Those on style explain no wrong result, so they come last.
        warnings.sort_by_key(|warning| (warning.kind() == ErrorKind::Style, warning.line()));
        Ok(Grade { scores: self.problem.scores(&results), results, warnings, ..Grade::default() })
    }

    fn judge(&self, program: &Program, test: usize, stopwatch: &Stopwatch) -> Result<TestResult, Error> {
        let mut lap = match stopwatch.lap() {
            Ok(lap) => lap,
            Err(reason) => return Ok(TestResult { error: Some(reason), ..TestResult::bare(Verdict::Ungraded) }),
        };
        let Some(checker) = &self.checker else {
            return Ok(self.problem.judge_while(program, test, &mut || lap.check()));
        };
        let run = self.problem.run_while(program, test, &mut || lap.check());
        drop(lap);
        match run {
            Ok(run) if run.error.is_some() || run.wrong_state.is_some() => Ok(run.result(None)),
            Ok(run) => checker.judge(self.problem, test, &run),
            Err(error) => Ok(TestResult::invalid(error.first().clone())),
        }
    }
}

fn start_of_source(bytes: &[u8]) -> Option<String> {
    let text = decode_text(bytes).ok()?.text;
    match text.floor_char_boundary(MAX_KEPT_SOURCE_BYTES) {
        end if end < text.len() => Some(format!("{}\n… the rest is not shown", &text[..end])),
        _ => Some(text),
    }
}

/// A fault of cogbox itself leaves the submission that met it ungraded, and no other.
fn guarded<T>(work: impl FnOnce() -> T) -> Result<T, Diagnostic> {
    let failure = |_| Diagnostic::error(ErrorKind::Internal, "cogbox itself failed on this submission");
    catch_unwind(AssertUnwindSafe(work)).map_err(failure)
}
