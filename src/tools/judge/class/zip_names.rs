//! Reads the names in a zip. Windows writes them in its local code page, and does not say which that is.

use std::collections::HashSet;

use encoding_rs::{Encoding, GBK, IBM866, SHIFT_JIS};
use oem_cp::code_table::{DECODING_TABLE_CP437, DECODING_TABLE_CP850};

/// The first wins among equals, and it is the one that the zip format names.
const CODE_PAGES: [CodePage; 5] = [
    CodePage::Western(&DECODING_TABLE_CP437),
    CodePage::Western(&DECODING_TABLE_CP850),
    CodePage::Cyrillic,
    CodePage::EastAsian { encoding: GBK, common: [0xB0A1, 0xD7F9] },
    CodePage::EastAsian { encoding: SHIFT_JIS, common: [0x8158, 0x9872] },
];
/// This many names settle the question.
const SAMPLE_NAMES: usize = 2000;

#[derive(Clone, Copy)]
enum CodePage {
    Western(&'static [char; 128]),
    Cyrillic,
    /// `common` is the first and the last code of the characters in everyday use.
    EastAsian {
        encoding: &'static Encoding,
        common: [u16; 2],
    },
}

pub(super) struct RawName<'a> {
    pub bytes: &'a [u8],
    pub is_marked_as_utf8: bool,
}

/// The text of each name. `is_known` tells whether the roster has a word, which is given in lower case.
pub(super) fn decode(names: &[RawName<'_>], is_known: &dyn Fn(&str) -> bool) -> Vec<String> {
    let unmarked = names.iter().filter(|name| !name.is_marked_as_utf8 && !name.bytes.is_ascii());
    let (like_utf8, others): (Vec<&[u8]>, Vec<&[u8]>) =
        unmarked.map(|name| name.bytes).partition(|bytes| str::from_utf8(bytes).is_ok());
    let sample = &others[..others.len().min(SAMPLE_NAMES)];
    let best = CODE_PAGES.into_iter().rev().max_by_key(|page| page.fitness(sample, is_known));
    let page = best.unwrap_or(CODE_PAGES[0]);
    // Many programs write UTF-8 without saying so. But a short Chinese name can be valid UTF-8 by chance.
    let distrusts_utf8 = matches!(page, CodePage::EastAsian { .. }) && others.len() > like_utf8.len();
    let text_of = |name: &RawName<'_>| match str::from_utf8(name.bytes) {
        Ok(text) if name.is_marked_as_utf8 || !distrusts_utf8 => text.to_owned(),
        _ => page.decode(name.bytes),
    };
    names.iter().map(text_of).collect()
}

impl CodePage {
    fn decode(self, bytes: &[u8]) -> String {
        match self {
            Self::Western(table) => oem_cp::decode_string_complete_table(bytes, table),
            Self::Cyrillic => IBM866.decode_without_bom_handling(bytes).0.into_owned(),
            Self::EastAsian { encoding, .. } => encoding.decode_without_bom_handling(bytes).0.into_owned(),
        }
    }

    /// The number of the roster's words that this code page finds, and then how much its reading looks like language.
    fn fitness(self, names: &[&[u8]], is_known: &dyn Fn(&str) -> bool) -> (usize, i64) {
        let mut known = HashSet::new();
        let mut likelihood = 0;
        for name in names {
            let text = self.decode(name);
            // In two-byte code pages a character may end with the byte of `\`, and a name is seldom `folder\.asm`.
            likelihood -= 8 * text.matches("\\.").count() as i64;
            let words = text.split(|character: char| character.is_ascii() && !character.is_ascii_alphabetic());
            for word in words.filter(|word| !word.is_ascii()) {
                likelihood += self.likelihood(word);
                let word = word.to_lowercase();
                if is_known(&word) {
                    known.insert(word);
                }
            }
        }
        (known.len(), likelihood)
    }

    /// Points for each byte outside ASCII: up to 4 where it belongs in such a word, and below 0 where it does not.
    fn likelihood(self, word: &str) -> i64 {
        let foreign: Vec<char> = word.chars().filter(|character| !character.is_ascii()).collect();
        let plain = word.chars().count() - foreign.len();
        let letters: Vec<char> = word.chars().collect();
        let has_odd_capital = letters.windows(2).any(|pair| pair[0].is_lowercase() && pair[1].is_uppercase())
            || letters.windows(3).any(|run| run[0].is_uppercase() && run[1].is_uppercase() && run[2].is_lowercase());
        let points = |character: char| match self {
            Self::Western(_) if !character.is_alphabetic() || !('À'..='ı').contains(&character) => -4,
            Self::Western(_) if has_odd_capital || foreign.len() > plain => 0,
            Self::Western(_) => 4,
            Self::Cyrillic if !character.is_alphabetic() && character != '№' => -4,
            Self::Cyrillic if plain > 0 => 0,
            Self::Cyrillic => 4 - i64::from(has_odd_capital),
            Self::EastAsian { .. } if !character.is_alphabetic() || !('々'..='鿿').contains(&character) => -8,
            Self::EastAsian { encoding, common } if !is_common(character, encoding, common) => 0,
            Self::EastAsian { .. } if plain > 0 => 3,
            Self::EastAsian { .. } => 8,
        };
        foreign.iter().map(|&character| points(character)).sum()
    }
}

fn is_common(character: char, encoding: &'static Encoding, [first, last]: [u16; 2]) -> bool {
    let &[lead, trail] = &*encoding.encode(&character.to_string()).0.into_owned() else { return false };
    // GBK keeps its rare characters among the common ones, with lower second bytes.
    (first..=last).contains(&u16::from_be_bytes([lead, trail])) && (encoding != GBK || trail > 0xA0)
}

#[cfg(test)]
mod tests {
    use oem_cp::code_table::{ENCODING_TABLE_CP437, ENCODING_TABLE_CP850};

    use super::*;

    fn read(names: &[Vec<u8>], roster: &[&str]) -> Vec<String> {
        let names: Vec<_> = names.iter().map(|bytes| RawName { bytes, is_marked_as_utf8: false }).collect();
        decode(&names, &|word| roster.contains(&word))
    }

    #[track_caller]
    fn check(names: &str, encode: impl Fn(&str) -> Vec<u8>) {
        let names: Vec<String> = names.split(',').map(|name| format!("{name}/sum.qasm")).collect();
        assert_eq!(read(&names.iter().map(|name| encode(name)).collect::<Vec<_>>(), &[]), names);
        for name in &names {
            assert_eq!(read(&[encode(name)], &[]), [name.as_str()]);
        }
    }

    #[test]
    fn the_likeliest_code_page_is_found_from_one_name() {
        let western = |table| move |name: &str| oem_cp::encode_string_checked(name, table).unwrap();
        check("José García,Jörg Müller,Éric Lefèvre,François,Åsa Öberg,Weiß,Zoë", western(&ENCODING_TABLE_CP437));
        check("Søren Møller,João Simões,Álvaro,Óscar Ávila,Þór", western(&ENCODING_TABLE_CP850));
        check("Иванов Иван,Ли Ян,петрова,Щукин Пётр,ЛАБА №1,ИвановИван", |name| IBM866.encode(name).0.into_owned());
        check("张三,李四,王小明,欧阳修,陈静,lab作业", |name| GBK.encode(name).0.into_owned());
        check("山田太郎,田中,佐々木,鈴木一郎,ソニー,表,さくら,kadai課題", |name| {
            SHIFT_JIS.encode(name).0.into_owned()
        });
    }

    #[test]
    fn a_rare_character_may_end_with_the_byte_of_a_backslash() {
        for name in ["錦.lmc", "lab1_誠.lmc"] {
            assert_eq!(read(&[GBK.encode(name).0.into_owned()], &[]), [name]);
        }
    }

    #[test]
    fn the_roster_settles_a_name_of_rare_characters() {
        let name = [GBK.encode("喆").0.into_owned()];
        assert_ne!(read(&name, &[]), ["喆"]);
        assert_eq!(read(&name, &["喆"]), ["喆"]);
    }

    #[test]
    fn a_name_that_is_utf8_by_chance_goes_with_the_others() {
        let names = ["张三", "李四", "谢强"];
        let bytes = names.map(|name| GBK.encode(name).0.into_owned());
        assert!(str::from_utf8(&bytes[2]).is_ok());
        assert_eq!(read(&bytes, &[]), names);
    }
}
