//! Lower-order models, and measures of what they lose.
//!
//! Integrators and unstable modes are kept exactly, and only the stable rest is reduced. Dead time
//! is kept too. A discrete model is reduced through the bilinear map, which preserves Hankel
//! singular values and error bounds.

mod balance;
mod error_measures;
mod methods;
mod modes;
mod reduction;

pub use error_measures::{FrequencyError, StepError};
pub use reduction::{HankelValues, Reduced, Reduction};
