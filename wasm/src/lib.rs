//! Hosts a session of the workbench as WebAssembly. `web/src/hosts/engine.ts` is the other side.
//!
//! The two sides pass bytes through one buffer. The caller fills it after [`reserve`], calls a function, and finds
//! that function's text at [`buffer_start`]. The module imports nothing: the caller gives the time and the seed.
//!
//! Naming an export takes an attribute that Rust counts as unsafe. No code here is.

use std::cell::RefCell;
use std::time::Duration;

use cogbox::workbench::{self, Bounds, Session};

const BOUNDS: Bounds = Bounds::BROWSER;

thread_local! {
    static BUFFER: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
    static SESSION: RefCell<Session> = RefCell::new(Session::new(BOUNDS, 0));
}

/// Makes the buffer this long, and gives its address.
#[unsafe(no_mangle)]
pub extern "C" fn reserve(length: usize) -> *mut u8 {
    BUFFER.set(vec![0; length]);
    buffer_start()
}

#[unsafe(no_mangle)]
pub extern "C" fn buffer_start() -> *mut u8 {
    BUFFER.with_borrow_mut(|buffer| buffer.as_mut_ptr())
}

#[unsafe(no_mangle)]
pub extern "C" fn buffer_length() -> usize {
    BUFFER.with_borrow(Vec::len)
}

/// Starts a session, whose runs take their seeds from `entropy`.
#[unsafe(no_mangle)]
pub extern "C" fn start(entropy: u32) {
    SESSION.set(Session::new(BOUNDS, entropy.into()));
}

/// Leaves what the page starts from.
#[unsafe(no_mangle)]
pub extern "C" fn setup() {
    BUFFER.set(workbench::setup(None, BOUNDS).into_bytes());
}

/// Takes a file's name and then its bytes. Leaves the file for the editor, or if it gives false, the reason.
#[unsafe(no_mangle)]
pub extern "C" fn open_file(name_length: usize) -> bool {
    let buffer = BUFFER.take();
    let (name, bytes) = buffer.split_at(name_length.min(buffer.len()));
    let opened = workbench::open(&String::from_utf8_lossy(name), bytes, BOUNDS);
    BUFFER.set(match &opened {
        Ok(file) => serde_json::to_vec(file).unwrap_or_default(),
        Err(error) => error.first().message().into(),
    });
    opened.is_ok()
}

/// Takes a request, and leaves the replies, one on a line.
#[unsafe(no_mangle)]
pub extern "C" fn answer(milliseconds: f64) {
    match serde_json::from_slice(&BUFFER.take()) {
        Ok(request) => with_session(|session| session.answer(request, &|| time(milliseconds))),
        Err(cause) => BUFFER.set(workbench::refusal(format!("The request was not understood ({cause}).")).into()),
    }
}

/// Works for one slice, and leaves the replies, one on a line.
#[unsafe(no_mangle)]
pub extern "C" fn work(milliseconds: f64) {
    with_session(|session| session.work(&|| time(milliseconds)));
}

/// The milliseconds to wait before more [`work`]. Below zero, there is none until the next request.
#[unsafe(no_mangle)]
pub extern "C" fn rest() -> f64 {
    SESSION.with_borrow(Session::rest).map_or(-1.0, |rest| 1000.0 * rest.as_secs_f64())
}

fn with_session(act: impl FnOnce(&mut Session)) {
    SESSION.with_borrow_mut(|session| {
        act(session);
        BUFFER.set(session.take_replies().join("\n").into_bytes());
    });
}

fn time(milliseconds: f64) -> Duration {
    Duration::try_from_secs_f64(milliseconds / 1000.0).unwrap_or_default()
}
