//! `muffle tune`.

use super::model_source::ModelSource;
use crate::output::Output;
use anyhow::{Result, anyhow};
use clap::ValueEnum;
use muffle::ErrorKind;
use muffle::prelude::{Content, Criterion, Gain, ModelFile, Terms, TransferFunction, Tuner, Tuning};
use serde_json::json;

/// The dissertation's weight, in minutes.
const DEFAULT_TAU: f64 = 2.0;

type Limit = fn(&Tuner, f64) -> Tuner;

#[derive(Clone, Copy, ValueEnum)]
enum ControllerName {
    Pi,
    Pid,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum CriterionName {
    Quadratic,
    Ise,
    Iae,
    Itae,
}

/// The plant, the criterion and the limits.
#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct Arguments {
    #[command(flatten)]
    source: ModelSource,
    /// Which terms the controller has
    #[arg(long, ignore_case = true)]
    controller: ControllerName,
    /// What to minimise after a set-point step
    #[arg(long, ignore_case = true, default_value = "quadratic")]
    criterion: CriterionName,
    /// The quadratic criterion's ideal time constant, in the model's time unit [default: 2]
    #[arg(long, value_name = "T")]
    tau: Option<f64>,
    /// The time constant of the derivative's filter
    #[arg(long, value_name = "T", default_value_t = 0.0)]
    filter: f64,
    /// The largest magnitude of kp
    #[arg(long, value_name = "GAIN")]
    max_kp: Option<f64>,
    /// The largest magnitude of ki
    #[arg(long, value_name = "GAIN")]
    max_ki: Option<f64>,
    /// The largest magnitude of kd
    #[arg(long, value_name = "GAIN")]
    max_kd: Option<f64>,
    /// The largest peak sensitivity, such as 1.6
    #[arg(long, value_name = "MS")]
    max_sensitivity: Option<f64>,
    /// The least phase margin
    #[arg(long, value_name = "DEGREES")]
    min_phase_margin: Option<f64>,
    /// The least gain margin
    #[arg(long, value_name = "RATIO")]
    min_gain_margin: Option<f64>,
    /// The largest overshoot
    #[arg(long, value_name = "PERCENT")]
    max_overshoot: Option<f64>,
    /// The largest controller output during a unit set-point step
    #[arg(long, value_name = "SIZE")]
    max_effort: Option<f64>,
    /// The weight of the squared effort in the cost
    #[arg(long, value_name = "WEIGHT", default_value_t = 0.0)]
    effort_weight: f64,
    /// Write the controller to this file, for `export`
    #[arg(long, value_name = "FILE")]
    save: Option<std::path::PathBuf>,
}

impl Arguments {
    fn tuner(&self, plant: &TransferFunction) -> Tuner {
        let criterion: Criterion = match self.criterion {
            CriterionName::Quadratic => Criterion::Quadratic { tau: self.tau.unwrap_or(DEFAULT_TAU) },
            CriterionName::Ise => Criterion::Ise,
            CriterionName::Iae => Criterion::Iae,
            CriterionName::Itae => Criterion::Itae,
        };
        let terms: Terms = match self.controller {
            ControllerName::Pi => Terms::Pi,
            ControllerName::Pid => Terms::Pid,
        };
        let mut tuner: Tuner = Tuner::new(plant, terms, criterion)
            .derivative_filter(self.filter)
            .effort_weight(self.effort_weight);
        for (gain, most) in [
            (Gain::Proportional, self.max_kp),
            (Gain::Integral, self.max_ki),
            (Gain::Derivative, self.max_kd),
        ] {
            tuner = tuner.bound(gain, 0.0, most.unwrap_or(f64::INFINITY));
        }
        let limits: [(Option<f64>, Limit); 5] = [
            (self.max_sensitivity, Tuner::max_sensitivity),
            (self.min_phase_margin, Tuner::min_phase_margin),
            (self.min_gain_margin, Tuner::min_gain_margin),
            (self.max_overshoot, Tuner::max_overshoot),
            (self.max_effort, Tuner::max_effort),
        ];
        limits
            .into_iter()
            .fold(tuner, |tuner, (value, limit)| value.map(|value| limit(&tuner, value)).unwrap_or(tuner))
    }
}

/// Tunes, and reports the gains in parallel form.
pub fn run(arguments: &Arguments, output: &Output) -> Result<()> {
    if arguments.tau.is_some() && arguments.criterion != CriterionName::Quadratic {
        eprintln!("note: --tau belongs to the quadratic criterion and is not used");
    }
    let plant: TransferFunction = arguments.source.load()?;

    let tuning: Tuning = arguments.tuner(&plant).run().map_err(|cause| {
        if cause.kind() != ErrorKind::NoMinimum {
            return cause.into();
        }
        output.report(
            &json!({ "kp": null, "ki": null, "kd": null, "cost": null, "error": cause.to_string() }),
            "",
        );
        anyhow!("{cause} (--max-kp, --max-ki, --max-kd, --filter, --max-effort, --effort-weight)")
    })?;
    if let Some(path) = &arguments.save {
        ModelFile {
            content: Content::Pid(tuning.controller),
            note: format!("Tuned by {}.", tuning.criterion),
        }
        .save(path)?;
    }
    let metrics = tuning.controller.closed_loop(&plant)?.step_metrics().ok();
    let document = json!({
        "kp": tuning.controller.kp,
        "ki": tuning.controller.ki,
        "kd": tuning.controller.kd,
        "filter_time": tuning.controller.filter_time,
        "cost": tuning.cost,
        "criterion": tuning.criterion.to_string(),
        "converged": tuning.converged,
        "iterations": tuning.iterations,
        "active_limits": tuning.active_limits,
        "gain_margin": tuning.margins.gain_margin,
        "phase_margin_deg": tuning.margins.phase_margin_deg,
        "peak_sensitivity": tuning.margins.peak_sensitivity,
        "overshoot_percent": metrics.as_ref().map(|metrics| metrics.overshoot_percent),
        "settling_time": metrics.as_ref().map(|metrics| metrics.settling_time),
    });
    output.report(
        &document,
        &format!("{tuning}{}", metrics.map_or(String::new(), |metrics| format!("\n\n{metrics}"))),
    );
    Ok(())
}
