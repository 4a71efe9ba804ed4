//! Closed loops as they really run: sampled, limited, noisy and with several inputs.

mod controller;
mod feedforward;
mod mixer;
mod programme;
mod regulation;
mod run;
mod scheduled;
mod simulation;
mod varying_lag;

pub use controller::{AntiWindup, Controller};
pub use programme::Programme;
pub use regulation::{Clause, Compliance, Finding, Regulation};
pub use run::Run;
pub use scheduled::ScheduledLoop;
pub use simulation::Simulation;
pub use varying_lag::VaryingLag;
