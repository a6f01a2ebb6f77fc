//! A file that was handed in, on disk or in a zip. It is read only when it is needed, and never unpacked to disk.

use std::fs::File;
use std::io::{Read, Seek};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use zip::ZipArchive;
use zip::result::ZipError;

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
    Zipped {
        archive: Archive,
        index: usize,
    },
    /// Why not, in words that can follow its name.
    Unreadable(String),
}

pub(super) const IS_LINK: &str = "is a symbolic link, and those are not followed";

impl Entry {
    pub fn is_folder(&self) -> bool {
        matches!(self.content, Content::Folder)
    }

    /// Its bytes, unless there are more than `limit`. The error says why not, in words that can follow its name.
    pub fn read(&self, limit: u64) -> Result<Vec<u8>, String> {
        match &self.content {
            Content::Folder => Err("is a folder".to_owned()),
            Content::Unreadable(reason) => Err(reason.clone()),
            Content::File(path) => {
                let file = File::open(path).map_err(|cause| unreadable(&cause))?;
                read_up_to(&file, file.metadata().map_or(0, |metadata| metadata.len()), limit)
            }
            Content::Zipped { archive, index } => {
                let mut archive = archive.lock().unwrap_or_else(PoisonError::into_inner);
                let file = archive.by_index(*index).map_err(|cause| match cause {
                    ZipError::CompressionMethodNotSupported(_) => "is compressed in another way than deflate".into(),
                    cause => format!("cannot be unpacked ({cause})"),
                })?;
                let size = file.size();
                read_up_to(file, size, limit)
            }
        }
    }
}

/// A zip may lie about a size, so the bytes are counted too.
fn read_up_to(reader: impl Read, stated_size: u64, limit: u64) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    if stated_size <= limit {
        reader.take(limit + 1).read_to_end(&mut bytes).map_err(|cause| unreadable(&cause))?;
    }
    if stated_size.max(bytes.len() as u64) > limit {
        return Err(format!("is larger than the limit of {} MiB", limit >> 20));
    }
    Ok(bytes)
}

pub(super) fn unreadable(cause: &std::io::Error) -> String {
    format!("cannot be read ({})", cause.to_string().split(" (os error").next().unwrap_or_default())
}
