//! Turns a stream that may be UTF-16, or start with a byte-order mark, into ASCII-compatible bytes.

/// Unlike the decoders of `encoding_rs` this can be cloned, which a checkpoint needs.
/// Its result does not depend on how the stream is cut into pieces.
#[derive(Clone, Default)]
pub(crate) struct Transcoder {
    form: Option<Form>,
    /// Bytes that cannot be decoded until more arrive.
    held: Vec<u8>,
}

#[derive(Clone, Copy)]
enum Form {
    Bytes,
    Utf16 { big_endian: bool },
}

impl Transcoder {
    /// A transcoder that changes nothing.
    pub fn raw() -> Self {
        Self { form: Some(Form::Bytes), held: Vec::new() }
    }

    pub fn push(&mut self, bytes: &[u8], out: &mut Vec<u8>) {
        if let Some(Form::Bytes) = self.form {
            return out.extend_from_slice(bytes);
        }
        self.held.extend_from_slice(bytes);
        if self.form.is_none() {
            let Some((form, mark)) = sniff(&self.held) else { return };
            self.form = Some(form);
            self.held.drain(..mark);
        }
        match self.form {
            Some(Form::Utf16 { big_endian }) => self.decode_utf16(big_endian, out),
            _ => out.append(&mut self.held),
        }
    }

    /// Gives up a lone first byte that could be a key, since whoever pressed it will not press another until it counts.
    pub fn release_key(&mut self, out: &mut Vec<u8>) {
        if self.form.is_none() && matches!(self.held[..], [1..=0x7F]) {
            self.form = Some(Form::Bytes);
            out.append(&mut self.held);
        }
    }

    pub fn finish(&mut self, out: &mut Vec<u8>) {
        if self.form.is_some() && !self.held.is_empty() {
            self.held = char::REPLACEMENT_CHARACTER.to_string().into_bytes();
        }
        out.append(&mut self.held);
    }

    fn decode_utf16(&mut self, big_endian: bool, out: &mut Vec<u8>) {
        let unit = if big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
        let mut pairs = self.held.as_chunks::<2>().0;
        if let Some((&last, rest)) = pairs.split_last()
            && (0xD800..0xDC00).contains(&unit(last))
        {
            // The second half of this surrogate pair is still to come.
            pairs = rest;
        }
        for character in char::decode_utf16(pairs.iter().map(|&pair| unit(pair))) {
            let character = character.unwrap_or(char::REPLACEMENT_CHARACTER);
            out.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
        }
        self.held.drain(..pairs.len() * 2);
    }
}

/// The stream's form and the length of its mark, once the first bytes decide it.
fn sniff(start: &[u8]) -> Option<(Form, usize)> {
    match start {
        // Someone who only presses Enter must not be kept waiting for a second byte.
        [b'\n', ..] => Some((Form::Bytes, 0)),
        [] | [_] | [0xEF, 0xBB] => None,
        [0xEF, 0xBB, 0xBF, ..] => Some((Form::Bytes, 3)),
        [0xFF, 0xFE, ..] => Some((Form::Utf16 { big_endian: false }, 2)),
        [0xFE, 0xFF, ..] => Some((Form::Utf16 { big_endian: true }, 2)),
        [1..=0x7F, 0, ..] => Some((Form::Utf16 { big_endian: false }, 0)),
        [0, 1..=0x7F, ..] => Some((Form::Utf16 { big_endian: true }, 0)),
        _ => Some((Form::Bytes, 0)),
    }
}
