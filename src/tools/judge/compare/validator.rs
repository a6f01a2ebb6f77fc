//! The default output validator of a Kattis package.

use crate::text::quoted;

/// What its flags say.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct DefaultValidator {
    is_case_sensitive: bool,
    is_space_sensitive: bool,
    absolute_tolerance: Option<f64>,
    relative_tolerance: Option<f64>,
}

impl DefaultValidator {
    /// The error says what is wrong with the flags.
    pub fn new(flags: &[String]) -> Result<Self, String> {
        let mut validator = Self::default();
        let mut flags = flags.iter();
        while let Some(flag) = flags.next() {
            let mut tolerance = || {
                let number = flags.next().and_then(|text| finite(text)).filter(|number| *number >= 0.0);
                number.ok_or_else(|| format!("`{flag}` needs a number after it that is not negative"))
            };
            match flag.as_str() {
                "case_sensitive" => validator.is_case_sensitive = true,
                "space_change_sensitive" => validator.is_space_sensitive = true,
                "float_absolute_tolerance" => validator.absolute_tolerance = Some(tolerance()?),
                "float_relative_tolerance" => validator.relative_tolerance = Some(tolerance()?),
                "float_tolerance" => {
                    validator.absolute_tolerance = Some(tolerance()?);
                    validator.relative_tolerance = validator.absolute_tolerance;
                }
                _ => return Err(format!("the default validator has no flag {}", quoted(flag))),
            }
        }
        Ok(validator)
    }

    /// The tokens with their lines, and where white space counts, the runs of it too.
    pub(super) fn pieces(self, text: &str) -> impl Iterator<Item = (usize, &str)> {
        let is_space = |byte: &u8| matches!(byte, b' ' | b'\t'..=b'\r');
        let mut line = 1;
        let mut start = 0;
        text.as_bytes().chunk_by(move |first, second| is_space(first) == is_space(second)).filter_map(move |run| {
            let piece = (line, &text[start..start + run.len()]);
            start += run.len();
            line += run.iter().filter(|&&byte| byte == b'\n').count();
            (self.is_space_sensitive || !is_space(&run[0])).then_some(piece)
        })
    }

    pub(super) fn accepts(self, wanted: &str, got: &str) -> bool {
        let has_tolerance = self.absolute_tolerance.or(self.relative_tolerance).is_some();
        match finite(wanted).filter(|_| has_tolerance) {
            Some(wanted) => finite(got).map(|got| (got - wanted).abs()).is_some_and(|error| {
                self.absolute_tolerance.is_some_and(|tolerance| error <= tolerance)
                    || self.relative_tolerance.is_some_and(|tolerance| error <= tolerance * wanted.abs())
            }),
            None => !self.is_case_sensitive && wanted.eq_ignore_ascii_case(got),
        }
    }
}

fn finite(text: &str) -> Option<f64> {
    text.parse().ok().filter(|number: &f64| number.is_finite())
}
