//! The record of a simulation.

use crate::analysis::Response;
use crate::error::{Result, error};
use crate::numeric::bounds;
use serde::{Deserialize, Serialize};

/// Every signal of a simulation at its samples. Loops count from 0.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Run {
    /// The sample times.
    pub times: Vec<f64>,
    /// Each loop's set point; empty for a loop in manual.
    pub set_points: Vec<Vec<f64>>,
    /// Each true output, without measurement noise.
    pub outputs: Vec<Vec<f64>>,
    /// Each input as applied, after its limits.
    pub inputs: Vec<Vec<f64>>,
}

impl Run {
    /// One output.
    pub fn output(&self, index: usize) -> Result<Response> {
        self.pick(&self.outputs, index, "output")
    }

    /// One input.
    pub fn input(&self, index: usize) -> Result<Response> {
        self.pick(&self.inputs, index, "input")
    }

    /// One set point.
    pub fn set_point(&self, index: usize) -> Result<Response> {
        self.pick(&self.set_points, index, "set point")
    }

    /// One loop's set point minus its output.
    pub fn error(&self, index: usize) -> Result<Response> {
        self.set_point(index)?.minus(&self.output(index)?)
    }

    /// The highest output minus the lowest, at each time.
    pub fn spread(&self) -> Response {
        let at = |sample: usize| bounds(self.outputs.iter().filter_map(|output| output.get(sample).copied()));
        Response {
            times: self.times.clone(),
            values: (0..self.times.len()).map(at).map(|(low, high)| high - low).collect(),
        }
    }

    fn pick(&self, signals: &[Vec<f64>], index: usize, name: &str) -> Result<Response> {
        let values = signals.get(index).filter(|values| !values.is_empty()).ok_or_else(|| {
            error!(Input, "this run has no {name} {index}: its {} loops count from 0", self.outputs.len())
        })?;
        Ok(Response { times: self.times.clone(), values: values.clone() })
    }
}
