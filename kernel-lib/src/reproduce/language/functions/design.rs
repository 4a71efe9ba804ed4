//! Functions that tune, decouple and reduce.

use super::{choose, functions};
use crate::decouple::{Decoupling, DigitalDecoupler, DigitalMethod};
use crate::error::Result;
use crate::model::{Pid, TransferFunction as Model, TransferMatrix};
use crate::realise::{Form, Precision, Realisation};
use crate::reduce::Reduction;
use crate::reproduce::language::value::{Position, Value, fields};
use crate::robust::{FuzzyLoop, GaussianFit};
use crate::tune::{CascadePlant, Criterion, Terms, Tuner, Tuning};

const TERMS: [(&str, Terms); 2] = [("pi", Terms::Pi), ("pid", Terms::Pid)];
const CRITERIA: [(&str, Criterion); 3] =
    [("ise", Criterion::Ise), ("iae", Criterion::Iae), ("itae", Criterion::Itae)];
const DECOUPLINGS: [(&str, Decoupling); 3] =
    [("static", Decoupling::Static), ("ideal", Decoupling::Ideal), ("simplified", Decoupling::Simplified)];
const DIGITAL_METHODS: [(&str, DigitalMethod); 4] = [
    ("direct", DigitalMethod::Direct),
    ("columns", DigitalMethod::Columns),
    ("chains", DigitalMethod::Chains),
    ("reciprocal", DigitalMethod::Reciprocal),
];
const REDUCTIONS: [(&str, Reduction); 5] = [
    ("truncation", Reduction::Truncation),
    ("static-gain", Reduction::StaticGain),
    ("hankel", Reduction::Hankel),
    ("modes", Reduction::DominantModes),
    ("areas", Reduction::Areas { zeros: 0 }),
];
const FORMS: [(&str, Form); 4] = [
    ("direct", Form::Direct),
    ("cascade", Form::Cascade),
    ("parallel", Form::Parallel),
    ("state-space", Form::StateSpace),
];
const PRECISIONS: [(&str, Precision); 2] = [("f64", Precision::Double), ("f32", Precision::Single)];

functions! {
    /// A controller in parallel form. It can stand wherever a continuous model can.
    pid(kp: f64, ki: f64, kd: f64) = Pid::parallel(kp, ki, kd);
    /// The best 'pi' or 'pid' by the quadratic criterion. Fields: controller, kp, ki, kd, cost.
    tune_quadratic(plant: Model, terms: String, tau: f64) =
        tuning(Tuner::new(&plant, choose(&terms, &TERMS)?, Criterion::Quadratic { tau }).run()?);
    /// The best by 'ise', 'iae' or 'itae' within a peak sensitivity; the same fields.
    tune(plant: Model, terms: String, criterion: String, max_sensitivity: f64) = {
        let tuner = Tuner::new(&plant, choose(&terms, &TERMS)?, choose(&criterion, &CRITERIA)?);
        tuning(tuner.max_sensitivity(max_sensitivity).run()?)
    };
    /// The quadratic criterion of a given controller; with tau = 0, the ISE.
    quadratic_cost(controller: Pid, plant: Model, tau: f64) = Criterion::Quadratic { tau }.cost(controller, &plant)?;
    /// A plant with two measurements, each from the one input.
    cascade_plant(primary: Model, secondary: Model) = CascadePlant::parallel(&primary, &secondary)?;
    /// A cascade's outer loop, open, with the inner one closed.
    cascade_loop(plant: CascadePlant, outer: Pid, inner: Pid) = plant.with(outer, inner).open_loop()?;
    /// The Gaussian nearest to a triangle of this width, sampled at this step. Fields: theta, error, spread.
    gaussian_fit(width: f64, step: f64) = {
        let fit = GaussianFit::new(width, step)?;
        fields!(theta: fit.theta, error: fit.error, spread: fit.spread_per_width * width)
    };
    /// The error of the Gaussian that crosses the triangle at theta.
    gaussian_error(theta: f64, width: f64, step: f64) = GaussianFit::crossing_at(theta, width, step)?.error;
    /// A loop with relative widths on its coefficients and on [kp, ki, kd], at a cut. Fields: shifted
    /// (the open loop by Lazoriv's formula 3.76), all_stable (proved for every member).
    fuzzy_loop(plant: Model, controller: Pid, num: Vec<f64>, den: Vec<f64>, gains: Vec<f64>, gamma: f64) =
        fuzzy_loop(&FuzzyLoop::new(&plant, controller)?.plant_widths(&num, &den)?, &gains, gamma)?;
    /// The relative gain array, as a list of rows.
    relative_gains(plant: TransferMatrix) = plant.relative_gains()?;
    /// The coupling of a 2×2 plant against frequency.
    coupling(plant: TransferMatrix, frequencies: Vec<f64>) = plant.coupling(&frequencies)?;
    /// The 'static', 'ideal' or 'simplified' decoupler.
    decoupler(plant: TransferMatrix, kind: String) = plant.decoupler(choose(&kind, &DECOUPLINGS)?)?;
    /// The ideal decoupler of a 2×2 plant, with nothing cancelled.
    expanded_decoupler(plant: TransferMatrix) = plant.expanded_decoupler()?;
    /// A discrete plant's decoupler, by 'direct', 'columns', 'chains' or 'reciprocal'.
    digital_decoupler(plant: TransferMatrix, method: String) =
        DigitalDecoupler::new(&plant, choose(&method, &DIGITAL_METHODS)?)?;
    /// The same with each element multiplied out and rounded to significant digits.
    rounded_decoupler(plant: TransferMatrix, digits: usize) =
        DigitalDecoupler::new(&plant, DigitalMethod::Expanded { digits: u8::try_from(digits).unwrap_or(u8::MAX) })?;
    /// A decoupler by chains with one element switched to reciprocal signals.
    reciprocal_element(decoupler: DigitalDecoupler, output: Position, input: Position) =
        decoupler.with_reciprocal_element(output.0, input.0)?;
    /// The step response of one element of a digital decoupler.
    element_step(decoupler: DigitalDecoupler, output: Position, input: Position, samples: usize) =
        decoupler.step(output.0, input.0, samples)?;
    /// The Hankel singular values.
    hankel_values(model: Model) = model.hankel_values()?.values;
    /// Reduced by 'truncation', 'static-gain', 'hankel', 'modes' or 'areas' (without zeros).
    reduce(model: Model, order: usize, method: String) = model.reduce(order, choose(&method, &REDUCTIONS)?)?.model;
    /// Fields: largest, percent_of_peak, relative_percent, shortfall_percent (only where the approximation is smaller).
    step_error(model: Model, approximation: Model, times: Vec<f64>) = {
        let found = model.step_error(&approximation, &times)?;
        fields!(
            largest: found.largest, percent_of_peak: found.percent_of_peak,
            relative_percent: found.relative_percent, shortfall_percent: found.shortfall_percent,
        )
    };
    /// Fields: largest, magnitude_percent, phase_deg.
    frequency_error(model: Model, approximation: Model, frequencies: Vec<f64>) = {
        let found = model.frequency_error(&approximation, &frequencies)?;
        fields!(largest: found.largest, magnitude_percent: found.magnitude_percent, phase_deg: found.phase_deg)
    };
    /// A discrete model in 'direct', 'cascade', 'parallel' or 'state-space' form, in 'f64' or 'f32'. Fields: stable, poles.
    realise(model: Model, form: String, precision: String) = {
        let built = Realisation::new(&model, choose(&form, &FORMS)?, choose(&precision, &PRECISIONS)?)?;
        fields!(stable: built.is_stable()?, poles: built.poles()?.to_vec())
    };
}

fn tuning(tuning: Tuning) -> Value {
    let Pid { kp, ki, kd, .. } = tuning.controller;
    fields!(controller: tuning.controller, kp: kp, ki: ki, kd: kd, cost: tuning.cost)
}

fn fuzzy_loop(fuzzy: &FuzzyLoop, gains: &[f64], gamma: f64) -> Result<Value> {
    let &[kp, ki, kd] = gains else { return Err(crate::error::error!(Input, "gains: give three widths")) };
    let fuzzy: FuzzyLoop = fuzzy.gain_widths(kp, ki, kd)?;
    Ok(
        fields!(shifted: fuzzy.shifted_open_loop(gamma)?, all_stable: fuzzy.cut(gamma)?.stability()?.is_stable()),
    )
}
