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

/// The text that C++'s `to_chars` gives: the shortest that reads back exactly, in fixed form on a tie.
pub(super) fn format(value: f32) -> String {
    if value.is_nan() {
        return "nan".to_owned();
    }
    if value == 0.0 || value.is_infinite() {
        return value.to_string();
    }
    let (digits, exponent) = shortest_digits(value.abs());
    let (first, rest) = digits.split_at(1);
    let point = if rest.is_empty() { "" } else { "." };
    let scientific = format!("{first}{point}{rest}e{exponent:+03}");
    let fixed = match usize::try_from(exponent) {
        Err(_) => format!("0.{}{digits}", "0".repeat(exponent.unsigned_abs() as usize - 1)),
        Ok(exponent) if exponent < rest.len() => format!("{first}{}.{}", &rest[..exponent], &rest[exponent..]),
        // A whole number is written exactly, rather than padded with zeros.
        Ok(_) => format!("{:.0}", value.abs()),
    };
    let sign = if value < 0.0 { "-" } else { "" };
    format!("{sign}{}", if fixed.len() <= scientific.len() { fixed } else { scientific })
}

/// The significant digits, and the power of ten of the first. Ryū rounds a tie to even, as the standard
/// formatter does not.
fn shortest_digits(value: f32) -> (String, i32) {
    let mut buffer = ryu::Buffer::new();
    let text = buffer.format_finite(value);
    let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = format!("{whole}{fraction}");
    let leading_zeros = digits.len() - digits.trim_start_matches('0').len();
    let exponent = exponent.parse().unwrap_or(0) + whole.len() as i32 - 1 - leading_zeros as i32;
    (digits.trim_matches('0').to_owned(), exponent)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_sampled_float_reads_back() {
        for pattern in (0..=u32::MAX).step_by(99_991) {
            let value = f32::from_bits(pattern);
            assert_eq!(crate::text::parse_float(&format(value)).map(bits), Ok(bits(value)), "{}", format(value));
        }
    }

    #[test]
    fn forms_follow_to_chars() {
        let cases = [("1e4", "10000"), ("1e5", "1e+05"), ("0.001", "0.001"), ("0.0001", "1e-04"), ("-12.5", "-12.5")];
        let exact = [("123456789", "123456792"), ("2097152.25", "2097152.2"), ("-0", "-0"), ("-inf", "-inf")];
        for (written, printed) in cases.into_iter().chain(exact) {
            assert_eq!(format(written.parse().unwrap()), printed);
        }
    }
}
