//! A heat-treatment regulation, and the checker that judges runs against it.

use super::Run;
use crate::error::{Result, finite, non_negative, require};
use crate::numeric::bounds;
use serde::{Deserialize, Serialize};

/// One demand of a regulation. Temperatures are absolute, and every output must comply.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case", deny_unknown_fields)]
pub enum Clause {
    /// A run that heats to `temperature` or beyond reaches it by `time`. If that is where the run
    /// soaks, coming within `tolerance` counts.
    HeatUp {
        /// The temperature to reach.
        temperature: f64,
        /// The time allowed from the start.
        time: f64,
        /// How near a soak's set point is near enough.
        tolerance: f64,
    },
    /// Heating to a soak above `above`, and up to `up_to`, passes it by at most `most`.
    Overshoot {
        /// The soak temperatures begin just above this.
        above: f64,
        /// The highest soak temperature.
        up_to: f64,
        /// The overshoot allowed.
        most: f64,
    },
    /// The outputs stay within `most` of their set points, on the ramps too.
    Tracking {
        /// The distance allowed.
        most: f64,
    },
    /// The outputs stay within `most` of each other.
    Uniformity {
        /// The difference allowed.
        most: f64,
    },
    /// The inputs stay from `low` to `high`.
    Inputs {
        /// The least input.
        low: f64,
        /// The greatest input.
        high: f64,
    },
}

/// What a firing must achieve.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Regulation {
    /// Its demands.
    pub clauses: Vec<Clause>,
}

/// How the runs fared against one clause.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Finding {
    /// The clause.
    pub clause: Clause,
    /// The worst value in any run, to compare with `limit`; `None` if no run tests the clause.
    pub worst: Option<f64>,
    /// The most that is allowed.
    pub limit: f64,
}

impl Finding {
    /// Whether the clause was tested and held.
    pub fn is_met(&self) -> bool {
        self.worst.is_some_and(|worst| worst <= self.limit)
    }
}

/// The verdict on every clause.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Compliance {
    /// One for each clause, in order.
    pub findings: Vec<Finding>,
}

impl Compliance {
    /// Whether every clause was tested and held. One that no run tests is not met.
    pub fn is_met(&self) -> bool {
        self.findings.iter().all(Finding::is_met)
    }
}

impl Regulation {
    /// Judges the runs, at their samples. Give one run for each soak temperature to be covered.
    pub fn check(&self, runs: &[Run]) -> Result<Compliance> {
        require!(!self.clauses.is_empty(), Input, "the regulation has no clauses");
        for run in runs {
            require!(
                !run.outputs.is_empty() && run.set_points.len() == run.outputs.len(),
                Input,
                "a run needs outputs, each with a set point"
            );
            (0..run.outputs.len())
                .try_for_each(|index| run.set_point(index)?.validate().and(run.output(index)?.validate()))?;
            run.inputs.iter().try_for_each(|inputs| finite("the inputs", inputs))?;
        }
        let finding = |&clause: &Clause| {
            let limit: f64 = match clause {
                Clause::HeatUp { time, .. } => time,
                Clause::Overshoot { most, .. } | Clause::Tracking { most } | Clause::Uniformity { most } => {
                    most
                }
                Clause::Inputs { .. } => 0.0,
            };
            non_negative("a clause's limit", limit)?;
            Ok(Finding {
                clause,
                worst: runs.iter().flat_map(|run| measures(clause, run)).reduce(f64::max),
                limit,
            })
        };
        Ok(Compliance { findings: self.clauses.iter().map(finding).collect::<Result<_>>()? })
    }
}

/// The values by which one run is judged; none if it does not test the clause.
fn measures(clause: Clause, run: &Run) -> Vec<f64> {
    let loops = run.set_points.iter().zip(&run.outputs);
    let highest = |values: &[f64]| bounds(values.iter().copied()).1;
    match clause {
        Clause::HeatUp { temperature, time, tolerance } => loops
            .filter(|(set_points, outputs)| highest(set_points) >= temperature && outputs[0] < temperature)
            .filter_map(|(set_points, outputs)| {
                let goal: f64 = temperature.min(highest(set_points) - tolerance);
                let arrival: Option<f64> = outputs
                    .iter()
                    .position(|&output| output >= goal)
                    .map(|sample| run.times[sample] - run.times[0]);
                arrival.or((run.times[run.times.len() - 1] - run.times[0] >= time).then_some(f64::INFINITY))
            })
            .collect(),
        Clause::Overshoot { above, up_to, .. } => loops
            .flat_map(|(set_points, outputs)| {
                let tested = soaks(set_points, outputs[0])
                    .into_iter()
                    .filter(|soak| set_points[soak.start] > above && set_points[soak.start] <= up_to);
                tested
                    .map(|soak| (highest(&outputs[soak.clone()]) - set_points[soak.start]).max(0.0))
                    .collect::<Vec<f64>>()
            })
            .collect(),
        Clause::Tracking { .. } => loops
            .flat_map(|(set_points, outputs)| {
                set_points.iter().zip(outputs).map(|(set_point, output)| (set_point - output).abs())
            })
            .collect(),
        Clause::Uniformity { .. } => run.spread().values,
        Clause::Inputs { low, high } => {
            run.inputs.iter().flatten().map(|input| (low - input).max(input - high).max(0.0)).collect()
        }
    }
}

/// The stretches of steady set point that follow a rise.
fn soaks(set_points: &[f64], start: f64) -> Vec<std::ops::Range<usize>> {
    let (mut found, mut first, mut before) = (Vec::new(), 0, start);
    for steady in set_points.chunk_by(|a, b| a == b) {
        if steady.len() > 1 && steady[0] > before {
            found.push(first..first + steady.len());
        }
        (first, before) = (first + steady.len(), steady[0]);
    }
    found
}
