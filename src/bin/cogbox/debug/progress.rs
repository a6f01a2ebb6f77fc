//! The line on a terminal that shows that a long motion is still under way.

use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

use cogbox::support::grouped;

/// It appears after this much silence, and is then redrawn this often.
const SILENCE: Duration = Duration::from_secs(1);
const REDRAW: Duration = Duration::from_millis(200);

pub struct Progress {
    due: Instant,
    /// The length of what is on the screen.
    width: usize,
}

impl Progress {
    pub fn new() -> Self {
        Self { due: Instant::now() + SILENCE, width: 0 }
    }

    pub fn is_due(&self) -> bool {
        Instant::now() >= self.due && io::stderr().is_terminal()
    }

    pub fn show(&mut self, step: u64) {
        self.draw(&format!("running: step {}; Ctrl-C pauses", grouped(step)));
        self.due = Instant::now() + REDRAW;
    }

    /// Makes way for other text, and waits for silence again.
    pub fn restart(&mut self) {
        if self.width > 0 {
            self.draw("");
        }
        self.due = Instant::now() + SILENCE;
    }

    fn draw(&mut self, text: &str) {
        let old_width = std::mem::replace(&mut self.width, text.len());
        // With standard error gone, the motion goes on unseen.
        let _ = io::stderr().write_all(format!("{text:old_width$}\r").as_bytes());
    }
}
