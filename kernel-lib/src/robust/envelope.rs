//! Bounds on the frequency response of a whole family.

use super::polygon::distance;
use super::value_set::value_set;
use super::{Interval, LoopFamily};
use crate::analysis::FrequencyResponse;
use crate::error::{Result, require};
use crate::numeric::{Complex64, Polynomial, bounds};
use serde::{Deserialize, Serialize};

/// The exact range of gain, and of phase, that a family's open loops have at each frequency.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Envelope {
    /// The response of the member in the middle.
    pub nominal: FrequencyResponse,
    /// The gain, as a ratio.
    pub magnitudes: Vec<Interval>,
    /// The phase, in degrees.
    pub phases_deg: Vec<Interval>,
}

impl LoopFamily {
    /// The envelope of the open loop at the given frequencies.
    pub fn envelope(&self, frequencies: &[f64]) -> Result<Envelope> {
        let nominal: FrequencyResponse = self.nominal()?.open_loop()?.frequency_response(frequencies)?;
        let corners = self.corners();
        let mut envelope =
            Envelope { nominal: nominal.clone(), magnitudes: Vec::new(), phases_deg: Vec::new() };
        for (&frequency, &phase) in frequencies.iter().zip(&nominal.phases_deg) {
            let [controller, numerator, denominator] =
                [&corners.controllers, &corners.numerators, &corners.denominators]
                    .map(|set| sector(set, frequency));
            require!(
                denominator.0.low > 0.0,
                Undefined,
                "a member of the family has a pole on the axis at frequency {frequency}, so the gain has no bound there"
            );
            let fixed: f64 = corners.controller_denominator.at(Complex64::new(0.0, frequency)).norm();
            envelope.magnitudes.push(
                controller.0
                    * numerator.0
                    * Interval::new(1.0 / (fixed * denominator.0.high), 1.0 / (fixed * denominator.0.low)),
            );
            envelope.phases_deg.push(
                controller.1
                    + numerator.1
                    + Interval::new(phase - denominator.1.high, phase - denominator.1.low),
            );
        }
        Ok(envelope)
    }
}

/// The magnitudes in a value set, and its angles in degrees as seen from its middle.
fn sector(polynomials: &[Polynomial], frequency: f64) -> (Interval, Interval) {
    let corners: Vec<Complex64> = value_set(polynomials, frequency);
    let middle: Complex64 =
        polynomials.iter().map(|polynomial| polynomial.at(Complex64::new(0.0, frequency))).sum();
    let magnitudes = Interval::new(distance(&corners), bounds(corners.iter().map(|corner| corner.norm())).1);
    let (low, high) = if magnitudes.low > 0.0 {
        bounds(corners.iter().map(|corner| (corner * middle.conj()).arg().to_degrees()))
    } else {
        (-180.0, 180.0)
    };
    (magnitudes, Interval { low, high })
}
