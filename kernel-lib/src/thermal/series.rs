//! The exact heating of a plate, a cylinder and a sphere by a fluid, as series of their modes.

use crate::error::{Result, positive, require};
use crate::numeric::scalar::find_root;
use serde::{Deserialize, Serialize};
use std::f64::consts::PI;

/// Below this Fourier number the series would need over twenty thousand terms.
const LEAST_FOURIER: f64 = 1e-8;

/// A body in which heat flows along one coordinate.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Geometry {
    /// A wide plate, heated on both faces.
    Plate,
    /// A long cylinder.
    Cylinder,
    /// A sphere.
    Sphere,
}

/// The share of the first difference from the furnace that is left: 1 at the start, 0 in the end.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Heating {
    /// The slowest mode decays as `exp(−first_root²·Fo)`.
    pub first_root: f64,
    /// At the centre.
    pub centre: f64,
    /// At the surface.
    pub surface: f64,
    /// Averaged over the volume.
    pub mean: f64,
    /// If the body had one temperature throughout.
    pub thin: f64,
}

impl Geometry {
    /// The surface times the size, over the volume.
    pub(super) fn dimensions(self) -> i32 {
        self as i32 + 1
    }

    /// A mode's shape at `x`, which is 1 at the centre, and its downward slope.
    fn mode(self, x: f64) -> (f64, f64) {
        match self {
            Self::Plate => (x.cos(), x.sin()),
            Self::Cylinder => (libm::j0(x), libm::j1(x)),
            Self::Sphere if x < 1e-2 => {
                (1.0 - x * x / 6.0 + x.powi(4) / 120.0, x / 3.0 - x.powi(3) / 30.0 + x.powi(5) / 840.0)
            }
            Self::Sphere => (x.sin() / x, (x.sin() / x - x.cos()) / x),
        }
    }

    /// The state of a body that started at one temperature. Both numbers are formed with the
    /// half-thickness or the radius.
    pub fn heating(self, biot: f64, fourier: f64) -> Result<Heating> {
        positive("the Fourier number", fourier)?;
        require!(
            fourier >= LEAST_FOURIER,
            Input,
            "the series needs a Fourier number of {LEAST_FOURIER:e} or more"
        );
        require!(
            (1e-9..=1e9).contains(&biot),
            Input,
            "the Biot number must lie from 1e-9 to 1e9, not at {biot}"
        );
        let dimensions = f64::from(self.dimensions());
        let mismatch = |x: f64| x * self.mode(x).1 - biot * self.mode(x).0;
        // For every geometry and Biot number, exactly one root lies between two of these fences.
        let fence =
            |index: usize| if index == 0 { 0.0 } else { PI * (index as f64 + 0.25 * (dimensions - 2.0)) };
        let thin: f64 = (-dimensions * biot * fourier).exp();
        let mut heating = Heating { first_root: 0.0, centre: 0.0, surface: 0.0, mean: 0.0, thin };
        for index in 0..((40.0 / fourier).sqrt() / PI) as usize + 2 {
            let root: f64 = find_root(mismatch, fence(index), fence(index + 1));
            let (shape, slope) = self.mode(root);
            let norm: f64 = root * (shape * shape + slope * slope) - (dimensions - 2.0) * shape * slope;
            let term: f64 = 2.0 * slope / norm * (-root * root * fourier).exp();
            heating.centre += term;
            heating.surface += term * shape;
            heating.mean += term * dimensions * slope / root;
            if index == 0 {
                heating.first_root = root;
            }
        }
        Ok(heating)
    }
}
