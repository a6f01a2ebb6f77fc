//! The result of one test.

use super::excerpt::Excerpt;
use super::scoring::{Credit, Outcome};
use crate::text::{Diagnostic, ErrorKind};

/// How a test went.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The program halted with the right output and state.
    Accepted,
    /// It halted with something else.
    WrongAnswer,
    /// It did something that its machine forbids.
    Fault,
    /// It needs too many steps.
    StepLimit,
    /// It needs too much memory.
    MemoryLimit,
    /// It wrote too much.
    OutputLimit,
    /// It could not be run.
    Invalid,
    /// The student handed in no program.
    Missing,
    /// The judge gave up on the program, or could not read it. This is no grade.
    Ungraded,
}

/// The result of one test.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TestResult {
    /// How it went.
    pub verdict: Verdict,
    /// The steps taken.
    pub steps: u64,
    /// See [`Machine::peak_memory`](crate::Machine::peak_memory).
    pub peak_memory: u64,
    /// The first difference, or the error. An accepted test has none.
    pub error: Option<Diagnostic>,
    pub(super) credit: Option<Credit>,
    pub(super) evidence: Option<Box<Evidence>>,
}

/// Is asked now and then during a long run, and ends it with its error, whose kind is [`ErrorKind::TimeLimit`].
pub(super) type Patience<'a> = &'a mut dyn FnMut() -> Result<(), Diagnostic>;

/// What a page needs to show a failure.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Evidence {
    pub output: Excerpt,
    pub answer_line: Option<usize>,
    /// The error as a student may see it, where a checker has said more to the teacher.
    pub for_student: Option<Diagnostic>,
}

impl Verdict {
    /// The name that reports use, such as `wrong_answer`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Accepted => "accepted",
            Self::WrongAnswer => "wrong_answer",
            Self::Fault => "fault",
            Self::StepLimit => "step_limit",
            Self::MemoryLimit => "memory_limit",
            Self::OutputLimit => "output_limit",
            Self::Invalid => "invalid",
            Self::Missing => "missing",
            Self::Ungraded => "ungraded",
        }
    }

    /// The verdict of a run that ended with this error, or with none.
    pub(super) fn of(error: Option<&Diagnostic>) -> Self {
        match error.map(Diagnostic::kind) {
            None => Self::Accepted,
            Some(ErrorKind::WrongAnswer) => Self::WrongAnswer,
            Some(ErrorKind::StepLimit) => Self::StepLimit,
            Some(ErrorKind::MemoryLimit) => Self::MemoryLimit,
            Some(ErrorKind::OutputLimit) => Self::OutputLimit,
            Some(ErrorKind::TimeLimit) => Self::Ungraded,
            Some(_) => Self::Fault,
        }
    }
}

impl TestResult {
    /// The result of a test that could not be run.
    pub fn invalid(error: Diagnostic) -> Self {
        Self { error: Some(error), ..Self::bare(Verdict::Invalid) }
    }

    /// A verdict and nothing else.
    pub(super) fn bare(verdict: Verdict) -> Self {
        Self { verdict, steps: 0, peak_memory: 0, error: None, credit: None, evidence: None }
    }

    pub(super) fn outcome(&self) -> Outcome {
        Outcome { passed: self.verdict == Verdict::Accepted, credit: self.credit }
    }
}
