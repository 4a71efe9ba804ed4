//! Reading a load's temperature from its glow, when it also mirrors the furnace's wall.

use crate::error::{Result, non_negative, require};
use crate::thermal::{RadiationLaw, require_emissivity};
use serde::{Deserialize, Serialize};

/// A pyrometer for one wavelength, aimed at a grey load. Temperatures are in kelvin.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Pyrometer {
    /// In metres.
    pub wavelength: f64,
    /// The load's emissivity at that wavelength.
    pub emissivity: f64,
    /// The law that turns signals into temperatures.
    pub law: RadiationLaw,
}

impl Pyrometer {
    /// What one pyrometer shows: the temperature of a black body as bright as the load.
    pub fn reading(&self, load: f64, wall: f64) -> Result<f64> {
        self.law.temperature(self.wavelength, self.emissivity * self.glow(load)? + self.glare(wall)?)
    }

    /// The share of its signal that is the wall's reflection.
    pub fn reflected_share(&self, load: f64, wall: f64) -> Result<f64> {
        Ok(self.glare(wall)? / self.glow(self.reading(load, wall)?)?)
    }

    /// The load's temperature from that `reading` and a second pyrometer's reading of the wall.
    pub fn load(&self, reading: f64, wall: f64) -> Result<f64> {
        let own: f64 = self.glow(reading)? - self.glare(wall)?;
        require!(
            own > 0.0,
            Undefined,
            "the wall's reflection alone would be brighter than the reading: check the emissivity and both readings"
        );
        self.law.temperature(self.wavelength, own / self.emissivity)
    }

    /// The largest error of [`load`](Self::load), with its sign, if the true emissivity is off by
    /// the share `emissivity_error` and each pyrometer by `reading_error`, either way.
    pub fn worst_error(
        &self,
        load: f64,
        wall: f64,
        emissivity_error: f64,
        reading_error: f64,
    ) -> Result<f64> {
        non_negative("the emissivity's error", emissivity_error)
            .and(non_negative("a reading's error", reading_error))?;
        (0..8).try_fold(0.0, |worst: f64, corner: u8| {
            let sign = |bit: u8| if corner & bit == 0 { -1.0 } else { 1.0 };
            let actual =
                Self { emissivity: (self.emissivity * (1.0 + sign(1) * emissivity_error)).min(1.0), ..*self };
            let reading: f64 = actual.reading(load, wall)? + sign(2) * reading_error;
            let error: f64 = self.load(reading, wall + sign(4) * reading_error)? - load;
            Ok(if error.abs() > worst.abs() { error } else { worst })
        })
    }

    fn glow(&self, temperature: f64) -> Result<f64> {
        self.law.exitance(self.wavelength, temperature)
    }

    fn glare(&self, wall: f64) -> Result<f64> {
        require_emissivity(self.emissivity)?;
        Ok((1.0 - self.emissivity) * self.glow(wall)?)
    }
}
