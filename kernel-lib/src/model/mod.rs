//! Linear models in continuous and discrete time, with exact dead time.
//!
//! Coefficients run from the highest power down. Time is in whatever unit the coefficients use,
//! and frequencies are in radians per that unit.

mod algebra;
mod conversion;
mod discretise;
pub(crate) mod inversion;
mod minimal;
pub(crate) mod network;
mod partial_fractions;
mod pid;
pub(crate) mod quasi;
pub(crate) mod recursion;
mod state_space;
pub(crate) mod time;
mod transfer_function;
mod transfer_matrix;
mod zero_pole_gain;

pub use discretise::Discretisation;
pub use partial_fractions::{Fraction, PartialFractions};
pub use pid::Pid;
pub use state_space::StateSpace;
pub use time::Time;
pub use transfer_function::{Coefficients, DifferenceEquation, TransferFunction};
pub use transfer_matrix::TransferMatrix;
pub use zero_pole_gain::ZeroPoleGain;

pub(crate) use conversion::observer_form;
pub(crate) use transfer_function::Rational;
pub(crate) use transfer_matrix::channel_name;
