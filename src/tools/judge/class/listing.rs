//! Lists what is in a folder or a zip.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use unicode_normalization::UnicodeNormalization;
use walkdir::WalkDir;
use zip::{CompressionMethod, ZipArchive};

use super::entry::{Blame, Content, Entry, Obstacle, Stream};
use super::zip_names::{self, RawName};
use crate::text::grouped;
use crate::tools::judge::walk::{is_hidden, relative};

/// What Windows leaves in folders.
const LITTER: [&str; 2] = ["thumbs.db", "desktop.ini"];
const METHODS: [CompressionMethod; 3] =
    [CompressionMethod::Stored, CompressionMethod::Deflated, CompressionMethod::Deflate64];
const UTF8_FLAG: u16 = 1 << 11;
const MAX_NAME_BYTES: usize = 4096;

/// The entries, in order of their paths and without hidden ones.
#[derive(Default)]
pub(super) struct Listing {
    pub entries: Vec<Entry>,
    /// The folders that hold a `.git`, in order.
    pub clones: Vec<String>,
    /// A zip can hold two files of one name, and only the last is listed.
    pub has_duplicates: bool,
    /// Whether any file was left out for its name.
    pub has_hidden_files: bool,
}

impl Listing {
    /// Leaves out the paths in `ignored`. An error is in words that can follow the folder's name.
    pub fn of_folder(folder: &Path, ignored: &[PathBuf], max_entries: usize) -> Result<Self, String> {
        let root = folder.canonicalize().map_err(|cause| Obstacle::unreadable(&cause).text)?;
        let ignored = ignored.iter().filter_map(|path| path.canonicalize().ok());
        let ignored: Vec<String> =
            ignored.filter(|path| path.starts_with(&root)).map(|it| relative(&it, &root)).collect();
        let mut listing = Self::default();
        let mut walk = WalkDir::new(folder).min_depth(1).into_iter();
        while let Some(found) = walk.next() {
            let found = match found {
                Ok(found) => found,
                Err(error) => {
                    let path = relative(error.path().unwrap_or(folder), folder);
                    let obstacle = Obstacle::unreadable(&error.into());
                    if path.is_empty() {
                        return Err(obstacle.text);
                    }
                    listing.add(&path, Content::Unreadable(obstacle));
                    continue;
                }
            };
            let path = relative(found.path(), folder);
            let is_ignored = ignored.contains(&path);
            if found.file_type().is_dir() && (is_ignored || is_hidden(found.file_name())) {
                walk.skip_current_dir();
            }
            let content = match found.file_type() {
                _ if is_ignored => continue,
                kind if kind.is_dir() => Content::Folder,
                kind if kind.is_file() => Content::File(found.into_path()),
                kind if kind.is_symlink() => Content::Unreadable(Obstacle::link()),
                _ => Content::Unreadable(Obstacle::irregular()),
            };
            listing.add(&path, content);
            check_count(listing.entries.len(), max_entries)?;
        }
        Ok(listing.sorted())
    }

    /// An error is in words that can follow the zip's name. `is_known` tells the words that its names may hold.
    pub fn of_zip(
        stream: Box<dyn Stream>,
        max_entries: usize,
        maker: Blame,
        is_known: &dyn Fn(&str) -> bool,
    ) -> Result<Self, String> {
        let damaged = |_| "is damaged, or is no zip".to_owned();
        let archive = ZipArchive::new(stream).map_err(damaged)?;
        check_count(archive.len(), max_entries)?;
        let mut listing = Self { has_duplicates: archive.has_duplicate_names(), ..Self::default() };
        let metadata = archive.metadata();
        let archive = Arc::new(Mutex::new(archive));
        let files: Vec<_> =
            (0..metadata.len()).map(|it| metadata.entry(it)).collect::<Result<_, _>>().map_err(damaged)?;
        let raw_names: Vec<_> = files
            .iter()
            .map(|file| RawName { bytes: file.name_raw(), is_marked_as_utf8: file.flags().as_u16() & UTF8_FLAG != 0 })
            .collect();
        for (index, (file, name)) in files.iter().zip(zip_names::decode(&raw_names, is_known)).enumerate() {
            let path = name[..name.floor_char_boundary(MAX_NAME_BYTES)].replace('\\', "/");
            let content = match () {
                () if path.ends_with('/') => Content::Folder,
                () if file.is_symlink() => Content::Unreadable(Obstacle::link()),
                () if file.encrypted() => {
                    Content::Unreadable(Obstacle { text: "needs a password".to_owned(), blame: maker })
                }
                () if !METHODS.contains(&file.compression()) => {
                    let text = "is compressed in another way than Deflate or Deflate64".to_owned();
                    Content::Unreadable(Obstacle { text, blame: Blame::Others })
                }
                () => Content::Zipped { archive: Arc::clone(&archive), index, maker },
            };
            listing.add(&path, content);
        }
        Ok(listing.sorted())
    }

    fn add(&mut self, path: &str, content: Content) {
        // macOS writes an accent apart from its letter.
        let path: String = path.nfc().collect();
        let parts: Vec<&str> = path.split('/').filter(|part| !["", ".", ".."].contains(part)).collect();
        let is_visible = |part: &&&str| !is_hidden(part.as_ref()) && !LITTER.contains(&&*part.to_lowercase());
        let visible = parts.iter().take_while(is_visible).count();
        let path = parts[..visible].join("/");
        if parts.get(visible) == Some(&".git") && self.clones.last() != Some(&path) {
            self.clones.push(path.clone());
        }
        self.has_hidden_files |= visible < parts.len();
        // A folder with nothing but hidden files still stands for a student.
        let content = if visible == parts.len() { content } else { Content::Folder };
        if !path.is_empty() {
            self.entries.push(Entry { path, content });
        }
    }

    fn sorted(mut self) -> Self {
        self.clones.sort();
        self.entries.sort_by(|first, second| first.path.cmp(&second.path));
        self.entries.dedup_by(|second, first| first.path == second.path && first.is_folder() && second.is_folder());
        self
    }
}

fn check_count(count: usize, limit: usize) -> Result<(), String> {
    if count > limit { Err(format!("holds more than the limit of {} files", grouped(limit as u64))) } else { Ok(()) }
}
