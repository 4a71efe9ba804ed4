//! The constructions that can be drawn on a chart: the tangent, two points, and a step from a pulse.

use super::fit::Shape;
use super::{Fit, StepTest};
use crate::analysis::Response;
use crate::error::{Result, error, positive, require};

/// The most copies of a pulse response that are added up.
const MAX_PULSES: f64 = 1e4;

impl StepTest {
    /// The step test hidden in the response to a pulse of this `height` and `width`, which begins at
    /// the first sample. A step is a row of pulses, so shifted copies are added, and their noise too.
    pub fn from_pulse(times: &[f64], outputs: &[f64], height: f64, width: f64) -> Result<Self> {
        positive("the pulse's width", width)?;
        let pulse: Self = Self::new(times, outputs, height)?;
        require!(
            pulse.duration() / width <= MAX_PULSES,
            Input,
            "the record is longer than {MAX_PULSES} pulses: shorten it"
        );
        let Response { times, values } = &pulse.rise;
        let at = |time: f64| {
            let after: usize = times.partition_point(|&sample| sample < time).clamp(1, times.len() - 1);
            let share: f64 = (time - times[after - 1]) / (times[after] - times[after - 1]);
            values[after - 1] + share * (values[after] - values[after - 1])
        };
        let summed = |&time: &f64| {
            (0..=(time / width) as usize).map(|copy| at(time - copy as f64 * width)).sum::<f64>()
        };
        let steps: Vec<f64> = times.iter().map(|time| pulse.baseline + summed(time)).collect();
        Self::from_baseline(times, &steps, height, pulse.baseline)
    }

    /// When the output moves fastest. Slopes are taken across `span` samples: more for a noisy record.
    pub fn inflection(&self, span: usize) -> Result<f64> {
        let (chords, best) = self.chords(span)?;
        let (Some(before), Some(after)) =
            (best.checked_sub(1).map(|index| chords[index]), chords.get(best + 1))
        else {
            return Ok(chords[best].time);
        };
        // The top of the parabola through the three steepest slopes.
        let peak: Chord = chords[best];
        let (rising, falling) = (
            (peak.slope - before.slope) / (peak.time - before.time),
            (peak.slope - after.slope) / (after.time - peak.time),
        );
        let share: f64 = if rising + falling > 0.0 { rising / (rising + falling) } else { 0.5 };
        Ok(0.5 * (before.time + peak.time + share * (after.time - before.time)))
    }

    /// First order plus dead time from the steepest tangent: it leaves the starting level after the
    /// dead time, and meets the last level one time constant later. The record must have settled.
    pub fn fit_tangent(&self, span: usize) -> Result<Fit> {
        let (chords, best) = self.chords(span)?;
        let Chord { time, share, slope } = chords[best];
        self.first_order(1.0 / slope, time - share / slope, "the steepest tangent")
    }

    /// First order plus dead time through the points at 28.3 % and 63.2 % of the last level, which
    /// lie a third of a time constant and a whole one after the dead time.
    pub fn fit_two_points(&self) -> Result<Fit> {
        let (times, shares) = (&self.rise.times, self.shares()?);
        let crossing = |lags: f64| {
            let level: f64 = 1.0 - (-lags).exp();
            let before: usize = shares
                .windows(2)
                .position(|pair| pair[0] < level && level <= pair[1])
                .ok_or_else(|| error!(Undefined, "the output jumps at the step, so it is no lag"))?;
            let part: f64 = (level - shares[before]) / (shares[before + 1] - shares[before]);
            Result::Ok(times[before] + part * (times[before + 1] - times[before]))
        };
        let (early, late) = (crossing(1.0 / 3.0)?, crossing(1.0)?);
        self.first_order(1.5 * (late - early), 1.5 * early - 0.5 * late, "two points")
    }

    fn first_order(&self, time_constant: f64, delay: f64, method: &str) -> Result<Fit> {
        positive("the time constant", time_constant)?;
        let shape = Shape {
            gain: self.last_rise() / self.step,
            zeros: Vec::new(),
            lags: vec![time_constant],
            delay: delay.max(0.0),
        };
        shape.into_fit(self, method.to_owned())
    }

    /// The rise as a share of its last value.
    fn shares(&self) -> Result<Vec<f64>> {
        require!(self.last_rise() != 0.0, Undefined, "the output ends where it began, so it is no lag");
        Ok(self.rise.scaled(1.0 / self.last_rise()).values)
    }

    /// Every chord across `span` samples, and which is the steepest.
    fn chords(&self, span: usize) -> Result<(Vec<Chord>, usize)> {
        let (times, shares) = (&self.rise.times, self.shares()?);
        require!(
            (1..times.len()).contains(&span),
            Input,
            "the span must be 1 to {} samples",
            times.len() - 1
        );
        let chord = |start: usize| Chord {
            time: 0.5 * (times[start] + times[start + span]),
            share: 0.5 * (shares[start] + shares[start + span]),
            slope: (shares[start + span] - shares[start]) / (times[start + span] - times[start]),
        };
        let chords: Vec<Chord> = (0..times.len() - span).map(chord).collect();
        let best: usize =
            (0..chords.len()).max_by(|&a, &b| chords[a].slope.total_cmp(&chords[b].slope)).unwrap_or(0);
        Ok((chords, best))
    }
}

/// The middle and the slope of a chord of the normalised rise.
#[derive(Clone, Copy)]
struct Chord {
    time: f64,
    share: f64,
    slope: f64,
}
