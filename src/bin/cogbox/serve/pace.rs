//! Shares the processors among runs at full speed.
//!
//! The system would share them too, but then a request would wait for a turn behind every endless loop.
//! A session that rests instead is woken by a request at once.

use std::num::NonZero;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Duration;

/// A slice that took longer than this spent the rest waiting for a processor.
const LONGEST_SLICE: Duration = Duration::from_millis(2);

static PERMITS: AtomicU32 = AtomicU32::new(0);
static PROCESSORS: LazyLock<u32> =
    LazyLock::new(|| std::thread::available_parallelism().map_or(1, NonZero::get) as u32);

/// A session's place among those that run at full speed, for as long as it is kept.
pub struct FullSpeedPermit(());

impl FullSpeedPermit {
    pub fn take() -> Self {
        PERMITS.fetch_add(1, Ordering::Relaxed);
        Self(())
    }

    pub fn rest_after(&self, slice: Duration) -> Duration {
        rest(slice, PERMITS.load(Ordering::Relaxed), *PROCESSORS)
    }
}

impl Drop for FullSpeedPermit {
    fn drop(&mut self) {
        PERMITS.fetch_sub(1, Ordering::Relaxed);
    }
}

/// The time in which every such run can have a slice like this one.
fn rest(slice: Duration, runs: u32, processors: u32) -> Duration {
    if runs <= processors { Duration::ZERO } else { slice.min(LONGEST_SLICE) * runs / processors }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_run_rests_only_in_a_crowd_and_never_for_long() {
        let millisecond = Duration::from_millis(1);
        assert_eq!(rest(millisecond, 2, 2), Duration::ZERO);
        assert_eq!(rest(millisecond, 50, 2), 25 * millisecond);
        assert_eq!(rest(Duration::from_secs(9), 50, 2), 50 * millisecond);
    }
}
