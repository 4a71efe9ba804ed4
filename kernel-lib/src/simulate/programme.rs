//! Signals made of ramps, soaks and steps.

use crate::error::{Result, require};
use serde::{Deserialize, Serialize};

/// A signal built piece by piece from time 0. It keeps its last value for ever.
///
/// ```
/// use muffle::prelude::*;
/// let firing = Programme::start(25.0).ramp_to(625.0, 5.0).hold(60.0).step_to(600.0);
/// assert_eq!(firing.at(60.0), 325.0);
/// assert_eq!(firing.duration(), 180.0);
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[must_use = "each method returns a changed copy"]
pub struct Programme {
    first: f64,
    /// The time and value at the end of each piece. A step takes no time.
    corners: Vec<(f64, f64)>,
}

impl Programme {
    /// A signal that starts at `value`; with no more pieces, a constant.
    pub fn start(value: f64) -> Self {
        Self { first: value, corners: Vec::new() }
    }

    /// Moves to `target` at `rate` per time unit, up or down.
    pub fn ramp_to(&self, target: f64, rate: f64) -> Self {
        let (time, value) = self.end();
        self.then(time + (target - value).abs() / rate, target)
    }

    /// Stays where it is for `duration`.
    pub fn hold(&self, duration: f64) -> Self {
        let end: f64 = self.duration() + duration;
        self.hold_until(end)
    }

    /// Stays where it is until `time`.
    pub fn hold_until(&self, time: f64) -> Self {
        let value: f64 = self.end().1;
        self.then(time, value)
    }

    /// Jumps to `target`.
    pub fn step_to(&self, target: f64) -> Self {
        let time: f64 = self.duration();
        self.then(time, target)
    }

    /// The time at which the last piece ends.
    pub fn duration(&self) -> f64 {
        self.end().0
    }

    /// The value at a time; at a step, the value after it.
    pub fn at(&self, time: f64) -> f64 {
        let passed: usize = self.corners.partition_point(|corner| corner.0 <= time + 1e-12 * time.abs());
        let (start, from) = passed.checked_sub(1).map_or((0.0, self.first), |index| self.corners[index]);
        match self.corners.get(passed) {
            Some(&(end, to)) if time > start => from + (to - from) * (time - start) / (end - start),
            _ => from,
        }
    }

    fn end(&self) -> (f64, f64) {
        self.corners.last().copied().unwrap_or((0.0, self.first))
    }

    fn then(&self, time: f64, value: f64) -> Self {
        let mut programme: Self = self.clone();
        programme.corners.push((time, value));
        programme
    }

    pub(crate) fn validate(&self) -> Result<()> {
        require!(
            self.first.is_finite(),
            Input,
            "a programme must start at a finite value, not {}",
            self.first
        );
        let mut now: f64 = 0.0;
        for (index, &(time, value)) in self.corners.iter().enumerate() {
            require!(
                time.is_finite() && value.is_finite() && time >= now,
                Input,
                "piece {} of a programme runs from time {now} to {time}, ending at {value}: rates must be above zero, values finite and times in order",
                index + 1
            );
            now = time;
        }
        Ok(())
    }
}
