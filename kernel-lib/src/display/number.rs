//! Numbers as people read them.

use crate::numeric::{Complex, significant};
use std::fmt;

/// The six digits that tables show.
pub(crate) fn number(value: f64) -> String {
    significant(value, 6)
}

pub(crate) fn optional(value: Option<f64>) -> String {
    value.map_or("none".to_owned(), number)
}

pub(crate) fn yes_no(value: bool) -> String {
    if value { "yes" } else { "no" }.to_owned()
}

impl fmt::Display for Complex {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.im == 0.0 {
            true => formatter.write_str(&number(self.re)),
            false => write!(
                formatter,
                "{} {} {}j",
                number(self.re),
                if self.im < 0.0 { '-' } else { '+' },
                number(self.im.abs())
            ),
        }
    }
}
