//! Models from heat balances: networks of stores, conduction inside bodies, and radiation.
//!
//! Units are SI throughout, and temperatures are in kelvin.

mod balance;
mod body;
mod counterflow;
mod enclosure;
mod exchange;
mod network;
mod radiation;
mod rod;
mod sampling;
mod series;
mod sheet;
mod steady;
mod transient;

pub use body::{Body, Material};
pub use counterflow::{Counterflow, Streams};
pub use enclosure::Enclosure;
pub use exchange::{Exchange, ViewFactors};
pub use network::HeatNetwork;
pub use radiation::{
    RadiationLaw, STEFAN_BOLTZMANN, ZERO_CELSIUS, radiant_coefficient, radiant_heating_time,
};
pub use rod::{End, Rod, Scheme};
pub use sampling::{Sampled, monte_carlo_integral, quantile};
pub use series::{Geometry, Heating};
pub use sheet::Sheet;
pub use steady::{SteadyState, damped_correction};
pub use transient::HeatRun;

pub(crate) use balance::{Balance, position};
pub(crate) use radiation::require_emissivity;
