//! Models from measurements.
//!
//! A [`StepTest`] gives continuous models from one step, on any time grid. An [`Experiment`] gives
//! difference equations from any inputs, evenly sampled.

mod area;
mod arx;
mod arx_fit;
mod estimators;
mod experiment;
mod fit;
mod graphical;
mod least_squares;
mod order_search;
mod quality;
mod recursive;
mod selection;
mod sine_test;
mod step_test;

pub use area::{Candidate, StructureSearch};
pub use arx::{ArxModel, ArxOrder};
pub use arx_fit::{Adequacy, ArxFit, ResidualCheck, fisher_critical};
pub use experiment::{Experiment, pseudo_random_binary};
pub use fit::{Fit, Parameter};
pub use order_search::{OrderCandidate, OrderSearch};
pub use quality::Warning;
pub use recursive::RecursiveLeastSquares;
pub use selection::Selection;
pub use sine_test::SineTest;
pub use step_test::StepTest;
