//! Partial fractions, with repeated poles.

use super::{Rational, Time, TransferFunction};
use crate::error::{Result, require};
use crate::numeric::{Cluster, Complex, Complex64, Polynomial};
use serde::{Deserialize, Serialize};

/// One term `residue / (s − pole)^power`; in discrete time, `z` for `s`.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Fraction {
    /// The pole.
    pub pole: Complex,
    /// The power of `s − pole`, from 1.
    pub power: usize,
    /// The numerator.
    pub residue: Complex,
}

/// A model as a polynomial plus simple fractions, followed by dead time.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct PartialFractions {
    /// The polynomial part; zero for a strictly proper model.
    pub direct: Polynomial,
    /// The fractions: the rightmost pole first, and its powers rising.
    pub fractions: Vec<Fraction>,
    /// The dead time, in time units.
    pub delay: f64,
    /// Continuous or discrete.
    pub time: Time,
}

impl TransferFunction {
    /// The expansion into partial fractions. It is checked against the model, and refused if poles
    /// lie too close to be told apart yet too far apart to be one.
    pub fn partial_fractions(&self) -> Result<PartialFractions> {
        let Rational { numerator, denominator, .. } = self.rational("a partial-fraction expansion")?;
        let mut clusters: Vec<Cluster> = denominator.clusters()?;
        clusters
            .sort_by(|a, b| b.centre.re.total_cmp(&a.centre.re).then(b.centre.im.total_cmp(&a.centre.im)));
        let (direct, _) = numerator.divide(denominator)?;
        let mut terms: Vec<(Complex64, usize, Complex64)> = Vec::new();
        for (index, cluster) in clusters.iter().enumerate() {
            // The Taylor series of the model times (s − pole)^m, divided by one factor at a time.
            let mut series: Vec<Complex64> = numerator.taylor(cluster.centre, cluster.multiplicity);
            for other in clusters[..index].iter().chain(&clusters[index + 1..]) {
                for _ in 0..other.multiplicity {
                    let mut previous = Complex64::default();
                    for coefficient in &mut series {
                        *coefficient = (*coefficient - previous) / (cluster.centre - other.centre);
                        previous = *coefficient;
                    }
                }
            }
            for (offset, coefficient) in series.iter().rev().enumerate() {
                let imaginary: f64 = if cluster.centre.im == 0.0 { 0.0 } else { coefficient.im };
                terms.push((
                    cluster.centre,
                    offset + 1,
                    Complex64::new(coefficient.re, imaginary) / denominator.leading(),
                ));
            }
        }
        let probes = clusters
            .iter()
            .filter(|cluster| cluster.centre.norm() > 0.0)
            .map(|cluster| Complex64::from_polar(cluster.centre.norm(), 0.7));
        let (worst, size) = probes.fold((0.0_f64, 0.0_f64), |(worst, size), point| {
            let exact: Complex64 = numerator.at(point).fdiv(denominator.at(point));
            let sum: Complex64 =
                terms.iter().map(|(pole, power, residue)| residue / (point - pole).powu(*power as u32)).sum();
            let miss: f64 = (sum + direct.at(point) - exact).norm();
            (if miss.is_nan() { f64::INFINITY } else { worst.max(miss) }, size.max(exact.norm()))
        });
        require!(
            worst <= 1e-6 * size,
            Numerical,
            "the poles lie too close together for a reliable expansion: cancel common factors with minimal(), or work in state space"
        );
        let fractions = terms.into_iter().map(|(pole, power, residue)| Fraction {
            pole: (pole + self.time.origin()).into(),
            power,
            residue: residue.into(),
        });
        Ok(PartialFractions {
            direct: direct.shifted(-self.time.origin()),
            fractions: fractions.collect(),
            delay: self.delay(),
            time: self.time,
        })
    }
}
