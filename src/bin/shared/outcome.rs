//! Runs a machine under Ctrl-C, and says how that ended.

use std::io::{self, Read, Write};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::time::{Duration, Instant};

use cogbox::{Diagnostic, Error, ErrorKind, Interrupter, Machine, Runner, Stop, StreamError};

use super::{keys, terminal};

/// A second Ctrl-C ends a process that is stuck in a write. One that comes sooner than this is an echo
/// of the first, since `timeout` and its kin signal both a process and its group.
const GRACE: Duration = Duration::from_secs(1);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Halted,
    Fault,
    Invalid,
    Limit,
    Interrupted,
    /// Whoever read the output has had enough, as `head` does.
    OutputClosed,
}

impl Status {
    pub fn exit_code(self) -> u8 {
        match self {
            Self::Halted | Self::OutputClosed => 0,
            Self::Fault => 1,
            Self::Invalid => 2,
            Self::Limit => 3,
            Self::Interrupted => 130,
        }
    }
}

pub struct Outcome {
    pub status: Status,
    pub error: Option<Error>,
}

impl Outcome {
    pub fn show_error(&self) {
        if let Some(error) = self.error.as_ref().filter(|_| self.status != Status::OutputClosed) {
            terminal::show(error.diagnostics());
        }
    }

    fn failed(status: Status, error: Diagnostic) -> Self {
        Self { status, error: Some(error.into()) }
    }
}

impl From<Error> for Outcome {
    fn from(error: Error) -> Self {
        Self { status: Status::Invalid, error: Some(error) }
    }
}

pub fn run(runner: &mut Runner<'_>, machine: &mut Machine, input: impl Read, output: impl Write) -> Outcome {
    let result = with_ctrl_c(machine.interrupter(), || runner.run(machine, input, output));
    let interrupted = |message| Diagnostic::error(ErrorKind::Interrupted, message);
    match result {
        Ok(Stop::Halted) => Outcome { status: Status::Halted, error: None },
        Ok(Stop::Fault(error)) => Outcome::failed(Status::Fault, error),
        Ok(Stop::Limit(error)) => Outcome::failed(Status::Limit, error),
        Ok(_) => Outcome::failed(Status::Interrupted, machine.locate(interrupted("the run was interrupted"))),
        Err(StreamError::Output(cause)) if cause.kind() == io::ErrorKind::BrokenPipe => {
            Outcome::failed(Status::OutputClosed, interrupted("the output was closed"))
        }
        Err(error) => Outcome::failed(Status::Invalid, Diagnostic::error(ErrorKind::Io, error.to_string())),
    }
}

/// Makes Ctrl-C interrupt a machine while `work` runs. At any other time it ends the process.
pub fn with_ctrl_c<T>(interrupter: Interrupter, work: impl FnOnce() -> T) -> T {
    static TARGET: Mutex<Option<Interrupter>> = Mutex::new(None);
    static PRESSED: Mutex<Option<Instant>> = Mutex::new(None);
    static INSTALL: Once = Once::new();
    *lock(&TARGET) = Some(interrupter);
    *lock(&PRESSED) = None;
    INSTALL.call_once(|| {
        // Without a handler Ctrl-C still ends the process, only with less said.
        let _ = ctrlc::set_handler(|| {
            let first_press = *lock(&PRESSED);
            match (&*lock(&TARGET), first_press) {
                (_, Some(time)) if time.elapsed() < GRACE => {}
                (Some(interrupter), None) => {
                    *lock(&PRESSED) = Some(Instant::now());
                    interrupter.interrupt();
                }
                _ => {
                    keys::restore();
                    std::process::exit(Status::Interrupted.exit_code().into());
                }
            }
        });
    });
    let result = work();
    *lock(&TARGET) = None;
    result
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
