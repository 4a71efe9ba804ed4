//! The best input under limits: in closed form where there is one, else by linear programming.
//!
//! A problem without a solution gives an error of kind `Undefined` that calls it infeasible.

mod allocation;
mod firing;
mod linear_programme;
mod plan;
mod taxi;
mod transcription;
mod variance;

pub use allocation::{Allocation, FuelProblem, Sensitivities};
pub use firing::{FiringPlan, FiringProblem};
pub use linear_programme::{LinearProgramme, Optimum};
pub use plan::Plan;
pub use taxi::{Taxi, Trip};
pub use transcription::{Goal, OptimalControl};
