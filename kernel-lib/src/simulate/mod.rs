//! Closed loops as they really run: sampled, limited, noisy and with several inputs.

mod controller;
mod feedforward;
mod network;
mod programme;
mod run;
mod simulation;

pub use controller::{AntiWindup, Controller};
pub use programme::Programme;
pub use run::Run;
pub use simulation::Simulation;
