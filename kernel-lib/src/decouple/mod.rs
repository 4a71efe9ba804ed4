//! How strongly the loops of a square plant interact, and decouplers that remove the interaction.
//!
//! Output `i` is paired with input `i` throughout.

mod chains;
mod design;
mod digital;
mod interaction;
mod solve;

pub use design::Decoupling;
pub use digital::{DigitalDecoupler, DigitalMethod, RunningDecoupler};
