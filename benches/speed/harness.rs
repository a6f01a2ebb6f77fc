//! What to time, and how.

use std::time::{Duration, Instant};

/// Each figure is the best of this many runs, since interference only ever adds time.
pub const ROUNDS: usize = 5;

pub struct Selection {
    pub words: Vec<String>,
    /// The name of a machine, and the path of its original simulator.
    pub originals: Vec<(String, String)>,
}

impl Selection {
    pub fn includes(&self, name: &str) -> bool {
        self.words.is_empty() || self.words.iter().any(|word| name.contains(word))
    }
}

pub fn timed<T>(work: impl FnOnce() -> T) -> (T, Duration) {
    let started = Instant::now();
    (work(), started.elapsed())
}

pub fn best_of(rounds: usize, mut work: impl FnMut()) -> Duration {
    (0..rounds).map(|_| timed(&mut work).1).min().unwrap_or_default()
}
