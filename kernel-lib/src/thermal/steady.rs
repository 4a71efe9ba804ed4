//! The steady state of a network, by damped sweeps over its zones.

use super::{Balance, HeatNetwork, position};
use crate::error::{Result, error, finite, positive, require};
use serde::{Deserialize, Serialize};

const MAX_SWEEPS: usize = 200_000;
/// Damping beyond this could not converge within the sweeps allowed.
const MAX_DAMPING: u32 = 10;

/// A network at rest.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct SteadyState {
    /// The stores, then the boundaries.
    pub names: Vec<String>,
    /// Their temperatures, in kelvin.
    pub temperatures: Vec<f64>,
    /// The net watts into each: next to none for a store.
    pub inflows: Vec<f64>,
    /// The largest imbalance of a store, in watts, at the start and after each sweep.
    pub imbalances: Vec<f64>,
}

impl SteadyState {
    /// One node's temperature.
    pub fn temperature(&self, name: &str) -> Result<f64> {
        Ok(self.temperatures[position(&self.names, name, "node")?])
    }

    /// The watts that one node takes up.
    pub fn inflow(&self, name: &str) -> Result<f64> {
        Ok(self.inflows[position(&self.names, name, "node")?])
    }

    /// How many sweeps it took.
    pub fn sweeps(&self) -> usize {
        self.imbalances.len().saturating_sub(1)
    }
}

/// Newton's correction of one temperature, halved `damping` times. `slope` is the derivative of the
/// zone's `imbalance` by its own temperature.
pub fn damped_correction(temperature: f64, imbalance: f64, slope: f64, damping: u32) -> Result<f64> {
    require!(damping <= MAX_DAMPING, Input, "the damping exponent must be at most {MAX_DAMPING}");
    let corrected: f64 = temperature - imbalance / (f64::from(1 << damping) * slope);
    finite("the corrected temperature", &[corrected]).map(|()| corrected)
}

impl HeatNetwork {
    /// The temperatures at which every store is in balance, as closely as rounding allows.
    pub fn steady_state(&self) -> Result<SteadyState> {
        let balance = Balance::new(self)?;
        sweep(&balance, 0, |store, temperature| 1e-13 * temperature * balance.stiffness(store, temperature))
    }

    /// Corrects the stores in turn by [`damped_correction`], from their starting temperatures, until
    /// none is out of balance by more than `tolerance` watts.
    pub fn steady_state_by_sweeps(&self, damping: u32, tolerance: f64) -> Result<SteadyState> {
        positive("the tolerance", tolerance)?;
        sweep(&Balance::new(self)?, damping, |_, _| tolerance)
    }
}

fn sweep(balance: &Balance, damping: u32, tolerance: impl Fn(usize, f64) -> f64) -> Result<SteadyState> {
    require_anchored(balance)?;
    let (mut all, mut imbalances) = (balance.temperatures.clone(), Vec::new());
    for _ in 0..=MAX_SWEEPS {
        let inflows: Vec<f64> = (0..all.len()).map(|node| balance.inflow(node, &all)).collect();
        imbalances.push(inflows[..balance.stores()].iter().fold(0.0, |most, inflow| inflow.abs().max(most)));
        if (0..balance.stores()).all(|store| inflows[store].abs() <= tolerance(store, all[store])) {
            return Ok(SteadyState { names: balance.names.clone(), temperatures: all, inflows, imbalances });
        }
        for store in 0..balance.stores() {
            let slope: f64 = -balance.stiffness(store, all[store]);
            let corrected: f64 = damped_correction(all[store], balance.inflow(store, &all), slope, damping)?;
            // From a cold start the tangent of T⁴ is nearly flat, and would throw the zone far past its goal.
            all[store] = corrected.clamp(0.5 * all[store], 2.0 * all[store]);
            require!(
                all[store] > 1e-6,
                Undefined,
                "there is no steady state: \"{}\" loses more heat than can reach it",
                balance.names[store]
            );
        }
    }
    Err(error!(
        Numerical,
        "the zones are not in balance after {MAX_SWEEPS} sweeps: damp less, or allow more imbalance"
    ))
}

/// Refuses a store from which no chain of links leads to a boundary.
fn require_anchored(balance: &Balance) -> Result<()> {
    let mut reached: Vec<bool> = (0..balance.names.len()).map(|node| node >= balance.stores()).collect();
    let mut front: Vec<usize> = (balance.stores()..reached.len()).collect();
    while let Some(node) = front.pop() {
        for &(other, conductance, radiation) in &balance.neighbours[node] {
            if conductance + radiation > 0.0 && !std::mem::replace(&mut reached[other], true) {
                front.push(other);
            }
        }
    }
    match reached.iter().position(|&is_reached| !is_reached) {
        Some(store) => Err(error!(
            Undefined,
            "\"{}\" has no path to a boundary, so nothing fixes its steady temperature", balance.names[store]
        )),
        None => Ok(()),
    }
}
