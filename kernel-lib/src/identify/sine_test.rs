//! One point of the frequency response, measured with a sine.

use crate::analysis::Response;
use crate::error::{Result, finite, positive, require};
use crate::model::TransferFunction;
use crate::numeric::{Complex64, Dense, Solver, linear_fit};
use serde::{Deserialize, Serialize};
use std::f64::consts::TAU;

/// How a plant passed a sine.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct SineTest {
    /// In radians per time unit.
    pub frequency: f64,
    /// The output's amplitude over the input's.
    pub magnitude: f64,
    /// The phase in radians, taken as a lag of less than one turn.
    pub phase: f64,
}

impl SineTest {
    /// Fits a sine, a level and a drift to both signals. Cut off the start-up first.
    pub fn new(frequency: f64, input: &Response, output: &Response) -> Result<Self> {
        positive("the frequency", frequency)?;
        let driving: Complex64 = phasor(frequency, input)?;
        require!(
            driving.norm() > 0.05 * (input.highest() - input.lowest()) && input.highest() > input.lowest(),
            Input,
            "the input holds no sine of frequency {frequency}"
        );
        let ratio: Complex64 = phasor(frequency, output)? / driving;
        Ok(Self {
            frequency,
            magnitude: ratio.norm(),
            phase: ratio.arg() - if ratio.arg() > 1e-9 { TAU } else { 0.0 },
        })
    }

    /// The lag with dead time that passes through this point and has the given static gain. The
    /// loss of amplitude gives the time constant; the phase that it leaves over gives the dead time.
    pub fn first_order(&self, gain: f64) -> Result<TransferFunction> {
        finite("the gain", &[gain])?;
        require!(
            self.magnitude > 0.0 && self.magnitude < gain.abs(),
            Undefined,
            "a lag passes a sine with less than its static gain {gain}, but the magnitude is {}",
            self.magnitude
        );
        let tangent: f64 = ((gain / self.magnitude).powi(2) - 1.0).sqrt();
        let lag: f64 = (if gain < 0.0 { 0.5 * TAU } else { 0.0 } - self.phase).rem_euclid(TAU);
        require!(
            lag >= tangent.atan() - 1e-6,
            Undefined,
            "the phase lags less than a first-order plant's would at this magnitude"
        );
        TransferFunction::first_order(
            gain,
            tangent / self.frequency,
            (lag - tangent.atan()).max(0.0) / self.frequency,
        )
    }
}

fn phasor(frequency: f64, signal: &Response) -> Result<Complex64> {
    signal.validate()?;
    let (times, count) = (&signal.times, signal.times.len());
    require!(
        frequency * (times[count - 1] - times[0]) >= TAU * (1.0 - 1e-9),
        Input,
        "a sine test must last at least one period"
    );
    let regressors = Dense::from_fn(count, 4, |row, column| {
        let (sine, cosine) = (frequency * times[row]).sin_cos();
        [sine, cosine, 1.0, times[row] - times[0]][column]
    });
    let weights: Vec<f64> =
        linear_fit(&regressors, &Dense::from_column_slice(count, 1, &signal.values), Solver::Qr)?;
    Ok(Complex64::new(weights[0], weights[1]))
}
