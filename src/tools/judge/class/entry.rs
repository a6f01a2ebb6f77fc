//! A file that was handed in, on disk or in a zip. It is read only when it is needed, and never unpacked to disk.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use zip::ZipArchive;

pub(super) trait Stream: Read + Seek + Send {}

impl<T: Read + Seek + Send> Stream for T {}

pub(super) type Archive = Arc<Mutex<ZipArchive<Box<dyn Stream>>>>;

#[derive(Clone)]
pub(super) struct Entry {
    /// Its path in the bundle, with `/` between the parts.
    pub path: String,
    pub content: Content,
}

#[derive(Clone)]
pub(super) enum Content {
    Folder,
    File(PathBuf),
    Zipped { archive: Archive, index: usize, maker: Blame },
    Unreadable(Obstacle),
}

/// Why a file cannot be looked into.
#[derive(Clone)]
pub(super) struct Obstacle {
    /// Words that can follow the file's name, or after [`Obstacle::of`] the name and those words.
    pub text: String,
    pub blame: Blame,
}

/// Whose doing something is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Blame {
    Student,
    /// The course site's, the disk's or cogbox's.
    Others,
}

impl Obstacle {
    pub fn by_student(text: impl Into<String>) -> Self {
        Self { text: text.into(), blame: Blame::Student }
    }

    pub fn link() -> Self {
        Self::by_student("is a symbolic link, and those are not followed")
    }

    pub fn irregular() -> Self {
        Self::by_student("is not a regular file")
    }

    pub fn unreadable(cause: &io::Error) -> Self {
        let text = format!("cannot be read ({})", cause.to_string().split(" (os error").next().unwrap_or_default());
        Self { text, blame: Blame::Others }
    }

    /// The same, in words that start with the file's name.
    pub fn of(&self, name: &str) -> Self {
        Self { text: format!("{name}, which {}", self.text), blame: self.blame }
    }
}

impl Entry {
    pub fn is_folder(&self) -> bool {
        matches!(self.content, Content::Folder)
    }

    /// Its bytes, unless there are more than `limit`.
    pub fn read(&self, limit: u64) -> Result<Vec<u8>, Obstacle> {
        let bytes = match &self.content {
            Content::Folder => return Err(Obstacle::by_student("is a folder")),
            Content::Unreadable(obstacle) => return Err(obstacle.clone()),
            Content::File(path) => {
                let read = |file: File| read_up_to(&file, file.metadata()?.len(), limit);
                File::open(path).and_then(read).map_err(|cause| Obstacle::unreadable(&cause))?
            }
            &Content::Zipped { ref archive, index, maker } => {
                let mut archive = archive.lock().unwrap_or_else(PoisonError::into_inner);
                let cannot_unpack = |cause| Obstacle { text: format!("cannot be unpacked ({cause})"), blame: maker };
                let file = archive.by_index(index).map_err(cannot_unpack)?;
                let size = file.size();
                let damaged = |cause| Obstacle { blame: maker, ..Obstacle::unreadable(&cause) };
                read_up_to(file, size, limit).map_err(damaged)?
            }
        };
        bytes.ok_or_else(|| Obstacle::by_student(format!("is larger than the limit of {} MiB", limit >> 20)))
    }
}

/// A zip may lie about a size, so the bytes are counted too.
fn read_up_to(reader: impl Read, stated_size: u64, limit: u64) -> io::Result<Option<Vec<u8>>> {
    if stated_size > limit {
        return Ok(None);
    }
    let mut bytes = Vec::new();
    reader.take(limit + 1).read_to_end(&mut bytes)?;
    Ok((bytes.len() as u64 <= limit).then_some(bytes))
}
