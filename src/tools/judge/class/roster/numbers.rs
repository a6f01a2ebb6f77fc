//! Numbers as sites and spreadsheets write them.

/// The characters that may stand between thousands, besides a point or a comma.
const SPACERS: [char; 5] = [' ', '\u{202f}', '\u{2009}', '\'', '’'];

/// A number with this decimal `mark`. The other mark may stand between its thousands.
pub(super) fn number(text: &str, mark: char) -> Option<f64> {
    let (whole, fraction) = text.split_once(mark).unwrap_or((text, "0"));
    let whole = if whole.is_empty() { "0".to_owned() } else { ungrouped(whole)? };
    format!("{whole}.{fraction}").parse().ok().filter(|_| !text.is_empty() && is_digits(fraction))
}

/// The decimal mark that a number shows. `1,000` and `12` show none.
pub(super) fn decimal_mark_of(text: &str) -> Option<char> {
    match (number(text, '.'), number(text, ',')) {
        (Some(_), None) => Some('.'),
        (None, Some(_)) => Some(','),
        _ => None,
    }
}

/// An id without what is put around it: Brightspace's `#`, and the marks that make a spreadsheet keep it as text.
pub(super) fn plain_id(id: &str) -> &str {
    let id = id.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"')).unwrap_or(id);
    let id = id.trim_start_matches(['#', '\'']);
    let whole = [".0", ".00", ",0", ",00"].iter().find_map(|zeros| id.strip_suffix(zeros));
    whole.filter(|whole| ungrouped(whole).is_some()).unwrap_or(id)
}

/// What is left of an id whatever a spreadsheet does to it: `1,001`, `01001` and `1001.0` are all `1001`.
pub(super) fn comparable_id(id: &str) -> String {
    let id = plain_id(id);
    match ungrouped(id) {
        Some(digits) => format!("{:0>1}", digits.trim_start_matches('0')),
        None => id.to_lowercase(),
    }
}

/// Whether a spreadsheet has made an id into something like `1.23E+08`, which has lost digits.
pub(super) fn is_rounded(id: &str) -> bool {
    id.to_lowercase().split_once("e+").is_some_and(|(_, exponent)| is_digits(exponent))
}

pub fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The digits of a whole number, which may be in groups of three.
fn ungrouped(text: &str) -> Option<String> {
    let groups: Vec<&str> =
        text.split(|character| ['.', ','].contains(&character) || SPACERS.contains(&character)).collect();
    let (first, others) = groups.split_first()?;
    let is_grouped = first.len() <= 3 && !first.starts_with('0') && others.iter().all(|group| group.len() == 3);
    (groups.iter().all(|group| is_digits(group)) && (others.is_empty() || is_grouped)).then(|| groups.concat())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers() {
        let cases = [
            ("1,000", Some(1000.0), Some(1.0)),
            ("1,499.50", Some(1499.5), None),
            ("1.000,5", None, Some(1000.5)),
            ("1 000,00", None, Some(1000.0)),
            ("0,500", None, Some(0.5)),
            ("7.5", Some(7.5), None),
            ("12.05.2026", None, None),
            ("1.5e3", None, None),
            ("", None, None),
        ];
        for (text, with_point, with_comma) in cases {
            assert_eq!((number(text, '.'), number(text, ',')), (with_point, with_comma), "{text}");
        }
    }

    #[test]
    fn ids() {
        for id in
            ["1001", "1,001", "1.001", "1 001", "1'001", "01001", "1001.0", "1,001.00", "#1001", "'1001", "=\"01001\""]
        {
            assert_eq!(comparable_id(id), "1001", "{id}");
        }
        assert_eq!(["0", "A.0", "10.01"].map(comparable_id), ["0", "a.0", "10.01"]);
    }
}
