//! A transfer matrix run one sample at a time.

use crate::error::Result;
use crate::model::recursion::Recursion;
use crate::model::{Discretisation, Time, TransferMatrix};
use crate::numeric::Dense;

/// The running state of every channel, by output and input.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Network(Vec<Vec<Recursion>>);

/// The model at a sample time: a continuous one discretised, a discrete one checked.
pub(crate) fn sampled(model: &TransferMatrix, sample_time: f64) -> Result<TransferMatrix> {
    if model.time().is_discrete() {
        return model.time().agree(Time::Discrete { sample_time }).map(|()| model.clone());
    }
    model.discretise(sample_time, Discretisation::ZeroOrderHold)
}

impl Network {
    /// Starts at rest.
    pub fn new(model: &TransferMatrix, sample_time: f64) -> Result<Self> {
        let model: TransferMatrix = sampled(model, sample_time)?;
        Ok(Self(
            model.rows().iter().map(|row| row.iter().map(Recursion::new).collect()).collect::<Result<_>>()?,
        ))
    }

    /// The outputs at this sample for these inputs. Changes nothing.
    pub fn peek(&self, inputs: &[f64], outputs: &mut [f64]) {
        for (output, row) in outputs.iter_mut().zip(&self.0) {
            *output = row.iter().zip(inputs).map(|(channel, &input)| channel.peek(input)).sum();
        }
    }

    /// Takes this sample's inputs and moves to the next sample.
    pub fn advance(&mut self, inputs: &[f64]) {
        for (channel, &input) in self.0.iter_mut().flat_map(|row| row.iter_mut().zip(inputs)) {
            channel.step(input);
        }
    }

    /// How the outputs follow the inputs within one sample.
    pub fn feedthrough(&self) -> Dense {
        Dense::from_fn(self.0.len(), self.0[0].len(), |output, input| {
            self.0[output][input].peek(1.0) - self.0[output][input].peek(0.0)
        })
    }
}
