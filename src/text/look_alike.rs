//! Cyrillic and Greek letters that look like Latin ones, as a keyboard in the wrong layout types them.

/// An alphabet's name, its look-alikes, and the Latin letters in the same order.
const ALPHABETS: [(&str, &str, &str); 2] = [
    ("Cyrillic", "АВЕЅІЈКМНОРСТУХԚԜаеѕіјкорсухԁһԛԝ", "ABESIJKMHOPCTYXQWaesijkopcyxdhqw"),
    ("Greek", "ΑΒΕΖΗΙΚΜΝΟΡΤΥΧϹαικνορυχϲ", "ABEZHIKMNOPTYXCaikvopuxc"),
];

/// Whether a character takes no room, as those do that come along with text from a web page.
pub(crate) fn is_invisible(character: char) -> bool {
    matches!(character, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}' | '\u{feff}')
}

/// The word as it looks, in Latin letters.
pub(crate) fn as_latin(word: &str) -> String {
    word.chars().map(|letter| look_alike(letter).map_or(letter, |(_, latin)| latin)).collect()
}

/// Names the first look-alike in `word`.
pub(crate) fn name_look_alike(word: &str) -> Option<String> {
    word.chars().find_map(|letter| {
        let (alphabet, latin) = look_alike(letter)?;
        let code = u32::from(letter);
        Some(format!("`{letter}` (U+{code:04X}) is a {alphabet} letter that only looks like the Latin `{latin}`"))
    })
}

/// Says why `written` is not `meant`, where the two look the same.
pub(super) fn explain_difference(written: &str, meant: &str) -> Option<String> {
    if written.is_ascii() && meant.is_ascii() || !as_latin(written).eq_ignore_ascii_case(&as_latin(meant)) {
        return None;
    }
    let (ours, theirs) =
        written.chars().zip(meant.chars()).find(|(ours, theirs)| !ours.eq_ignore_ascii_case(theirs))?;
    match name_look_alike(&ours.to_string()) {
        Some(explanation) => Some(format!("here {explanation}")),
        None => name_look_alike(&theirs.to_string()).map(|explanation| format!("in that name {explanation}")),
    }
}

fn look_alike(letter: char) -> Option<(&'static str, char)> {
    if !('\u{370}'..='\u{52f}').contains(&letter) {
        return None;
    }
    ALPHABETS.iter().find_map(|(alphabet, foreign, latin)| {
        foreign.chars().zip(latin.chars()).find(|pair| pair.0 == letter).map(|(_, latin)| (*alphabet, latin))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_look_alike_has_its_latin_letter() {
        for (_, foreign, latin) in ALPHABETS {
            assert!(foreign.chars().all(|letter| !letter.is_ascii()));
            assert_eq!(as_latin(foreign), latin);
        }
    }

    #[test]
    fn the_name_with_the_foreign_letter_is_blamed() {
        assert!(explain_difference("l\u{43e}op", "loop").unwrap().starts_with("here `\u{43e}` (U+043E) is a Cyrillic"));
        assert!(
            explain_difference("loop", "l\u{3bf}op").unwrap().starts_with("in that name `\u{3bf}` (U+03BF) is a Greek")
        );
        assert_eq!(explain_difference("цикл", "цикл1"), None);
    }
}
