//! The fastest firing that a regulation allows, and its use as feedforward.

use super::{Goal, OptimalControl, Plan};
use crate::error::{Result, error, finite, positive, require};
use crate::model::TransferMatrix;
use crate::simulate::{Clause, Programme, Regulation, Simulation};
use serde::{Deserialize, Serialize};

/// How far below the soak the plan may lie once it has arrived, in degrees. Holding exactly would
/// make the inputs ring.
const SOAK_BAND: f64 = 0.05;

/// Heating a furnace from rest to a soak. The plan never passes the soak, and uses only a part of
/// what the regulation allows: the rest is left for feedback.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[must_use = "each method returns a changed copy"]
pub struct FiringProblem {
    plant: TransferMatrix,
    regulation: Regulation,
    ambient: f64,
    interval: f64,
    power_reserve: f64,
    spread_share: f64,
}

/// The fastest way to a soak, and the power that holds it afterwards.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct FiringPlan {
    /// The inputs, and the outputs' rise above `ambient`.
    pub plan: Plan,
    /// The temperature at rest.
    pub ambient: f64,
    /// The temperature to hold.
    pub soak: f64,
    /// From when every output is there.
    pub arrival: f64,
}

impl FiringProblem {
    /// A problem whose inputs change every `interval`. The plan keeps 5 % of the inputs' range in
    /// reserve, and takes half of the difference allowed between the outputs.
    pub fn new(plant: &TransferMatrix, regulation: &Regulation, ambient: f64, interval: f64) -> Self {
        Self {
            plant: plant.clone(),
            regulation: regulation.clone(),
            ambient,
            interval,
            power_reserve: 0.05,
            spread_share: 0.5,
        }
    }

    /// The share at the top of the inputs' range that the plan leaves unused.
    pub fn power_reserve(&self, share: f64) -> Self {
        Self { power_reserve: share, ..self.clone() }
    }

    /// The share of the difference allowed between the outputs that the plan may use.
    pub fn spread_share(&self, share: f64) -> Self {
        Self { spread_share: share, ..self.clone() }
    }

    /// The plan that reaches `soak` in the fewest intervals and can stay there until `duration`;
    /// among those, the one whose inputs move least.
    pub fn fastest(&self, soak: f64, duration: f64) -> Result<FiringPlan> {
        positive("the interval", self.interval).and(positive("the duration", duration))?;
        finite("the soak and the ambient temperature", &[soak, self.ambient])?;
        require!(
            soak > self.ambient + SOAK_BAND,
            Input,
            "the soak, {soak}, must lie above the ambient {}",
            self.ambient
        );
        require!(
            (0.0..1.0).contains(&self.power_reserve) && self.spread_share >= 0.0,
            Input,
            "the power reserve must lie from 0 to below 1, and the spread's share must not be negative"
        );
        let intervals: usize = (duration / self.interval - 1e-9).ceil() as usize;
        let (problem, end) = (self.regulated(soak, intervals)?, intervals as f64 * self.interval);
        let arriving =
            |interval: usize| self.at_least(&problem, interval as f64 * self.interval, soak - SOAK_BAND);
        let infeasible = || {
            error!(
                Undefined,
                "the firing is infeasible: no inputs within their limits reach {soak} by time {end} and keep the regulation"
            )
        };
        arriving(intervals).attempt(end, None)?.ok_or_else(infeasible)?;
        let (mut too_soon, mut enough) = (0, intervals);
        while enough - too_soon > 1 {
            let middle: usize = usize::midpoint(too_soon, enough);
            if arriving(middle).attempt(end, None)?.is_some() { enough = middle } else { too_soon = middle }
        }
        let plan: Plan = arriving(enough).solve(end, Goal::LeastMovement)?;
        Ok(FiringPlan { arrival: plan.times[enough], plan, ambient: self.ambient, soak })
    }

    /// Every clause as a demand. Tracking and overshoot need none: the plan becomes the set point,
    /// and stays below the soak.
    fn regulated(&self, soak: f64, intervals: usize) -> Result<OptimalControl> {
        let ranges = self.regulation.clauses.iter().filter_map(|clause| match *clause {
            Clause::Inputs { low, high } => Some((low, high)),
            _ => None,
        });
        let (low, high) =
            ranges.reduce(|first, second| (first.0.max(second.0), first.1.min(second.1))).ok_or_else(
                || error!(Input, "the regulation must limit the inputs, or no firing is the fastest"),
            )?;
        let count: usize = self.plant.output_count();
        let mut problem =
            OptimalControl::new(&self.plant, intervals, (low, high - self.power_reserve * (high - low)));
        for output in 0..count {
            problem = problem.keep(&self.weights(output, None), f64::NEG_INFINITY, soak - self.ambient);
        }
        for &clause in &self.regulation.clauses {
            match clause {
                Clause::Uniformity { most } => {
                    for (first, second) in
                        (0..count).flat_map(|first| (0..first).map(move |second| (first, second)))
                    {
                        let allowed: f64 = self.spread_share * most;
                        problem = problem.keep(&self.weights(first, Some(second)), -allowed, allowed);
                    }
                }
                Clause::HeatUp { temperature, time, .. } if temperature <= soak => {
                    let deadline: f64 = (time / self.interval + 1e-9).floor() * self.interval;
                    problem = self.at_least(&problem, deadline, temperature.min(soak - SOAK_BAND));
                }
                _ => {}
            }
        }
        Ok(problem)
    }

    /// Demands `temperature` of every output from `time` on.
    fn at_least(&self, problem: &OptimalControl, time: f64, temperature: f64) -> OptimalControl {
        (0..self.plant.output_count()).fold(problem.clone(), |problem, output| {
            problem.keep_from(time, &self.weights(output, None), temperature - self.ambient, f64::INFINITY)
        })
    }

    /// Picks one output, less another.
    fn weights(&self, plus: usize, minus: Option<usize>) -> Vec<f64> {
        (0..self.plant.output_count())
            .map(|output| f64::from(output == plus) - f64::from(Some(output) == minus))
            .collect()
    }
}

impl FiringPlan {
    /// The simulation with the planned temperatures as its set points, and the planned inputs as its
    /// feedforward. After the plan's end they keep their last values.
    pub fn drive(&self, simulation: &Simulation) -> Simulation {
        let (times, mut driven) = (&self.plan.times, simulation.ambient(self.ambient));
        for (index, rises) in self.plan.outputs.iter().enumerate() {
            let corners = times.iter().zip(rises).skip(1).take_while(|corner| *corner.0 < self.arrival);
            let heating = corners.fold(Programme::start(self.ambient), |programme, (&time, rise)| {
                reaching(&programme, time, self.ambient + rise)
            });
            driven = driven.set_point_of(index, &reaching(&heating, self.arrival, self.soak));
        }
        for (index, inputs) in self.plan.inputs.iter().enumerate() {
            let steps = times.iter().zip(inputs);
            let power = steps.fold(Programme::start(0.0), |programme, (&time, &input)| {
                programme.hold_until(time).step_to(input)
            });
            driven = driven.feedforward(index, &power);
        }
        driven
    }
}

/// The programme, continued in a straight line to `value` at `time`.
fn reaching(programme: &Programme, time: f64, value: f64) -> Programme {
    let rate: f64 = (value - programme.at(programme.duration())).abs() / (time - programme.duration());
    if rate == 0.0 { programme.hold_until(time) } else { programme.ramp_to(value, rate) }
}
