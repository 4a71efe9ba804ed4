//! Closed loops as they really run: sampled, limited, noisy and with several inputs.

mod controller;
mod feedforward;
mod mixer;
mod programme;
mod regulation;
mod run;
mod simulation;

pub use controller::{AntiWindup, Controller};
pub use programme::Programme;
pub use regulation::{Clause, Compliance, Finding, Regulation};
pub use run::Run;
pub use simulation::Simulation;
