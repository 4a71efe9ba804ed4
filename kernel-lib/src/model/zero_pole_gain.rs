//! Models given by their zeros, poles and gain.

use super::{Coefficients, Time, TransferFunction};
use crate::error::{Result, finite, positive};
use crate::numeric::{Complex, Polynomial};
use serde::{Deserialize, Serialize};

/// The model `gain·Π(s − zero) / Π(s − pole)` followed by dead time; in discrete time, `z` for `s`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ZeroPoleGain {
    /// Real, or in conjugate pairs.
    pub zeros: Vec<Complex>,
    /// Real, or in conjugate pairs.
    pub poles: Vec<Complex>,
    /// The leading factor, which is not the static gain.
    pub gain: f64,
    /// The dead time, in time units.
    pub delay: f64,
    /// Continuous or discrete.
    pub time: Time,
}

impl ZeroPoleGain {
    /// A continuous model without dead time.
    pub fn new(zeros: &[Complex], poles: &[Complex], gain: f64) -> Self {
        Self { zeros: zeros.to_vec(), poles: poles.to_vec(), gain, delay: 0.0, time: Time::Continuous }
    }

    /// The same model as a transfer function.
    pub fn transfer_function(&self) -> Result<TransferFunction> {
        finite("the gain", &[self.gain])?;
        positive("the sample time", self.time.tick())?;
        let expand = |roots: &[Complex]| {
            Polynomial::from_roots(
                &roots
                    .iter()
                    .map(|root| Complex::new(root.re - self.time.origin(), root.im))
                    .collect::<Vec<_>>(),
            )
        };
        TransferFunction::from_polynomials(
            &expand(&self.zeros)? * self.gain,
            expand(&self.poles)?,
            0.0,
            self.time,
        )?
        .with_delay(self.delay)
    }
}

impl TransferFunction {
    /// The zeros, poles, gain and dead time.
    pub fn zero_pole_gain(&self) -> Result<ZeroPoleGain> {
        let Coefficients { numerator, denominator, delay } = self.coefficients()?;
        let core: Self = self.without_delay();
        Ok(ZeroPoleGain {
            zeros: core.zeros()?.to_vec(),
            poles: core.poles()?.to_vec(),
            gain: numerator[0] / denominator[0],
            delay,
            time: self.time,
        })
    }
}
