//! Feedforward by inverting a model along a set-point programme that is known in advance.

use crate::error::{Result, require};
use crate::model::TransferMatrix;
use crate::model::inversion::Inversion;
use crate::model::network::sampled;

pub(super) struct Planner {
    inversion: Inversion,
    /// How far ahead each output's set point must be read, in time units.
    pub preview: Vec<f64>,
}

impl Planner {
    pub fn new(model: &TransferMatrix, sample_time: f64) -> Result<Self> {
        let inversion =
            Inversion::new(&sampled(model, sample_time)?).map_err(|cause| cause.within("the feedforward"))?;
        require!(
            inversion.decays(),
            Undefined,
            "the feedforward model has an unstable inverse (a zero outside the unit circle): plan on a simpler model"
        );
        Ok(Self { preview: inversion.lags.iter().map(|lag| lag * sample_time).collect(), inversion })
    }

    /// The inputs, within their limits, that bring the model's outputs to `targets`.
    pub fn plan(&mut self, targets: &[f64], limits: &[(f64, f64)], inputs: &mut [f64]) {
        self.inversion.solve(targets, inputs);
        inputs.iter_mut().zip(limits).for_each(|(input, &(low, high))| *input = input.clamp(low, high));
        self.inversion.advance(inputs);
    }
}
