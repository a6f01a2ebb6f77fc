//! Writes the results of commands. A file appears whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use cogbox::{Diagnostic, Error, ErrorKind, machines};
use same_file::Handle;
use tempfile::TempPath;

use super::streams::{self, already_open, is_redirected_to, is_standard};

/// As on Linux.
const MAX_LINKS: usize = 40;

/// A file under a temporary name. If it is dropped, it is deleted, and the file that it was to replace stays.
#[must_use]
pub struct Draft {
    /// As the user gave it.
    path: PathBuf,
    /// The temporary file, and the place that it goes to. A pipe or a device has neither.
    pending: Option<(TempPath, PathBuf)>,
}

impl Draft {
    /// An empty draft for `path`, and the stream that fills it.
    pub fn start(path: &Path) -> Result<(Self, Box<dyn Write + Send>), Error> {
        let direct = |stream| (Self { path: path.to_owned(), pending: None }, stream);
        let started = match already_open(path) {
            Some(stream) => stream.map(direct),
            None if path.exists() && !path.is_file() => File::create(path).map(|file| direct(Box::new(file))),
            None => Self::start_file(path),
        };
        started.map_err(|cause| cannot_write(path, &cause))
    }

    /// A draft that holds all that `write` writes. A reader of standard output that has gone is no error.
    pub fn of(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<Self, Error> {
        let (draft, stream) = Self::start(path)?;
        let mut stream = BufWriter::new(stream);
        let is_output = is_standard(path) || is_redirected_to(path, Handle::stdout);
        match write(&mut stream).and_then(|()| stream.flush()) {
            Ok(()) => Ok(draft),
            Err(cause) if is_output && cause.kind() == io::ErrorKind::BrokenPipe => Ok(draft),
            Err(cause) if is_output => Err(Diagnostic::io("write", "the output", &cause).into()),
            Err(cause) => Err(cannot_write(path, &cause)),
        }
    }

    /// Gives the file its name, in one move.
    pub fn finish(self) -> Result<(), Error> {
        let Some((temporary, place)) = self.pending else { return Ok(()) };
        // A network drive may tell only now that it is full.
        let stored = File::options().write(true).open(&temporary).and_then(|file| file.sync_data());
        let moved = stored.and_then(|()| temporary.persist(place).map_err(|failure| failure.error));
        moved.map_err(|cause| cannot_write(&self.path, &cause))
    }

    fn start_file(path: &Path) -> io::Result<(Self, Box<dyn Write + Send>)> {
        survive_size_limit();
        let place = behind_links(path)?;
        let permissions = place.metadata().ok().map(|metadata| metadata.permissions());
        if permissions.as_ref().is_some_and(|permissions| permissions.readonly()) {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        // A temporary file would be private, and this one gets the permissions of any new file.
        let temporary = tempfile::Builder::new().make_in(folder_of(&place), |path| File::create_new(path))?;
        let (file, temporary) = temporary.into_parts();
        if let Some(permissions) = permissions {
            file.set_permissions(permissions)?;
        }
        Ok((Self { path: path.to_owned(), pending: Some((temporary, place)) }, Box::new(file)))
    }
}

/// Writes a command's whole result to standard output.
pub fn print(content: impl AsRef<[u8]>) -> Result<ExitCode, Error> {
    streams::print(content).map(|()| ExitCode::SUCCESS)
}

/// Writes a file, or leaves what was there.
pub fn save(path: &Path, content: impl AsRef<[u8]>) -> Result<(), Error> {
    Draft::of(path, |stream| stream.write_all(content.as_ref()))?.finish()
}

/// The place that `path` leads to, which need not exist. Replacing that keeps a link a link.
pub fn behind_links(path: &Path) -> io::Result<PathBuf> {
    let mut place = path.to_owned();
    for _ in 0..MAX_LINKS {
        if !place.is_symlink() {
            return Ok(place);
        }
        place = folder_of(&place).join(fs::read_link(&place)?);
    }
    Err(io::Error::other("its symbolic links go round in a circle"))
}

/// Finds what speaks against writing a report of some kind to `path`, which is better known before long work.
pub fn check_destination(path: &Path) -> Result<(), Error> {
    // Whoever takes `--profile` for a switch gives it the name of a program.
    if path.is_file() && machines::has_program_extension(&path.to_string_lossy()) {
        let message = format!("will not write to {}, which is a program", path.display());
        return Err(Diagnostic::error(ErrorKind::BadOption, message).help("name a file for the results").into());
    }
    fs::metadata(folder_of(path)).map(drop).map_err(|cause| cannot_write(path, &cause))
}

/// Past `ulimit -f`, a write then fails as on a full disk. The signal would end the process, and leave the draft.
fn survive_size_limit() {
    #[cfg(unix)]
    {
        use std::sync::Once;
        use std::sync::atomic::AtomicBool;

        static HANDLER: Once = Once::new();
        static WAS_SIGNALLED: AtomicBool = AtomicBool::new(false);
        HANDLER.call_once(|| drop(signal_hook::flag::register(signal_hook::consts::SIGXFSZ, &WAS_SIGNALLED)));
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

pub fn cannot_write(path: &Path, cause: &io::Error) -> Error {
    Diagnostic::io("write", path.display(), cause).into()
}
