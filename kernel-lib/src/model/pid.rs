//! The PID controller and its three usual forms.

use super::{Discretisation, Time, TransferFunction};
use crate::error::{Result, finite, non_negative};
use serde::{Deserialize, Serialize};

/// A PID controller, held in parallel form: `kp + ki/s + kd·s / (filter_time·s + 1)`.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Pid {
    /// The proportional gain.
    pub kp: f64,
    /// The integral gain, per time unit.
    pub ki: f64,
    /// The derivative gain, times the time unit.
    pub kd: f64,
    /// The time constant of the derivative's filter; 0 for an ideal derivative.
    pub filter_time: f64,
}

impl Pid {
    /// The parallel form `kp + ki/s + kd·s`.
    pub fn parallel(kp: f64, ki: f64, kd: f64) -> Self {
        Self { kp, ki, kd, filter_time: 0.0 }
    }

    /// The PI controller `kp + ki/s`.
    pub fn pi(kp: f64, ki: f64) -> Self {
        Self::parallel(kp, ki, 0.0)
    }

    /// The standard form `gain·(1 + 1/(integral_time·s) + derivative_time·s)`.
    /// An infinite integral time turns the integral off.
    pub fn standard(gain: f64, integral_time: f64, derivative_time: f64) -> Self {
        Self::parallel(gain, gain / integral_time, gain * derivative_time)
    }

    /// The series form `gain·(1 + 1/(integral_time·s))·(1 + derivative_time·s)`.
    pub fn series(gain: f64, integral_time: f64, derivative_time: f64) -> Self {
        Self::parallel(
            gain * (1.0 + derivative_time / integral_time),
            gain / integral_time,
            gain * derivative_time,
        )
    }

    /// The same gains with a filtered derivative.
    pub fn with_filter(self, filter_time: f64) -> Self {
        Self { filter_time, ..self }
    }

    /// All three gains times a factor, as when the plant's input changes its unit.
    pub fn scaled(self, factor: f64) -> Self {
        Self { kp: self.kp * factor, ki: self.ki * factor, kd: self.kd * factor, ..self }
    }

    /// The standard form's integral time, `kp/ki`; infinite without integral action.
    pub fn integral_time(self) -> f64 {
        if self.ki == 0.0 { f64::INFINITY } else { self.kp / self.ki }
    }

    /// The standard form's derivative time, `kd/kp`.
    pub fn derivative_time(self) -> f64 {
        if self.kd == 0.0 { 0.0 } else { self.kd / self.kp }
    }

    /// The controller as a continuous transfer function.
    pub fn transfer_function(self) -> Result<TransferFunction> {
        self.validate()?;
        let lag: f64 = if self.kd == 0.0 { 0.0 } else { self.filter_time };
        let numerator: [f64; 3] = [self.kp * lag + self.kd, self.kp + self.ki * lag, self.ki];
        let length: usize = if self.ki == 0.0 { 2 } else { 3 };
        TransferFunction::new(&numerator[..length], &[lag, 1.0, 0.0][..length])
    }

    /// The controller as it runs on samples, with integral and derivative by backward differences.
    pub fn discrete(self, sample_time: f64) -> Result<TransferFunction> {
        self.transfer_function()?.discretise(sample_time, Discretisation::BackwardEuler)
    }

    pub(crate) fn in_time(self, time: Time) -> Result<TransferFunction> {
        time.sample_time().map_or_else(|| self.transfer_function(), |sample_time| self.discrete(sample_time))
    }

    /// This controller in series with `plant`. For a discrete plant it runs at the plant's samples.
    pub fn open_loop(self, plant: &TransferFunction) -> Result<TransferFunction> {
        self.in_time(plant.time)?.series(plant)
    }

    /// From set point to output, with this controller acting on the error.
    pub fn closed_loop(self, plant: &TransferFunction) -> Result<TransferFunction> {
        self.open_loop(plant)?.closed_loop()
    }

    /// The share of what a limit cuts off that back-calculation takes from the integral each sample.
    pub(crate) fn tracking_share(self, sample_time: f64) -> f64 {
        sample_time / (self.integral_time().abs() + sample_time)
    }

    pub(crate) fn validate(self) -> Result<()> {
        finite("a controller's gains", &[self.kp, self.ki, self.kd])?;
        non_negative("the derivative filter's time", self.filter_time)
    }
}
