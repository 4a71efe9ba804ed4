//! A number as a publication prints it, which implies how precise it is.

use crate::error::{Result, error};

/// The words of a printed list, which spaces or semicolons separate.
pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split([' ', ';']).map(|word| word.trim_end_matches(',')).filter(|word| !word.is_empty())
}

/// A printed value and the size of its last digit.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Printed {
    pub value: f64,
    pub last_digit: f64,
}

impl Printed {
    /// Reads `7828.23`, `6,23e-3` or `inf`.
    pub fn parse(text: &str) -> Option<Self> {
        let text: String =
            text.trim().to_lowercase().replace(',', ".").replace('\u{2212}', "-").replace('∞', "inf");
        let value: f64 = text.parse().ok().filter(|value: &f64| !value.is_nan())?;
        let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
        let decimals: usize = mantissa.split_once('.').map_or(0, |(_, fraction)| fraction.len());
        Some(Self { value, last_digit: 10.0_f64.powf(exponent.parse::<f64>().ok()? - decimals as f64) })
    }

    /// The same, with an error for what is not a number.
    pub fn require(text: &str) -> Result<Self> {
        Self::parse(text).ok_or_else(|| {
            error!(Input, "`{text}` is not a printed number: separate values by spaces, and leave out units")
        })
    }

    /// Whether `computed` rounds to the printed value.
    pub fn matches(self, computed: f64) -> bool {
        computed == self.value || (computed - self.value).abs() <= 0.5 * self.last_digit * (1.0 + 1e-9)
    }
}
