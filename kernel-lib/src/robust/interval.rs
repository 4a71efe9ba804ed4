//! Intervals, and polynomials with interval coefficients.

use crate::error::{Result, require};
use crate::numeric::{Polynomial, bounds};
use serde::{Deserialize, Serialize};
use std::ops::{Add, Mul};

/// All numbers from `low` to `high`.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Interval {
    /// The lower end.
    pub low: f64,
    /// The upper end.
    pub high: f64,
}

impl Interval {
    /// The interval between two numbers, in either order.
    pub fn new(first: f64, second: f64) -> Self {
        if first <= second { Self { low: first, high: second } } else { Self { low: second, high: first } }
    }

    /// The interval that reaches `radius` to each side of `middle`.
    pub fn around(middle: f64, radius: f64) -> Self {
        Self::new(middle - radius, middle + radius)
    }

    /// The middle.
    pub fn middle(self) -> f64 {
        0.5 * (self.low + self.high)
    }

    /// Half the width.
    pub fn radius(self) -> f64 {
        0.5 * (self.high - self.low)
    }

    /// The largest distance from zero.
    pub(super) fn largest(self) -> f64 {
        self.high.max(-self.low)
    }

    /// The smallest distance from zero.
    pub(super) fn smallest(self) -> f64 {
        self.low.max(-self.high).max(0.0)
    }

    /// The value at a share of the way from `low` to `high`.
    pub(super) fn at(self, share: f64) -> f64 {
        self.low + share * (self.high - self.low)
    }

    pub(super) fn validate(self) -> Result<()> {
        require!(
            self.radius() >= 0.0 && self.radius().is_finite(),
            Input,
            "an interval must be finite and rise, not run from {} to {}",
            self.low,
            self.high
        );
        Ok(())
    }
}

impl Add for Interval {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self { low: self.low + other.low, high: self.high + other.high }
    }
}

impl Mul for Interval {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        let (low, high) = bounds([
            self.low * other.low,
            self.low * other.high,
            self.high * other.low,
            self.high * other.high,
        ]);
        Self { low, high }
    }
}

/// The product of two polynomials, from the highest power down, in any arithmetic.
pub(super) fn convolve<T: Copy + Add<Output = T> + Mul<Output = T>>(first: &[T], second: &[T]) -> Vec<T> {
    let products = |index: usize| {
        (0..first.len()).filter_map(move |own| Some(first[own] * *second.get(index.checked_sub(own)?)?))
    };
    (0..first.len() + second.len() - 1).filter_map(|index| products(index).reduce(Add::add)).collect()
}

/// The sum of two polynomials, from the highest power down, in any arithmetic.
pub(super) fn add_aligned<T: Copy + Add<Output = T>>(first: &[T], second: &[T]) -> Vec<T> {
    let (long, short) = if first.len() >= second.len() { (first, second) } else { (second, first) };
    let (head, tail) = long.split_at(long.len() - short.len());
    head.iter().copied().chain(tail.iter().zip(short).map(|(&a, &b)| a + b)).collect()
}

/// The coefficient lists of Kharitonov's four polynomials. At any frequency they give the corners
/// of the rectangle that the whole family fills.
pub(super) fn corners(coefficients: &[Interval]) -> [Vec<f64>; 4] {
    let powers = || coefficients.iter().zip((0..coefficients.len()).rev());
    [0, 1, 2, 3].map(|shift| {
        powers()
            .map(|(interval, power)| if (power + shift) % 4 < 2 { interval.low } else { interval.high })
            .collect()
    })
}

/// A family of polynomials whose coefficients vary independently.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct IntervalPolynomial {
    /// From the highest power down.
    pub coefficients: Vec<Interval>,
}

impl IntervalPolynomial {
    /// Kharitonov's four members.
    pub fn kharitonov(&self) -> Result<Vec<Polynomial>> {
        self.coefficients.iter().try_for_each(|interval| interval.validate())?;
        corners(&self.coefficients).iter().map(|corner| Polynomial::new(corner)).collect()
    }

    /// Whether every member is stable, which by Kharitonov's theorem four of them decide.
    pub fn is_stable(&self) -> Result<bool> {
        let members: Vec<Polynomial> = self.kharitonov()?;
        require!(
            self.coefficients[0].smallest() > 0.0,
            Undefined,
            "the leading coefficient may be zero, so the family has no fixed degree"
        );
        members.iter().try_fold(true, |stable, member| Ok(stable && member.routh()?.is_stable()))
    }
}
