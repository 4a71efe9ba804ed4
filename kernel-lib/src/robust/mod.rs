//! Stability under uncertain coefficients.
//!
//! A [`FuzzyLoop`] gives every coefficient a membership function. Cutting it at a level γ gives a
//! [`LoopFamily`], in which every coefficient lies in an interval.

mod envelope;
mod family;
mod fuzzy_loop;
mod fuzzy_number;
mod interval;
mod polygon;
mod sampling;
mod value_set;
mod worst_case;

pub use envelope::Envelope;
pub use family::{LoopFamily, Member};
pub use fuzzy_loop::FuzzyLoop;
pub use fuzzy_number::{GaussianFit, GaussianNumber, TriangularNumber};
pub use interval::{Interval, IntervalPolynomial};
pub use sampling::MonteCarlo;
pub use value_set::{RobustStability, TolerableSpread};
pub use worst_case::WorstCase;
