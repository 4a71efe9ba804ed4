//! A Monte Carlo cross-check of a family.

use super::LoopFamily;
use crate::analysis::Margins;
use crate::error::{Result, require};
use crate::numeric::bounds;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

const MAX_DRAWS: usize = 1_000_000;

/// The margins of members drawn at random. It can find a fault, but never prove there is none.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct MonteCarlo {
    /// How many members were drawn.
    pub draws: usize,
    /// How many of them are unstable.
    pub unstable: usize,
    /// The phase margin of each stable one, in degrees.
    pub phase_margins_deg: Vec<f64>,
    /// The peak sensitivity of each stable one.
    pub peak_sensitivities: Vec<f64>,
}

impl MonteCarlo {
    /// The least phase margin among the stable members.
    pub fn least_phase_margin_deg(&self) -> f64 {
        bounds(self.phase_margins_deg.iter().copied()).0
    }

    /// The largest peak sensitivity among them.
    pub fn largest_peak_sensitivity(&self) -> f64 {
        bounds(self.peak_sensitivities.iter().copied()).1
    }
}

impl LoopFamily {
    /// Draws members uniformly, on all cores. Each draw has a random stream of its own, so the
    /// result depends on the seed alone.
    pub fn monte_carlo(&self, draws: usize, seed: u64) -> Result<MonteCarlo> {
        require!((1..=MAX_DRAWS).contains(&draws), Input, "give 1 to {MAX_DRAWS} draws, not {draws}");
        let draw = |index: usize| -> Result<Option<(f64, f64)>> {
            let mut random = ChaCha8Rng::seed_from_u64(seed);
            random.set_stream(index as u64);
            let point: Vec<f64> =
                self.intervals.iter().map(|interval| interval.at(random.random())).collect();
            let margins: Margins = self.member(&point)?.open_loop()?.margins()?;
            Ok(margins.closed_loop_stable.then_some((margins.phase_margin_deg, margins.peak_sensitivity)))
        };
        let outcomes: Vec<Option<(f64, f64)>> =
            (0..draws).into_par_iter().map(draw).collect::<Result<_>>()?;
        let (phase_margins_deg, peak_sensitivities): (Vec<f64>, Vec<f64>) =
            outcomes.into_iter().flatten().unzip();
        Ok(MonteCarlo {
            draws,
            unstable: draws - phase_margins_deg.len(),
            phase_margins_deg,
            peak_sensitivities,
        })
    }
}
