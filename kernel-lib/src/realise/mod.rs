//! Discrete models as the code that a controller runs: its structure, its arithmetic, and its text.
//!
//! A [`Realisation`] arranges a model in a [`Form`] with coefficients rounded to a [`Precision`].
//! A [`Routine`] is the list of assignments that computes it. The library runs that list itself
//! and exports the same list, so the two agree to the last bit.

mod export;
mod pid;
mod precision;
mod realisation;
mod routine;
mod sections;

pub use export::Language;
pub use precision::Precision;
pub use realisation::{Form, Realisation};
pub use routine::{Filter, Routine};
