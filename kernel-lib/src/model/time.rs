//! Continuous and discrete time.
//!
//! Inside the library a discrete polynomial is written in `w = z − 1`, not in `z`. Fast sampling
//! crowds the poles around `z = 1`, where coefficients in `z` lose them to rounding and
//! coefficients in `w` do not. It also puts "at rest" at the origin in both kinds of time.

use crate::error::{Result, require};
use crate::numeric::Complex64;
use serde::{Deserialize, Serialize};
use std::fmt;

/// Whether a model runs in continuous time or on samples.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Time {
    /// A model in `s`.
    Continuous,
    /// A model in `z`.
    Discrete {
        /// The time between samples.
        sample_time: f64,
    },
}

impl Time {
    /// The time between samples, if there are samples.
    pub fn sample_time(self) -> Option<f64> {
        match self {
            Self::Continuous => None,
            Self::Discrete { sample_time } => Some(sample_time),
        }
    }

    pub(crate) fn is_discrete(self) -> bool {
        self != Self::Continuous
    }

    /// The unit in which delays are stored: one sample, or one unit of time.
    pub(crate) fn tick(self) -> f64 {
        self.sample_time().unwrap_or(1.0)
    }

    /// Where the internal variable's origin lies in the plane that users see.
    pub(crate) fn origin(self) -> f64 {
        f64::from(self.is_discrete())
    }

    /// The internal variable, `s` or `w`, at a frequency.
    pub(crate) fn variable(self, frequency: f64) -> Complex64 {
        let imaginary = Complex64::new(0.0, frequency * self.tick());
        if self.is_discrete() { exp_minus_one(imaginary) } else { imaginary }
    }

    /// The continuous root that behaves like a root of the internal variable.
    pub(crate) fn continuous_root(self, root: Complex64) -> Complex64 {
        match self {
            Self::Continuous => root,
            Self::Discrete { sample_time } => {
                Complex64::new(0.5 * (2.0 * root.re + root.norm_sqr()).max(-1.0).ln_1p(), (root + 1.0).arg())
                    / sample_time
            }
        }
    }

    /// Whether a root of the internal variable decays. One on the boundary, to rounding, does not.
    pub(crate) fn decays(self, root: Complex64) -> bool {
        root.re + 0.5 * self.origin() * root.norm_sqr() < -1e-12 * root.norm()
    }

    /// Refuses to combine two different kinds of time.
    pub(crate) fn agree(self, other: Self) -> Result<()> {
        require!(
            self.is_discrete() == other.is_discrete() && (self.tick() / other.tick() - 1.0).abs() < 1e-12,
            Input,
            "cannot combine a model in {self} with one in {other}: discretise both with one sample time"
        );
        Ok(())
    }

    /// Refuses discrete time for a method, named by `purpose`, that needs continuous time.
    pub(crate) fn require_continuous(self, purpose: &str) -> Result<()> {
        require!(!self.is_discrete(), Input, "{purpose} needs a continuous model, but this one is in {self}");
        Ok(())
    }
}

impl fmt::Display for Time {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Continuous => formatter.write_str("continuous time"),
            Self::Discrete { sample_time } => write!(formatter, "discrete time (sample time {sample_time})"),
        }
    }
}

/// `e^value − 1` without cancellation near zero.
pub(crate) fn exp_minus_one(value: Complex64) -> Complex64 {
    let versine: f64 = 2.0 * (0.5 * value.im).sin().powi(2);
    Complex64::new(value.re.exp_m1() * value.im.cos() - versine, value.re.exp() * value.im.sin())
}

/// The whole number that `samples` is meant to be, if any: 0.3/0.1 is three.
pub(crate) fn whole_samples(samples: f64) -> Option<f64> {
    ((samples - samples.round()).abs() <= 1e-9 * samples.abs().max(1.0)).then_some(samples.round())
}
