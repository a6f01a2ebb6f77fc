//! Grades a file, or all that a student handed in.

use std::panic::{AssertUnwindSafe, catch_unwind};

use rayon::prelude::*;

use super::checker::Checker;
use super::choice::{Choice, Shortlist};
use super::contents::{Candidate, Contents, Opener};
use super::grade::Grade;
use super::loose::LooseFile;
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
}

impl Grader<'_> {
    /// Grades one file, whoever wrote it.
    pub fn grade_file(&self, file: &LooseFile) -> Result<Grade, Error> {
        let name = file.path.display().to_string();
        let bytes = file.read();
        let program = bytes.clone().and_then(|bytes| guarded(|| self.problem.assemble(&name, &bytes)));
        let grade = self.grade_program(&name, program, bytes.ok().as_deref())?;
        Ok(Grade { submission: name, on_disk: Some(file.path.clone()), ..grade })
    }

    /// Grades the program of a student's that counts.
    pub fn grade_student(&self, student: &Student) -> Result<Grade, Error> {
        let mut opener = Opener::new(self.problem);
        let attempts = guarded(|| Ok(student.attempts.iter().rev().map(|it| opener.open(it)).collect::<Vec<_>>()));
        let mut grade = match attempts {
            Ok(attempts) => self.grade_attempts(&attempts)?,
            Err(error) => Grade::refused(self.problem, Verdict::Invalid, error),
        };
        grade.notes.extend(student.notes.iter().cloned());
        Ok(Grade { student: Some(student.identity.clone()), ..grade })
    }

    /// `attempts` has the latest first.
    fn grade_attempts(&self, attempts: &[Contents]) -> Result<Grade, Error> {
        let Shortlist { programs, mut notes } = self.choice.shortlist(attempts);
        let mut obstacles: Vec<String> = attempts.iter().flat_map(|attempt| attempt.obstacles.clone()).collect();
        if programs.len() > MAX_PROGRAMS {
            let too_many = format!("more than the limit of {MAX_PROGRAMS} programs; choose one with --pick");
            obstacles.push(too_many.clone());
            return Ok(self.missing(&too_many, obstacles));
        }
        let mut best: Option<(Grade, &Contents, &Candidate)> = None;
        for &(attempt, candidate) in &programs {
            let grade = self.grade_candidate(candidate)?;
            if best.as_ref().is_none_or(|(best, _, leader)| ranking_key(&grade, candidate) < ranking_key(best, leader))
            {
                best = Some((grade, attempt, candidate));
            }
        }
        let Some((grade, attempt, winner)) = best else {
            let nothing = Contents::default();
            let latest = attempts.iter().find(|attempt| !attempt.is_empty()).unwrap_or(&nothing);
            return Ok(Grade { passed_over: latest.others.clone(), ..self.missing(&latest.describe(), obstacles) });
        };

        let rivals = programs.iter().filter(|(other, _)| std::ptr::eq(*other, attempt));
        let names: Vec<&str> = rivals.map(|(_, candidate)| candidate.name.as_str()).collect();
        if names.len() > 1 {
            notes.push(format!("{} counts as the best of {} programs: {}", winner.name, names.len(), some_of(&names)));
        }
        if !obstacles.is_empty() {
            notes.push(format!("also handed in {}", some_of(&obstacles)));
        }
        obstacles.extend(winner.bytes.as_ref().err().map(|reason| format!("{}, which {reason}", winner.name)));
        let unpicked = attempt.programs.iter().map(|program| &program.name).filter(|it| !names.contains(&it.as_str()));
        let passed_over = unpicked.chain(&attempt.others).cloned().collect();
        Ok(Grade { notes, obstacles, passed_over, ..grade })
    }

    fn missing(&self, handed_in: &str, obstacles: Vec<String>) -> Grade {
        let reason = format!("handed in {handed_in}");
        let error = Diagnostic::error(ErrorKind::Io, &reason);
        Grade { notes: vec![reason], obstacles, ..Grade::refused(self.problem, Verdict::Missing, error.into()) }
    }

    fn grade_candidate(&self, candidate: &Candidate) -> Result<Grade, Error> {
        let Candidate { name, path, on_disk, bytes, .. } = candidate;
        let program = match bytes {
            Ok(bytes) => guarded(|| self.problem.assemble(name, bytes)),
            Err(reason) => Err(Diagnostic::error(ErrorKind::Io, format!("{name} {reason}")).into()),
        };
        let grade = self.grade_program(path, program, bytes.as_deref().ok())?;
        Ok(Grade { submission: path.clone(), on_disk: on_disk.clone(), ..grade })
    }

    fn grade_program(&self, name: &str, program: Result<Program, Error>, bytes: Option<&[u8]>) -> Result<Grade, Error> {
        let text = bytes.filter(|_| self.keeps_sources).and_then(|bytes| decode_text(bytes).ok());
        let source = text.map(|decoded| match decoded.text.floor_char_boundary(MAX_KEPT_SOURCE_BYTES) {
            end if end < decoded.text.len() => format!("{}\n… the rest is not shown", &decoded.text[..end]),
            _ => decoded.text,
        });
        let program = match program {
            Ok(program) => program,
            Err(error) => return Ok(Grade { source, ..Grade::refused(self.problem, Verdict::Invalid, error) }),
        };
        let judge = |test| guarded(|| Ok(self.judge(&program, test))).unwrap_or_else(|error| Ok(invalid(&error)));
        let results: Result<Vec<_>, Error> = (0..self.problem.tests().len()).into_par_iter().map(judge).collect();
        let results = results.map_err(|error| error.note(&format!("the submission is {name}")))?;
        let disabled = self.problem.rules(&program).and_then(|rules| program.disabled_uses(&rules.options.limits));
        let mut warnings = [program.warnings(), &disabled.unwrap_or_default()].concat();
        // Those on style explain no wrong result, so they come last.
        warnings.sort_by_key(|warning| (warning.kind() == ErrorKind::Style, warning.line()));
        Ok(Grade { scores: self.problem.scores(&results), results, warnings, source, ..Grade::default() })
    }

    fn judge(&self, program: &Program, test: usize) -> Result<TestResult, Error> {
        let Some(checker) = &self.checker else { return Ok(self.problem.judge(program, test)) };
        match self.problem.run(program, test) {
            Ok(run) if run.error.is_some() || run.wrong_state.is_some() => Ok(run.result(None)),
            Ok(run) => checker.judge(self.problem, test, &run),
            Err(error) => Ok(invalid(&error)),
        }
    }
}

/// A list of numbers may happen to run. Unless it passes a test, the errors of a real program say more.
fn ranking_key(grade: &Grade, candidate: &Candidate) -> impl Ord + use<> {
    (
        grade.passed() == 0 && grade.score() == 0.0,
        grade.passed() == 0 && !candidate.is_named_as_program,
        grade.ranking_key(),
    )
}

fn invalid(error: &Error) -> TestResult {
    TestResult::invalid(error.first().clone())
}

/// A fault of cogbox itself fails the submission that met it, and no other.
fn guarded<T>(work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        let message = "cogbox itself failed on this submission, which needs a person's look";
        Err(Diagnostic::error(ErrorKind::Internal, message).into())
    })
}
