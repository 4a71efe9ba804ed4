//! Sharing fuel among the zones of a furnace through which the load travels.

use super::linear_programme::Range;
use super::{LinearProgramme, Optimum};
use crate::error::{Result, error, finite, require, same_length};
use serde::{Deserialize, Serialize};

const MAX_ROUNDS: usize = 50;
/// The change of the spread's limit, in kelvin, over which its price is measured.
const PRICE_STEP: f64 = 1e-3;

/// The costs and limits of a furnace's zones, from its entry to its exit.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct FuelProblem {
    /// The cost of a unit of fuel in each zone.
    pub weights: Vec<f64>,
    /// The least and the greatest flow of a zone.
    pub limits: (f64, f64),
    /// By how much a zone's flow may exceed that of the zone before it.
    pub largest_step: f64,
    /// How far the load's surface may lie above its mean at the exit.
    pub spread_limit: f64,
}

/// The load at the exit, linearised about the present flows.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Sensitivities {
    /// The present flows.
    pub flows: Vec<f64>,
    /// The present spread from surface to mean.
    pub spread: f64,
    /// The mean temperature's rise per unit of each flow.
    pub of_mean: Vec<f64>,
    /// The spread's rise per unit of each flow.
    pub of_spread: Vec<f64>,
}

/// The cheapest flows.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Allocation {
    /// The new flows.
    pub flows: Vec<f64>,
    /// The new flows minus the first ones.
    pub changes: Vec<f64>,
    /// The change of the cost.
    pub cost: f64,
    /// The spread to expect.
    pub spread: f64,
    /// The change of the cost for each kelvin more that the spread is allowed: its shadow price.
    pub spread_price: f64,
}

impl FuelProblem {
    /// The cheapest flows that raise the mean temperature by `rise`, for the linearised furnace.
    pub fn solve(&self, now: &Sensitivities, rise: f64) -> Result<Allocation> {
        for values in [&now.flows, &now.of_mean, &now.of_spread] {
            same_length("the weights, flows and sensitivities", &self.weights, values)
                .and(finite("the flows and sensitivities", values))?;
        }
        finite("the rise and the spread", &[rise, now.spread])?;
        let best: Optimum = self.programme(now, rise, self.spread_limit).attempt()?.ok_or_else(|| {
            error!(
                Undefined,
                "a rise of {rise} is infeasible within the limits on the flows, their steps and the spread"
            )
        })?;
        let eased: Optimum = self.programme(now, rise, self.spread_limit + PRICE_STEP).solve()?;
        Ok(Allocation {
            flows: now.flows.iter().zip(&best.values).map(|(flow, change)| flow + change).collect(),
            spread: now.spread + dot(&now.of_spread, &best.values),
            spread_price: (eased.cost - best.cost) / PRICE_STEP,
            cost: best.cost,
            changes: best.values,
        })
    }

    /// For a nonlinear `furnace`, which gives the mean and the spread for any flows: linearises,
    /// solves and repeats until the flows stand still with the mean at `target`.
    pub fn refine(
        &self,
        furnace: impl Fn(&[f64]) -> Result<(f64, f64)>,
        flows: &[f64],
        target: f64,
    ) -> Result<Allocation> {
        let nudge: f64 = 1e-4 * (self.limits.1 - self.limits.0);
        require!(
            nudge > 0.0 && nudge.is_finite(),
            Input,
            "the flows need finite limits, the lower one first"
        );
        let mut current: Vec<f64> = flows.to_vec();
        for round in 1..=MAX_ROUNDS {
            let (mean, spread) = furnace(&current)?;
            let slopes = |zone: usize| {
                let step: f64 = if current[zone] + nudge > self.limits.1 { -nudge } else { nudge };
                let mut moved: Vec<f64> = current.clone();
                moved[zone] += step;
                furnace(&moved).map(|after| ((after.0 - mean) / step, (after.1 - spread) / step))
            };
            let (of_mean, of_spread) = (0..flows.len()).map(slopes).collect::<Result<_>>()?;
            let found: Allocation = self
                .solve(&Sensitivities { flows: current, spread, of_mean, of_spread }, target - mean)
                .map_err(|cause| cause.within(format!("linearisation {round}")))?;
            if found.changes.iter().all(|change| change.abs() <= 0.1 * nudge) {
                let changes: Vec<f64> = found.flows.iter().zip(flows).map(|(new, old)| new - old).collect();
                return Ok(Allocation { cost: dot(&self.weights, &changes), changes, ..found });
            }
            current = found.flows;
        }
        Err(error!(Numerical, "the flows still move after {MAX_ROUNDS} linearisations: narrow their limits"))
    }

    fn programme(&self, now: &Sensitivities, rise: f64, spread_limit: f64) -> LinearProgramme {
        let change =
            |(&weight, flow): (&f64, &f64)| (weight, Range::new(self.limits.0 - flow, self.limits.1 - flow));
        let bounded = LinearProgramme {
            variables: self.weights.iter().zip(&now.flows).map(change).collect(),
            constraints: Vec::new(),
        };
        let heated: LinearProgramme = bounded.keep(&now.of_mean, rise, rise).keep(
            &now.of_spread,
            f64::NEG_INFINITY,
            spread_limit - now.spread,
        );
        (1..now.flows.len()).fold(heated, |programme, zone| {
            let mut weights: Vec<f64> = vec![0.0; now.flows.len()];
            (weights[zone - 1], weights[zone]) = (-1.0, 1.0);
            programme.keep(&weights, f64::NEG_INFINITY, self.largest_step - dot(&weights, &now.flows))
        })
    }
}

fn dot(first: &[f64], second: &[f64]) -> f64 {
    first.iter().zip(second).map(|(first, second)| first * second).sum()
}
