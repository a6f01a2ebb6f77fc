//! The `constants` of a package. `{{name}}` stands for a value, in its settings and in its own submissions.

use std::borrow::Cow;
use std::collections::HashMap;
use std::path::{Path, PathBuf};

use crate::text::{Diagnostic, ErrorKind};
use crate::tools::judge::yaml::Yaml;

/// Constants may add this much to a file, so that a small package cannot grow large.
const MAX_ADDED_BYTES: usize = 1 << 20;

#[derive(Clone, Default)]
pub(crate) struct Constants {
    values: HashMap<String, String>,
    /// The package's own `submissions`, if it has any.
    submissions: Option<PathBuf>,
}

impl Constants {
    /// A constant is a value, or a table of variants such as `value` and `tex`, for `{{name.tex}}`.
    pub(super) fn new(table: Option<&Yaml>, root: &Path) -> Self {
        let mut values = HashMap::new();
        for (name, node) in table.and_then(Yaml::map).into_iter().flatten() {
            if let Some(value) = node.get("value").unwrap_or(node).text() {
                values.insert(name.clone(), value.to_owned());
                values.insert(format!("{name}.value"), value.to_owned());
            }
            for (variant, node) in node.map().into_iter().flatten() {
                if let Some(value) = node.text() {
                    values.insert(format!("{name}.{variant}"), value.to_owned());
                }
            }
        }
        Self { values, submissions: root.join("submissions").canonicalize().ok() }
    }

    /// The text of the file called `name`, with each constant's value. A name that is not defined stays.
    pub(super) fn fill(&self, name: &str, text: &str) -> Result<String, Diagnostic> {
        let mut pieces = text.split("{{");
        let mut filled = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            match piece.split_once("}}").and_then(|(name, rest)| Some((self.values.get(name)?, rest))) {
                Some((value, rest)) => filled.extend([value, rest]),
                None => filled.extend(["{{", piece]),
            }
            if filled.len() > text.len() + MAX_ADDED_BYTES {
                let message = format!("constants add more than the limit of {} MiB to {name}", MAX_ADDED_BYTES >> 20);
                return Err(Diagnostic::error(ErrorKind::TooLarge, message));
            }
        }
        Ok(filled)
    }

    /// The bytes of the program at `path`. Only the package's own submissions get the values.
    pub fn fill_program<'a>(&self, path: &Path, bytes: &'a [u8]) -> Result<Cow<'a, [u8]>, Diagnostic> {
        let is_own = |folder: &PathBuf| path.canonicalize().is_ok_and(|path| path.starts_with(folder));
        match str::from_utf8(bytes) {
            Ok(text) if !self.values.is_empty() && self.submissions.as_ref().is_some_and(is_own) => {
                Ok(self.fill(&path.display().to_string(), text)?.into_bytes().into())
            }
            _ => Ok(bytes.into()),
        }
    }
}
