//! Hosts one session on a thread, with the system's clock.

use std::hash::{BuildHasher, RandomState};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use cogbox::workbench::{Bounds, Request, Session};

use super::pace::FullSpeedPermit;

/// Answers requests until the page has gone.
pub fn run_session(requests: &Receiver<Request>, bounds: Bounds, mut send: impl FnMut(String)) {
    let start = Instant::now();
    let clock = || start.elapsed();
    let mut session = Session::new(bounds, RandomState::new().hash_one(()));
    let mut permit = None;
    let mut slice = Duration::ZERO;
    loop {
        permit = session.is_at_full_speed().then(|| permit.unwrap_or_else(FullSpeedPermit::take));
        let rest = match &permit {
            Some(permit) => permit.rest_after(slice),
            None => session.rest().unwrap_or(Duration::MAX),
        };
        match requests.recv_timeout(rest) {
            Ok(request) => session.answer(request, &clock),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return,
        }
        let started = Instant::now();
        session.work(&clock);
        slice = started.elapsed();
        session.take_replies().into_iter().for_each(&mut send);
    }
}
