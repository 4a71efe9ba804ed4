//! Linear programmes, solved by microlp's simplex method.

use crate::error::{Result, error, finite, require, same_length};
use microlp::{ComparisonOp, OptimizationDirection, Problem, SolveOptions, Variable};
use serde::{Deserialize, Serialize};
use std::time::Duration;

const TIME_LIMIT: Duration = Duration::from_secs(120);
/// By how much a solution may miss a constraint.
const TOLERANCE: f64 = 1e-9;

/// The ends of a range; an open end is `None`, since not every format can store infinity.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) struct Range(Option<f64>, Option<f64>);

impl Range {
    pub fn new(low: f64, high: f64) -> Self {
        Self((low != f64::NEG_INFINITY).then_some(low), (high != f64::INFINITY).then_some(high))
    }

    fn checked(self) -> Result<(f64, f64)> {
        let (low, high) = (self.0.unwrap_or(f64::NEG_INFINITY), self.1.unwrap_or(f64::INFINITY));
        require!(
            low <= high && low < f64::INFINITY && high > f64::NEG_INFINITY,
            Input,
            "no number lies from {low} to {high}"
        );
        Ok((low, high))
    }
}

/// The least weighted sum of variables, with other weighted sums kept in ranges. An end of a range
/// may be infinite.
///
/// ```
/// use muffle::prelude::*;
/// let cheapest = LinearProgramme::minimise(&[2.0, 3.0], (0.0, 4.0)).keep(&[1.0, 1.0], 5.0, f64::INFINITY).solve()?;
/// assert!((cheapest.cost - 11.0).abs() < 1e-9);
/// # Ok::<(), muffle::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[must_use = "each method returns a changed copy"]
pub struct LinearProgramme {
    pub(super) variables: Vec<(f64, Range)>,
    pub(super) constraints: Vec<(Vec<f64>, Range)>,
}

/// The solution of a linear programme.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Optimum {
    /// The variables.
    pub values: Vec<f64>,
    /// The least cost.
    pub cost: f64,
}

impl LinearProgramme {
    /// One variable for each cost, all within one range.
    pub fn minimise(costs: &[f64], (low, high): (f64, f64)) -> Self {
        Self {
            variables: costs.iter().map(|&cost| (cost, Range::new(low, high))).collect(),
            constraints: Vec::new(),
        }
    }

    /// Keeps a weighted sum of the variables from `low` to `high`.
    pub fn keep(&self, weights: &[f64], low: f64, high: f64) -> Self {
        let mut programme: Self = self.clone();
        programme.constraints.push((weights.to_vec(), Range::new(low, high)));
        programme
    }

    /// The optimum, or an error that says whether the problem is infeasible or unbounded.
    pub fn solve(&self) -> Result<Optimum> {
        self.attempt()?
            .ok_or_else(|| error!(Undefined, "the problem is infeasible: no values meet all its constraints"))
    }

    /// `None` if the problem is infeasible.
    pub(super) fn attempt(&self) -> Result<Option<Optimum>> {
        let costs: Vec<f64> = self.variables.iter().map(|variable| variable.0).collect();
        require!(!costs.is_empty(), Input, "a linear programme needs at least one variable");
        finite("the costs", &costs)?;
        let mut problem = Problem::new(OptimizationDirection::Minimize);
        let variables: Vec<Variable> = self
            .variables
            .iter()
            .map(|&(cost, range)| Ok(problem.add_var(cost, range.checked()?)))
            .collect::<Result<_>>()?;
        for (weights, range) in &self.constraints {
            same_length("the costs and a constraint's weights", &costs, weights)
                .and(finite("a constraint", weights))?;
            // A bounded slack holds both ends of the range in one row.
            let slack: Variable = problem.add_var(0.0, range.checked()?);
            let terms = variables.iter().copied().zip(weights.iter().copied()).filter(|term| term.1 != 0.0);
            problem.add_constraint(terms.chain([(slack, -1.0)]), ComparisonOp::Eq, 0.0);
        }
        let mut options = SolveOptions::default();
        options.time_limit = Some(TIME_LIMIT);
        options.tolerances.feasibility = TOLERANCE;
        match problem.solve_with(options) {
            Ok(outcome) => {
                let solution = outcome.solution().filter(|_| outcome.is_optimal()).ok_or_else(|| {
                    error!(
                        Numerical,
                        "the linear programme was not solved in {TIME_LIMIT:?}: make it smaller"
                    )
                })?;
                let values: Vec<f64> =
                    variables.iter().map(|&variable| solution.var_value(variable)).collect();
                Ok(Some(Optimum { values, cost: solution.objective() }))
            }
            Err(microlp::Error::Infeasible) => Ok(None),
            Err(microlp::Error::Unbounded) => {
                Err(error!(NoMinimum, "the problem is unbounded: its cost can fall for ever"))
            }
            Err(cause) => Err(error!(Numerical, "the linear programme could not be solved: {cause}")),
        }
    }
}
