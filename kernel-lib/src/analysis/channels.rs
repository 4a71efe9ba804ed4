//! A check of every channel of a plant, as a published table deserves before use.

use crate::error::Result;
use crate::model::TransferMatrix;
use crate::numeric::Complex;
use serde::{Deserialize, Serialize};

/// A channel that is not stable.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct UnstableChannel {
    /// Its output, counted from 0.
    pub output: usize,
    /// Its input, counted from 0.
    pub input: usize,
    /// The pole that grows fastest.
    pub pole: Complex,
}

/// A plant and its unstable channels.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ChannelReport {
    /// The plant, unchanged.
    pub model: TransferMatrix,
    /// Row by row.
    pub unstable: Vec<UnstableChannel>,
}

impl TransferMatrix {
    /// Finds the channels that are not stable.
    pub fn check_channels(&self) -> Result<ChannelReport> {
        let growth = |pole: &Complex| if self.time().is_discrete() { pole.magnitude() } else { pole.re };
        let mut unstable: Vec<UnstableChannel> = Vec::new();
        for (output, row) in self.rows().iter().enumerate() {
            for (input, channel) in row.iter().enumerate() {
                if !channel.is_stable()? {
                    unstable.extend(
                        channel
                            .poles()?
                            .iter()
                            .max_by(|a, b| growth(a).total_cmp(&growth(b)))
                            .map(|&pole| UnstableChannel { output, input, pole }),
                    );
                }
            }
        }
        Ok(ChannelReport { model: self.clone(), unstable })
    }
}
