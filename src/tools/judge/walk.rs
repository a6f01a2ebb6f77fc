//! Lists the files below a folder.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use crate::text::Diagnostic;

/// Whether a file or folder is hidden, or is what macOS adds to an archive.
pub(super) fn is_hidden(name: &OsStr) -> bool {
    name.as_encoded_bytes().starts_with(b".") || name == "__MACOSX"
}

/// Every file below a folder, apart from what is hidden or fails `is_wanted`. Symbolic links are followed.
///
/// An entry that cannot be read is an error with its path, and the walk goes on.
pub(super) fn files_where<F: FnMut(&DirEntry) -> bool>(
    folder: &Path,
    mut is_wanted: F,
) -> impl Iterator<Item = Result<PathBuf, (PathBuf, Diagnostic)>> + use<F> {
    let is_visible = move |entry: &DirEntry| entry.depth() == 0 || !is_hidden(entry.file_name()) && is_wanted(entry);
    WalkDir::new(folder).follow_links(true).into_iter().filter_entry(is_visible).filter_map(|entry| match entry {
        Ok(entry) => (!entry.file_type().is_dir()).then(|| Ok(entry.into_path())),
        Err(error) => {
            let path = error.path().unwrap_or(Path::new("")).to_owned();
            let cause =
                error.into_io_error().unwrap_or_else(|| std::io::Error::other("it is a link to a folder above it"));
            Some(Err((path.clone(), Diagnostic::io("read", path.display(), &cause))))
        }
    })
}

/// A path below `folder`, with `/` between its parts.
pub(super) fn relative(path: &Path, folder: &Path) -> String {
    let parts: Vec<_> = path.strip_prefix(folder).unwrap_or(path).iter().map(OsStr::to_string_lossy).collect();
    parts.join("/")
}
