//! Quotes the words of a command that we suggest, so that it can be pasted into the user's shell.

use std::path::{Path, PathBuf};

/// A path as an argument, where a leading dash would make it an option.
pub fn file_argument(path: &Path) -> PathBuf {
    if path.to_string_lossy().starts_with('-') { Path::new(".").join(path) } else { path.to_owned() }
}

/// One word, quoted for the shells of this system.
pub fn quote(word: &str) -> String {
    if cfg!(windows) { quote_for_windows(word) } else { shlex::try_quote(word).unwrap_or_default().into_owned() }
}

/// Double quotes are the only ones that both PowerShell and `cmd` know.
///
/// Where the two disagree, the word is right for PowerShell, and `cmd` still runs nothing in it. That matters, because
/// students choose the names of their files.
fn quote_for_windows(word: &str) -> String {
    let is_plain = |character: char| character.is_alphanumeric() || r"-_./\:=+".contains(character);
    if !word.is_empty() && word.chars().all(is_plain) {
        return word.to_owned();
    }
    let mut quoted = String::from('"');
    for character in word.chars() {
        match character {
            '"' => quoted.push('"'),
            // PowerShell takes curly quotes for straight ones.
            '$' | '`' | '“' | '”' | '„' => quoted.push('`'),
            _ => {}
        }
        quoted.push(character);
    }
    // A single backslash would escape the closing quote.
    let backslashes = &word[word.trim_end_matches('\\').len()..];
    quoted + backslashes + "\""
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_for_windows() {
        for (word, quoted) in [
            (r"C:\class\Zoë.qasm", r"C:\class\Zoë.qasm"),
            ("--seed=1", "--seed=1"),
            ("", r#""""#),
            (r"O'Neil, Pat\a&b.qasm", r#""O'Neil, Pat\a&b.qasm""#),
            ("--set=MA[3]=1", r#""--set=MA[3]=1""#),
            ("$(x)`”.qasm", r#""`$(x)```”.qasm""#),
            (r#"a"&b"#, r#""a""&b""#),
            (r"lab 1\", r#""lab 1\\""#),
        ] {
            assert_eq!(quote_for_windows(word), quoted);
        }
    }
}
