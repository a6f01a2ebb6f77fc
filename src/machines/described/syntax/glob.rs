//! The patterns of hints and warnings: `*` is any text, `?` any character, `[abc]` one of these.

/// Longer lines match nothing, which bounds the time that a pattern takes.
const MAX_TEXT_BYTES: usize = 200;

type IsSame = fn(&char, &char) -> bool;

/// What each `*` stood for, if the whole text matches. Case is ignored, and a space is any run of white space.
pub fn captures(pattern: &str, text: &str) -> Option<Vec<String>> {
    captures_by(pattern, text, char::eq_ignore_ascii_case)
}

/// The same, where letter case matters.
pub fn exact_captures(pattern: &str, text: &str) -> Option<Vec<String>> {
    captures_by(pattern, text, char::eq)
}

fn captures_by(pattern: &str, text: &str, is_same: IsSame) -> Option<Vec<String>> {
    if text.len() > MAX_TEXT_BYTES || !may_start(pattern, text) {
        return None;
    }
    let spaced = text.split_whitespace().collect::<Vec<_>>().join(" ");
    let text: Vec<char> = spaced.chars().collect();
    let mut parts = split_at_stars(pattern).into_iter();
    let first = parts.next()?;
    let mut position = matches_at(&first, &text, 0, is_same).then_some(first.len())?;
    let mut captured = Vec::new();
    let mut parts = parts.peekable();
    while let Some(part) = parts.next() {
        let last_start = text.len().checked_sub(part.len())?;
        let first_start = if parts.peek().is_some() { position } else { position.max(last_start) };
        let start = (first_start..=last_start).find(|&start| matches_at(&part, &text, start, is_same))?;
        captured.push(text[position..start].iter().collect());
        position = start + part.len();
    }
    (position == text.len()).then_some(captured)
}

/// Puts the captures in place of `{1}`, `{2}` and so on.
pub fn fill_in(message: &str, captures: &[String]) -> String {
    let mut pieces = message.split('{');
    let mut filled = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let numbered = piece
            .split_once('}')
            .and_then(|(number, rest)| Some((captures.get(number.parse::<usize>().ok()?.checked_sub(1)?)?, rest)));
        match numbered {
            Some((capture, rest)) => filled.extend([capture.trim(), rest]),
            None => filled.extend(["{", piece]),
        }
    }
    filled
}

/// A quick look at the first characters, which spares most lines the work.
fn may_start(pattern: &str, text: &str) -> bool {
    let literal = pattern.bytes().take_while(|byte| !b"*?[ ".contains(byte));
    literal.zip(text.trim_start().bytes().chain([0])).all(|(wanted, found)| wanted.eq_ignore_ascii_case(&found))
}

/// The parts between the stars: for each position, the characters that may stand there. An empty text allows any.
fn split_at_stars(pattern: &str) -> Vec<Vec<&str>> {
    let mut parts = Vec::new();
    let mut classes = Vec::new();
    let mut rest = pattern;
    while let Some(first) = rest.chars().next() {
        if let Some(after) = rest.strip_prefix('*') {
            parts.push(std::mem::take(&mut classes));
            rest = after;
            continue;
        }
        let class;
        (class, rest) = match rest.strip_prefix('[').and_then(|inside| inside.split_once(']')) {
            Some(bracketed) => bracketed,
            None if first == '?' => ("", &rest[1..]),
            None => rest.split_at(first.len_utf8()),
        };
        classes.push(class);
    }
    parts.push(classes);
    parts
}

fn matches_at(classes: &[&str], text: &[char], start: usize, is_same: IsSame) -> bool {
    let allows = |class: &str, found: &char| class.is_empty() || class.chars().any(|it| is_same(&it, found));
    text.get(start..start + classes.len())
        .is_some_and(|found| classes.iter().zip(found).all(|(class, it)| allows(class, it)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stars_capture_and_the_rest_must_match() {
        assert_eq!(captures("OUT *", "out \t total").unwrap(), ["total"]);
        assert_eq!(captures("*=*+[23]", "D=D+2").unwrap(), ["D", "D"]);
        assert_eq!(captures("R?", "r8").unwrap(), [""; 0]);
        assert_eq!(captures("OUT *", "OUTPUT x"), None);
        assert_eq!(captures("a*aa", "aa"), None);
        assert_eq!(fill_in("`LDA {1}` {x} {2}", &["n".to_owned()]), "`LDA n` {x} {2}");
    }
}
