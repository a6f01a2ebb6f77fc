//! Takes keys from a terminal without Enter and without echo, and puts the terminal back however the run ends.

use std::io::{self, IsTerminal, Read};

pub use self::mode::restore;

const CTRL_D: u8 = 4;

/// Wraps a reader of standard input. The terminal changes at the first read, and is restored when the reader is dropped.
pub fn without_enter(input: Box<dyn Read>) -> Box<dyn Read> {
    if io::stdin().is_terminal() { Box::new(Keys { input, has_begun: false, has_ended: false }) } else { input }
}

struct Keys {
    input: Box<dyn Read>,
    has_begun: bool,
    has_ended: bool,
}

impl Read for Keys {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if !std::mem::replace(&mut self.has_begun, true) {
            mode::take_keys()?;
        }
        let length = if self.has_ended { 0 } else { self.input.read(buffer)? };
        // Windows gives Enter as a carriage return.
        buffer[..length].iter_mut().filter(|key| **key == b'\r').for_each(|key| *key = b'\n');
        // The terminal no longer turns Ctrl-D into the end of the input.
        let end = buffer[..length].iter().position(|&key| key == CTRL_D);
        self.has_ended |= end.is_some();
        Ok(end.unwrap_or(length))
    }
}

impl Drop for Keys {
    fn drop(&mut self) {
        restore();
    }
}

#[cfg(unix)]
mod mode {
    use std::sync::{Mutex, PoisonError};
    use std::{io, thread};

    use rustix::termios::{LocalModes, OptionalActions, SpecialCodeIndex, Termios, tcgetattr, tcsetattr};
    use signal_hook::consts::{SIGHUP, SIGQUIT, SIGTERM};
    use signal_hook::iterator::Signals;

    static ORIGINAL: Mutex<Option<Termios>> = Mutex::new(None);

    pub fn take_keys() -> io::Result<()> {
        let mut signals = Signals::new([SIGHUP, SIGQUIT, SIGTERM])?;
        thread::Builder::new().spawn(move || {
            for signal in &mut signals {
                restore();
                // If the signal cannot end the process, the run simply goes on.
                let _ = signal_hook::low_level::emulate_default_handler(signal);
            }
        })?;
        let mut original = ORIGINAL.lock().unwrap_or_else(PoisonError::into_inner);
        let mut changed = original.insert(tcgetattr(io::stdin())?).clone();
        changed.local_modes.remove(LocalModes::ICANON | LocalModes::ECHO);
        changed.special_codes[SpecialCodeIndex::VMIN] = 1;
        changed.special_codes[SpecialCodeIndex::VTIME] = 0;
        // Ctrl-Z would leave the shell with a terminal that does not echo.
        changed.special_codes[SpecialCodeIndex::VSUSP] = 0;
        Ok(tcsetattr(io::stdin(), OptionalActions::Now, &changed)?)
    }

    pub fn restore() {
        if let Some(original) = ORIGINAL.lock().unwrap_or_else(PoisonError::into_inner).take() {
            // A terminal that has gone needs no restoring.
            let _ = tcsetattr(io::stdin(), OptionalActions::Now, &original);
        }
    }
}

#[cfg(windows)]
mod mode {
    use std::io;
    use std::sync::{Mutex, PoisonError};

    use crossterm_winapi::{ConsoleMode, Handle};

    const ENABLE_LINE_INPUT: u32 = 0x2;
    const ENABLE_ECHO_INPUT: u32 = 0x4;

    static ORIGINAL: Mutex<Option<u32>> = Mutex::new(None);

    pub fn take_keys() -> io::Result<()> {
        let console = console()?;
        let mut original = ORIGINAL.lock().unwrap_or_else(PoisonError::into_inner);
        let mode = *original.insert(console.mode()?);
        console.set_mode(mode & !(ENABLE_LINE_INPUT | ENABLE_ECHO_INPUT))
    }

    pub fn restore() {
        if let Some(original) = ORIGINAL.lock().unwrap_or_else(PoisonError::into_inner).take() {
            // A console that has gone needs no restoring.
            let _ = console().and_then(|console| console.set_mode(original));
        }
    }

    fn console() -> io::Result<ConsoleMode> {
        Handle::current_in_handle().map(ConsoleMode::from)
    }
}

/// Elsewhere the console passes keys on after Enter.
#[cfg(not(any(unix, windows)))]
mod mode {
    pub fn take_keys() -> std::io::Result<()> {
        Ok(())
    }

    pub fn restore() {}
}
