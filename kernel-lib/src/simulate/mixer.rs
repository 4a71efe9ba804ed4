//! What stands between the controllers' commands and the plant's inputs.

use super::network::Network;
use crate::error::{Result, error};
use crate::model::TransferMatrix;
use crate::numeric::{Dense, invert};
use serde::{Deserialize, Serialize};

/// How a decoupler is wired.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) enum Wiring {
    /// `u = D·v`.
    Forward(TransferMatrix),
    /// `u = v + E·u`.
    Inverted(TransferMatrix),
}

impl Wiring {
    pub fn matrix(&self) -> &TransferMatrix {
        let (Self::Forward(matrix) | Self::Inverted(matrix)) = self;
        matrix
    }
}

/// A running decoupler, or a straight connection.
pub(super) struct Mixer {
    network: Option<Network>,
    /// For the inverted wiring, the solution of its instantaneous loop.
    solved: Option<Dense>,
    /// Maps what the limits cut from the inputs back to the commands.
    pub unmix: Dense,
}

impl Mixer {
    pub fn new(wiring: Option<&Wiring>, count: usize, sample_time: f64) -> Result<Self> {
        let identity = Dense::identity(count, count);
        let Some(wiring) = wiring else { return Ok(Self { network: None, solved: None, unmix: identity }) };
        let network = Network::new(wiring.matrix(), sample_time)?;
        let through: Dense = network.feedthrough();
        Ok(match wiring {
            Wiring::Forward(_) => {
                Self { network: Some(network), solved: None, unmix: invert(&through).unwrap_or(identity) }
            }
            Wiring::Inverted(_) => {
                let unmix: Dense = identity - through;
                let solved: Dense = invert(&unmix).ok_or_else(|| {
                    error!(Undefined, "the inverted decoupler's instantaneous loop has no solution")
                })?;
                Self { network: Some(network), solved: Some(solved), unmix }
            }
        })
    }

    /// The inputs that these commands ask for.
    pub fn mix(&self, commands: &[f64], inputs: &mut [f64]) {
        match (&self.network, &self.solved) {
            (None, _) => inputs.copy_from_slice(commands),
            (Some(network), None) => network.peek(commands, inputs),
            (Some(network), Some(solved)) => {
                let mut sources: Vec<f64> = vec![0.0; commands.len()];
                inputs.fill(0.0);
                network.peek(inputs, &mut sources);
                for (row, input) in inputs.iter_mut().enumerate() {
                    *input = (0..commands.len())
                        .map(|column| solved[(row, column)] * (sources[column] + commands[column]))
                        .sum();
                }
            }
        }
    }

    /// Moves to the next sample. The inverted wiring listens to the inputs that were achieved.
    pub fn advance(&mut self, commands: &[f64], achieved: &[f64]) {
        if let Some(network) = &mut self.network {
            network.advance(if self.solved.is_some() { achieved } else { commands });
        }
    }
}
