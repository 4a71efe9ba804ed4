//! Classical tuning rules, for comparison with an optimised controller.

use crate::error::{Result, error, positive, require};
use crate::model::{Pid, Rational, TransferFunction};
use serde::{Deserialize, Serialize};
use std::f64::consts::TAU;

/// Which terms a controller has.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Terms {
    /// Proportional and integral.
    Pi,
    /// Proportional, integral and derivative.
    Pid,
}

/// The ultimate-gain rule of Ziegler and Nichols (1942).
pub fn ziegler_nichols(plant: &TransferFunction, terms: Terms) -> Result<Pid> {
    let sign: f64 = plant.low_frequency_asymptote().1.signum();
    let crossovers = plant.scaled(sign)?.margins()?.phase_crossovers;
    let ultimate = crossovers.iter().filter(|crossover| crossover.frequency.is_normal()).min_by(|a, b| a.margin.total_cmp(&b.margin)).ok_or_else(|| {
        error!(Undefined, "the plant's phase never reaches −180°, so no proportional gain makes it oscillate and the Ziegler-Nichols rule does not apply")
    })?;
    require!(
        plant.scaled(0.5 * sign * ultimate.margin)?.is_stable_in_closed_loop()?,
        Undefined,
        "the loop is unstable below the ultimate gain too, so the Ziegler-Nichols rule does not apply"
    );
    let (gain, period) = (sign * ultimate.margin, TAU / ultimate.frequency);
    Ok(match terms {
        Terms::Pi => Pid::standard(0.45 * gain, period / 1.2, 0.0),
        Terms::Pid => Pid::standard(0.6 * gain, period / 2.0, period / 8.0),
    })
}

/// The step-response rule of Ziegler and Nichols (1942), for a first-order plant with dead time.
pub fn ziegler_nichols_step(plant: &TransferFunction, terms: Terms) -> Result<Pid> {
    let (slope, lags) = lag_chain(plant)?;
    let delay: f64 = plant.delay();
    require!(
        lags.len() == 1 && delay > 0.0,
        Undefined,
        "this rule needs a first-order plant with dead time: fit one first"
    );
    Ok(match terms {
        Terms::Pi => Pid::standard(0.9 / (slope * delay), delay / 0.3, 0.0),
        Terms::Pid => Pid::standard(1.2 / (slope * delay), 2.0 * delay, 0.5 * delay),
    })
}

/// Skogestad's SIMC rule (2003), for a chain of lags with dead time and at most one integrator.
/// Smaller lags are shared out by his half rule. A usual `closed_loop_time` is the dead time.
pub fn simc(plant: &TransferFunction, terms: Terms, closed_loop_time: f64) -> Result<Pid> {
    positive("the closed-loop time", closed_loop_time)?;
    let (mut slope, mut lags) = lag_chain(plant)?;
    let kept: usize = if terms == Terms::Pid { 2 } else { 1 };
    lags.resize(lags.len().max(kept + 1), 0.0);
    let half: f64 = 0.5 * lags[kept];
    let delay: f64 = plant.delay() + lags[kept..].iter().sum::<f64>() - half;
    if kept == 1 {
        slope /= 1.0 + half / lags[0];
    }
    lags[kept - 1] += half;
    let horizon: f64 = closed_loop_time + delay;
    Ok(Pid::series(
        1.0 / (slope * horizon),
        lags[0].min(4.0 * horizon),
        if kept == 2 { lags[1] } else { 0.0 },
    ))
}

/// The gain over the longest lag, and the lags from the longest down; an integrator's is infinite.
fn lag_chain(plant: &TransferFunction) -> Result<(f64, Vec<f64>)> {
    plant.time.require_continuous("this rule")?;
    let Rational { numerator, denominator, .. } = plant.rational("this rule")?;
    let poles = denominator.roots()?;
    let (integrators, gain) = plant.low_frequency_asymptote();
    require!(
        numerator.degree() == 0
            && gain != 0.0
            && !poles.is_empty()
            && integrators <= 1
            && poles.iter().all(|pole| pole.im == 0.0 && pole.re <= 0.0),
        Undefined,
        "this rule needs a chain of real, stable lags without zeros: fit a first-order model with dead time first"
    );
    let lags: Vec<f64> = poles.iter().map(|pole| 1.0 / pole.re.abs()).collect();
    Ok((if integrators == 1 { gain } else { gain / lags[0] }, lags))
}
