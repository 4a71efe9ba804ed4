//! What stands between the controllers' commands and the plant's inputs.

use crate::decouple::{DigitalDecoupler, RunningDecoupler};
use crate::error::{Result, error};
use crate::model::network::Network;
use crate::model::{Time, TransferMatrix};
use crate::numeric::{Dense, invert};
use serde::{Deserialize, Serialize};

/// How a decoupler is wired.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) enum Wiring {
    /// `u = D·v`.
    Forward(TransferMatrix),
    /// `u = v + E·u`.
    Inverted(TransferMatrix),
    Digital(DigitalDecoupler),
}

impl Wiring {
    /// A matrix of the decoupler's size.
    pub fn matrix(&self) -> &TransferMatrix {
        let (Self::Forward(matrix)
        | Self::Inverted(matrix)
        | Self::Digital(DigitalDecoupler { plant: matrix, .. })) = self;
        matrix
    }
}

/// A running decoupler, or a straight connection.
pub(super) enum Mixer {
    Straight,
    Forward(Network),
    /// With the solution of its instantaneous loop.
    Inverted(Network, Dense),
    Digital(RunningDecoupler),
}

impl Mixer {
    pub fn new(wiring: Option<&Wiring>, sample_time: f64) -> Result<Self> {
        Ok(match wiring {
            None => Self::Straight,
            Some(Wiring::Forward(matrix)) => Self::Forward(Network::new(matrix, sample_time)?),
            Some(Wiring::Inverted(matrix)) => {
                let (network, count) = (Network::new(matrix, sample_time)?, matrix.input_count());
                let solved: Option<Dense> = invert(&(Dense::identity(count, count) - network.feedthrough()));
                Self::Inverted(
                    network,
                    solved.ok_or_else(|| {
                        error!(Undefined, "the inverted decoupler's instantaneous loop has no solution")
                    })?,
                )
            }
            Some(Wiring::Digital(decoupler)) => {
                decoupler.plant.time().agree(Time::Discrete { sample_time })?;
                Self::Digital(decoupler.start()?)
            }
        })
    }

    /// Maps what the limits cut from the inputs back to the commands. Call it at rest.
    pub fn unmixing(&self, count: usize) -> Dense {
        let (identity, mut through) = (Dense::identity(count, count), Dense::zeros(count, count));
        for (unit, column) in identity.as_slice().chunks(count).zip(through.as_mut_slice().chunks_mut(count))
        {
            self.mix(unit, column);
        }
        invert(&through).unwrap_or(identity)
    }

    /// The inputs that these commands ask for.
    pub fn mix(&self, commands: &[f64], inputs: &mut [f64]) {
        match self {
            Self::Straight => inputs.copy_from_slice(commands),
            Self::Forward(network) => network.peek(commands, inputs),
            Self::Digital(decoupler) => decoupler.peek(commands, inputs),
            Self::Inverted(network, solved) => {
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
        match self {
            Self::Straight => {}
            Self::Forward(network) => network.advance(commands),
            Self::Inverted(network, _) => network.advance(achieved),
            Self::Digital(decoupler) => decoupler.advance(commands),
        }
    }
}
