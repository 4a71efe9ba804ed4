//! Integral measures of the error after a unit set-point step.

use crate::analysis::{Cell, Trajectory, settled_samples};
use crate::error::{Result, non_negative};
use crate::model::{Pid, TransferFunction};
use crate::numeric::Polynomial;
use serde::{Deserialize, Serialize};
use std::fmt;

/// A response that needs more cells than this rings for too long to be a good tuning.
pub(super) const SEARCH_CELLS: usize = 10_000;
/// About how many discrete samples cost as much as one cell.
pub(super) const SAMPLES_PER_CELL: usize = 50;

/// An integral, from zero to infinity, of the error `e` after a unit set-point step.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Criterion {
    /// `∫(e² + τ²ė²)dt`, whose ideal error is `e^(−t/τ)`. As in Lazoriv (2024), §3.2, a jump of
    /// the error adds nothing to the second term.
    Quadratic {
        /// The time constant of the ideal response.
        tau: f64,
    },
    /// `∫e² dt`.
    Ise,
    /// `∫|e| dt`.
    Iae,
    /// `∫t·|e| dt`.
    Itae,
}

impl Criterion {
    /// The criterion's value for a controller and a plant; infinite if the loop is unstable or
    /// leaves an offset. Squared criteria are exact without dead time. For a discrete plant the
    /// integrals become sums over its samples.
    pub fn cost(self, controller: Pid, plant: &TransferFunction) -> Result<f64> {
        self.validate()?;

        self.of_loop(&controller.open_loop(plant)?, 100 * SEARCH_CELLS)
    }

    pub(super) fn validate(self) -> Result<()> {
        if let Self::Quadratic { tau } = self { non_negative("tau", tau) } else { Ok(()) }
    }

    pub(super) fn of_loop(self, open_loop: &TransferFunction, cell_limit: usize) -> Result<f64> {
        let error: TransferFunction = open_loop.sensitivity()?;
        if error.static_gain() != 0.0 || !error.is_proper() {
            return Ok(f64::INFINITY);
        }
        match self {
            Self::Quadratic { tau } => squared_deviation(&error, tau, cell_limit),
            Self::Ise => squared_deviation(&error, 0.0, cell_limit),
            Self::Iae | Self::Itae if !open_loop.is_stable_in_closed_loop()? => Ok(f64::INFINITY),
            Self::Iae | Self::Itae if error.time.is_discrete() => {
                let (samples, step) =
                    (settled_samples(&error, SAMPLES_PER_CELL * cell_limit)?, error.time.tick());
                let weight = |sample: usize| if self == Self::Itae { sample as f64 * step } else { 1.0 };
                Ok(samples
                    .iter()
                    .enumerate()
                    .map(|(sample, error)| weight(sample) * error.abs() * step)
                    .sum())
            }
            Self::Iae | Self::Itae => {
                let area = |cell: &Cell| -> f64 {
                    let weighted = |position: f64| {
                        cell.value(position) * if self == Self::Itae { cell.time(position) } else { 1.0 }
                    };
                    let edges: Vec<f64> = Cell::split_at_roots(|position| cell.value(position));
                    edges.windows(2).map(|pair| cell.integral(pair[0], pair[1], weighted).abs()).sum()
                };
                Ok(Trajectory::settled_step(&error, cell_limit)?.cells.iter().map(area).sum())
            }
        }
    }
}

impl fmt::Display for Criterion {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Quadratic { tau } => write!(formatter, "the quadratic criterion with tau = {tau}"),
            Self::Ise => formatter.write_str("ISE"),
            Self::Iae => formatter.write_str("IAE"),
            Self::Itae => formatter.write_str("ITAE"),
        }
    }
}

/// `∫(v² + τ²v̇²)dt`, where `v` is the step response's distance from its final value.
pub(crate) fn squared_deviation(model: &TransferFunction, tau: f64, cell_limit: usize) -> Result<f64> {
    let last: f64 = model.static_gain();
    if !last.is_finite() || !model.is_proper() {
        return Ok(f64::INFINITY);
    }
    if model.longest_delay() > 0.0 || model.time.is_discrete() {
        if model.denominator.origin_roots() > 0 || !model.is_stable()? {
            return Ok(f64::INFINITY);
        }
        if let Some(step) = model.time.sample_time() {
            let samples: Vec<f64> = settled_samples(model, SAMPLES_PER_CELL * cell_limit)?;
            return Ok(samples
                .windows(2)
                .map(|pair| ((pair[0] - last).powi(2) + (tau * (pair[1] - pair[0]) / step).powi(2)) * step)
                .sum());
        }
        let area = |cell: &Cell| {
            cell.integral(-1.0, 1.0, |position| {
                (cell.value(position) - last).powi(2) + (tau * cell.slope(position)).powi(2)
            })
        };
        return Ok(Trajectory::settled_step(model, cell_limit)?.cells.iter().map(area).sum());
    }
    let (numerator, denominator) =
        (&model.numerator.first().polynomial, &model.denominator.first().polynomial);
    let jump: f64 = numerator.coefficient(denominator.degree()) / denominator.leading();
    let deviation: f64 = squared_impulse(&(numerator - &(denominator * last)).lowered(1), denominator);
    Ok(if tau == 0.0 {
        deviation
    } else {
        deviation + tau * tau * squared_impulse(&(numerator - &(denominator * jump)), denominator)
    })
}

/// The integral of the squared impulse response of a strictly proper ratio, by Åström's recursion
/// down the Routh table; infinite if the table shows it unstable.
fn squared_impulse(numerator: &Polynomial, denominator: &Polynomial) -> f64 {
    let order: usize = denominator.degree();
    let mut bottom: Vec<f64> =
        denominator.coefficients().iter().map(|value| value / denominator.leading()).collect();
    let mut top: Vec<f64> =
        (0..order).rev().map(|power| numerator.coefficient(power) / denominator.leading()).collect();
    let mut total: f64 = 0.0;
    for row in 0..order {
        if bottom[row + 1] <= 0.0 {
            return f64::INFINITY;
        }
        let (ratio, weight) = (bottom[row] / bottom[row + 1], top[row] / bottom[row + 1]);
        total += weight * weight / (2.0 * ratio);
        for index in (row + 2..order).step_by(2) {
            bottom[index] -= ratio * bottom[index + 1];
            top[index] -= weight * bottom[index + 1];
        }
    }
    total
}
