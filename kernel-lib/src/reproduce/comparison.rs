//! The "published against recomputed" table of a lesson.

use super::printed::Printed;
use serde::{Deserialize, Serialize};

/// The largest relative gap, in percent, that is reported as close.
const CLOSE_PERCENT: f64 = 1.0;

/// How a recomputed value relates to the printed one. It is always computed, never given.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Agreement {
    /// It rounds to the printed digits.
    Exact,
    /// It does not, but lies within 1 %.
    Close {
        /// The gap, in percent of the printed value.
        percent: f64,
    },
    /// It lies further off.
    Differs,
    /// The printed text is not a number, or has no recomputed partner.
    Unreadable,
}

/// One printed value and its recomputation.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    /// What it is.
    pub name: String,
    /// The value as printed; its digits set the tolerance.
    pub printed: String,
    /// Our value.
    pub computed: f64,
    /// How the two relate.
    pub agreement: Agreement,
}

impl Entry {
    pub(crate) fn printed_digits(&self) -> usize {
        let digits = self
            .printed
            .chars()
            .take_while(|letter| !matches!(letter, 'e' | 'E'))
            .filter(char::is_ascii_digit);
        digits.skip_while(|&digit| digit == '0').count()
    }
}

/// A list of printed values beside recomputed ones.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[must_use = "each method returns a changed copy"]
pub struct Comparison {
    /// Where the values are printed.
    pub title: String,
    /// The values.
    pub entries: Vec<Entry>,
}

impl Comparison {
    /// An empty comparison.
    pub fn new(title: &str) -> Self {
        Self { title: title.to_owned(), entries: Vec::new() }
    }

    /// Adds one value. Give the printed one as text, with exactly its printed digits.
    pub fn value(&self, name: &str, printed: &str, computed: f64) -> Self {
        let mut comparison: Self = self.clone();
        let agreement: Agreement = Printed::parse(printed).map_or(Agreement::Unreadable, |published| {
            let percent: f64 = 100.0 * (computed / published.value - 1.0).abs();
            match published.matches(computed) {
                true => Agreement::Exact,
                false if percent <= CLOSE_PERCENT => Agreement::Close { percent },
                false => Agreement::Differs,
            }
        });
        comparison.entries.push(Entry {
            name: name.to_owned(),
            printed: printed.to_owned(),
            computed,
            agreement,
        });
        comparison
    }

    /// Adds a list of values. Their `labels` and the `printed` values are separated by spaces.
    pub fn values(&self, name: &str, labels: &str, printed: &str, computed: &[f64]) -> Self {
        let (labels, printed): (Vec<&str>, Vec<&str>) =
            (labels.split_whitespace().collect(), printed.split_whitespace().collect());
        (0..printed.len().max(computed.len())).fold(self.clone(), |comparison, index| {
            let label: String =
                labels.get(index).map_or(format!("no. {}", index + 1), |&label| label.to_owned());
            comparison.value(
                &format!("{name} {label}"),
                printed.get(index).unwrap_or(&""),
                computed.get(index).copied().unwrap_or(f64::NAN),
            )
        })
    }

    /// Whether there are values and every one rounds to its printed digits.
    pub fn all_exact(&self) -> bool {
        !self.entries.is_empty() && self.entries.iter().all(|entry| entry.agreement == Agreement::Exact)
    }
}
