//! Inputs that are constant over intervals, and what they do.

use crate::analysis::Response;
use crate::error::{Result, error};
use serde::{Deserialize, Serialize};

/// An open-loop plan. Inputs and outputs count from 0, and are changes from rest.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Plan {
    /// The start, and the end of each interval.
    pub times: Vec<f64>,
    /// Each input during each interval.
    pub inputs: Vec<Vec<f64>>,
    /// Each output at those times.
    pub outputs: Vec<Vec<f64>>,
}

impl Plan {
    /// When it ends.
    pub fn duration(&self) -> f64 {
        self.times.last().copied().unwrap_or(0.0)
    }

    /// The integral of all inputs together.
    pub fn fuel(&self) -> f64 {
        let steps = self.inputs.iter().flat_map(|input| input.iter().zip(self.times.windows(2)));
        steps.map(|(value, ends)| value * (ends[1] - ends[0])).sum()
    }

    /// One output.
    pub fn output(&self, index: usize) -> Result<Response> {
        Ok(Response { times: self.times.clone(), values: pick(&self.outputs, index, "output")?.to_vec() })
    }

    /// One input, as a staircase.
    pub fn input(&self, index: usize) -> Result<Response> {
        let steps = pick(&self.inputs, index, "input")?.iter().zip(self.times.windows(2));
        let (times, values) =
            steps.flat_map(|(&value, ends)| [(ends[0], value), (ends[1].next_down(), value)]).unzip();
        Ok(Response { times, values })
    }
}

fn pick<'a>(signals: &'a [Vec<f64>], index: usize, name: &str) -> Result<&'a [f64]> {
    let missing = || error!(Input, "the plan has no {name} {index}: its {} count from 0", signals.len());
    signals.get(index).map(Vec::as_slice).ok_or_else(missing)
}
