//! Finds the numbers in a text, and compares them.

const MINUS_SIGNS: [char; 2] = ['-', '−'];

/// The numbers in a line, each with its minus sign, fraction and exponent.
pub(super) fn numbers_in(line: &str) -> impl Iterator<Item = &str> {
    let mut rest = line;
    std::iter::from_fn(move || {
        let first_digit = rest.find(|character: char| character.is_ascii_digit())?;
        let mut before = &rest[..first_digit];
        let mut end = first_digit + digits(&rest[first_digit..]);
        // The point of `.5` belongs to the number. Those of `sum...5` and `no.5` do not.
        let starts_fraction = |text: &&str| !text.ends_with(|last: char| last == '.' || last.is_alphanumeric());
        if let Some(shorter) = before.strip_suffix('.').filter(starts_fraction) {
            before = shorter;
        } else if let Some(fraction @ 1..) = rest[end..].strip_prefix('.').map(digits) {
            end += 1 + fraction;
        }
        if let Some(exponent) = rest[end..].strip_prefix(['e', 'E']) {
            let sign = usize::from(exponent.starts_with(['+', '-']));
            let length = digits(&exponent[sign..]);
            end += if length > 0 { 1 + sign + length } else { 0 };
        }
        let start = before.strip_suffix(MINUS_SIGNS).unwrap_or(before).len();
        let number = &rest[start..end];
        rest = &rest[end..];
        Some(number)
    })
}

fn digits(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}

/// Whether two numbers from [`numbers_in`] are equal. Without a tolerance every digit counts, however many.
pub(super) fn are_equal(wanted: &str, got: &str, tolerance: f64) -> bool {
    let plain = |number: &str| number.replace(MINUS_SIGNS, "-");
    exact_value(wanted).is_some_and(|value| Some(value) == exact_value(got))
        || tolerance > 0.0 && are_close(&plain(wanted), &plain(got), tolerance)
}

/// Whether two words are numbers within an absolute or relative error.
pub(super) fn are_close(wanted: &str, got: &str, tolerance: f64) -> bool {
    let (Ok(wanted), Ok(got)) = (wanted.parse::<f64>(), got.parse::<f64>()) else { return false };
    wanted == got
        || wanted.is_nan() && got.is_nan()
        || wanted.is_finite() && (wanted - got).abs() <= tolerance * wanted.abs().max(1.0)
}

/// Whether it is negative, its digits without zeros at either end, and their power of ten.
fn exact_value(number: &str) -> Option<(bool, String, i64)> {
    let unsigned = number.trim_start_matches(MINUS_SIGNS);
    let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let all = format!("{whole}{fraction}");
    let significant = all.trim_matches('0');
    if significant.is_empty() {
        return Some((false, String::new(), 0));
    }
    let final_zeros = all.len() - all.trim_end_matches('0').len();
    let power = i64::from(exponent.parse::<i32>().ok()?) - fraction.len() as i64 + final_zeros as i64;
    Some((unsigned.len() < number.len(), significant.to_owned(), power))
}
