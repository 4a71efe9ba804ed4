//! The laws of thermal radiation.

use crate::error::{Result, positive, require};
use serde::{Deserialize, Serialize};

/// In W/(m²K⁴).
pub const STEFAN_BOLTZMANN: f64 = 5.670_374_419e-8;
/// 0 °C in kelvin.
pub const ZERO_CELSIUS: f64 = 273.15;
/// The first radiation constant in W·m², to the digits that pyrometry uses.
const FIRST_CONSTANT: f64 = 3.7418e-16;
/// The second, in m·K, as the international temperature scale fixes it.
const SECOND_CONSTANT: f64 = 1.4388e-2;

/// How a black body's glow depends on wavelength and temperature.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum RadiationLaw {
    /// The exact law.
    Planck,
    /// Its limit for short waves.
    Wien,
}

impl RadiationLaw {
    /// The watts that a square metre emits per metre of wavelength.
    pub fn exitance(self, wavelength: f64, temperature: f64) -> Result<f64> {
        positive("the wavelength", wavelength)?;
        require_kelvin("the temperature", temperature)?;
        let exponent: f64 = SECOND_CONSTANT / (wavelength * temperature);
        let divisor: f64 = if self == Self::Planck { exponent.exp_m1() } else { exponent.exp() };
        Ok(FIRST_CONSTANT / wavelength.powi(5) / divisor)
    }

    /// The temperature of a black body with this exitance.
    pub fn temperature(self, wavelength: f64, exitance: f64) -> Result<f64> {
        positive("the wavelength", wavelength)?;
        positive("the exitance", exitance)?;
        let divisor: f64 = FIRST_CONSTANT / wavelength.powi(5) / exitance;
        let exponent: f64 = if self == Self::Planck { divisor.ln_1p() } else { divisor.ln() };
        require!(
            exponent > 0.0 && exponent.is_finite(),
            Undefined,
            "no temperature gives an exitance of {exitance}"
        );
        Ok(SECOND_CONSTANT / (wavelength * exponent))
    }
}

/// The heat transfer coefficient, in W/(m²K), that carries as much as `radiation·(T₁⁴ − T₂⁴)`.
pub fn radiant_coefficient(radiation: f64, first: f64, second: f64) -> Result<f64> {
    positive("the radiation coefficient", radiation)?;
    require_kelvin("a radiating temperature", first)
        .and(require_kelvin("a radiating temperature", second))?;
    Ok(radiation * (first + second) * (first * first + second * second))
}

/// The seconds that a thin body with `capacity` J/(m²K) takes from `start` to `end`, when it receives
/// `radiation·(furnace⁴ − T⁴)` W/m².
pub fn radiant_heating_time(
    capacity: f64,
    radiation: f64,
    furnace: f64,
    start: f64,
    end: f64,
) -> Result<f64> {
    positive("the capacity", capacity).and(positive("the radiation coefficient", radiation))?;
    require_kelvin("the furnace's temperature", furnace).and(require_kelvin("the start", start))?;
    require!(
        start <= end && end < furnace,
        Input,
        "the end, {end} K, must lie from the start, {start} K, to below the furnace's {furnace} K"
    );
    let primitive = |temperature: f64| (temperature / furnace).atanh() + (temperature / furnace).atan();
    Ok(capacity / (2.0 * radiation * furnace.powi(3)) * (primitive(end) - primitive(start)))
}

pub(super) fn require_kelvin(name: &str, temperature: f64) -> Result<()> {
    require!(
        temperature > 0.0 && temperature <= 1e9,
        Input,
        "{name} must be in kelvin, above 0 and at most 1e9, not {temperature}"
    );
    Ok(())
}

pub(crate) fn require_emissivity(emissivity: f64) -> Result<()> {
    require!(
        emissivity > 0.0 && emissivity <= 1.0,
        Input,
        "an emissivity lies above 0 and at most at 1, not at {emissivity}"
    );
    Ok(())
}
