//! Works out how a file was saved, and turns it into text with `\n` line ends.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1251, WINDOWS_1252};

/// With fewer letters than this outside ASCII, the detector's statistics are little better than chance.
const LETTERS_FOR_STATISTICS: usize = 40;

/// The detector is slow, and a sample of this many bytes settles the question.
const SAMPLE_BYTES: usize = 64 << 10;

/// What a file is called when it is neither text nor a known document.
pub(crate) const BINARY_DATA: &str = "binary data";

/// Files that people hand in by mistake, by their first bytes.
const DOCUMENTS: &[(&[u8], &str)] = &[
    (b"PK\x03\x04", "a Word document or another ZIP archive"),
    (b"\xD0\xCF\x11\xE0", "a Word document"),
    (b"{\\rtf", "a rich text (RTF) document"),
    (b"%PDF-", "a PDF document"),
    (b"\x89PNG", "a picture"),
    (b"\xFF\xD8\xFF", "a picture"),
    (b"\xFF\xFE\0\0", "UTF-32 text"),
    (b"\0\0\xFE\xFF", "UTF-32 text"),
];

pub(crate) struct Decoded {
    pub text: String,
    /// The code page, when the bytes did not name their encoding and it had to be guessed.
    pub guess: Option<&'static str>,
}

/// Decodes a whole file. The error says what the file is instead of text.
pub(crate) fn decode_text(bytes: &[u8]) -> Result<Decoded, &'static str> {
    if let Some((_, what)) = DOCUMENTS.iter().find(|(magic, _)| bytes.starts_with(magic)) {
        return Err(what);
    }
    let marked = Encoding::for_bom(bytes).map(|(encoding, _)| encoding).or_else(|| unmarked_utf16(bytes));
    let known = marked.or_else(|| str::from_utf8(bytes).is_ok().then_some(UTF_8));
    let encoding = known.unwrap_or_else(|| if is_damaged_utf8(bytes) { UTF_8 } else { guess_code_page(bytes) });
    let (text, _) = encoding.decode_with_bom_removal(bytes);
    if text.contains('\0') {
        return Err(BINARY_DATA);
    }
    // DOS editors end a file with Ctrl-Z.
    let text = unify_line_ends(text.trim_end_matches('\x1a'));
    Ok(Decoded { text, guess: known.is_none().then(|| encoding.name()) })
}

/// Decodes a piece of a stream, whose encoding nothing names.
pub(crate) fn decode_fragment(bytes: &[u8]) -> Cow<'_, str> {
    match str::from_utf8(bytes) {
        Ok(text) => Cow::Borrowed(text),
        Err(_) => cyrillic_or_western(bytes).decode_without_bom_handling(bytes).0,
    }
}

pub(super) fn unify_line_ends(text: &str) -> String {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.to_owned() }
}

/// Programs are full of ASCII, which UTF-16 writes with a zero byte, always on the same side.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let (pairs, []) = bytes.as_chunks::<2>() else { return None };
    let sample = &pairs[..pairs.len().min(SAMPLE_BYTES)];
    let is_ascii_text = |byte: u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    let little = sample.iter().filter(|&&[low, high]| high == 0 && is_ascii_text(low)).count();
    let big = sample.iter().filter(|&&[high, low]| high == 0 && is_ascii_text(low)).count();
    let encoding = if little > big { UTF_16LE } else { UTF_16BE };
    (little.max(big) * 8 > sample.len() && little.min(big) * 8 < little.max(big)).then_some(encoding)
}

/// A stray byte must not garble the rest. Text in a code page is seldom valid UTF-8 for long.
fn is_damaged_utf8(bytes: &[u8]) -> bool {
    let (whole, broken) = bytes.utf8_chunks().fold((0, 0), |(whole, broken), chunk| {
        (whole + chunk.valid().chars().filter(|it| !it.is_ascii()).count(), broken + chunk.invalid().len())
    });
    whole >= 4 * broken
}

fn guess_code_page(bytes: &[u8]) -> &'static Encoding {
    let start = bytes.iter().position(|byte| !byte.is_ascii()).unwrap_or(0).saturating_sub(16);
    let sample = &bytes[start..bytes.len().min(start + SAMPLE_BYTES)];
    if sample.iter().filter(|&&byte| byte > 0xA0).count() < LETTERS_FOR_STATISTICS {
        return cyrillic_or_western(sample);
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    // The sample may end inside a character, so the detector is not told that it is the end.
    detector.feed(sample, false);
    detector.guess(None, Utf8Detection::Deny)
}

/// Russian letters stand beside each other. Western accented letters stand beside ASCII ones.
fn cyrillic_or_western(bytes: &[u8]) -> &'static Encoding {
    let is_letter = |byte: u8| byte >= 0xC0;
    let mut together = 0;
    let mut mixed = 0;
    for pair in bytes.windows(2).filter(|pair| is_letter(pair[0]) || is_letter(pair[1])) {
        together += usize::from(is_letter(pair[0]) && is_letter(pair[1]));
        mixed += usize::from(pair[0].is_ascii_alphabetic() || pair[1].is_ascii_alphabetic());
    }
    if together > mixed { WINDOWS_1251 } else { WINDOWS_1252 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn check(text: &str, encoding: &'static Encoding) {
        assert_eq!(decode_text(&encoding.encode(text).0).unwrap().text, text);
    }

    #[test]
    fn short_texts_in_code_pages() {
        check("PRINT \"да\"", WINDOWS_1251);
        check("PRINT\u{a0}\"Ответ: \"", WINDOWS_1251);
        check("PRINT \"café\"", WINDOWS_1252);
        check("PRINT “Größe à côté”", WINDOWS_1252);
        check(&"inc\u{a0}A\n".repeat(100), WINDOWS_1252);
    }

    #[test]
    fn longer_texts_in_code_pages() {
        let russian = "# Эта программа читает число и печатает сумму всех его делителей\n";
        check(russian, WINDOWS_1251);
        check(russian, encoding_rs::KOI8_R);
        check(&"# Le résultat élevé à la deuxième étape\n".repeat(10), WINDOWS_1252);
    }

    #[test]
    fn a_stray_byte_spoils_only_itself() {
        let decoded = decode_text(&["PRINT \"Привет\" # ".as_bytes(), b"\xe9"].concat()).unwrap();
        assert_eq!((decoded.text.as_str(), decoded.guess), ("PRINT \"Привет\" # \u{fffd}", Some("UTF-8")));
    }

    #[test]
    fn documents_are_named() {
        assert_eq!(decode_text(b"%PDF-1.7").err(), Some("a PDF document"));
        assert_eq!(decode_text(&[0; 64]).err(), Some("binary data"));
    }
}
