//! How far an approximation lies from a model, in time and in frequency.

use crate::analysis::Response;
use crate::error::{Result, require};
use crate::model::{StateSpace, TransferFunction};
use crate::numeric::scalar::highest;
use crate::numeric::{bounds, logspace, singular_values};
use serde::{Deserialize, Serialize};

/// The gap between two step responses at the times asked for.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct StepError {
    /// The full response minus the approximate one.
    pub difference: Response,
    /// The largest gap.
    pub largest: f64,
    /// The largest gap, in percent of the full response's largest magnitude.
    pub percent_of_peak: f64,
    /// The largest gap in percent of the full response at the same time, as in formula (4.98) of
    /// Lazoriv (2024). Times at which that response is zero are left out.
    pub relative_percent: f64,
    /// The same, counting only times at which the approximation falls short.
    pub shortfall_percent: f64,
}

/// The gap between two frequency responses at the frequencies asked for.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct FrequencyError {
    /// The largest distance between the complex gains.
    pub largest: f64,
    /// The largest relative error of the gain, in percent.
    pub magnitude_percent: f64,
    /// The largest error of the phase, in degrees.
    pub phase_deg: f64,
}

impl TransferFunction {
    /// How far the step response of `approximation` lies from this model's.
    pub fn step_error(&self, approximation: &Self, times: &[f64]) -> Result<StepError> {
        let full: Response = self.step(times)?;
        let (difference, peak) = (full.minus(&approximation.step(times)?)?, full.largest_magnitude());
        require!(peak > 0.0, Undefined, "the full model's response is zero at all these times");
        let shares = difference
            .values
            .iter()
            .zip(&full.values)
            .filter(|(_, value)| value.abs() > 1e-9 * peak)
            .map(|(gap, value)| 100.0 * gap / value);
        let ((low, high), largest) = (bounds(shares), difference.largest_magnitude());
        Ok(StepError {
            difference,
            largest,
            percent_of_peak: 100.0 * largest / peak,
            relative_percent: high.max(-low),
            shortfall_percent: high.max(0.0),
        })
    }

    /// How far the frequency response of `approximation` lies from this model's.
    pub fn frequency_error(&self, approximation: &Self, frequencies: &[f64]) -> Result<FrequencyError> {
        require!(!frequencies.is_empty(), Input, "give at least one frequency");
        let (full, other) =
            (self.frequency_response(frequencies)?, approximation.frequency_response(frequencies)?);
        let worst = |gap: &dyn Fn(usize) -> f64| (0..frequencies.len()).map(gap).fold(0.0, f64::max);
        let (values, other_values) = (full.values(), other.values());
        Ok(FrequencyError {
            largest: worst(&|index| (values[index] - other_values[index]).magnitude()),
            magnitude_percent: worst(&|index| {
                100.0 * (other.magnitudes[index] / full.magnitudes[index] - 1.0).abs()
            }),
            phase_deg: worst(&|index| (other.phases_deg[index] - full.phases_deg[index]).abs()),
        })
    }
}

impl StateSpace {
    /// The largest singular value at any frequency: the H∞ norm of a stable model, and infinite for
    /// an integrating one. Apply it to `&full - &reduced` for a reduction's error.
    pub fn peak_gain(&self) -> Result<f64> {
        let poles: Vec<_> = self
            .internal_poles()?
            .into_iter()
            .map(|pole| self.time.continuous_root(pole))
            .filter(|pole| pole.is_finite())
            .collect();
        let (slowest, fastest) = bounds(
            poles
                .iter()
                .map(|pole| pole.norm())
                .filter(|&size| size > 0.0)
                .chain(poles.is_empty().then_some(1.0)),
        );
        let top: f64 =
            self.time.sample_time().map_or(fastest * 1e6, |sample_time| std::f64::consts::PI / sample_time);
        let across =
            poles.iter().flat_map(|pole| [-1.0, 0.0, 1.0].map(|side| pole.im.abs() + side * pole.re));
        let mut grid: Vec<f64> = logspace(slowest.min(top) * 1e-2, top, 400)
            .into_iter()
            .chain(across)
            .chain([0.0])
            .filter(|frequency| (0.0..=top).contains(frequency))
            .collect();
        grid.sort_by(f64::total_cmp);
        Ok(highest(
            |frequency| {
                self.at(frequency)
                    .and_then(|gains| singular_values(&gains).ok())
                    .map_or(f64::INFINITY, |values| values[0])
            },
            &grid,
        )
        .1)
    }
}
