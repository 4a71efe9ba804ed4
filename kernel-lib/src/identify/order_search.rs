//! The search for an ARX model's orders and delays.

use super::{ArxOrder, Experiment};
use crate::error::{Result, error, require};
use crate::numeric::{Dense, Solver, linear_fit};
use serde::{Deserialize, Serialize};

/// Structures are compared on at most this many samples.
const SEARCH_SAMPLES: usize = 20_000;

/// One structure and its score.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct OrderCandidate {
    /// The structure, with its best delays.
    pub order: ArxOrder,
    /// The error of predicting one sample ahead.
    pub one_step_rmse: f64,
    /// The Bayesian information criterion, which charges for each coefficient. Lower is better.
    pub score: f64,
}

/// The structures that are not singular, the best first.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct OrderSearch {
    /// Never empty.
    pub candidates: Vec<OrderCandidate>,
}

impl OrderSearch {
    /// The structure with the best score.
    pub fn best(&self) -> Result<ArxOrder> {
        self.candidates
            .first()
            .map(|candidate| candidate.order.clone())
            .ok_or_else(|| error!(Undefined, "the search holds no structure"))
    }
}

impl Experiment {
    /// Tries up to `max_terms` past outputs and weights, and delays up to `max_delay`, all on the
    /// same samples. Noise on the output makes it favour more terms than the plant has.
    pub fn search_orders(&self, max_terms: usize, max_delay: usize) -> Result<OrderSearch> {
        require!(
            (1..=10).contains(&max_terms) && max_delay <= 500,
            Input,
            "search up to 10 terms and a delay of up to 500 samples"
        );
        let common: Self = self.starting_at(self.first_sample.max(max_terms + max_delay));
        let structures =
            (1..=max_terms).flat_map(|outputs| (1..=max_terms).map(move |weights| (outputs, weights)));
        let mut candidates: Vec<OrderCandidate> = structures
            .filter_map(|(outputs, weights)| common.search_delays(outputs, weights, max_delay).ok())
            .collect();
        require!(
            !candidates.is_empty(),
            Undefined,
            "every structure is singular, or the record is too short for this search"
        );
        candidates.sort_by(|a, b| a.score.total_cmp(&b.score));
        Ok(OrderSearch { candidates })
    }

    /// The best delays up to `max_delay` for one structure, found one input at a time.
    pub fn search_delays(&self, outputs: usize, weights: usize, max_delay: usize) -> Result<OrderCandidate> {
        let common: Self =
            self.starting_at(self.first_sample.max(outputs).max(weights.saturating_add(max_delay)));
        let mut order = ArxOrder::new(outputs, weights, &vec![0; self.inputs.len()]);
        let mut best: Result<OrderCandidate> = common.score(&order);
        for input in (0..self.inputs.len()).cycle().take(2 * self.inputs.len() - 1) {
            for delay in 0..=max_delay.min(self.output.len()) {
                order.delays[input] = delay;
                if let Ok(candidate) = common.score(&order)
                    && !best.as_ref().is_ok_and(|best| best.score <= candidate.score)
                {
                    best = Ok(candidate);
                }
            }
            order = best.as_ref().map_or(order, |best| best.order.clone());
        }
        best
    }

    fn score(&self, order: &ArxOrder) -> Result<OrderCandidate> {
        let end: usize = self.output.len().min(self.first_sample.saturating_add(SEARCH_SAMPLES));
        let (regressors, targets) = self.equations(order, &self.output[..end], &self.inputs)?;
        // A constant takes up any error in the operating point, which a false pole at 1 would otherwise do.
        // A steady input does the same already.
        let with_constant: Dense = regressors.clone().insert_column(regressors.ncols(), 1.0);
        let (weights, regressors) = match linear_fit(&with_constant, &targets, Solver::Qr) {
            Ok(weights) => (weights, with_constant),
            Err(_) => (linear_fit(&regressors, &targets, Solver::Qr)?, regressors),
        };
        let count: f64 = targets.len() as f64;
        let one_step_rmse: f64 =
            (regressors * Dense::from_column_slice(weights.len(), 1, &weights) - &targets).norm()
                / count.sqrt();
        // Errors at the level of rounding are all alike, so that the simplest exact model wins.
        let score: f64 = 2.0 * count * one_step_rmse.max(1e-11 * targets.amax()).ln()
            + order.coefficient_count() as f64 * count.ln();
        Ok(OrderCandidate { order: order.clone(), one_step_rmse, score })
    }
}
