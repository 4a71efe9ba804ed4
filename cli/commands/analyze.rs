//! `muffle analyze`.

use super::model_source::ModelSource;
use crate::output::Output;
use anyhow::Result;
use muffle::ErrorKind;
use muffle::numeric::{Roots, significant};
use muffle::prelude::*;
use serde_json::{Value, json};

/// What to analyse.
#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    source: ModelSource,
    /// Discretise by zero-order hold first
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    sample_time: Option<f64>,
    /// Also report gain and phase at this frequency, in radians per time unit
    #[arg(long, value_name = "W", allow_negative_numbers = true)]
    omega: Option<f64>,
}

/// Reports the model's own step metrics, and its margins taken as an open loop.
pub fn run(arguments: &Arguments, output: &Output) -> Result<()> {
    let mut model: TransferFunction = arguments.source.load()?;
    if let Some(sample_time) = arguments.sample_time {
        model = model.discretise(sample_time, Discretisation::ZeroOrderHold)?;
    }
    let (poles, zeros, stable, margins) =
        (model.poles()?, model.zeros()?, model.is_stable()?, model.margins()?);
    let (metrics, reason): (Option<StepMetrics>, Option<String>) = match model.step_metrics() {
        Ok(metrics) => (Some(metrics), None),
        Err(cause) if cause.kind() != ErrorKind::Input => (None, Some(cause.to_string())),
        Err(cause) => return Err(cause.into()),
    };
    let at_omega: Option<FrequencyResponse> =
        arguments.omega.map(|omega| model.frequency_response(&[omega])).transpose()?;
    let coefficients = model.coefficients()?;
    let pairs = |roots: &Roots| roots.iter().map(|root| json!([root.re, root.im])).collect::<Vec<Value>>();
    let metric = |pick: fn(&StepMetrics) -> f64| metrics.as_ref().map(pick);
    let document = json!({
        "num": coefficients.numerator,
        "den": coefficients.denominator,
        "delay": coefficients.delay,
        "sample_time": model.time().sample_time(),
        "poles": pairs(&poles),
        "zeros": pairs(&zeros),
        "stable": stable,
        "static_gain": model.static_gain(),
        "final_value": model.final_value().ok(),
        "overshoot_percent": metric(|metrics| metrics.overshoot_percent),
        "undershoot_percent": metric(|metrics| metrics.undershoot_percent),
        "rise_time": metric(|metrics| metrics.rise_time),
        "settling_time": metric(|metrics| metrics.settling_time),
        "no_step_metrics_because": reason,
        "closed_loop_stable": margins.closed_loop_stable,
        "gain_margin": margins.gain_margin,
        "phase_crossover": margins.phase_crossover,
        "phase_margin_deg": margins.phase_margin_deg,
        "gain_crossover": margins.gain_crossover,
        "delay_margin": margins.delay_margin,
        "peak_sensitivity": margins.peak_sensitivity,
        "magnitude": at_omega.as_ref().map(|response| response.magnitudes[0]),
        "phase_deg": at_omega.as_ref().map(|response| response.phases_deg[0]),
    });

    let mut sections: Vec<String> = vec![format!(
        "Model: {model}\nPoles: {}\nZeros: {}\nStable: {}",
        listed(&poles),
        listed(&zeros),
        if stable { "yes" } else { "no" }
    )];
    sections.extend(metrics.map(|metrics| metrics.to_string()));
    sections.extend(reason.map(|reason| format!("No step metrics: {reason}.")));
    sections.push(format!("Taken as an open loop under unit feedback:\n{margins}"));
    sections.extend(at_omega.map(|response| {
        let [frequency, gain, phase] =
            [response.frequencies[0], response.magnitudes[0], response.phases_deg[0]]
                .map(|value| significant(value, 6));
        format!("At frequency {frequency}: gain {gain}, phase {phase}°")
    }));
    output.report(&document, &sections.join("\n\n"));
    Ok(())
}

/// The roots, with a count for each that repeats.
fn listed(roots: &Roots) -> String {
    let groups = roots.chunk_by(|a, b| a == b).map(|group| {
        if group.len() > 1 { format!("{} ({} times)", group[0], group.len()) } else { group[0].to_string() }
    });
    if roots.is_empty() { "none".to_owned() } else { groups.collect::<Vec<String>>().join(", ") }
}
