//! First-order plants whose gain and time constant follow from where they are.

use crate::error::{Result, finite, non_negative, positive};
use crate::model::TransferFunction;
use crate::thermal::{ZERO_CELSIUS, radiant_coefficient};
use serde::{Deserialize, Serialize};

/// A nonlinear plant, written as `T·ẏ + y = K·u` with `T` and `K` that depend on `u` and `y`.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum VaryingLag {
    /// A thin load under radiation. The input is the furnace's temperature and the output the
    /// load's, both in kelvin.
    Furnace {
        /// The load's heat capacity at 0 °C, in J/(m²K).
        capacity: f64,
        /// The share by which that grows with every kelvin.
        capacity_growth: f64,
        /// In W/(m²K⁴).
        radiation: f64,
        /// The dead time, in seconds.
        delay: f64,
    },
    /// A tank that drains freely. The input is the inflow, and the output the level in metres.
    Tank {
        /// At a level of one metre.
        time_constant: f64,
        /// At a level of one metre.
        gain: f64,
        /// The dead time.
        delay: f64,
    },
}

impl VaryingLag {
    /// The lag with the `T` and `K` of this point. They are secants: they give the plant's whole
    /// rate of change there, and not its answer to a small disturbance.
    pub fn frozen(&self, input: f64, output: f64) -> Result<TransferFunction> {
        let (gain, time_constant) = self.coefficients(input, output)?;
        TransferFunction::first_order(gain, time_constant, self.delay())
    }

    /// The lag that small changes about this point obey.
    pub fn small_signal(&self, input: f64, output: f64) -> Result<TransferFunction> {
        let (gain, time_constant) = self.coefficients(input, output)?;
        let (by_input, by_output) = match *self {
            Self::Furnace { capacity_growth, radiation, .. } => {
                let capacity: f64 = time_constant * radiant_coefficient(radiation, input, output)?;
                let slope = |temperature: f64| 4.0 * radiation * temperature.powi(3) / capacity;
                let swelling: f64 = capacity_growth / (1.0 + capacity_growth * (output - ZERO_CELSIUS));
                (slope(input), slope(output) + swelling * self.rate(input, output)?)
            }
            Self::Tank { .. } => (gain / time_constant, 0.5 / time_constant),
        };
        TransferFunction::new(&[by_input], &[1.0, by_output])?.with_delay(self.delay())
    }

    pub(super) fn delay(&self) -> f64 {
        let (Self::Furnace { delay, .. } | Self::Tank { delay, .. }) = *self;
        delay
    }

    /// `K` and `T`.
    pub(super) fn coefficients(&self, input: f64, output: f64) -> Result<(f64, f64)> {
        match *self {
            Self::Furnace { capacity, capacity_growth, radiation, .. } => {
                non_negative("the capacity's growth", capacity_growth)?;
                let capacity: f64 = capacity * (1.0 + capacity_growth * (output - ZERO_CELSIUS));
                positive("the heat capacity", capacity)?;
                Ok((1.0, capacity / radiant_coefficient(radiation, input, output)?))
            }
            Self::Tank { time_constant, gain, .. } => {
                positive("the time constant", time_constant).and(positive("the gain", gain))?;
                finite("the inflow", &[input]).and(positive("the tank's level", output))?;
                Ok((gain * output.sqrt(), time_constant * output.sqrt()))
            }
        }
    }

    pub(super) fn rate(&self, input: f64, output: f64) -> Result<f64> {
        self.coefficients(input, output).map(|(gain, time_constant)| (gain * input - output) / time_constant)
    }
}
