//! What a session may use, in each host.

use std::time::Duration;

use crate::text::{Diagnostic, ErrorKind, grouped};

/// What one session may use.
#[derive(Clone, Copy)]
pub struct Bounds {
    /// The longest request, and so the largest program with its input.
    pub message_bytes: usize,
    /// The most cells that a machine may be given, where that is less than a user could ask for.
    pub(super) cells: Option<u64>,
    /// Whether a machine with no limit of its own gets `cells` as one.
    pub(super) is_shared: bool,
    pub(super) history_bytes: usize,
    /// The working time of one motion.
    pub(super) motion_time: Duration,
    /// The steps of one run of a growth measurement.
    pub(super) growth_steps: u64,
    /// The steps of one test of an exercise.
    pub(super) test_steps: u64,
}

impl Bounds {
    /// For a server with one user.
    pub const PERSONAL: Self = Self {
        message_bytes: 8 << 20,
        cells: None,
        is_shared: false,
        history_bytes: 128 << 20,
        motion_time: Duration::MAX,
        growth_steps: 20_000_000,
        test_steps: 1_000_000_000,
    };
    /// For a server that a class shares.
    pub const CLASSROOM: Self = Self {
        message_bytes: 1 << 20,
        cells: Some(1 << 20),
        is_shared: true,
        history_bytes: 16 << 20,
        motion_time: Duration::from_secs(30),
        growth_steps: 5_000_000,
        test_steps: 100_000_000,
    };
    /// For WebAssembly, whose whole memory is 4 GiB at best.
    pub const BROWSER: Self = Self { cells: Some(1 << 26), ..Self::PERSONAL };

    /// The limit on memory of a run that asks for this one.
    pub(super) fn memory_limit(&self, wanted: Option<u64>) -> Result<Option<u64>, Diagnostic> {
        let Some(most) = self.cells else { return Ok(wanted) };
        if wanted.is_some_and(|wanted| wanted > most) {
            let host = if self.is_shared { "server" } else { "page" };
            let message = format!("this {host} gives a program at most {} cells", grouped(most));
            return Err(Diagnostic::error(ErrorKind::BadOption, message));
        }
        Ok(wanted.or(self.is_shared.then_some(most)))
    }
}
