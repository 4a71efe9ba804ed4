//! Functions that build and analyse models.

use super::{choose, functions};
use crate::analysis::Response;
use crate::model::{Discretisation, TransferFunction as Model, TransferMatrix};
use crate::reproduce::language::value::{Position, Value, fields};

const DISCRETISATIONS: [(&str, Discretisation); 6] = [
    ("hold", Discretisation::ZeroOrderHold),
    ("tustin", Discretisation::Tustin),
    ("euler", Discretisation::ForwardEuler),
    ("backward", Discretisation::BackwardEuler),
    ("impulse", Discretisation::ImpulseInvariant),
    ("matched", Discretisation::Matched),
];

functions! {
    /// A continuous model; coefficients run from the highest power down.
    model(num: Vec<f64>, den: Vec<f64>) = Model::new(&num, &den)?;
    /// A gain and a chain of lags.
    lags(gain: f64, time_constants: Vec<f64>) = time_constants.iter().try_fold(Model::new(&[gain], &[1.0])?, |chain, &lag| chain.series(&Model::first_order(1.0, lag, 0.0)?))?;
    /// A model in z.
    discrete(num: Vec<f64>, den: Vec<f64>, sample_time: f64) = Model::discrete(&num, &den, sample_time)?;
    /// The model followed by so much more dead time.
    delayed(model: Model, delay: f64) = model.with_delay(delay)?;
    /// A matrix of models, from a list of rows. A row is an output.
    matrix(rows: Vec<Vec<Model>>) = TransferMatrix::new(rows)?;
    /// One model of a matrix.
    channel(matrix: TransferMatrix, output: Position, input: Position) = {
        crate::error::require!(
            output.0 < matrix.output_count() && input.0 < matrix.input_count(),
            Input, "the matrix has {} outputs and {} inputs", matrix.output_count(), matrix.input_count()
        );
        matrix.channel(output.0, input.0)?
    };
    /// The loop closed by unit negative feedback.
    closed_loop(open_loop: Model) = open_loop.closed_loop()?;
    /// The loop closed through another model.
    feedback(forward: Model, back: Model) = forward.feedback(&back)?;
    /// Sampled by 'hold', 'tustin', 'euler', 'backward', 'impulse' or 'matched'.
    discretise(model: Model, sample_time: f64, method: String) =
        model.discretise(sample_time, choose(&method, &DISCRETISATIONS)?)?;
    /// Fields: num, den, delay.
    coefficients(model: Model) = {
        let parts = model.coefficients()?;
        fields!(num: parts.numerator, den: parts.denominator, delay: parts.delay)
    };
    /// The degree of the denominator.
    order(model: Model) = model.order();
    /// The static gain.
    gain(model: Model) = model.static_gain();
    /// Whether the model is stable.
    stable(model: Model) = model.is_stable()?;
    /// A list, the slowest first. Fields: re, im, magnitude.
    poles(model: Model) = model.poles()?.to_vec();
    /// Likewise.
    zeros(model: Model) = model.zeros()?.to_vec();
    /// The partial fractions. Fields: direct, and terms, each with pole, power and residue.
    fractions(model: Model) = {
        let parts = model.partial_fractions()?;
        let terms = parts.fractions.iter().map(|term| fields!(pole: term.pole, power: term.power, residue: term.residue));
        fields!(direct: parts.direct.coefficient(0), terms: terms.collect::<Vec<Value>>())
    };
    /// The step response, as a curve.
    step(model: Model, times: Vec<f64>) = model.step(&times)?;
    /// The same by one Runge-Kutta step from each time to the next.
    step_runge_kutta(model: Model, times: Vec<f64>) = model.step_by_runge_kutta(&times)?;
    /// The impulse response.
    impulse(model: Model, times: Vec<f64>) = model.impulse(&times)?;
    /// Two curves against frequency. Fields: magnitude, phase_deg.
    frequency_response(model: Model, frequencies: Vec<f64>) = {
        crate::error::increasing("the frequencies", &frequencies)?;
        let response = model.frequency_response(&frequencies)?;
        let curve = |values: Vec<f64>| Response { times: frequencies.clone(), values };
        fields!(magnitude: curve(response.magnitudes), phase_deg: curve(response.phases_deg))
    };
    /// Fields: final_value, peak, overshoot_percent, rise_time, settling_time.
    step_metrics(model: Model, band_percent: f64) = {
        let found = model.step_metrics_within(band_percent)?;
        fields!(
            final_value: found.final_value, peak: found.peak, overshoot_percent: found.overshoot_percent,
            rise_time: found.rise_time, settling_time: found.settling_time,
        )
    };
    /// Fields: stable (in closed loop), gain_margin (a ratio), gain_margin_db, phase_margin_deg,
    /// delay_margin, peak_sensitivity, and the lists gain_crossovers and phase_crossovers.
    margins(open_loop: Model) = {
        let found = open_loop.margins()?;
        fields!(
            stable: found.closed_loop_stable, gain_margin: found.gain_margin,
            gain_margin_db: found.gain_margin_db(), phase_margin_deg: found.phase_margin_deg,
            delay_margin: found.delay_margin, peak_sensitivity: found.peak_sensitivity,
            gain_crossovers: found.gain_crossovers.iter().map(|crossing| crossing.frequency).collect::<Vec<f64>>(),
            phase_crossovers: found.phase_crossovers.iter().map(|crossing| crossing.frequency).collect::<Vec<f64>>(),
        )
    };
}
