//! Optimal control of a linear plant as a linear programme.

use super::linear_programme::Range;
use super::{LinearProgramme, Plan};
use crate::error::{Result, error, finite, positive, require};
use crate::model::TransferMatrix;
use crate::numeric::linspace;
use serde::{Deserialize, Serialize};

/// The most unknown inputs: intervals times inputs.
const MAX_UNKNOWNS: usize = 1000;

/// What makes one plan better than another.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Goal {
    /// The least integral of the inputs.
    LeastFuel,
    /// The least sum of the inputs' jumps between intervals, up or down.
    LeastMovement,
    /// The highest last value of this output.
    Highest(usize),
}

/// A range for a weighted sum of the outputs.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
struct Demand {
    /// From when it holds; `None` for the end only.
    from: Option<f64>,
    weights: Vec<f64>,
    range: Range,
}

/// A continuous plant that starts from rest, with inputs that are constant over equal intervals.
/// Its outputs are then linear in those inputs, dead time or not. Demands are tested at the ends of
/// the intervals only.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[must_use = "each method returns a changed copy"]
pub struct OptimalControl {
    plant: TransferMatrix,
    intervals: usize,
    limits: (f64, f64),
    demands: Vec<Demand>,
}

impl OptimalControl {
    /// A problem in which every input stays within `limits`.
    pub fn new(plant: &TransferMatrix, intervals: usize, limits: (f64, f64)) -> Self {
        Self { plant: plant.clone(), intervals, limits, demands: Vec::new() }
    }

    /// Keeps a weighted sum of the outputs from `low` to `high`, either of which may be infinite.
    pub fn keep(&self, weights: &[f64], low: f64, high: f64) -> Self {
        self.keep_from(0.0, weights, low, high)
    }

    /// The same from `time` on.
    pub fn keep_from(&self, time: f64, weights: &[f64], low: f64, high: f64) -> Self {
        self.demand(Some(time), weights, Range::new(low, high))
    }

    /// The same at the end only.
    pub fn finish(&self, weights: &[f64], low: f64, high: f64) -> Self {
        self.demand(None, weights, Range::new(low, high))
    }

    /// The best plan of this duration.
    pub fn solve(&self, duration: f64, goal: Goal) -> Result<Plan> {
        self.attempt(duration, Some(goal))?.ok_or_else(|| {
            error!(Undefined, "the problem is infeasible: no inputs within their limits meet the demands in a time of {duration}")
        })
    }

    /// The shortest plan, by bisection below `longest`. It assumes that what can be done in some time
    /// can be done in any longer one, as when the plant can rest at its goal.
    pub fn fastest(&self, longest: f64) -> Result<Plan> {
        let (mut best, mut too_short) = (self.solve(longest, Goal::LeastFuel)?, 0.0);
        for _ in 0..60 {
            if best.duration() - too_short <= 1e-7 * best.duration() {
                return Ok(best);
            }
            let middle: f64 = 0.5 * (too_short + best.duration());
            match self.attempt(middle, Some(Goal::LeastFuel))? {
                Some(plan) => best = plan,
                None => too_short = middle,
            }
        }
        Err(error!(
            NoMinimum,
            "the demands are met in no time at all: say with finish() where the plant must arrive"
        ))
    }

    fn demand(&self, from: Option<f64>, weights: &[f64], range: Range) -> Self {
        let mut problem: Self = self.clone();
        problem.demands.push(Demand { from, weights: weights.to_vec(), range });
        problem
    }

    /// `None` if the problem is infeasible. Without a goal any feasible plan will do.
    pub(super) fn attempt(&self, duration: f64, goal: Option<Goal>) -> Result<Option<Plan>> {
        self.validate(duration, goal)?;
        let (count, unknowns) = (self.intervals, self.intervals * self.plant.input_count());
        let times: Vec<f64> = linspace(0.0, duration, count + 1);
        let influences: Vec<Vec<Vec<f64>>> = self.influences(&times)?;
        let costs: Vec<f64> = match goal {
            Some(Goal::LeastFuel) => vec![1.0; unknowns],
            Some(Goal::Highest(output)) => influences[output][count].iter().map(|weight| -weight).collect(),
            Some(Goal::LeastMovement) | None => vec![0.0; unknowns],
        };
        let mut programme = LinearProgramme::minimise(&costs, self.limits);
        for demand in &self.demands {
            let from: f64 = demand.from.unwrap_or(duration) - 1e-9 * duration;
            for sample in (1..=count).filter(|&sample| times[sample] >= from) {
                let weight = |unknown: usize| {
                    demand
                        .weights
                        .iter()
                        .zip(&influences)
                        .map(|(weight, rows)| weight * rows[sample][unknown])
                        .sum()
                };
                programme.constraints.push(((0..unknowns).map(weight).collect(), demand.range));
            }
        }
        if goal == Some(Goal::LeastMovement) {
            charge_for_jumps(&mut programme, count);
        }
        Ok(programme.attempt()?.map(|optimum| {
            let values: Vec<f64> = optimum.values[..unknowns]
                .iter()
                .map(|value| value.clamp(self.limits.0, self.limits.1))
                .collect();
            let output = |row: &Vec<f64>| row.iter().zip(&values).map(|(weight, value)| weight * value).sum();
            Plan {
                times,
                inputs: values.chunks(count).map(<[f64]>::to_vec).collect(),
                outputs: influences.iter().map(|rows| rows.iter().map(output).collect()).collect(),
            }
        }))
    }

    /// For each output and time, the weight of each input in each interval: a difference of two
    /// step responses.
    fn influences(&self, times: &[f64]) -> Result<Vec<Vec<Vec<f64>>>> {
        let of_output = |channels: &Vec<crate::model::TransferFunction>| {
            let mut rows: Vec<Vec<f64>> = vec![Vec::new(); times.len()];
            for channel in channels {
                let mut step: Vec<f64> = channel.step(times)?.values;
                // An output is read just before the input jumps.
                step[0] = 0.0;
                for (sample, row) in rows.iter_mut().enumerate() {
                    let pulse = |interval: usize| {
                        sample.checked_sub(interval + 1).map_or(0.0, |age| step[age + 1] - step[age])
                    };
                    row.extend((0..self.intervals).map(pulse));
                }
            }
            Ok(rows)
        };
        self.plant.rows().iter().map(of_output).collect()
    }

    fn validate(&self, duration: f64, goal: Option<Goal>) -> Result<()> {
        self.plant.time().require_continuous("optimal control")?;
        positive("the duration", duration)
            .and(finite("the inputs' limits", &[self.limits.0, self.limits.1]))?;
        let (most, outputs) = (MAX_UNKNOWNS / self.plant.input_count(), self.plant.output_count());
        require!(
            (1..=most).contains(&self.intervals),
            Input,
            "take 1 to {most} intervals, not {}",
            self.intervals
        );
        if let Some(Goal::Highest(output)) = goal {
            require!(
                output < outputs,
                Input,
                "there is no output {output}: the {outputs} outputs count from 0"
            );
        }
        for demand in &self.demands {
            require!(
                demand.weights.len() == outputs,
                Input,
                "a demand needs one weight for each of the {outputs} outputs"
            );
            finite("the time of a demand", demand.from.as_slice())?;
        }
        Ok(())
    }
}

/// Writes each jump as a rise minus a fall, both of which cost. Each input has `count` variables.
fn charge_for_jumps(programme: &mut LinearProgramme, count: usize) {
    for later in (0..programme.variables.len()).filter(|unknown| unknown % count != 0) {
        let mut weights: Vec<f64> = vec![0.0; programme.variables.len()];
        (weights[later - 1], weights[later]) = (-1.0, 1.0);
        weights.extend([-1.0, 1.0]);
        programme.variables.extend([(1.0, Range::new(0.0, f64::INFINITY)); 2]);
        programme.constraints.push((weights, Range::new(0.0, 0.0)));
    }
    programme
        .constraints
        .iter_mut()
        .for_each(|constraint| constraint.0.resize(programme.variables.len(), 0.0));
}
