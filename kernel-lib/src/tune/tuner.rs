//! The statement of a tuning problem, and its result.

use super::limits::Limit;
use super::{Criterion, Terms, search};
use crate::analysis::Margins;
use crate::error::{Result, non_negative, require};
use crate::model::{Pid, TransferFunction};
use serde::{Deserialize, Serialize};

/// One of the three gains of the parallel form.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Gain {
    /// `kp`.
    Proportional,
    /// `ki`.
    Integral,
    /// `kd`.
    Derivative,
}

/// A search for the gains that minimise a criterion. All gains share one sign, which the search
/// finds. A discrete plant gets a controller that runs at its samples.
///
/// ```
/// use muffle::prelude::*;
/// let plant = TransferFunction::first_order(2.0, 10.0, 1.0)?;
/// let tuning = Tuner::new(&plant, Terms::Pi, Criterion::Iae).max_sensitivity(1.6).run()?;
/// assert!(tuning.margins.peak_sensitivity <= 1.6);
/// # Ok::<(), muffle::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[must_use = "each method returns a changed copy"]
pub struct Tuner {
    pub(super) plant: TransferFunction,
    pub(super) terms: Terms,
    pub(super) criterion: Criterion,
    pub(super) filter_time: f64,
    pub(super) effort_weight: f64,
    /// The least and greatest magnitude of each gain.
    pub(super) bounds: [(f64, f64); 3],
    pub(super) limits: Vec<Limit>,
}

/// The best gains found, and how the search ended.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Tuning {
    /// The controller.
    pub controller: Pid,
    /// What was minimised.
    pub criterion: Criterion,
    /// Its value, with the effort penalty if there is one.
    pub cost: f64,
    /// The margins of the tuned loop.
    pub margins: Margins,
    /// The bounds and limits that hold the gains back.
    pub active_limits: Vec<String>,
    /// Nelder-Mead iterations in all.
    pub iterations: u64,
    /// False if the iteration limit ended the search while the cost was still falling.
    pub converged: bool,
}

impl Tuner {
    /// A problem without bounds or limits.
    pub fn new(plant: &TransferFunction, terms: Terms, criterion: Criterion) -> Self {
        Self {
            plant: plant.clone(),
            terms,
            criterion,
            filter_time: 0.0,
            effort_weight: 0.0,
            bounds: [(0.0, f64::MAX); 3],
            limits: Vec::new(),
        }
    }

    /// Keeps one gain's magnitude between `least` and `most`.
    pub fn bound(&self, gain: Gain, least: f64, most: f64) -> Self {
        let mut tuner: Self = self.clone();
        tuner.bounds[gain as usize] = (least, if most == f64::INFINITY { f64::MAX } else { most });
        tuner
    }

    /// Filters the derivative with this time constant.
    pub fn derivative_filter(&self, filter_time: f64) -> Self {
        Self { filter_time, ..self.clone() }
    }

    /// Adds `weight·∫(u − u∞)² dt` to the cost, where `u` is the controller's output.
    pub fn effort_weight(&self, weight: f64) -> Self {
        Self { effort_weight: weight, ..self.clone() }
    }

    /// Limits the controller's output during a unit set-point step.
    pub fn max_effort(&self, most: f64) -> Self {
        self.limit(Limit::Effort(most))
    }

    /// Limits the peak sensitivity; 1.4 is cautious and 2 is bold.
    pub fn max_sensitivity(&self, most: f64) -> Self {
        self.limit(Limit::Sensitivity(most))
    }

    /// Demands a phase margin, in degrees.
    pub fn min_phase_margin(&self, least_deg: f64) -> Self {
        self.limit(Limit::PhaseMargin(least_deg))
    }

    /// Demands a gain margin, as a ratio, both upwards and downwards.
    pub fn min_gain_margin(&self, least: f64) -> Self {
        self.limit(Limit::GainMargin(least))
    }

    /// Limits the overshoot, in percent.
    pub fn max_overshoot(&self, most_percent: f64) -> Self {
        self.limit(Limit::Overshoot(most_percent))
    }

    fn limit(&self, limit: Limit) -> Self {
        let mut tuner: Self = self.clone();
        tuner.limits.push(limit);
        tuner
    }

    /// Runs the search. A criterion that falls without end as the gains grow is an error of kind
    /// [`NoMinimum`](crate::ErrorKind::NoMinimum).
    pub fn run(&self) -> Result<Tuning> {
        self.plant.require_proper("tuning")?;
        require!(
            self.plant.static_gain() != 0.0,
            Undefined,
            "the plant has no gain at rest, so no controller can hold its output at a set point"
        );
        self.criterion.validate()?;
        non_negative("the derivative filter's time", self.filter_time)?;
        non_negative("the effort weight", self.effort_weight)?;
        self.limits.iter().try_for_each(|limit| limit.validate())?;
        for (least, most) in self.bounds {
            require!(
                least >= 0.0 && least <= most && most > 0.0,
                Input,
                "a gain's bounds are magnitudes with 0 ≤ least ≤ most and most > 0, not {least} and {most}"
            );
        }
        let counts_effort: bool =
            self.effort_weight > 0.0 || self.limits.iter().any(|limit| matches!(limit, Limit::Effort(_)));
        require!(
            !(counts_effort
                && self.terms == Terms::Pid
                && self.filter_time == 0.0
                && !self.plant.time.is_discrete()),
            Input,
            "an ideal derivative answers a step with infinite effort: add a derivative filter"
        );
        search::run(self)
    }
}
