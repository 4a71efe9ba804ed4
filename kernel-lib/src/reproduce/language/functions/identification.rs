//! Functions that fit models to measurements.

use super::functions;
use crate::analysis::Response;
use crate::error::Result;
use crate::identify::{ArxFit, ArxModel, ArxOrder, Experiment, Fit, StepTest};
use crate::model::TransferFunction as Model;
use crate::numeric::Solver;
use crate::reproduce::language::value::{Value, fields};

functions! {
    /// The answer to a step of this size at the first time.
    step_test(times: Vec<f64>, outputs: Vec<f64>, size: f64) = StepTest::new(&times, &outputs, size)?;
    /// The change of its output, as a curve.
    rise(test: StepTest) = test.rise();
    /// Its first areas, F1 onward.
    areas(test: StepTest, count: usize) = test.areas(count)?;
    /// The area method. Fields: model, gain, num and den (each ending in 1), delay, rmse.
    fit_area(test: StepTest, zeros: usize, poles: usize) = fit(test.fit_area(zeros, poles)?);
    /// Least squares with a free gain; the same fields.
    fit_least_squares(test: StepTest, zeros: usize, poles: usize) = fit(test.fit_least_squares(zeros, poles)?);
    /// One lag and a dead time; the same fields.
    fit_first_order(test: StepTest) = fit(test.fit_first_order()?);
    /// Two lags and a dead time; the same fields.
    fit_second_order(test: StepTest) = fit(test.fit_second_order()?);
    /// The area method on every structure, by zeros and then poles. Fields: stable, for each; fits, of the stable ones.
    structures(test: StepTest, max_poles: usize) = {
        let search = test.search_structures(max_poles)?;
        let stable: Vec<bool> = search.candidates.iter().map(|candidate| candidate.fit.is_some()).collect();
        fields!(stable: stable, fits: search.stable_fits().into_iter().map(fit).collect::<Vec<Value>>())
    };
    /// The sum of squared differences from a curve, both divided by the test's last rise.
    normalised_error(test: StepTest, modelled: Response) = test.normalised_error(&modelled)?;
    /// Evenly spaced samples of one input and one output.
    experiment(sample_time: f64, input: Vec<f64>, output: Vec<f64>) = Experiment::new(sample_time, &[&input], &output)?;
    /// The coefficients of an all-pole model's equation in finite differences: past outputs, then the input.
    by_differences(plant: Model, sample_time: f64) = ArxModel::by_differences(&plant, sample_time)?.coefficients;
    /// The experiment on that equation, with bounded noise on the output.
    imitate(plant: Model, sample_time: f64, input: Vec<f64>, noise: f64, seed: usize) =
        Experiment::imitate(&ArxModel::by_differences(&plant, sample_time)?, &input, noise, seed as u64)?;
    /// An experiment's output, as a curve.
    measured(experiment: Experiment) = experiment.output();
    /// A row of the laboratory text's table. Fields: gain, lags, delay_samples, noise, sample_time, orders.
    discrete_variant(number: usize) = {
        let row = crate::cases::discrete_lab::variant(number)?;
        fields!(
            delay_samples: row.model()?.order.delays[0], gain: row.gain, lags: row.lags, noise: row.noise,
            sample_time: row.sample_time, orders: row.orders,
        )
    };
    /// The experiment, with fits beginning after so many samples.
    skip(experiment: Experiment, samples: usize) = experiment.starting_at(samples);
    /// Least squares. Fields: model, coefficients, one_step_rmse, rmse, fisher_ratio, adequate (by Fisher's test at 1 %).
    fit_arx(experiment: Experiment, outputs: usize, inputs: usize, delay: usize) =
        difference_fit(experiment.fit_arx(&ArxOrder::new(outputs, inputs, &[delay]), Solver::Qr)?)?;
    /// An output-error fit; the same fields.
    fit_output_error(experiment: Experiment, outputs: usize, inputs: usize, delay: usize) =
        difference_fit(experiment.fit_output_error(&ArxOrder::new(outputs, inputs, &[delay]))?)?;
}

fn fit(fit: Fit) -> Value {
    fields!(model: fit.model, gain: fit.gain, num: fit.numerator, den: fit.denominator, delay: fit.delay, rmse: fit.rmse)
}

fn difference_fit(fit: ArxFit) -> Result<Value> {
    let adequacy = fit.adequacy(0.01)?;
    Ok(fields!(
        model: fit.model.channel(0)?, adequate: adequacy.is_adequate(), fisher_ratio: adequacy.ratio, coefficients: fit.model.coefficients,
        one_step_rmse: fit.one_step_rmse, rmse: fit.simulation_rmse,
    ))
}
