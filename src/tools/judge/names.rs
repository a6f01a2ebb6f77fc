//! Sorts the names of tests and files, and finds them by patterns.

/// A key that sorts `2` before `10`.
pub(super) fn natural_key(name: &str) -> Vec<(usize, Vec<u8>)> {
    let runs = name.as_bytes().chunk_by(|first, second| first.is_ascii_digit() == second.is_ascii_digit());
    runs.map(|run| (if run[0].is_ascii_digit() { run.len() } else { usize::MAX }, run.to_vec())).collect()
}

/// A path, and each end of it that starts after a `/`.
pub(super) fn endings(path: &str) -> impl Iterator<Item = &str> {
    std::iter::once(path).chain(path.match_indices('/').map(|(slash, _)| &path[slash + 1..]))
}

/// The names of a problem's tests, sorted so that thousands of groups find theirs quickly.
pub(super) struct NameIndex(Vec<(String, usize)>);

impl NameIndex {
    pub fn new<'a>(names: impl Iterator<Item = &'a str>) -> Self {
        let entries =
            names.enumerate().flat_map(|(test, name)| endings(name).map(move |end| (format!("{end}/"), test)));
        let mut entries: Vec<_> = entries.collect();
        entries.sort();
        Self(entries)
    }

    /// The tests that a pattern names: as whole parts of their paths, or with a final `*` as their start.
    pub fn find(&self, pattern: &str) -> impl Iterator<Item = usize> {
        let start = pattern.strip_suffix('*').map_or_else(|| format!("{}/", pattern.trim_matches('/')), str::to_owned);
        let first = self.0.partition_point(|(ending, _)| *ending < start);
        self.0[first..].iter().take_while(move |(ending, _)| ending.starts_with(&start)).map(|&(_, test)| test)
    }
}

/// Whether a path or its last parts match a pattern, in any letter case. `*` is any text, and `?` one character.
pub(super) fn matches_wildcards(pattern: &str, path: &str) -> bool {
    let letters = |text: &str| text.to_lowercase().chars().collect::<Vec<_>>();
    let pattern = letters(pattern);
    endings(path).any(|ending| matches_whole(&pattern, &letters(ending)))
}

fn matches_whole(pattern: &[char], text: &[char]) -> bool {
    let mut in_pattern = 0;
    let mut in_text = 0;
    // Only the latest star ever needs to take more.
    let mut after_star = None;
    while in_text < text.len() {
        match (pattern.get(in_pattern), after_star) {
            (Some('*'), _) => {
                in_pattern += 1;
                after_star = Some((in_pattern, in_text));
            }
            (Some(&wanted), _) if wanted == '?' || wanted == text[in_text] => {
                in_pattern += 1;
                in_text += 1;
            }
            (_, Some((pattern_then, text_then))) => {
                in_pattern = pattern_then;
                in_text = text_then + 1;
                after_star = Some((in_pattern, in_text));
            }
            (_, None) => return false,
        }
    }
    pattern[in_pattern..].iter().all(|&wanted| wanted == '*')
}

/// The last part of a path.
pub(super) fn file_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

/// A path without its last part.
pub(super) fn parent(path: &str) -> &str {
    path.rsplit_once('/').map_or("", |(parent, _)| parent)
}

/// A path without its extension, and the extension in lower case.
pub(super) fn split_extension(path: &str) -> (&str, String) {
    match path.rsplit_once('.').filter(|(_, extension)| !extension.contains('/')) {
        Some((stem, extension)) => (stem, extension.to_lowercase()),
        None => (path, String::new()),
    }
}

/// A name without the `.txt` that Windows adds to `1.in` or `problem.toml`.
pub fn without_added_txt(path: &str) -> &str {
    match split_extension(path) {
        (stem, extension) if extension == "txt" && file_name(stem).contains('.') => stem,
        _ => path,
    }
}

/// The first few of some names, as in `a, b and 7 more`.
pub fn some_of(names: &[impl AsRef<str>]) -> String {
    const SHOWN: usize = 8;
    let rest = (names.len() > SHOWN).then(|| format!("{} more", names.len() - SHOWN));
    crate::text::listed(names.iter().take(SHOWN).map(AsRef::as_ref).chain(rest.as_deref()), "and")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pattern_names_whole_parts_or_their_start() {
        let index = NameIndex::new(["a/1", "a/10", "b/a", "ab"].into_iter());
        let found = |pattern| index.find(pattern).collect::<std::collections::BTreeSet<_>>();
        assert_eq!(found("a"), [0, 1, 2].into());
        assert_eq!(found("a/1"), [0].into());
        assert_eq!(found("1*"), [0, 1].into());
        assert_eq!(found("*").len(), 4);
        assert_eq!(found("b/a/c").len(), 0);
    }

    #[test]
    fn wildcards() {
        assert!(matches_wildcards("S*m?.QASM", "lab/summ2.qasm") && matches_wildcards("*", ""));
        assert!(!matches_wildcards("um.qasm", "sum.qasm") && !matches_wildcards("*a*b", "aba"));
    }
}
