//! Errors and warnings that name the place, the cause and the likely mend.

use std::ops::Range;
use std::{fmt, io};

use super::details::{Details, Excerpt, Severity};
use super::render::render;
use super::{ErrorKind, printable};

/// One error or warning, about a source or about a run.
///
/// It displays as one line. [`Diagnostic::render`] gives the full form, with the source marked.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic(Box<Details>);

impl Diagnostic {
    /// An error with no place in a source.
    pub fn error(kind: ErrorKind, message: impl Into<String>) -> Self {
        let message = printable(&message.into()).into_owned();
        Self(Box::new(Details { severity: Severity::Error, kind, message, excerpt: None, notes: vec![], help: None }))
    }

    /// The error "cannot `verb` `name`", with the system's reason.
    pub fn io(verb: &str, name: impl fmt::Display, cause: &io::Error) -> Self {
        let cause = cause.to_string();
        let reason = cause.split(" (os error").next().unwrap_or_default();
        Self::error(ErrorKind::Io, format!("cannot {verb} {name}: {reason}"))
    }

    /// Adds the likely mend.
    #[must_use]
    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(printable(&help.into()).into_owned());
        self
    }

    /// Whether it is an error, a warning or a note.
    pub fn severity(&self) -> Severity {
        self.0.severity
    }

    /// The kind of problem.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The cause, in one line.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The likely mend.
    pub fn advice(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// Further facts, such as a fault's step and call stack.
    pub fn notes(&self) -> &[String] {
        &self.0.notes
    }

    /// The line that it points at, from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.excerpt.as_ref().map(|excerpt| excerpt.line)
    }

    /// The characters of that line that it points at, from 1.
    pub fn columns(&self) -> Option<Range<usize>> {
        self.0.excerpt.as_ref().map(|excerpt| excerpt.columns.clone())
    }

    /// The full form, over several lines, with ANSI colours if `colour` is set.
    pub fn render(&self, colour: bool) -> String {
        render(&self.0, colour)
    }

    /// Whether `strict` refuses a program that has this. Advice is exempt, so that more of it can be added
    /// without changing anybody's grade.
    pub fn fails_strict(&self) -> bool {
        self.kind() != ErrorKind::Advice
    }

    pub(crate) fn warning(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self::error(kind, message).with_severity(Severity::Warning)
    }

    pub(crate) fn with_severity(mut self, severity: Severity) -> Self {
        self.0.severity = severity;
        self
    }

    pub(super) fn with_excerpt(mut self, excerpt: Excerpt) -> Self {
        self.0.excerpt = Some(excerpt);
        self
    }

    pub(crate) fn note(mut self, note: impl Into<String>) -> Self {
        self.0.notes.push(printable(&note.into()).into_owned());
        self
    }

    /// The limits of a test are the teacher's, so it is no help to a student to say how to raise them.
    pub(crate) fn for_student(mut self) -> Self {
        if let Some(help) = &mut self.0.help {
            help.truncate(help.find(", or raise --").unwrap_or(help.len()));
        }
        self
    }

    pub(crate) fn help_if(self, help: Option<impl Into<String>>) -> Self {
        match help {
            Some(help) => self.help(help),
            None => self,
        }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(line) = self.line() {
            write!(f, "line {line}: ")?;
        }
        f.write_str(self.message())
    }
}

impl std::error::Error for Diagnostic {}

/// Why something could not be loaded or started: one or more errors.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Vec<Diagnostic>);

impl Error {
    /// The first error.
    pub fn first(&self) -> &Diagnostic {
        &self.0[0]
    }

    /// All the errors.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.0
    }

    /// The error that these are, unless there are none.
    pub(crate) fn of(diagnostics: Vec<Diagnostic>) -> Option<Self> {
        (!diagnostics.is_empty()).then_some(Self(diagnostics))
    }

    /// Adds a note on all the errors to the first, which reports give, and to the last, which a terminal shows.
    pub(crate) fn note(self, note: &str) -> Self {
        let last = self.0.len() - 1;
        let noted =
            |(position, it): (usize, Diagnostic)| if position == 0 || position == last { it.note(note) } else { it };
        Self(self.0.into_iter().enumerate().map(noted).collect())
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self(vec![diagnostic])
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rendered: Vec<String> = self.0.iter().map(|diagnostic| diagnostic.render(false)).collect();
        f.write_str(&rendered.join("\n\n"))
    }
}

impl std::error::Error for Error {}

/// Collects what one pass over a source finds.
#[derive(Default)]
pub(crate) struct Diagnostics {
    errors: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
    /// Warnings count as errors.
    strict: bool,
    /// The errors stay in the order in which they were found, rather than that of their lines.
    pub ranked: bool,
    /// The source has passed a limit, and the rest of it is not read.
    is_abandoned: bool,
}

impl Diagnostics {
    /// After this many errors an assembler stops, and after this many warnings the rest are dropped.
    pub const MAX: usize = 200;

    pub fn new(strict: bool) -> Self {
        Self { strict, ..Self::default() }
    }

    pub fn push(&mut self, mut diagnostic: Diagnostic) {
        if self.is_abandoned {
            return;
        }
        if self.strict && diagnostic.severity() == Severity::Warning && diagnostic.fails_strict() {
            diagnostic = diagnostic.with_severity(Severity::Error).note("--strict makes this warning an error");
        }
        let list = if diagnostic.severity() == Severity::Error { &mut self.errors } else { &mut self.warnings };
        if list.len() < Self::MAX {
            list.push(diagnostic);
        }
    }

    /// Ends the pass with this error. Later ones are dropped, since they may only come of what was not read.
    pub fn abandon(&mut self, error: Diagnostic) {
        self.push(error);
        self.is_abandoned = true;
    }

    /// Keeps the error of a failed step, so that the pass can go on.
    pub fn keep<T>(&mut self, result: Result<T, Diagnostic>) -> Option<T> {
        result.map_err(|error| self.push(error)).ok()
    }

    pub fn note_on_errors(&mut self, note: &str) {
        self.errors.iter_mut().for_each(|error| error.0.notes.push(note.to_owned()));
    }

    pub fn has_errors(&self) -> bool {
        !self.errors.is_empty()
    }

    /// Whether the pass should stop, as more errors would help nobody.
    pub fn is_full(&self) -> bool {
        self.is_abandoned || self.errors.len() >= Self::MAX
    }

    /// Whether another warning would be kept. Asking first saves building a million of them.
    pub fn wants_warnings(&self) -> bool {
        self.warnings.len() < Self::MAX
    }

    /// The warnings, if there was no error.
    pub fn finish(mut self) -> Result<Vec<Diagnostic>, Error> {
        let place = |it: &Diagnostic| (it.line().unwrap_or(usize::MAX), it.columns().map(|columns| columns.start));
        self.warnings.sort_by_key(place);
        if !self.ranked {
            self.errors.sort_by_key(place);
        }
        if self.errors.len() >= Self::MAX {
            let message = format!("stopped after {} errors", Self::MAX);
            self.errors
                .push(Diagnostic::error(ErrorKind::TooLarge, message).help("is this the right file and machine?"));
        }
        if self.errors.is_empty() { Ok(self.warnings) } else { Err(Error(self.errors)) }
    }
}
