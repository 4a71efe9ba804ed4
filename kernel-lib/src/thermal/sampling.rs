//! Monte Carlo estimates that use every core, yet depend only on their seed.

use crate::error::{Result, finite, increasing, non_negative, positive, require, same_length};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

const BATCH: usize = 4096;
const MAX_TRIALS: usize = 100_000_000;

/// An estimate from random trials.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Sampled {
    /// The estimate.
    pub value: f64,
    /// Its standard deviation from one seed to another.
    pub standard_error: f64,
}

/// The mean score of each of `bins` bins, when each trial gives a score to at most one of them.
/// Experiments with one seed are independent if their `series` differ.
pub(super) fn tally(
    bins: usize,
    trials: usize,
    (seed, series): (u64, usize),
    trial: impl Fn(&mut ChaCha8Rng) -> Option<(usize, f64)> + Sync,
) -> Result<Vec<Sampled>> {
    require!((1..=MAX_TRIALS).contains(&trials), Input, "take 1 to {MAX_TRIALS} samples, not {trials}");
    let batch = |index: usize| {
        let (mut random, mut sums) = (ChaCha8Rng::seed_from_u64(seed), vec![(0.0, 0.0); bins]);
        random.set_stream(((series as u64) << 32) | index as u64);
        for (bin, score) in (0..BATCH.min(trials - index * BATCH)).filter_map(|_| trial(&mut random)) {
            sums[bin] = (sums[bin].0 + score, sums[bin].1 + score * score);
        }
        sums
    };
    // Summing in order keeps even the rounding independent of the number of threads.
    let batches: Vec<Vec<(f64, f64)>> = (0..trials.div_ceil(BATCH)).into_par_iter().map(batch).collect();
    let estimate = |bin: usize| {
        let value: f64 = batches.iter().map(|sums| sums[bin].0).sum::<f64>() / trials as f64;
        let square: f64 = batches.iter().map(|sums| sums[bin].1).sum::<f64>() / trials as f64;
        Sampled { value, standard_error: ((square - value * value).max(0.0) / trials as f64).sqrt() }
    };
    Ok((0..bins).map(estimate).collect())
}

/// The integral of a function that stays from 0 to `height`, by the share of random points below it.
pub fn monte_carlo_integral(
    function: impl Fn(f64) -> f64 + Sync,
    (start, end): (f64, f64),
    height: f64,
    samples: usize,
    seed: u64,
) -> Result<Sampled> {
    positive("the length of the range", end - start).and(positive("the height", height))?;
    let shares: Vec<Sampled> = tally(2, samples, (seed, 0), |random| {
        let value: f64 = function(start + (end - start) * random.random::<f64>());
        if (0.0..=height).contains(&value) {
            (height * random.random::<f64>() < value).then_some((0, 1.0))
        } else {
            Some((1, 1.0))
        }
    })?;
    require!(shares[1].value == 0.0, Input, "the function leaves the box from 0 to {height}");
    let area: f64 = (end - start) * height;
    Ok(Sampled { value: area * shares[0].value, standard_error: area * shares[0].standard_error })
}

/// The value below which `share` of a distribution lies; a uniform random share draws from it.
/// The density runs straight between the given points, and need not have unit area.
pub fn quantile(points: &[f64], densities: &[f64], share: f64) -> Result<f64> {
    increasing("the points", points).and(same_length("the points and densities", points, densities))?;
    densities.iter().try_for_each(|&density| non_negative("a density", density))?;
    require!((0.0..=1.0).contains(&share), Input, "the share must lie from 0 to 1, not at {share}");
    let area =
        |piece: usize| 0.5 * (densities[piece] + densities[piece + 1]) * (points[piece + 1] - points[piece]);
    let total: f64 = (0..points.len() - 1).map(area).sum();
    positive("the area under the density", total)?;
    let (mut left, mut value) = (share * total, points[0]);
    for piece in (0..points.len() - 1).filter(|&piece| area(piece) > 0.0) {
        let (taken, density) = (left.min(area(piece)), densities[piece]);
        let slope: f64 = (densities[piece + 1] - density) / (points[piece + 1] - points[piece]);
        let reached: f64 = (density * density + 2.0 * slope * taken).max(0.0).sqrt();
        value = points[piece] + if taken > 0.0 { 2.0 * taken / (density + reached) } else { 0.0 };
        left -= taken;
        if left <= 0.0 {
            break;
        }
    }
    finite("the quantile", &[value]).map(|()| value)
}
