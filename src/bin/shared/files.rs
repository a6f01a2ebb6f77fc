//! Writes the results of commands.

use std::fs;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use cogbox::{Diagnostic, Error, ErrorKind, machines};
use same_file::Handle;

use super::streams::{self, already_open, is_redirected_to, is_standard};

/// Writes a command's whole result to standard output.
pub fn print(content: impl AsRef<[u8]>) -> Result<ExitCode, Error> {
    streams::print(content).map(|()| ExitCode::SUCCESS)
}

/// Replaces a file in one move, so that a failure leaves what was there.
pub fn save(path: &Path, content: impl AsRef<[u8]>) -> Result<(), Error> {
    if is_standard(path) || is_redirected_to(path, Handle::stdout) {
        return print(content).map(drop);
    }
    let content = content.as_ref();
    let written = match already_open(path) {
        Some(stream) => stream.and_then(|mut stream| stream.write_all(content)),
        None => replace(path, content),
    };
    written.map_err(|cause| Diagnostic::io("write", path.display(), &cause).into())
}

fn replace(path: &Path, content: &[u8]) -> io::Result<()> {
    // A new file has nothing to lose, and a device, pipe or link must be written through rather than replaced.
    let Some(existing) = fs::symlink_metadata(path).ok().filter(|metadata| metadata.is_file()) else {
        return fs::write(path, content);
    };
    if existing.permissions().readonly() {
        return Err(io::ErrorKind::PermissionDenied.into());
    }
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut draft = tempfile::NamedTempFile::new_in(folder)?;
    draft.as_file_mut().write_all(content)?;
    draft.as_file().set_permissions(existing.permissions())?;
    draft.persist(path).map(drop).map_err(|failure| failure.error)
}

/// Finds what speaks against writing a report of some kind to `path`, which is better known before long work.
pub fn check_destination(path: &Path) -> Result<(), Error> {
    // Whoever takes `--profile` for a switch gives it the name of a program.
    if path.is_file() && machines::has_program_extension(&path.to_string_lossy()) {
        let message = format!("will not write to {}, which is a program", path.display());
        return Err(Diagnostic::error(ErrorKind::BadOption, message).help("name a file for the results").into());
    }
    match path.parent().filter(|folder| !folder.as_os_str().is_empty()).map(fs::metadata) {
        Some(Err(cause)) => Err(Diagnostic::io("write", path.display(), &cause).into()),
        _ => Ok(()),
    }
}
