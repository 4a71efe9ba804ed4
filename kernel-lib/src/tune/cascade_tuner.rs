//! Tuning an outer PI and an inner P together: a genetic algorithm, then Nelder-Mead, as in
//! Horbiichuk, Vasylenchuk and Kohutiak (2024).

use super::criterion::SEARCH_CELLS;
use super::limits::Limit;
use super::{Cascade, CascadeMargins, CascadePlant, Criterion};
use crate::error::{Result, error, require};
use crate::model::Pid;
use crate::numeric::genetic::evolve;
use crate::numeric::simplex::minimise;
use serde::{Deserialize, Serialize};
use std::fmt;

const GENERATIONS: usize = 25;
/// Added to the logarithm of the cost when a limit is broken, so that every design that keeps the
/// limits ranks first.
const BROKEN: f64 = 1000.0;

/// A global search for a cascade's three gains. Its result is always checked on the full plant,
/// whichever model it was tuned on.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[must_use = "each method returns a changed copy"]
pub struct CascadeTuner {
    plant: CascadePlant,
    design_model: Option<CascadePlant>,
    criterion: Criterion,
    ranges: [(f64, f64); 3],
    least_phase_margin: Option<f64>,
    seed: u64,
}

/// One report from a running search.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Progress {
    /// The generations done.
    pub generation: usize,
    /// The generations in all.
    pub generations: usize,
    /// The best cost so far, if any design has been stable and within the limits.
    pub cost: Option<f64>,
}

impl fmt::Display for Progress {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let best: String = self.cost.map_or("no valid design yet".to_owned(), |cost| {
            format!("best cost {}", crate::numeric::significant(cost, 6))
        });
        write!(formatter, "Generation {} of {}: {best}", self.generation, self.generations)
    }
}

/// The gains found, and how they fare on the full plant.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct CascadeTuning {
    /// The full plant under the tuned controllers.
    pub cascade: Cascade,
    /// The cost on the model that was tuned on.
    pub cost: f64,
    /// The margins on the full plant. Read `is_stable()` before using the gains.
    pub margins: CascadeMargins,
    /// The margins on the design model, if there was one.
    pub design_margins: Option<CascadeMargins>,
    /// The gains that ended at an end of their range.
    pub at_bounds: Vec<String>,
    /// Every generation's report.
    pub history: Vec<Progress>,
}

impl CascadeTuner {
    /// `ranges` bound the outer `kp`, the outer `ki` and the inner `kp`. Each is searched on a
    /// logarithmic scale, so its two ends share one sign.
    pub fn new(plant: &CascadePlant, criterion: Criterion, ranges: [(f64, f64); 3]) -> Self {
        Self {
            plant: plant.clone(),
            design_model: None,
            criterion,
            ranges,
            least_phase_margin: None,
            seed: 0,
        }
    }

    /// Tunes on a reduced model instead of the plant.
    pub fn design_model(&self, model: &CascadePlant) -> Self {
        Self { design_model: Some(model.clone()), ..self.clone() }
    }

    /// Demands this phase margin at all three cuts, in degrees.
    pub fn min_phase_margin(&self, least_deg: f64) -> Self {
        Self { least_phase_margin: Some(least_deg), ..self.clone() }
    }

    /// The same seed gives the same result.
    pub fn seed(&self, seed: u64) -> Self {
        Self { seed, ..self.clone() }
    }

    /// Runs the search.
    pub fn run(&self) -> Result<CascadeTuning> {
        self.run_reporting(&mut |_| {})
    }

    /// Runs the search, and calls `report` after every generation.
    pub fn run_reporting(&self, report: &mut dyn FnMut(Progress)) -> Result<CascadeTuning> {
        self.criterion.validate()?;
        self.least_phase_margin.iter().try_for_each(|&least| Limit::PhaseMargin(least).validate())?;
        for (first, second) in self.ranges {
            require!(
                (second / first).is_normal() && second / first > 0.0,
                Input,
                "a gain's range needs two finite ends of one sign, not {first} and {second}"
            );
        }
        let model: &CascadePlant = self.design_model.as_ref().unwrap_or(&self.plant);
        let design = |plant: &CascadePlant, point: &[f64]| {
            let [kp, ki, inner] = [0, 1, 2].map(|index| {
                self.ranges[index].0
                    * (self.ranges[index].1 / self.ranges[index].0).powf(point[index].clamp(0.0, 1.0))
            });
            plant.with(Pid::pi(kp, ki), Pid::pi(inner, 0.0))
        };
        let merit = |point: &[f64]| self.merit(&design(model, point)).unwrap_or(f64::INFINITY);
        let mut history: Vec<Progress> = Vec::new();
        let start: Vec<f64> = evolve(&merit, 3, GENERATIONS, self.seed, &mut |generation, best| {
            let progress =
                Progress { generation, generations: GENERATIONS, cost: (best < BROKEN).then(|| best.exp()) };
            history.push(progress);
            report(progress);
        });
        let bounded = |point: &[f64]| {
            merit(point) + point.iter().map(|share| (share - share.clamp(0.0, 1.0)).powi(2)).sum::<f64>()
        };
        let point: Vec<f64> = minimise(&bounded, &start, 0.03, 1e-7)?.point;
        if merit(&point) >= BROKEN {
            return Err(error!(
                Undefined,
                "no gains in these ranges were found that are stable and keep the limits: widen the ranges or loosen the limits"
            ));
        }
        let cascade: Cascade = design(&self.plant, &point);
        let ends = ["outer kp", "outer ki", "inner kp"]
            .iter()
            .zip(&point)
            .filter(|(_, share)| !(1e-3..=0.999).contains(*share));
        Ok(CascadeTuning {
            cost: merit(&point).exp(),
            margins: cascade.margins()?,
            design_margins: self
                .design_model
                .as_ref()
                .map(|model| design(model, &point).margins())
                .transpose()?,
            at_bounds: ends.map(|(name, _)| (*name).to_owned()).collect(),
            cascade,
            history,
        })
    }

    /// The logarithm of the cost; infinite for an unstable design.
    fn merit(&self, cascade: &Cascade) -> Result<f64> {
        let cost: f64 = self.criterion.of_loop(&cascade.open_loop()?, SEARCH_CELLS)?.ln();
        let Some(least) = self.least_phase_margin.filter(|_| cost.is_finite()) else { return Ok(cost) };
        let shortfall: f64 = least - cascade.margins()?.least_phase_margin_deg();
        Ok(if shortfall > 0.0 { BROKEN + shortfall } else { cost })
    }
}
