//! How coefficients are stored and sums are computed.

use crate::error::{Result, require};
use serde::{Deserialize, Serialize};
use std::fmt;

/// The number format of a controller.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Precision {
    /// 64-bit coefficients and arithmetic.
    Double,
    /// 32-bit coefficients and arithmetic.
    Single,
    /// Coefficients typed into a template such as `####.###`, and 32-bit arithmetic. Small ones are
    /// entered times a power of ten that is divided out again.
    Decimal {
        /// The digits before the point.
        whole: u8,
        /// The digits after it.
        decimals: u8,
    },
}

impl Precision {
    /// A value as the controller's arithmetic holds it.
    pub(super) fn stored(self, value: f64) -> f64 {
        if self == Self::Double { value } else { f64::from(value as f32) }
    }

    /// A coefficient as it is entered.
    pub(super) fn entered(self, value: f64) -> Result<f64> {
        let (rounded, limit): (f64, f64) = match self {
            Self::Decimal { whole, decimals } => {
                require!(
                    (1..=9).contains(&whole) && decimals <= 9,
                    Input,
                    "a template has 1 to 9 digits before the point and up to 9 after it"
                );
                let unit: f64 = 10.0_f64.powi(decimals.into());
                ((value * unit).round() / unit, 10.0_f64.powi(whole.into()))
            }
            _ => (self.stored(value), f64::INFINITY),
        };
        require!(rounded.abs() < limit, Undefined, "the coefficient {value} does not fit {self}");
        Ok(rounded)
    }

    /// Coefficients that share one scale, as they are entered, and the factor that undoes the scale.
    pub(super) fn entered_together(self, values: &[f64]) -> Result<(Vec<f64>, f64)> {
        let largest: f64 = values.iter().fold(0.0, |largest, value| value.abs().max(largest));
        let exponent: i32 = match self {
            Self::Decimal { whole, decimals } if largest > 0.0 => {
                ((f64::from(whole) - (1.001 * largest).log10()).floor() as i32).clamp(0, decimals.into())
            }
            _ => 0,
        };
        let scale: f64 = 10.0_f64.powi(exponent);
        Ok((values.iter().map(|value| self.entered(value * scale)).collect::<Result<_>>()?, 1.0 / scale))
    }
}

impl fmt::Display for Precision {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Double => formatter.write_str("64-bit precision"),
            Self::Single => formatter.write_str("32-bit precision"),
            Self::Decimal { whole, decimals } => {
                write!(formatter, "the template {}.{}", "#".repeat(whole.into()), "#".repeat(decimals.into()))
            }
        }
    }
}
