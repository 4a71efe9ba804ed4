//! Triangular and Gaussian fuzzy numbers, and the fit between them (Lazoriv 2024, §3.4).
//!
//! Sums are exact. Products and quotients keep the shape and are right to first order in the
//! spreads, as is usual for numbers of L-R type.

use super::Interval;
use crate::error::{Result, positive, require};
use crate::numeric::scalar::find_peak;
use serde::{Deserialize, Serialize};
use std::ops::{Add, Div, Mul, Neg, Sub};

/// A number that is most plausibly `peak` and certainly between `low` and `high`.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct TriangularNumber {
    /// Where the membership starts to rise.
    pub low: f64,
    /// Where it is one.
    pub peak: f64,
    /// Where it is back at zero.
    pub high: f64,
}

/// A number with the membership `exp(−(x − mode)² / (2·spread²))`.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct GaussianNumber {
    /// The most plausible value.
    pub mode: f64,
    /// The source's concentration coefficient α; 0 for a crisp number.
    pub spread: f64,
}

/// The Gaussian that follows a symmetric triangle most closely.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct GaussianFit {
    /// The membership at which the two curves cross.
    pub theta: f64,
    /// The sum of squared differences over one side of the triangle.
    pub error: f64,
    /// The Gaussian's spread over the triangle's base: the source's η.
    pub spread_per_width: f64,
}

impl GaussianFit {
    /// The least-squares fit to a triangle with base `width`, sampled every `step` from its peak.
    pub fn new(width: f64, step: f64) -> Result<Self> {
        Self::crossing_at(0.5, width, step)?;
        let (theta, _) = find_peak(
            |theta| Self::crossing_at(theta, width, step).map_or(f64::NEG_INFINITY, |fit| -fit.error),
            0.05,
            0.95,
        );
        Self::crossing_at(theta, width, step)
    }

    /// The Gaussian that crosses the triangle at the membership `theta`, and its error.
    pub fn crossing_at(theta: f64, width: f64, step: f64) -> Result<Self> {
        positive("the width", width)?;
        require!(theta > 0.0 && theta < 1.0, Input, "theta must lie between 0 and 1, not {theta}");
        require!(
            (4.0..=1e6).contains(&(width / step)),
            Input,
            "the step must cut the width into 4 to a million parts"
        );
        let spread_per_width: f64 = (1.0 - theta) / (-8.0 * theta.ln()).sqrt();
        let (triangle, bell) =
            (TriangularNumber::symmetric(0.0, width), GaussianNumber::new(0.0, spread_per_width * width));
        let points = (0..=(0.5 * width / step + 1e-9) as usize).map(|index| index as f64 * step);
        Ok(Self {
            theta,
            error: points.map(|point| (triangle.membership(point) - bell.membership(point)).powi(2)).sum(),
            spread_per_width,
        })
    }

    /// The Gaussian number that stands for a triangle. It ignores any lean of the triangle.
    pub fn convert(&self, triangle: TriangularNumber) -> GaussianNumber {
        GaussianNumber::new(triangle.peak, self.spread_per_width * (triangle.high - triangle.low))
    }
}

impl TriangularNumber {
    /// The triangle over a base of `width`, centred on `peak`.
    pub fn symmetric(peak: f64, width: f64) -> Self {
        Self { low: peak - 0.5 * width.abs(), peak, high: peak + 0.5 * width.abs() }
    }

    /// How plausible a value is, from 0 to 1.
    pub fn membership(self, value: f64) -> f64 {
        let foot: f64 = if value < self.peak { self.low } else { self.high };
        if value == self.peak {
            1.0
        } else {
            (1.0 - ((value - self.peak) / (foot - self.peak)).abs()).max(0.0)
        }
    }

    /// The values whose membership is at least `gamma`, which may be 0.
    pub fn cut(self, gamma: f64) -> Result<Interval> {
        require!((0.0..=1.0).contains(&gamma), Input, "gamma must lie between 0 and 1, not {gamma}");
        require!(
            self.low <= self.peak && self.peak <= self.high,
            Input,
            "a triangular number needs low ≤ peak ≤ high"
        );
        Ok(Interval::new(
            self.low + gamma * (self.peak - self.low),
            self.high + gamma * (self.peak - self.high),
        ))
    }

    /// The image under a function with this value and slope at the peak.
    fn linearised(self, value: f64, slope: f64) -> Self {
        let Interval { low, high } =
            Interval::new(slope * (self.low - self.peak), slope * (self.high - self.peak));
        Self { low: value + low, peak: value, high: value + high }
    }
}

impl GaussianNumber {
    /// The number with this mode and spread.
    pub fn new(mode: f64, spread: f64) -> Self {
        Self { mode, spread: spread.abs() }
    }

    /// How plausible a value is, from 0 to 1.
    pub fn membership(self, value: f64) -> f64 {
        if value == self.mode { 1.0 } else { (-0.5 * ((value - self.mode) / self.spread).powi(2)).exp() }
    }

    /// The values whose membership is at least `gamma`.
    pub fn cut(self, gamma: f64) -> Result<Interval> {
        Ok(Interval::around(self.mode, self.spread * reach(gamma)?))
    }

    fn linearised(self, value: f64, slope: f64) -> Self {
        Self::new(value, slope * self.spread)
    }
}

/// How many spreads a Gaussian's γ-cut reaches to each side.
pub(super) fn reach(gamma: f64) -> Result<f64> {
    require!(gamma > 0.0 && gamma <= 1.0, Input, "gamma must lie above 0 and be at most 1, not {gamma}");
    Ok((-2.0 * gamma.ln()).abs().sqrt())
}

impl Add for TriangularNumber {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self { low: self.low + other.low, peak: self.peak + other.peak, high: self.high + other.high }
    }
}

impl Add for GaussianNumber {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self { mode: self.mode + other.mode, spread: self.spread + other.spread }
    }
}

/// Derives the other operations from the sum and the linearised image.
macro_rules! arithmetic {
    ($($number:ty: $centre:ident),+) => {$(
        impl Mul<f64> for $number {
            type Output = Self;
            fn mul(self, factor: f64) -> Self {
                self.linearised(self.$centre * factor, factor)
            }
        }
        impl Neg for $number {
            type Output = Self;
            fn neg(self) -> Self {
                self * -1.0
            }
        }
        impl Sub for $number {
            type Output = Self;
            fn sub(self, other: Self) -> Self {
                self + -other
            }
        }
        impl Mul for $number {
            type Output = Self;
            fn mul(self, other: Self) -> Self {
                self * other.$centre + other.linearised(0.0, self.$centre)
            }
        }
        impl Div for $number {
            type Output = Result<Self>;
            fn div(self, other: Self) -> Result<Self> {
                require!(other.$centre != 0.0, Undefined, "cannot divide by a fuzzy number that is most plausibly zero");
                Ok(self * other.linearised(other.$centre.recip(), -other.$centre.powi(-2)))
            }
        }
    )+};
}
arithmetic!(TriangularNumber: peak, GaussianNumber: mode);
