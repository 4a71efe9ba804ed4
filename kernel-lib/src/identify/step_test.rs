//! A recorded response to one step.

use crate::analysis::Response;
use crate::error::{Result, finite, require};
use serde::{Deserialize, Serialize};

/// The fewest samples that a step test may have.
const MIN_SAMPLES: usize = 5;

/// The change of an output after one step of an input, with time counted from the step.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct StepTest {
    pub(crate) rise: Response,
    pub(crate) step: f64,
    pub(crate) baseline: f64,
    pub(crate) notes: Vec<String>,
}

impl StepTest {
    /// A test whose first sample is taken at the moment of a step of size `step`, from rest.
    /// The times may be uneven.
    pub fn new(times: &[f64], outputs: &[f64], step: f64) -> Result<Self> {
        Self::from_baseline(times, outputs, step, outputs.first().copied().unwrap_or(0.0))
    }

    pub(super) fn from_baseline(times: &[f64], outputs: &[f64], step: f64, baseline: f64) -> Result<Self> {
        require!(
            times.len() >= MIN_SAMPLES,
            Input,
            "a step test needs at least {MIN_SAMPLES} samples from the step on, but has {}",
            times.len()
        );
        let measured = Response { times: times.to_vec(), values: outputs.to_vec() };
        measured.validate()?;
        finite("the step", &[step])?;
        require!(step != 0.0, Input, "the step's size must not be zero");
        require!(
            measured.highest() > measured.lowest(),
            Input,
            "the output never changes, so there is nothing to fit"
        );
        let rise = Response {
            times: times.iter().map(|time| time - times[0]).collect(),
            values: measured.shifted(-baseline).values,
        };
        Ok(Self { rise, step, baseline, notes: Vec::new() })
    }

    /// The output's change since the step.
    pub fn rise(&self) -> Response {
        self.rise.clone()
    }

    /// The size of the input's step.
    pub fn step(&self) -> f64 {
        self.step
    }

    /// The output before the step.
    pub fn baseline(&self) -> f64 {
        self.baseline
    }

    /// Which columns and lines of a record were used, if the test came from one.
    pub fn notes(&self) -> Vec<String> {
        self.notes.clone()
    }

    /// The change at the last sample.
    pub fn last_rise(&self) -> f64 {
        self.rise.values[self.rise.values.len() - 1]
    }

    /// The time of the last sample.
    pub fn duration(&self) -> f64 {
        self.rise.times[self.rise.times.len() - 1]
    }

    /// The dissertation's Er for a modelled rise at this test's times: the sum of squared
    /// residuals over the squared last rise.
    pub fn normalised_error(&self, modelled: &Response) -> Result<f64> {
        Ok(self
            .rise
            .minus(modelled)?
            .values
            .iter()
            .map(|residual| (residual / self.last_rise()).powi(2))
            .sum())
    }

    /// The test without the sample at `time`, such as an outlier.
    pub fn without_sample(&self, time: f64) -> Result<Self> {
        let kept = self.keeping(|sample| (sample - time).abs() > 1e-9 * self.duration())?;
        require!(kept.rise.times.len() < self.rise.times.len(), Input, "there is no sample at time {time}");
        Ok(kept)
    }

    /// The test as if it had been stopped at time `end`.
    pub fn until(&self, end: f64) -> Result<Self> {
        self.keeping(|sample| sample <= end)
    }

    fn keeping(&self, keep: impl Fn(f64) -> bool) -> Result<Self> {
        require!(keep(0.0), Input, "the sample at the step itself must stay");
        let (times, values): (Vec<f64>, Vec<f64>) =
            self.rise.times.iter().zip(&self.rise.values).filter(|(time, _)| keep(**time)).unzip();
        Ok(Self {
            baseline: self.baseline,
            notes: self.notes.clone(),
            ..Self::from_baseline(&times, &values, self.step, 0.0)?
        })
    }
}
