//! The electric muffle furnace in 14 zones that Lazoriv (2024) reviews in §1.2.
//!
//! The source gives the division into zones, the chamber's size and the rated power. It gives no
//! properties, so the layers and materials here are ours: typical values, fitted to no measurement.

use crate::error::Result;
use crate::thermal::{Enclosure, HeatNetwork, STEFAN_BOLTZMANN};

/// The heater's rating, in watts.
pub const RATED_POWER: f64 = 2200.0;
/// The chamber's width, length and height, in metres.
const CHAMBER: [f64; 3] = [0.170, 0.320, 0.095];
/// The insulation's thickness in metres, conductivity in W/(m·K) and capacity in J/(m³K).
const FIBRE: (f64, f64, f64) = (0.105, 0.12, 2e5);
/// The capacities per square metre of the silicon carbide muffle and of the steel casing.
const MUFFLE_CAPACITY: f64 = 19_000.0;
const CASING_CAPACITY: f64 = 5_500.0;
/// Free convection in W/(m²K), and the emissivity of every surface.
const CONVECTION: f64 = 8.0;
const EMISSIVITY: f64 = 0.8;
/// The thermocouple's sheath: its area in m², and its capacity in J/K.
const SENSOR: (f64, f64) = (1e-3, 5.0);

/// The furnace at the temperature of its boundary `room`, with `power` watts into the `muffle`.
///
/// The shell has four zones (`muffle`, `shell 1` to `shell 3`), the door three (`door`, `door 1`,
/// `door 2`) and the back two (`back`, `back 1`). Each ends in a casing, such as `door casing`.
/// The `gas` and the `sensor` complete the 14.
pub fn network(power: f64, room: f64) -> Result<HeatNetwork> {
    let [width, length, height] = CHAMBER;
    let shell = |depth: f64| 2.0 * (width + height + 4.0 * depth) * length;
    let end = |depth: f64| (width + 2.0 * depth) * (height + 2.0 * depth);
    let parts = [
        ("muffle", "shell", 4, &shell as &dyn Fn(f64) -> f64),
        ("door", "door", 3, &end),
        ("back", "back", 2, &end),
    ];
    let air: f64 = 1200.0 * width * length * height;
    let mut network =
        HeatNetwork::new().boundary("room", room).store("gas", air, room).store("sensor", SENSOR.1, room);
    for (face, part, layers, area) in parts {
        let (gap, casing) = (FIBRE.0 / layers as f64, format!("{part} casing"));
        let name = |layer: usize| match layer {
            0 => face.to_owned(),
            _ if layer == layers => casing.clone(),
            _ => format!("{part} {layer}"),
        };
        for layer in 0..=layers {
            let depth: f64 = layer as f64 * gap;
            let (share, skin) = match layer {
                0 => (0.5, if face == "muffle" { MUFFLE_CAPACITY } else { 0.0 }),
                _ if layer == layers => (0.5, CASING_CAPACITY),
                _ => (1.0, 0.0),
            };
            network = network.store(&name(layer), area(depth) * (share * gap * FIBRE.2 + skin), room);
            if layer > 0 {
                network =
                    network.link(&name(layer - 1), &name(layer), FIBRE.1 * area(depth - 0.5 * gap) / gap);
            }
        }
        // The small sensor is taken to see each face in proportion to its area.
        let seen: f64 = area(0.0) / (shell(0.0) + 2.0 * end(0.0));
        network = network
            .link("gas", face, CONVECTION * area(0.0))
            .radiation("sensor", face, EMISSIVITY * STEFAN_BOLTZMANN * SENSOR.0 * seen)
            .link(&casing, "room", CONVECTION * area(FIBRE.0))
            .radiation(&casing, "room", EMISSIVITY * STEFAN_BOLTZMANN * area(FIBRE.0));
    }
    let chamber = Enclosure::chamber(CHAMBER, ["muffle", "muffle", "muffle", "muffle", "door", "back"]);
    let exchange = chamber.view_factors(20_000, 0)?.exchange(&[EMISSIVITY; 3])?;
    Ok(network.radiating(&exchange).link("gas", "sensor", CONVECTION * SENSOR.0).heater("muffle", power))
}
