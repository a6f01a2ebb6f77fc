//! qASM's floats: their bits, and their text.

/// The only NaN that an instruction gives, so that results are the same on every processor.
pub(super) const NAN_BITS: u32 = 0x7FC0_0000;

#[inline(always)]
pub(super) fn bits(value: f32) -> u32 {
    if value.is_nan() {
        std::hint::cold_path();
        return NAN_BITS;
    }
    value.to_bits()
}

/// A number from 0 up to but not including 1, from the high bits of a random word.
pub(super) fn fraction(random: u32) -> u32 {
    ((random >> 8) as f32 / (1 << 24) as f32).to_bits()
}

/// A short text that needs no allocation, since a program may write floats in an endless loop.
#[derive(Default)]
pub(super) struct Text {
    bytes: [u8; 24],
    length: usize,
}

impl Text {
    pub fn as_str(&self) -> &str {
        str::from_utf8(&self.bytes[..self.length]).expect("it is made of digits and signs")
    }

    fn push(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.bytes[self.length] = byte;
            self.length += 1;
        }
    }
}

/// The text that C++'s `to_chars` gives: the shortest that reads back exactly, in fixed form on a tie.
pub(super) fn format(value: f32) -> Text {
    let mut text = Text::default();
    if value.is_sign_negative() && !value.is_nan() {
        text.push(b"-");
    }
    match value.abs() {
        0.0 => text.push(b"0"),
        f32::INFINITY => text.push(b"inf"),
        size if size.is_nan() => text.push(b"nan"),
        size => push_positive(&mut text, size),
    }
    text
}

fn push_positive(text: &mut Text, value: f32) {
    let (digits, exponent) = shortest_digits(value);
    let digits = &digits.bytes[..digits.length];
    let places = exponent.unsigned_abs() as usize;
    let scientific_length = digits.len() + usize::from(digits.len() > 1) + "e+00".len();
    if exponent < 0 && "0.".len() + places - 1 + digits.len() <= scientific_length {
        text.push(&b"0.0000"[.."0.".len() + places - 1]);
        text.push(digits);
    } else if exponent >= 0 && places + 1 < digits.len() {
        text.push(&digits[..=places]);
        text.push(b".");
        text.push(&digits[places + 1..]);
    } else if exponent >= 0 && whole_length(value) <= scientific_length {
        // A whole number is written exactly, rather than padded with zeros.
        text.push(itoa::Buffer::new().format(value as u64).as_bytes());
    } else {
        text.push(&digits[..1]);
        if digits.len() > 1 {
            text.push(b".");
            text.push(&digits[1..]);
        }
        text.push(if exponent < 0 { b"e-" } else { b"e+" });
        text.push(&[b'0' + (places / 10) as u8, b'0' + (places % 10) as u8]);
    }
}

/// The digits of a number of at least 1. It is 20 for any that has more.
fn whole_length(value: f32) -> usize {
    (value as u64).ilog10() as usize + 1
}

/// The significant digits, and the power of ten of the first. Ryū rounds a tie to even, as the standard
/// formatter does not.
fn shortest_digits(value: f32) -> (Text, i32) {
    let mut buffer = ryu::Buffer::new();
    let written = buffer.format_finite(value);
    let mut digits = Text::default();
    let mut exponent = -1;
    let mut is_past_point = false;
    for (position, byte) in written.bytes().enumerate() {
        match byte {
            b'.' => is_past_point = true,
            b'e' => {
                exponent += written[position + 1..].parse().unwrap_or(0);
                break;
            }
            b'0' if digits.length == 0 => exponent -= i32::from(is_past_point),
            digit => {
                digits.push(&[digit]);
                exponent += i32::from(!is_past_point);
            }
        }
    }
    while digits.bytes[digits.length - 1] == b'0' {
        digits.length -= 1;
    }
    (digits, exponent)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_sampled_float_reads_back() {
        for pattern in (0..=u32::MAX).step_by(99_991) {
            let value = f32::from_bits(pattern);
            let text = format(value);
            assert_eq!(crate::text::parse_float(text.as_str()).map(bits), Ok(bits(value)), "{}", text.as_str());
        }
    }

    #[test]
    fn forms_follow_to_chars() {
        let cases = [("1e4", "10000"), ("1e5", "1e+05"), ("0.001", "0.001"), ("0.0001", "1e-04"), ("-12.5", "-12.5")];
        let exact = [("123456789", "123456792"), ("2097152.25", "2097152.2"), ("-0", "-0"), ("-inf", "-inf")];
        for (written, printed) in cases.into_iter().chain(exact) {
            assert_eq!(format(written.parse().unwrap()).as_str(), printed);
        }
    }
}
