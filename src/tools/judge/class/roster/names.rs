//! Compares people's names, which each site writes in its own way.

use unicode_normalization::UnicodeNormalization;

/// The words of a name in lower case. Accents stay, since they tell people apart.
pub(super) fn words(name: &str) -> Vec<String> {
    let name: String = name.nfc().flat_map(char::to_lowercase).collect();
    let letters = |word: &str| word.chars().filter(|character| character.is_alphanumeric()).collect::<String>();
    name.split([' ', ',', '_', '\u{a0}']).map(letters).filter(|word| !word.is_empty()).collect()
}

/// A name run together, starting from each of its words, since sites differ on where the surname goes.
pub(super) fn spellings(name: &str) -> Vec<String> {
    const MAX_WORDS: usize = 12;
    let words = words(name);
    (0..words.len().min(MAX_WORDS)).map(|first| words[first..].concat() + &words[..first].concat()).collect()
}

/// Whether two names are one, whatever their order, spaces and accents. That confirms an id, and finds nobody.
pub(super) fn have_same_letters(first: &str, second: &str) -> bool {
    let letters = |name: &str| {
        let mut letters: Vec<char> =
            name.nfd().flat_map(char::to_lowercase).filter(|it| it.is_alphanumeric()).collect();
        letters.sort_unstable();
        letters
    };
    letters(first) == letters(second)
}

/// Whether one name is the other with words left out, such as a middle name.
pub(super) fn is_one_within_other(first: &str, second: &str) -> bool {
    let is_within = |part: &[String], whole: &[String]| part.len() > 1 && part.iter().all(|word| whole.contains(word));
    let [first, second] = [first, second].map(words);
    is_within(&first, &second) || is_within(&second, &first)
}
