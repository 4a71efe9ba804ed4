//! Assertions and seeded random models.

use muffle::Result;
use muffle::prelude::*;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub fn model(numerator: &[f64], denominator: &[f64]) -> TransferFunction {
    TransferFunction::new(numerator, denominator).unwrap()
}

pub fn delayed(numerator: &[f64], denominator: &[f64], delay: f64) -> TransferFunction {
    model(numerator, denominator).with_delay(delay).unwrap()
}

#[track_caller]
pub fn near(actual: f64, expected: f64, tolerance: f64) {
    assert!((actual - expected).abs() <= tolerance, "{actual} is not within {tolerance} of {expected}");
}

#[track_caller]
pub fn near_relative(actual: f64, expected: f64, tolerance: f64) {
    near(actual, expected, tolerance * expected.abs());
}

#[track_caller]
pub fn all_near(actual: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(actual.len(), expected.len(), "{actual:?} against {expected:?}");
    for (actual, expected) in actual.iter().zip(expected) {
        near(*actual, *expected, tolerance);
    }
}

/// Each value rounds to the digits written in `printed`.
#[track_caller]
pub fn as_printed(actual: &[f64], printed: &str) {
    let comparison = Comparison::new("").values("", "", printed, actual);
    assert!(comparison.all_exact(), "{comparison}");
}

/// The same roots in any order.
#[track_caller]
pub fn same_roots(actual: &[Complex], expected: &[(f64, f64)], tolerance: f64) {
    assert_eq!(actual.len(), expected.len(), "{actual:?}");
    let mut left: Vec<Complex> = actual.to_vec();
    for &(re, im) in expected {
        let found: Option<usize> =
            left.iter().position(|&root| (root - Complex::new(re, im)).magnitude() <= tolerance);
        left.remove(found.unwrap_or_else(|| panic!("{re}{im:+}j is not among {actual:?}")));
    }
}

/// The call fails with a message that holds `words`.
#[track_caller]
pub fn refused<T: std::fmt::Debug>(result: Result<T>, words: &str) {
    let message: String = result.unwrap_err().to_string();
    assert!(message.contains(words), "{message:?} does not say {words:?}");
}

pub fn gain_at(model: &TransferFunction, frequency: f64) -> Complex {
    model.frequency_response(&[frequency]).unwrap().values()[0]
}

#[track_caller]
pub fn same_gain(actual: Complex, expected: Complex, tolerance: f64) {
    assert!(
        (actual - expected).magnitude() <= tolerance * expected.magnitude(),
        "{actual:?} against {expected:?}"
    );
}

pub struct Random(ChaCha8Rng);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0.random_range(low..high)
    }

    pub fn count(&mut self, least: usize, most: usize) -> usize {
        self.0.random_range(least..=most)
    }

    pub fn normal(&mut self) -> f64 {
        self.0.sample(rand_distr::StandardNormal)
    }

    /// Stable roots whose sizes lie within a decade of `size`.
    pub fn roots(&mut self, count: usize, size: f64) -> Vec<Complex> {
        let mut roots: Vec<Complex> = Vec::new();
        while roots.len() < count {
            let radius: f64 = size * 10.0_f64.powf(self.between(-1.0, 1.0));
            if roots.len() + 1 < count && self.between(0.0, 1.0) < 0.5 {
                let (sine, cosine) = self.between(0.2, 1.4).sin_cos();
                roots.extend([1.0, -1.0].map(|sign| Complex::new(-radius * cosine, sign * radius * sine)));
            } else {
                roots.push(Complex::new(-radius, 0.0));
            }
        }
        roots
    }

    /// A stable, strictly proper model with a static gain of one.
    pub fn model(&mut self, order: usize, size: f64) -> TransferFunction {
        let zeros: usize = self.count(0, order - 1);
        let shape = ZeroPoleGain::new(&self.roots(zeros, size), &self.roots(order, size), 1.0)
            .transfer_function()
            .unwrap();
        shape.scaled(1.0 / shape.static_gain()).unwrap()
    }
}
