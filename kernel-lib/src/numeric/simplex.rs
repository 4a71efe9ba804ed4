//! Nelder-Mead minimisation through argmin, restarted until it stops improving.

use crate::error::{Result, error};
use argmin::core::{CostFunction, Executor, State};
use argmin::solver::neldermead::NelderMead;

/// Stands in for an infinite cost, which would turn the solver's spread into NaN.
const WALL: f64 = 1e100;

/// Where a search ended.
#[derive(Debug, Clone)]
pub(crate) struct Minimum {
    pub point: Vec<f64>,
    pub cost: f64,
    pub iterations: u64,
    /// False if the last restart still lowered the cost.
    pub converged: bool,
}

struct Problem<'a>(&'a dyn Fn(&[f64]) -> f64);

impl CostFunction for Problem<'_> {
    type Param = Vec<f64>;
    type Output = f64;
    fn cost(&self, point: &Vec<f64>) -> std::result::Result<f64, argmin::core::Error> {
        Ok((self.0)(point).min(WALL))
    }
}

/// Minimises `cost` from `start` with a first simplex of side `step`, until costs agree within
/// `tolerance`.
pub(crate) fn minimise(
    cost: &dyn Fn(&[f64]) -> f64,
    start: &[f64],
    step: f64,
    tolerance: f64,
) -> Result<Minimum> {
    let mut best =
        Minimum { point: start.to_vec(), cost: cost(start).min(WALL), iterations: 0, converged: false };
    for restart in 0..6 {
        let mut simplex: Vec<Vec<f64>> = vec![best.point.clone(); start.len() + 1];
        for (axis, vertex) in simplex[1..].iter_mut().enumerate() {
            vertex[axis] += step * (-0.3_f64).powi(restart.min(2));
        }
        let outcome = NelderMead::new(simplex)
            .with_sd_tolerance(tolerance)
            .and_then(|solver| {
                Executor::new(Problem(cost), solver)
                    .configure(|state| state.max_iters(120 * start.len() as u64))
                    .run()
            })
            .map_err(|cause| error!(Numerical, "the search failed: {cause}"))?;
        let state = outcome.state();
        best.iterations += state.get_iter();
        let gain: f64 = best.cost - state.get_best_cost();
        if let Some(point) = state.get_best_param().filter(|_| gain > 0.0) {
            (best.point, best.cost) = (point.clone(), state.get_best_cost());
        }
        if gain <= 100.0 * tolerance {
            best.converged = true;
            break;
        }
    }
    Ok(best)
}
