//! A solid load: its similarity numbers, and its division into layers.

use super::{Geometry, HeatNetwork, Heating, STEFAN_BOLTZMANN, require_emissivity};
use crate::error::{Result, non_negative, positive, require};
use serde::{Deserialize, Serialize};

/// What a body is made of.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Material {
    /// In W/(m·K).
    pub conductivity: f64,
    /// In kg/m³.
    pub density: f64,
    /// In J/(kg·K).
    pub specific_heat: f64,
}

/// A plate, cylinder or sphere of one material.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Body {
    /// Its shape.
    pub geometry: Geometry,
    /// The half-thickness or the radius, in metres.
    pub size: f64,
    /// Its material.
    pub material: Material,
}

impl Body {
    /// The resistance inside over that of the surface, whose `coefficient` is in W/(m²K).
    pub fn biot(&self, coefficient: f64) -> Result<f64> {
        self.validate().and(non_negative("the heat transfer coefficient", coefficient))?;
        Ok(coefficient * self.size / self.material.conductivity)
    }

    /// A time in units of the time that heat takes to diffuse to the centre.
    pub fn fourier(&self, time: f64) -> Result<f64> {
        self.validate().and(non_negative("the time", time))?;
        Ok(self.material.conductivity * time / (self.volumetric_capacity() * self.size * self.size))
    }

    /// The exact state after `time` seconds in a fluid.
    pub fn heating(&self, coefficient: f64, time: f64) -> Result<Heating> {
        self.geometry.heating(self.biot(coefficient)?, self.fourier(time)?)
    }

    /// The body under one square metre of surface, as evenly spaced stores at one temperature:
    /// `surface`, `layer 1`, `layer 2`, … and `core`. Nothing heats it yet.
    pub fn network(&self, stores: usize, temperature: f64) -> Result<HeatNetwork> {
        self.validate()?;
        require!((2..=200).contains(&stores), Input, "divide a body into 2 to 200 stores, not {stores}");
        let (dimensions, gaps) = (self.geometry.dimensions(), (stores - 1) as f64);
        let name = |index: usize| match index {
            0 => "surface".to_owned(),
            _ if index == stores - 1 => "core".to_owned(),
            _ => format!("layer {index}"),
        };
        // The relative radius of the face on the outer side of a store.
        let face = |index: usize| (1.0 - (index as f64 - 0.5) / gaps).clamp(0.0, 1.0);
        let mut network = HeatNetwork::new();
        for index in 0..stores {
            let share: f64 = face(index).powi(dimensions) - face(index + 1).powi(dimensions);
            let capacity: f64 = self.volumetric_capacity() * share * self.size / f64::from(dimensions);
            network = network.store(&name(index), capacity, temperature);
            if index > 0 {
                let area: f64 = face(index).powi(dimensions - 1);
                network = network.link(
                    &name(index - 1),
                    &name(index),
                    self.material.conductivity * area * gaps / self.size,
                );
            }
        }
        Ok(network)
    }

    /// The same network, radiating to a black boundary named `furnace`.
    pub fn in_furnace(
        &self,
        stores: usize,
        temperature: f64,
        emissivity: f64,
        furnace: f64,
    ) -> Result<HeatNetwork> {
        require_emissivity(emissivity)?;
        let network: HeatNetwork = self.network(stores, temperature)?.boundary("furnace", furnace);
        Ok(network.radiation("furnace", "surface", emissivity * STEFAN_BOLTZMANN))
    }

    fn volumetric_capacity(&self) -> f64 {
        self.material.density * self.material.specific_heat
    }

    fn validate(&self) -> Result<()> {
        positive("the body's size", self.size)?;
        positive("the conductivity", self.material.conductivity)?;
        positive("the density", self.material.density)?;
        positive("the specific heat", self.material.specific_heat)
    }
}
