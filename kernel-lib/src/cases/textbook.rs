//! The examples of Lisienko, Dyugai, Volkov, Egolaev and Bannykh, *Modelling and automated control*
//! (Novouralsk, 2010). Time is in seconds.

use crate::error::Result;
use crate::estimate::Observations;
use crate::simulate::VaryingLag;
use crate::thermal::{Body, Geometry, Material};

/// The furnace for titanium of §4.3, whose time constant is 150 s at 300 W/(m²K).
pub const FURNACE: VaryingLag =
    VaryingLag::Furnace { capacity: 150.0 * 300.0, capacity_growth: 0.0, radiation: 3.2e-8, delay: 10.0 };

/// The tank of §4.3, with its inflow in m³/s.
pub const TANK: VaryingLag = VaryingLag::Tank { time_constant: 200.0, gain: 1.2, delay: 15.0 };

/// A steel cylinder for the filter of chapter 6. The book gives no size or material: these are ours.
pub const BILLET: Body = Body {
    geometry: Geometry::Cylinder,
    size: 0.1,
    material: Material { conductivity: 30.0, density: 7800.0, specific_heat: 650.0 },
};

/// The four printed rows of table 7.1: the pressure of carbon dioxide in atm, against its molar
/// volume in cm³/mol and its temperature. The table gives 273 K in every row, which cannot be right.
pub fn carbon_dioxide(temperatures: [f64; 4]) -> Result<Observations> {
    Observations::new(&[&[500.0, 500.0, 600.0, 400.0], &temperatures], &[33.0, 43.0, 45.0, 63.6])
}

/// Redlich and Kwong's law (7.16) in those units, for two parameters and for a volume and a
/// temperature. Lists of other lengths give NaN, which a fit refuses.
pub fn redlich_kwong(parameters: &[f64], conditions: &[f64]) -> f64 {
    const GAS_CONSTANT: f64 = 82.06;
    let (&[attraction, own_volume], &[volume, temperature]) = (parameters, conditions) else {
        return f64::NAN;
    };
    GAS_CONSTANT * temperature / (volume - own_volume)
        - attraction / (volume * (volume + own_volume) * temperature.sqrt())
}
