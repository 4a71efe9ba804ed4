//! A network's temperatures over time.
//!
//! Each step solves the linearised equations exactly, so stiffness does no harm and a linear network
//! has no error at all. The unknowns are the heats taken up, which makes each step conserve energy.

use super::{Balance, HeatNetwork, ZERO_CELSIUS, position};
use crate::analysis::Response;
use crate::error::{Result, increasing, non_negative, require};
use crate::numeric::{Dense, exponential};
use serde::{Deserialize, Serialize};

/// The error allowed in one step, in kelvin.
const TOLERANCE: f64 = 1e-4;
/// How many steps the accuracy may add to those between the times asked for.
const MAX_EXTRA_STEPS: usize = 100_000;

/// What a network did.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct HeatRun {
    /// The stores, then the boundaries.
    pub names: Vec<String>,
    /// The times, in seconds.
    pub times: Vec<f64>,
    /// Each node's temperatures, in kelvin.
    pub temperatures: Vec<Vec<f64>>,
    /// The joules that each node has taken up since time 0. They add up to what the heaters gave.
    pub heats: Vec<Vec<f64>>,
}

impl HeatRun {
    /// One node's temperature in kelvin.
    pub fn temperature(&self, name: &str) -> Result<Response> {
        self.pick(&self.temperatures, name)
    }

    /// The same in °C.
    pub fn celsius(&self, name: &str) -> Result<Response> {
        Ok(self.temperature(name)?.shifted(-ZERO_CELSIUS))
    }

    /// The joules that one node has taken up.
    pub fn heat(&self, name: &str) -> Result<Response> {
        self.pick(&self.heats, name)
    }

    fn pick(&self, signals: &[Vec<f64>], name: &str) -> Result<Response> {
        Ok(Response {
            times: self.times.clone(),
            values: signals[position(&self.names, name, "node")?].clone(),
        })
    }
}

impl HeatNetwork {
    /// The temperatures at the given times, from the starting temperatures at time 0.
    pub fn run(&self, times: &[f64]) -> Result<HeatRun> {
        increasing("the times", times)?;
        non_negative("the first time", times[0])?;
        let balance = Balance::new(self)?;
        let traces: Vec<Vec<f64>> = vec![Vec::new(); balance.names.len()];
        let (mut temperatures, mut taken) = (traces.clone(), traces);
        let mut heats: Vec<f64> = vec![0.0; balance.names.len()];
        let (mut now, mut stride, mut attempts) = (0.0, f64::INFINITY, 0);
        for &time in times {
            while now < time {
                attempts += 1;
                let span: f64 = stride.min(time - now);
                require!(
                    attempts <= times.len() + MAX_EXTRA_STEPS && now + span > now,
                    Numerical,
                    "the temperatures cannot be followed beyond {now} s: does a store lose more heat than it has?"
                );
                let (next, error) = balance.checked_step(&heats, span).unwrap_or((Vec::new(), f64::INFINITY));
                stride = span * (0.9 * (TOLERANCE / error).cbrt()).clamp(0.1, 5.0);
                if error <= TOLERANCE {
                    (heats, now) = (next, if span == time - now { time } else { now + span });
                }
            }
            for (node, temperature) in balance.temperatures_after(&heats).into_iter().enumerate() {
                temperatures[node].push(temperature);
                taken[node].push(heats[node]);
            }
        }
        Ok(HeatRun { names: balance.names, times: times.to_vec(), temperatures, heats: taken })
    }
}

impl Balance {
    /// All temperatures once the nodes have taken up these heats.
    fn temperatures_after(&self, heats: &[f64]) -> Vec<f64> {
        let warmed = |(store, &start): (usize, &f64)| {
            let (growth, celsius) = (self.growths[store], start - ZERO_CELSIUS);
            let content: f64 =
                celsius * (1.0 + 0.5 * growth * celsius) + heats[store] / self.capacities[store];
            ZERO_CELSIUS + 2.0 * content / (1.0 + (1.0 + 2.0 * growth * content).sqrt())
        };
        self.with_boundaries(&self.start().iter().enumerate().map(warmed).collect::<Vec<f64>>())
    }

    /// One exponential Rosenbrock step, of order 2; `None` if it leaves the physical range.
    fn step(&self, heats: &[f64], span: f64) -> Option<Vec<f64>> {
        let (all, count) = (self.temperatures_after(heats), heats.len());
        let slopes: Dense = self.slopes(&all);
        let gains: Vec<f64> = (0..count).map(|node| span * self.inflow(node, &all)).collect();
        let scale: f64 = gains.iter().fold(f64::MIN_POSITIVE, |most, gain| gain.abs().max(most));
        let joint = Dense::from_fn(count + 1, count + 1, |row, column| match (row < count, column) {
            (true, store) if store < self.stores() => {
                span * slopes[(row, store)] / self.capacity(store, all[store])
            }
            (true, last) if last == count => gains[row] / scale,
            _ => 0.0,
        });
        let flow: Dense = exponential(&joint).ok()?;
        let next: Vec<f64> = (0..count).map(|node| heats[node] + scale * flow[(node, count)]).collect();
        self.temperatures_after(&next).iter().all(|&temperature| temperature > 0.0).then_some(next)
    }

    /// Two half steps, extrapolated by their difference from a whole one, and that difference in kelvin.
    fn checked_step(&self, heats: &[f64], span: f64) -> Option<(Vec<f64>, f64)> {
        let (coarse, fine) =
            (self.step(heats, span)?, self.step(&self.step(heats, 0.5 * span)?, 0.5 * span)?);
        let errors =
            (0..self.stores()).map(|store| (fine[store] - coarse[store]).abs() / self.capacities[store]);
        let error: f64 = errors.fold(0.0, f64::max);
        Some((fine.iter().zip(&coarse).map(|(fine, coarse)| fine + (fine - coarse) / 3.0).collect(), error))
    }
}
