//! Real polynomials and their arithmetic.

use super::{Complex, Complex64};
use crate::error::{Error, Result, finite, require};
use serde::{Deserialize, Serialize};
use std::ops::{Add, Mul, Sub};

/// A real polynomial, with coefficients from the highest power down.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Vec<f64>", into = "Vec<f64>")]
pub struct Polynomial(Vec<f64>);

impl Polynomial {
    /// A polynomial from its coefficients: `[1.0, 3.0, 2.0]` is s² + 3s + 2.
    /// Leading zeros are dropped, and no other coefficient, however small.
    pub fn new(coefficients: &[f64]) -> Result<Self> {
        require!(!coefficients.is_empty(), Input, "a polynomial needs at least one coefficient");
        finite("a polynomial", coefficients)?;
        Ok(Self::trimmed(coefficients.to_vec()))
    }

    /// The monic polynomial with these roots, which must be real or come in conjugate pairs.
    pub fn from_roots(roots: &[Complex]) -> Result<Self> {
        for root in roots {
            finite("a root", &[root.re, root.im])?;
            let count = |wanted: Complex| {
                roots.iter().filter(|&&other| (other - wanted).magnitude() <= 1e-9 * root.magnitude()).count()
            };
            require!(
                count(*root) == count(Complex::new(root.re, -root.im)),
                Input,
                "the root {}{:+}j needs its conjugate, or the coefficients would not be real",
                root.re,
                root.im
            );
        }
        Ok(Self::with_roots(&roots.iter().map(|&root| root.into()).collect::<Vec<_>>()))
    }

    pub(crate) fn trimmed(mut coefficients: Vec<f64>) -> Self {
        let zeros: usize = coefficients.iter().take_while(|&&value| value == 0.0).count();
        coefficients.drain(..zeros);
        if coefficients.is_empty() {
            coefficients.push(0.0);
        }
        Self(coefficients)
    }

    pub(crate) fn constant(value: f64) -> Self {
        Self(vec![value])
    }

    pub(crate) fn linear(slope: f64, offset: f64) -> Self {
        Self::trimmed(vec![slope, offset])
    }

    pub(crate) fn with_roots(roots: &[Complex64]) -> Self {
        Self(expand(roots).iter().map(|value| value.re).collect())
    }

    /// The coefficients, from the highest power down.
    pub fn coefficients(&self) -> &[f64] {
        &self.0
    }

    /// The coefficient of one power; zero above the degree.
    pub fn coefficient(&self, power: usize) -> f64 {
        self.degree().checked_sub(power).map_or(0.0, |index| self.0[index])
    }

    /// The highest power; 0 for a constant.
    pub fn degree(&self) -> usize {
        self.0.len() - 1
    }

    /// Whether every coefficient is zero.
    pub fn is_zero(&self) -> bool {
        self.0[0] == 0.0
    }

    /// The value at a real point.
    pub fn evaluate(&self, point: f64) -> f64 {
        self.0.iter().fold(0.0, |sum, coefficient| sum * point + coefficient)
    }

    /// The first derivative.
    pub fn derivative(&self) -> Self {
        Self::trimmed((1..=self.degree()).rev().map(|power| power as f64 * self.coefficient(power)).collect())
    }

    /// The quotient and the remainder of a long division.
    pub fn divide(&self, divisor: &Self) -> Result<(Self, Self)> {
        require!(!divisor.is_zero(), Input, "cannot divide by the zero polynomial");
        let mut work: Vec<f64> = self.0.clone();
        let steps: usize = work.len().saturating_sub(divisor.degree());
        for step in 0..steps {
            work[step] /= divisor.leading();
            for offset in 1..divisor.0.len() {
                work[step + offset] -= work[step] * divisor.0[offset];
            }
        }
        let remainder: Vec<f64> = work.split_off(steps);
        Ok((Self::trimmed(work), Self::trimmed(remainder)))
    }

    pub(crate) fn leading(&self) -> f64 {
        self.0[0]
    }

    pub(crate) fn at(&self, point: Complex64) -> Complex64 {
        self.0.iter().fold(0.0.into(), |sum: Complex64, coefficient| sum * point + coefficient)
    }

    /// The polynomial of the coefficients' magnitudes, which bounds this one on a circle.
    pub(crate) fn magnitudes(&self) -> Self {
        Self(self.0.iter().map(|value| value.abs()).collect())
    }

    /// How many roots lie exactly at the origin.
    pub(crate) fn origin_roots(&self) -> usize {
        self.0[1..].iter().rev().take_while(|&&value| value == 0.0).count()
    }

    /// Divides by the variable `count` times, dropping the remainder.
    pub(crate) fn lowered(&self, count: usize) -> Self {
        Self::trimmed(self.0[..self.0.len().saturating_sub(count)].to_vec())
    }

    /// Multiplies by the variable `count` times.
    pub(crate) fn raised(&self, count: usize) -> Self {
        Self::trimmed([self.0.clone(), vec![0.0; count]].concat())
    }

    pub(crate) fn power(&self, exponent: usize) -> Self {
        (0..exponent).fold(Self::constant(1.0), |product, _| &product * self)
    }

    /// `p(top/bottom)·bottom^degree`, for a `degree` no lower than this polynomial's.
    pub(crate) fn substitute(&self, top: &Self, bottom: &Self, degree: usize) -> Self {
        (0..=self.degree()).fold(Self::constant(0.0), |sum, power| {
            &sum + &(&(&top.power(power) * &bottom.power(degree - power)) * self.coefficient(power))
        })
    }

    /// `p(x + offset)`. A coefficient that cancels to within the rounding of its inputs becomes
    /// zero, so `z² − 1.9z + 0.9` keeps its root at exactly 1.
    pub(crate) fn shifted(&self, offset: f64) -> Self {
        let (mut values, mut sizes) = (self.0.clone(), self.magnitudes().0);
        let mut errors: Vec<f64> = vec![0.0; values.len()];
        for end in (1..values.len()).rev() {
            for index in 1..=end {
                // Knuth's two-sum carries each addition's rounding error along.
                let (first, second) = (values[index], offset * values[index - 1]);
                let sum: f64 = first + second;
                let absorbed: f64 = sum - first;
                errors[index] +=
                    offset * errors[index - 1] + (first - (sum - absorbed)) + (second - absorbed);
                values[index] = sum;
                sizes[index] += offset.abs() * sizes[index - 1];
            }
        }
        let corrected = (0..values.len()).map(|index| (values[index] + errors[index], sizes[index]));
        Self::trimmed(
            corrected
                .map(|(value, size)| if value.abs() <= f64::EPSILON * size { 0.0 } else { value })
                .collect(),
        )
    }

    /// The first `count` Taylor coefficients about `point`, the constant first.
    pub(crate) fn taylor(&self, point: Complex64, count: usize) -> Vec<Complex64> {
        let mut work: Vec<Complex64> = self.0.iter().map(|&value| value.into()).collect();
        (0..count)
            .map(|_| {
                for index in 1..work.len() {
                    work[index] = work[index] + point * work[index - 1];
                }
                work.pop().unwrap_or_default()
            })
            .collect()
    }
}

/// The coefficients of the monic polynomial with these roots.
pub(crate) fn expand(roots: &[Complex64]) -> Vec<Complex64> {
    let mut product: Vec<Complex64> = vec![1.0.into()];
    for root in roots {
        product.push(0.0.into());
        for index in (1..product.len()).rev() {
            product[index] = product[index] - root * product[index - 1];
        }
    }
    product
}

impl Add for &Polynomial {
    type Output = Polynomial;
    /// Terms that cancel to within rounding give exactly zero.
    fn add(self, other: &Polynomial) -> Polynomial {
        let sum = |power: usize| {
            let (first, second) = (self.coefficient(power), other.coefficient(power));
            let cancels: bool = (first + second).abs() < 4.0 * f64::EPSILON * first.abs();
            if cancels { 0.0 } else { first + second }
        };
        Polynomial::trimmed((0..=self.degree().max(other.degree())).rev().map(sum).collect())
    }
}

impl Sub for &Polynomial {
    type Output = Polynomial;
    fn sub(self, other: &Polynomial) -> Polynomial {
        self + &(other * -1.0)
    }
}

impl Mul for &Polynomial {
    type Output = Polynomial;
    fn mul(self, other: &Polynomial) -> Polynomial {
        let mut product: Vec<f64> = vec![0.0; self.0.len() + other.degree()];
        for (first_index, first) in self.0.iter().enumerate() {
            for (second_index, second) in other.0.iter().enumerate() {
                product[first_index + second_index] += first * second;
            }
        }
        Polynomial::trimmed(product)
    }
}

impl Mul<f64> for &Polynomial {
    type Output = Polynomial;
    fn mul(self, factor: f64) -> Polynomial {
        Polynomial::trimmed(self.0.iter().map(|value| value * factor + 0.0).collect())
    }
}

impl From<Polynomial> for Vec<f64> {
    fn from(polynomial: Polynomial) -> Self {
        polynomial.0
    }
}

impl TryFrom<Vec<f64>> for Polynomial {
    type Error = Error;
    fn try_from(coefficients: Vec<f64>) -> Result<Self> {
        Self::new(&coefficients)
    }
}
