//! Measures the time that one program has taken, so that it cannot hold up a class.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use crate::text::{Diagnostic, ErrorKind};

/// It adds up the time of the program's own runs, so waiting for other programs or for a checker does not count.
pub(super) struct Stopwatch {
    limit: Duration,
    nanoseconds: AtomicU64,
}

/// The time of one run.
pub(super) struct Lap<'a> {
    stopwatch: &'a Stopwatch,
    since: Instant,
}

impl Stopwatch {
    pub fn new(limit: Duration) -> Self {
        Self { limit, nanoseconds: AtomicU64::new(0) }
    }

    /// Fails if the time is used up.
    pub fn lap(&self) -> Result<Lap<'_>, Diagnostic> {
        self.check()?;
        Ok(Lap { stopwatch: self, since: Instant::now() })
    }

    fn check(&self) -> Result<(), Diagnostic> {
        if Duration::from_nanos(self.nanoseconds.load(Ordering::Relaxed)) < self.limit {
            return Ok(());
        }
        let message = format!("cogbox gave up on the program after {} s", self.limit.as_secs_f64());
        Err(Diagnostic::error(ErrorKind::TimeLimit, message))
    }
}

impl Lap<'_> {
    /// Fails if the time is used up.
    pub fn check(&mut self) -> Result<(), Diagnostic> {
        self.record();
        self.stopwatch.check()
    }

    fn record(&mut self) {
        let now = Instant::now();
        self.stopwatch.nanoseconds.fetch_add((now - self.since).as_nanos() as u64, Ordering::Relaxed);
        self.since = now;
    }
}

impl Drop for Lap<'_> {
    fn drop(&mut self) {
        self.record();
    }
}
