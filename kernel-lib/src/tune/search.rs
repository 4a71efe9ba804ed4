//! The search behind [`Tuner::run`]: a scan over crossover frequencies for starting points, then
//! Nelder-Mead on the logarithms of the gains, with an augmented Lagrangian for the limits.

use super::criterion::{SEARCH_CELLS, squared_deviation};
use super::limits::excesses;
use super::{Criterion, Terms, Tuner, Tuning};
use crate::error::{Error, Result, error};
use crate::model::Pid;
use crate::numeric::logspace;
use crate::numeric::simplex::{Minimum, minimise};
use std::cell::RefCell;

const NAMES: [&str; 3] = ["kp", "ki", "kd"];
/// How far, as a natural logarithm, a gain may move from its start before it counts as unbounded.
const REACH: f64 = 16.0;
/// The limits are aimed at from this far inside, so that the result keeps them strictly.
const CLEARANCE: f64 = 1e-6;

/// Gain magnitudes that give a stable loop, with the cost and each limit's excess.
#[derive(Clone)]
struct Trial {
    gains: Vec<f64>,
    cost: f64,
    excesses: Vec<f64>,
}

impl Trial {
    fn violation(&self) -> f64 {
        self.excesses.iter().map(|excess| excess.max(0.0)).sum()
    }

    /// Keeping the limits comes first, the cost second.
    fn rank(&self, other: &Self) -> std::cmp::Ordering {
        self.violation().total_cmp(&other.violation()).then(self.cost.total_cmp(&other.cost))
    }
}

struct Search<'a> {
    tuner: &'a Tuner,
    sign: f64,
    best: RefCell<Option<Trial>>,
}

pub(super) fn run(tuner: &Tuner) -> Result<Tuning> {
    let scans = [1.0, -1.0].into_iter().map(|sign| {
        let search = Search { tuner, sign, best: RefCell::new(None) };
        search.scan().map(|starts| (search, starts))
    });
    let (search, starts) = scans
        .collect::<Result<Vec<_>>>()?
        .into_iter()
        .filter(|scan| !scan.1.is_empty())
        .min_by(|a, b| a.1[0].rank(&b.1[0]))
        .ok_or_else(|| {
            error!(
                Undefined,
                "no gains were found that give a stable loop: widen the bounds, or try derivative action"
            )
        })?;
    let descents: Vec<Minimum> = starts.iter().map(|start| search.descend(start)).collect::<Result<_>>()?;
    let mut best: Trial = search.best.borrow().clone().unwrap_or_else(|| starts[0].clone());
    if best.violation() > 0.0 {
        let broken = tuner
            .limits
            .iter()
            .zip(&best.excesses)
            .filter(|(_, excess)| **excess > 0.0)
            .map(|(limit, _)| limit.to_string());
        return Err(error!(
            Undefined,
            "no gains were found that keep {}: loosen the limit",
            broken.collect::<Vec<_>>().join(" and ")
        ));
    }
    // On a logarithmic scale a useless term only fades; see whether it can go.
    for index in (0..best.gains.len()).rev().filter(|&index| tuner.bounds[index].0 == 0.0) {
        let mut gains: Vec<f64> = best.gains.clone();
        gains[index] = 0.0;
        if let Ok(Some(trial)) = search.trial(&gains)
            && trial.violation() == 0.0
            && trial.cost <= best.cost * (1.0 + 1e-7)
        {
            best = trial;
        }
    }
    if let Some(unbounded) = search.unbounded(&best, &starts) {
        return Err(unbounded);
    }
    let at_bounds = best.gains.iter().zip(tuner.bounds).zip(NAMES).filter_map(
        |((&gain, (least, most)), name)| match gain {
            0.0 => Some(format!("{name} is best left at 0")),
            _ if gain >= most * (1.0 - 1e-5) => Some(format!("{name} at most {most}")),
            _ => (gain <= least * (1.0 + 1e-5)).then(|| format!("{name} at least {least}")),
        },
    );
    let at_limits = tuner
        .limits
        .iter()
        .zip(&best.excesses)
        .filter(|(_, excess)| **excess > -1e-3)
        .map(|(limit, _)| limit.to_string());
    let controller: Pid = search.controller(&best.gains);
    Ok(Tuning {
        controller,
        criterion: tuner.criterion,
        cost: best.cost,
        margins: controller.open_loop(&tuner.plant)?.margins()?,
        active_limits: at_bounds.chain(at_limits).collect(),
        iterations: descents.iter().map(|descent| descent.iterations).sum(),
        converged: descents
            .iter()
            .min_by(|a, b| a.cost.total_cmp(&b.cost))
            .is_some_and(|descent| descent.converged),
    })
}

impl Search<'_> {
    fn is_delay_free(&self) -> bool {
        self.tuner.plant.longest_delay() == 0.0 && !self.tuner.plant.time.is_discrete()
    }

    fn controller(&self, gains: &[f64]) -> Pid {
        let signed = |index: usize| gains.get(index).map_or(0.0, |gain| gain * self.sign + 0.0);
        Pid::parallel(signed(0), signed(1), signed(2)).with_filter(if signed(2) == 0.0 {
            0.0
        } else {
            self.tuner.filter_time
        })
    }

    /// `None` for an unstable loop; an error for one that rings too long to be measured.
    fn trial(&self, wanted: &[f64]) -> Result<Option<Trial>> {
        let Tuner { plant, criterion, effort_weight, limits, bounds, .. } = self.tuner;
        let gains: Vec<f64> =
            wanted.iter().zip(bounds).map(|(gain, (least, most))| gain.clamp(*least, *most)).collect();
        let controller = self.controller(&gains).in_time(plant.time)?;
        let mut cost: f64 = criterion.of_loop(&controller.series(plant)?, SEARCH_CELLS)?;
        if *effort_weight > 0.0 && cost.is_finite() {
            cost += effort_weight * squared_deviation(&controller.feedback(plant)?, 0.0, SEARCH_CELLS)?;
        }
        if !cost.is_finite() {
            return Ok(None);
        }
        let trial = Trial { gains, cost, excesses: excesses(limits, &controller, plant)? };
        let mut best = self.best.borrow_mut();
        if best.as_ref().is_none_or(|best| trial.rank(best).is_lt()) {
            *best = Some(trial.clone());
        }
        Ok(Some(trial))
    }

    /// The best two stable trials among controllers that cross over at different frequencies.
    fn scan(&self) -> Result<Vec<Trial>> {
        let plant = &self.tuner.plant;
        let (integrators, gain) = plant.low_frequency_asymptote();
        if integrators == 0 && gain * self.sign < 0.0 && plant.is_stable()? {
            return Ok(Vec::new());
        }
        let (mut low, mut high) = plant.scaled(1.0 / gain)?.frequency_span()?;
        if let Criterion::Quadratic { tau } = self.tuner.criterion
            && tau > 0.0
        {
            (low, high) = (low.min(1.0 / tau), high.max(1.0 / tau));
        }
        let delay: f64 = plant.delay() + plant.time.sample_time().unwrap_or(0.0);
        let high: f64 = if delay > 0.0 { 3.0 / delay } else { high * 10.0 };
        let low: f64 = low.min(high) / 100.0;
        let mut trials: Vec<Trial> = Vec::new();
        for frequency in logspace(low, high, (5.0 * (high / low).log10()) as usize + 2) {
            let unit: f64 = 1.0 / plant.at(frequency).norm();
            // Each shape is kp, ki and kd in units of the plant's gain at this frequency.
            let shapes: [[f64; 3]; 4] =
                [[0.3, 0.9, 0.05], [0.9, 0.3, 0.3], [1.0, 0.02, 0.1], [0.7, 0.05, 0.7]];
            let shaped = shapes.iter().filter_map(|shape| {
                let gains: [f64; 3] =
                    [shape[0] * unit, shape[1] * unit * frequency, shape[2] * unit / frequency];
                self.trial(&gains[..if self.tuner.terms == Terms::Pid { 3 } else { 2 }]).ok().flatten()
            });
            trials.extend(shaped.min_by(Trial::rank));
        }
        trials.sort_by(Trial::rank);
        trials.truncate(2);
        Ok(trials)
    }

    fn descend(&self, start: &Trial) -> Result<Minimum> {
        let origin: Vec<f64> = start.gains.iter().map(|gain| gain.ln()).collect();
        let gains = |point: &[f64]| {
            point
                .iter()
                .zip(&origin)
                .map(|(offset, origin)| (origin + offset.clamp(-2.0 * REACH, REACH)).exp())
                .collect::<Vec<f64>>()
        };
        let exact: bool = self.is_delay_free()
            && matches!(self.tuner.criterion, Criterion::Quadratic { .. } | Criterion::Ise);
        let tolerance: f64 = if exact && self.tuner.limits.is_empty() { 1e-15 } else { 1e-9 };
        let (mut multipliers, mut stiffness) = (vec![0.0; self.tuner.limits.len()], 30.0);
        let mut found =
            Minimum { point: vec![0.0; origin.len()], cost: 0.0, iterations: 0, converged: false };
        for round in 0..10 {
            let pressure =
                |excess: f64, multiplier: f64| (multiplier + stiffness * (excess + CLEARANCE)).max(0.0);
            let merit = |point: &[f64]| {
                let Ok(Some(trial)) = self.trial(&gains(point)) else { return f64::INFINITY };
                // Outside the bounds the cost is flat; this slope leads back in.
                let outside: f64 = trial
                    .gains
                    .iter()
                    .zip(point)
                    .zip(&origin)
                    .map(|((gain, offset), origin)| (gain.ln() - origin - offset).powi(2))
                    .sum();
                let penalty: f64 = trial
                    .excesses
                    .iter()
                    .zip(&multipliers)
                    .map(|(&excess, &multiplier)| pressure(excess, multiplier).powi(2))
                    .sum();
                (trial.cost / start.cost).ln() + penalty / (2.0 * stiffness) + 0.01 * outside
            };
            let next: Minimum =
                minimise(&merit, &found.point, if round == 0 { 0.5 } else { 0.03 }, tolerance)?;
            found = Minimum { iterations: found.iterations + next.iterations, ..next };
            let Ok(Some(trial)) = self.trial(&gains(&found.point)) else { break };
            multipliers = trial
                .excesses
                .iter()
                .zip(&multipliers)
                .map(|(&excess, &multiplier)| pressure(excess, multiplier))
                .collect();
            if trial
                .excesses
                .iter()
                .zip(&multipliers)
                .all(|(&excess, &multiplier)| excess <= 0.0 && (multiplier == 0.0 || excess > -1e-4))
            {
                break;
            }
            stiffness *= 4.0;
        }
        Ok(found)
    }

    /// The refusal, if the search ran away or larger gains would be no worse.
    fn unbounded(&self, best: &Trial, starts: &[Trial]) -> Option<Error> {
        let free = |index: usize| self.tuner.bounds[index].1 == f64::MAX;
        let ran_away: bool = (0..best.gains.len()).any(|index| {
            free(index)
                && starts.iter().any(|start| best.gains[index] > start.gains[index] * (REACH - 1.0).exp())
        });
        let grown = |factor: f64| {
            best.gains
                .iter()
                .enumerate()
                .map(|(index, gain)| if free(index) { gain * factor } else { *gain })
                .collect::<Vec<f64>>()
        };
        let no_worse = |factor: f64| match self.trial(&grown(factor)) {
            Ok(trial) => {
                trial.is_some_and(|trial| trial.violation() == 0.0 && trial.cost <= best.cost * (1.0 + 1e-7))
            }
            // Without dead time, only ever faster ringing exhausts the cells beside a minimum.
            Err(_) => factor < 2.0 && self.is_delay_free(),
        };
        let can_grow: bool = grown(10.0) != best.gains;
        (ran_away || (can_grow && (no_worse(10.0) || no_worse(1.5)))).then(|| {
            error!(
                NoMinimum,
                "{} has no finite minimum for this plant and controller: the cost keeps falling as the gains grow. Bound the gains, filter the derivative, or limit or weight the effort",
                self.tuner.criterion
            )
        })
    }
}
