//! Kopelovich's PID rule, as Lisienko and others (2010) print it and as it was probably meant.

use crate::error::{Result, finite, positive, require};
use crate::model::{Pid, TransferFunction};
use serde::{Deserialize, Serialize};

/// The gain is `0.95·T/(K·τ)`; the two readings differ in the integral and derivative times.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Kopelovich {
    /// 2.4 and 0.4 times the time constant. Unstable if that is over 2.63 dead times.
    Printed,
    /// 2.4 and 0.4 times the dead time.
    Corrected,
}

impl Kopelovich {
    /// The PID, taken in standard form, for a first-order plant with dead time.
    pub fn tune(self, plant: &TransferFunction) -> Result<Pid> {
        plant.time.require_continuous("this rule")?;
        let parts = plant.coefficients()?;
        require!(
            parts.numerator.len() == 1 && parts.denominator.len() == 2,
            Undefined,
            "this rule needs a first-order plant with dead time: fit one first"
        );
        self.settings(plant.static_gain(), parts.denominator[0] / parts.denominator[1], parts.delay)
    }

    pub(crate) fn settings(self, gain: f64, time_constant: f64, delay: f64) -> Result<Pid> {
        positive("the time constant", time_constant).and(positive("the dead time", delay))?;
        let (proportional, scale) = (
            0.95 * time_constant / (gain * delay),
            if self == Self::Printed { time_constant } else { delay },
        );
        finite("the controller's gain", &[proportional])?;
        Ok(Pid::standard(proportional, 2.4 * scale, 0.4 * scale))
    }
}
