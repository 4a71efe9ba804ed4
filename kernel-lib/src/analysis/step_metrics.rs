//! Overshoot, rise time and settling time, found on the response itself and not on a grid.

use super::response::MAX_SAMPLES;
use super::trajectory::{Cell, MAX_CELLS, Trajectory};
use crate::error::{Result, error, require};
use crate::model::TransferFunction;
use crate::model::recursion::Recursion;
use crate::numeric::scalar::find_root;
use serde::{Deserialize, Serialize};

/// An excursion below this share of the final value is rounding, not overshoot.
const NOISE: f64 = 1e-7;

/// Measures of a unit step response, all relative to its final value, whatever its sign.
/// Times count from the step and include dead time; a discrete model's fall on its samples.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct StepMetrics {
    /// The value at rest.
    pub final_value: f64,
    /// The furthest value in the direction of the final one.
    pub peak: f64,
    /// When the peak is reached; `None` if the response never passes its final value.
    pub peak_time: Option<f64>,
    /// How far the peak passes the final value, in percent.
    pub overshoot_percent: f64,
    /// How far the response goes the wrong way, in percent.
    pub undershoot_percent: f64,
    /// When it is furthest the wrong way, if it goes there.
    pub undershoot_time: Option<f64>,
    /// From first reaching 10 % to first reaching 90 %.
    pub rise_time: f64,
    /// When the response enters the band for good.
    pub settling_time: f64,
    /// The band's half-width, in percent.
    pub band_percent: f64,
}

/// A point of the response, which is monotone from each to the next.
#[derive(Clone, Copy)]
struct Turn {
    time: f64,
    /// As a share of the final value.
    level: f64,
}

impl TransferFunction {
    /// The step metrics with a 2 % settling band. Refused if the response does not settle.
    pub fn step_metrics(&self) -> Result<StepMetrics> {
        self.step_metrics_within(2.0)
    }

    /// The step metrics with a settling band of your own, in percent.
    pub fn step_metrics_within(&self, band_percent: f64) -> Result<StepMetrics> {
        require!(
            (1e-3..100.0).contains(&band_percent),
            Input,
            "the settling band must lie between 0.001 % and 100 %, not {band_percent}"
        );
        self.require_proper("a step response")?;
        let model: Self = self.without_common_integrators();
        let final_value: f64 = model.final_value()?;
        require!(
            final_value != 0.0,
            Undefined,
            "the step response ends at zero, so overshoot and settling have nothing to be measured against"
        );
        if let Some(sample_time) = model.time.sample_time() {
            let samples: Vec<f64> = settled_samples(&model, MAX_SAMPLES)?;
            let turns = samples
                .iter()
                .enumerate()
                .map(|(index, value)| Turn { time: index as f64 * sample_time, level: value / final_value });
            return measure(turns.collect(), final_value, band_percent, &|_, after, _| after.time);
        }
        let trajectory = Trajectory::settled_step(&model, MAX_CELLS)?;
        let turns = trajectory.cells.iter().flat_map(|cell| {
            let positions: Vec<f64> = Cell::split_at_roots(|position| cell.slope(position));
            positions
                .into_iter()
                .map(|position| Turn { time: cell.time(position), level: cell.value(position) / final_value })
        });
        measure(turns.collect(), final_value, band_percent, &|before, after, level| match after.time
            - before.time
            <= 1e-10 * after.time
        {
            true => after.time,
            false => find_root(
                |time| trajectory.value(time) / final_value - level,
                before.time,
                after.time - 1e-11 * after.time,
            ),
        })
    }

    /// Where the unit step response ends. Refused if it has no end.
    pub fn final_value(&self) -> Result<f64> {
        let gain: f64 = self.static_gain();
        require!(
            gain.is_finite(),
            Undefined,
            "the model integrates, so its step response never settles and has no final value"
        );
        require!(
            self.is_stable()?,
            Undefined,
            "the model is not stable, so its step response never settles and has no final value"
        );
        Ok(gain)
    }

    /// The longest time constant of a stable model, or 0 if a loop around dead time hides it.
    pub(crate) fn slowest_time(&self) -> Result<f64> {
        if !self.denominator.is_single() {
            return Ok(0.0);
        }
        let poles = self.denominator.first().polynomial.root_values()?;
        Ok(poles.into_iter().map(|pole| -1.0 / self.time.continuous_root(pole).re).fold(0.0, f64::max))
    }
}

/// The unit step response of a stable discrete model, until it stays at its final value.
pub(crate) fn settled_samples(model: &TransferFunction, sample_limit: usize) -> Result<Vec<f64>> {
    let final_value: f64 = model.static_gain();
    let least: f64 = 4.0 * (model.longest_delay() + model.order() as f64 + 1.0)
        + 10.0 * model.slowest_time()? / model.time.tick();
    let (mut recursion, mut samples, mut last_outside, mut scale) =
        (Recursion::new(model)?, Vec::new(), 0, final_value.abs());
    while (samples.len() as f64) < least.max(1.3 * last_outside as f64) {
        require!(
            samples.len().max(least as usize) < sample_limit,
            Numerical,
            "the response takes more than {sample_limit} samples to settle: use a longer sample time"
        );
        let value: f64 = recursion.step(1.0);
        samples.push(value);
        scale = scale.max(value.abs());
        if (value - final_value).abs() > NOISE * scale {
            last_outside = samples.len();
        }
    }
    Ok(samples)
}

/// `crossing` gives the time at which a level is passed between two turns.
fn measure(
    mut turns: Vec<Turn>,
    final_value: f64,
    band_percent: f64,
    crossing: &dyn Fn(Turn, Turn, f64) -> f64,
) -> Result<StepMetrics> {
    turns.insert(0, Turn { time: 0.0, level: 0.0 });
    let band: f64 = band_percent / 100.0;
    let unresolved = || {
        error!(Numerical, "the final value is too small beside the transient for its settling to be measured")
    };
    let first_at = |level: f64| {
        turns.windows(2).find(|pair| pair[1].level >= level).map(|pair| crossing(pair[0], pair[1], level))
    };
    let last_outside: usize = turns.iter().rposition(|turn| (turn.level - 1.0).abs() > band).unwrap_or(0);
    let (outside, inside) = (turns[last_outside], *turns.get(last_outside + 1).ok_or_else(unresolved)?);
    let highest: Turn =
        turns.iter().fold(turns[0], |best, turn| if turn.level > best.level { *turn } else { best });
    let lowest: Turn =
        turns.iter().fold(turns[0], |best, turn| if turn.level < best.level { *turn } else { best });
    let (over, under) = (
        Some(highest).filter(|turn| turn.level > 1.0 + NOISE),
        Some(lowest).filter(|turn| turn.level < -NOISE),
    );
    Ok(StepMetrics {
        final_value,
        peak: over.map_or(1.0, |turn| turn.level) * final_value,
        peak_time: over.map(|turn| turn.time),
        overshoot_percent: over.map_or(0.0, |turn| 100.0 * (turn.level - 1.0)),
        undershoot_percent: under.map_or(0.0, |turn| -100.0 * turn.level),
        undershoot_time: under.map(|turn| turn.time),
        rise_time: first_at(0.9).ok_or_else(unresolved)? - first_at(0.1).ok_or_else(unresolved)?,
        settling_time: crossing(outside, inside, 1.0 + band.copysign(outside.level - 1.0)),
        band_percent,
    })
}
