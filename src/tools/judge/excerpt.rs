//! The part of an input, an answer or an output that is worth showing.

use std::fmt;

use crate::text::{counted, printable};

const MAX_LINES: usize = 60;
const MAX_LINE_CHARACTERS: usize = 200;
const MAX_BYTES: usize = 3000;
/// How many lines stand before a marked line that is too far down to be shown from the start.
const LINES_BEFORE_MARK: usize = 5;

/// Some lines of a text, safe to print.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Excerpt {
    text: String,
    lines_before: usize,
    lines_after: usize,
    marked: Option<usize>,
}

impl Excerpt {
    /// The start of `text`, or the lines around the `marked` one, which counts from 1.
    pub(super) fn of(text: &str, marked: Option<usize>) -> Self {
        let from_start = Self::from_line(text, 0, marked);
        let last_shown = from_start.text.lines().count();
        match marked.filter(|&line| line > last_shown && from_start.lines_after > 0) {
            Some(line) => Self::from_line(text, line.saturating_sub(LINES_BEFORE_MARK + 1), marked),
            None => from_start,
        }
    }

    fn from_line(text: &str, lines_before: usize, marked: Option<usize>) -> Self {
        let mut lines = text.lines().skip(lines_before);
        let mut shown = String::new();
        for (line, number) in lines.by_ref().take(MAX_LINES).zip(lines_before + 1..) {
            let end = line.char_indices().nth(MAX_LINE_CHARACTERS).map_or(line.len(), |(end, _)| end);
            shown += &printable(&line[..end]);
            shown += if end < line.len() { "…\n" } else { "\n" };
            let is_near_mark = lines_before > 0 && Some(number) < marked;
            if shown.len() > MAX_BYTES && !is_near_mark {
                break;
            }
        }
        Self { text: shown, lines_before, lines_after: lines.count(), marked }
    }

    /// Whether the text has no lines at all.
    pub fn is_empty(&self) -> bool {
        self.text.is_empty()
    }

    /// Each line, with whether it is the marked one. A line at either end says how many are left out.
    pub fn lines(&self) -> Vec<(String, bool)> {
        let gap = |count: usize| (count > 0).then(|| (format!("… {}", counted(count as u64, "more line")), false));
        let numbered = self.text.lines().zip(self.lines_before + 1..);
        let shown = numbered.map(|(line, number)| (line.to_owned(), Some(number) == self.marked));
        gap(self.lines_before).into_iter().chain(shown).chain(gap(self.lines_after)).collect()
    }

    /// The same text, cut to its first `count` lines.
    #[must_use]
    pub fn first(&self, count: usize) -> Self {
        let text = self.text.split_inclusive('\n').take(count).collect();
        Self { text, lines_after: self.lines_after + self.text.lines().skip(count).count(), ..*self }
    }
}

impl fmt::Display for Excerpt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.lines().iter().try_for_each(|(line, _)| writeln!(f, "{line}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_marked_line_far_down_is_shown() {
        let text: String = (1..=1000).map(|number| format!("{number}\n")).collect();
        let lines = Excerpt::of(&text, Some(500)).lines();
        assert_eq!(lines[0].0, "… 494 more lines");
        assert_eq!(lines[6], ("500".to_owned(), true));
        assert_eq!(Excerpt::of(&text, None).first(2).to_string(), "1\n2\n… 998 more lines\n");
    }
}
