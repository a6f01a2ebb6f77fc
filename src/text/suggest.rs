//! Finds the name that someone probably meant.

use super::look_alike::{as_latin, explain_difference};
use super::{listed, quoted};

/// Comparing with more names than this would make a huge source slow to refuse.
const MAX_CANDIDATES: usize = 5000;
const MAX_WORD_BYTES: usize = 64;
/// The time of a comparison goes with the product of two lengths. This bounds the sum of those.
const MAX_WORK: usize = 1_000_000;

/// What different machines and languages call the same instruction.
const SYNONYMS: &[&[&str]] = &[
    &["halt", "hlt", "stop", "exit", "end", "quit"],
    &["write", "print", "output", "out"],
    &["writeln", "println"],
    &["read", "input", "in"],
    &["move", "mov", "copy"],
    &["jump", "jmp", "goto", "branch", "brcunc"],
    &["return", "ret"],
    &["function", "fun", "func", "def", "proc"],
    &["set", "loadim", "li", "ldi"],
];

/// The names that other machines have for the instruction `word`, itself included.
pub(crate) fn synonyms(word: &str) -> &'static [&'static str] {
    SYNONYMS.iter().find(|names| names.iter().any(|name| name.eq_ignore_ascii_case(word))).copied().unwrap_or_default()
}

/// The mnemonic that `word` is another machine's name for, or else a slip for.
pub(crate) fn meant_mnemonic<'a>(word: &str, mnemonics: impl Iterator<Item = &'a str> + Clone) -> Option<&'a str> {
    let own = |name: &&str| mnemonics.clone().find(|mnemonic| mnemonic.eq_ignore_ascii_case(name));
    synonyms(word).iter().find_map(own).or_else(|| nearest(word, mnemonics))
}

/// The candidate closest to `word`, if one is close enough to be a slip. Case and a leading dot are free.
fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    if word.len() > MAX_WORD_BYTES {
        return None;
    }
    let appearance = as_latin(word);
    let word = appearance.trim_start_matches('.').to_lowercase();
    let tolerance = word.chars().count().div_ceil(3);
    let mut work = 0;
    let is_affordable = |candidate: &&str| {
        work += candidate.len() * word.len().max(8);
        work <= MAX_WORK
    };
    let short = candidates.into_iter().take(MAX_CANDIDATES).filter(|candidate| candidate.len() <= MAX_WORD_BYTES);
    let scored = short.take_while(is_affordable).filter_map(|candidate| {
        let lower = as_latin(candidate.trim_start_matches('.')).to_lowercase();
        let abbreviates = lower.len().min(word.len()) >= 3 && (word.starts_with(&lower) || lower.starts_with(&word));
        if !abbreviates && lower.len().abs_diff(word.len()) > tolerance {
            return None;
        }
        let distance = strsim::osa_distance(&word, &lower);
        let shares_little = distance > 0 && distance >= word.chars().count();
        let looks_different = as_latin(candidate) != appearance;
        let rank = (distance, looks_different, !abbreviates);
        (abbreviates || distance <= tolerance && !shares_little).then_some((rank, candidate))
    });
    scored.min().map(|(_, candidate)| candidate)
}

/// The advice to use the candidate that `word` is a slip for, if there is one.
pub fn did_you_mean<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<String> {
    let meant = nearest(word, candidates)?;
    Some(match explain_difference(word, meant) {
        Some(difference) => format!("did you mean `{meant}`? They differ: {difference}"),
        None => format!("did you mean `{meant}`?"),
    })
}

/// The advice for a word that differs only in case from several candidates, and so means none of them.
pub(crate) fn choose_a_twin<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<String> {
    let lower = word.to_lowercase();
    let is_twin = |candidate: &&str| candidate.len() == word.len() && candidate.to_lowercase() == lower;
    let twins: Vec<String> = candidates.into_iter().take(MAX_CANDIDATES).filter(is_twin).take(4).map(quoted).collect();
    (twins.len() > 1).then(|| format!("write {}, with exactly those capitals", listed(twins, "or")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slips_and_abbreviations_are_found_and_strangers_are_not() {
        let names = ["condjmp", "jump", "inc", "write"];
        assert_eq!(nearest("condjump", names), Some("condjmp"));
        assert_eq!(nearest("JMP", names), Some("jump"));
        assert_eq!(nearest("increment", names), Some("inc"));
        assert_eq!(nearest("wirte", names), Some("write"));
        assert_eq!(nearest("banana", names), None);
        assert_eq!(nearest("x", ["y"]), None);
        assert_eq!(nearest("f", [".g", ".f"]), Some(".f"));
    }
}
