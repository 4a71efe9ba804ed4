//! Models from measurements.
//!
//! Start from a [`StepTest`]; its methods return a [`Fit`].

mod area;
mod fit;
mod least_squares;
mod quality;
mod selection;
mod step_test;

pub use area::{Candidate, StructureSearch};
pub use fit::{Fit, Parameter};
pub use quality::Warning;
pub use selection::Selection;
pub use step_test::StepTest;
