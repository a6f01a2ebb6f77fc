//! The files and standard streams that a program reads and writes.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::Duration;
use std::{fs, thread};

use cogbox::{Diagnostic, Error, ErrorKind};
use same_file::Handle;

use super::console;

/// How long a read waits before it lets the runner look at Ctrl-C and the clock.
const PATIENCE: Duration = Duration::from_millis(20);

/// The file at `path`, or else standard input.
pub fn open_input(path: Option<&Path>) -> Result<Box<dyn Read>, Error> {
    let Some(path) = path.filter(|path| !is_standard(path)) else {
        return Ok(Box::new(Stoppable::new(io::stdin())));
    };
    let unreadable = |cause: io::Error| Diagnostic::io("read", path.display(), &cause);
    let file = File::open(path).map_err(unreadable)?;
    match file.metadata().map_err(unreadable)? {
        metadata if metadata.is_dir() => Err(unreadable(io::ErrorKind::IsADirectory.into()).into()),
        metadata if metadata.is_file() => Ok(Box::new(file)),
        _ => Ok(Box::new(Stoppable::new(file))),
    }
}

/// The file at `path`, emptied, or else standard output.
pub fn open_output(path: Option<&Path>) -> Result<Box<dyn Write + Send>, Error> {
    let path = path.unwrap_or(Path::new("-"));
    let opened = already_open(path).unwrap_or_else(|| Ok(Box::new(File::create(path)?)));
    opened.map_err(|cause| Diagnostic::io("write", path.display(), &cause).into())
}

/// The stream that `path` names, if the shell has opened it. Opening it afresh would empty a file after `>>`.
pub fn already_open(path: &Path) -> Option<io::Result<Box<dyn Write + Send>>> {
    if is_standard(path) || is_redirected_to(path, Handle::stdout) {
        return Some(Ok(console::stdout()));
    }
    if is_redirected_to(path, Handle::stderr) {
        return Some(Ok(Box::new(io::stderr())));
    }
    if is_nul(path) {
        return Some(Ok(Box::new(io::sink())));
    }
    let is_descriptor = path.starts_with("/dev/fd") || path.starts_with("/proc/self/fd");
    is_descriptor.then(|| Ok(Box::new(File::options().append(true).open(path)?) as _))
}

/// Writes to standard output. A reader that has gone is no error.
pub fn print(content: impl AsRef<[u8]>) -> Result<(), Error> {
    let mut output = console::stdout();
    match output.write_all(content.as_ref()).and_then(|()| output.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Diagnostic::io("write", "the output", &cause).into())
        }
        _ => Ok(()),
    }
}

/// Whether `path` is `-`, which stands for standard input or output.
pub fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Whether `path` is the null device of Windows, which cannot be emptied, replaced or compared as a file is.
fn is_nul(path: &Path) -> bool {
    cfg!(windows) && path.as_os_str().eq_ignore_ascii_case("nul")
}

/// Refuses to write over a file that is read, or to write two things to one file.
pub fn refuse_overwriting(read: &[&Path], written: &[&Path]) -> Result<(), Error> {
    for (position, &path) in written.iter().enumerate().filter(|(_, path)| !is_standard(path) && !is_nul(path)) {
        let clash = if read.iter().any(|other| is_same_file(path, other)) || is_redirected_to(path, Handle::stdin) {
            "which this command reads"
        } else if written[..position].iter().any(|other| is_same_file(path, other)) {
            "which another option also writes"
        } else {
            continue;
        };
        let message = format!("will not write to {}, {clash}", path.display());
        return Err(Diagnostic::error(ErrorKind::BadOption, message).help("choose another name").into());
    }
    Ok(())
}

/// Devices and pipes never clash: nothing in them is lost, and opening one could wait for ever.
fn is_same_file(first: &Path, second: &Path) -> bool {
    let future_place = |path: &Path| {
        let folder = std::path::absolute(path).ok()?.parent().map(fs::canonicalize)?.ok()?;
        let name = path.file_name()?;
        Some(if cfg!(windows) { folder.join(name.to_string_lossy().to_uppercase()) } else { folder.join(name) })
    };
    if first.exists() {
        first.is_file() && second.is_file() && same_file::is_same_file(first, second).unwrap_or(false)
    } else {
        future_place(first).is_some_and(|place| Some(place) == future_place(second))
    }
}

/// Whether a standard stream is the file at `path`.
pub fn is_redirected_to(path: &Path, stream: fn() -> io::Result<Handle>) -> bool {
    path.is_file() && matches!((Handle::from_path(path), stream()), (Ok(file), Ok(stream)) if file == stream)
}

/// Reads on another thread, so that waiting for a person or a pipe can be interrupted.
struct Stoppable<R> {
    /// The thread starts at the first read, so a program that reads nothing pays nothing.
    idle: Option<R>,
    channels: Option<Channels>,
    is_waiting: bool,
}

struct Channels {
    requests: Sender<usize>,
    replies: Receiver<io::Result<Vec<u8>>>,
}

impl<R: Read + Send + 'static> Stoppable<R> {
    fn new(reader: R) -> Self {
        Self { idle: Some(reader), channels: None, is_waiting: false }
    }

    fn spawn(mut reader: R) -> io::Result<Channels> {
        let (requests, requested) = channel();
        let (reply, replies) = channel();
        thread::Builder::new().spawn(move || {
            requested.iter().try_for_each(|length| {
                let mut chunk = vec![0; length];
                reply.send(reader.read(&mut chunk).map(|length| {
                    chunk.truncate(length);
                    chunk
                }))
            })
        })?;
        Ok(Channels { requests, replies })
    }
}

impl<R: Read + Send + 'static> Read for Stoppable<R> {
    /// After an interruption, the caller must come back with a buffer that is no shorter.
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if let Some(reader) = self.idle.take() {
            self.channels = Some(Self::spawn(reader)?);
        }
        let Some(Channels { requests, replies }) = &self.channels else { return Ok(0) };
        if !self.is_waiting {
            requests.send(buffer.len()).map_err(io::Error::other)?;
        }
        let reply = replies.recv_timeout(PATIENCE);
        self.is_waiting = reply.is_err();
        match reply {
            Ok(chunk) => chunk?.as_slice().read(buffer),
            Err(RecvTimeoutError::Timeout) => Err(io::ErrorKind::Interrupted.into()),
            Err(gone) => Err(io::Error::other(gone)),
        }
    }
}
