//! Estimating an ARX model: least squares, instrumental variables, output error, and recursively.

use super::{ArxFit, ArxModel, ArxOrder, Experiment, RecursiveLeastSquares};
use crate::analysis::Response;
use crate::error::{Result, error, require};
use crate::numeric::regression::least_squares;
use crate::numeric::{Complex64, Dense, Polynomial, Solver, linear_fit};

impl Experiment {
    /// Least squares on the error of predicting one sample ahead. It is biased if the noise sits on
    /// the measured output, since the past outputs then carry it too.
    pub fn fit_arx(&self, order: &ArxOrder, solver: Solver) -> Result<ArxFit> {
        let (regressors, targets) = self.equations(order, &self.output, &self.inputs)?;
        self.judge(self.model(order, linear_fit(&regressors, &targets, solver)?), "least squares", false)
    }

    /// Refined instrumental variables: the noise-free output of the previous estimate stands in for
    /// the noisy past outputs, and all signals are filtered by that estimate's poles.
    pub fn fit_instrumental(&self, order: &ArxOrder) -> Result<ArxFit> {
        let mut model: ArxModel = self.fit_arx(order, Solver::Qr)?.model;
        for _ in 0..50 {
            let stable: ArxModel = stabilised(&model)?;
            let filter = |signal: &Vec<f64>| all_pole(&stable.coefficients[..order.outputs], signal);
            let inputs: Vec<Vec<f64>> = self.inputs.iter().map(filter).collect();
            let (regressors, targets) = self.equations(order, &filter(&self.output), &inputs)?;
            // Projecting onto the instruments' span turns this into an ordinary, well-scaled fit.
            let basis: Dense = self.equations(order, &stable.run(&inputs), &inputs)?.0.qr().q();
            let project = |matrix: &Dense| &basis * basis.tr_mul(matrix);
            let next: Vec<f64> = linear_fit(&project(&regressors), &project(&targets), Solver::Qr)?;
            let change: f64 = next
                .iter()
                .zip(&model.coefficients)
                .map(|(new, old)| (new / old - 1.0).abs())
                .fold(0.0, f64::max);
            model.coefficients = next;
            if change < 1e-9 {
                break;
            }
        }
        self.judge(model, "instrumental variables", true)
    }

    /// Least squares on the error of the model run by itself from rest, which noise on the output
    /// does not bias.
    pub fn fit_output_error(&self, order: &ArxOrder) -> Result<ArxFit> {
        let plain: ArxModel = self.fit_arx(order, Solver::Qr)?.model;
        let size = |signal: &[f64]| {
            signal.iter().map(|value| value * value).sum::<f64>().sqrt().max(f64::MIN_POSITIVE)
        };
        let scale: f64 = size(&self.output);
        let units: Vec<f64> = vec![1.0; order.outputs]
            .into_iter()
            .chain(self.inputs.iter().flat_map(|input| vec![scale / size(input); order.weights]))
            .collect();
        let candidate = |point: &[f64]| {
            self.model(order, point.iter().zip(&units).map(|(value, unit)| value * unit).collect())
        };
        let residuals = |point: &[f64]| {
            let gaps: Vec<f64> = candidate(point)
                .run(&self.inputs)
                .iter()
                .zip(&self.output)
                .skip(self.first_sample)
                .map(|(ours, measured)| (ours - measured) / scale)
                .collect();
            gaps.iter().all(|gap| gap.abs() < 1e30).then_some(gaps)
        };
        let starts = [Some(plain), self.fit_instrumental(order).ok().map(|fit| fit.model)]
            .into_iter()
            .flatten()
            .filter_map(|start| stabilised(&start).ok());
        let solved = starts.filter_map(|start| {
            least_squares(
                &residuals,
                &start
                    .coefficients
                    .iter()
                    .zip(&units)
                    .map(|(value, unit)| value / unit)
                    .collect::<Vec<f64>>(),
                200,
            )
        });
        let (point, _) = solved
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .ok_or_else(|| error!(Numerical, "the output-error fit found no model: lower the order"))?;
        self.judge(candidate(&point), "output error", true)
    }

    /// Recursive least squares, one sample at a time. `forgetting` is 1 to weigh all samples alike,
    /// or a little less to follow a changing plant. Returns each coefficient over time.
    pub fn fit_recursive(&self, order: &ArxOrder, forgetting: f64) -> Result<Vec<Response>> {
        let (regressors, targets) = self.equations(order, &self.output, &self.inputs)?;
        let typical: f64 = regressors
            .column_iter()
            .map(|column| column.amax())
            .filter(|&size| size > 0.0)
            .fold(f64::MAX, f64::min);
        let mut estimator =
            RecursiveLeastSquares::new(order.coefficient_count(), 1e8 / typical.powi(2), forgetting)?;
        let times: Vec<f64> = (self.first_row(order)..self.output.len())
            .map(|sample| sample as f64 * self.sample_time)
            .collect();
        let mut histories: Vec<Response> =
            vec![Response { times, values: Vec::new() }; order.coefficient_count()];
        for (row, &target) in regressors.row_iter().zip(&targets) {
            let estimate: Vec<f64> = estimator.update(&row.iter().copied().collect::<Vec<f64>>(), target)?;
            histories.iter_mut().zip(estimate).for_each(|(history, value)| history.values.push(value));
        }
        Ok(histories)
    }

    pub(super) fn first_row(&self, order: &ArxOrder) -> usize {
        order.memory().max(self.first_sample)
    }

    /// One equation for each sample: its regressors, and its output.
    pub(super) fn equations(
        &self,
        order: &ArxOrder,
        output: &[f64],
        inputs: &[Vec<f64>],
    ) -> Result<(Dense, Dense)> {
        order.validate(inputs.len())?;
        let (first, count) = (self.first_row(order), order.coefficient_count());
        require!(
            output.len().saturating_sub(first) > count + 2,
            Input,
            "{} samples are too few for this order and delay",
            output.len()
        );
        let values = (first..output.len()).flat_map(|sample| order.regressors(output, inputs, sample));
        Ok((
            Dense::from_row_iterator(output.len() - first, count, values),
            Dense::from_column_slice(output.len() - first, 1, &output[first..]),
        ))
    }

    fn model(&self, order: &ArxOrder, coefficients: Vec<f64>) -> ArxModel {
        ArxModel { order: order.clone(), coefficients, sample_time: self.sample_time }
    }
}

/// `signal` through `1 / (1 − a₁z⁻¹ − …)`.
pub(super) fn all_pole(weights: &[f64], signal: &[f64]) -> Vec<f64> {
    let mut filtered: Vec<f64> = Vec::with_capacity(signal.len());
    for value in signal {
        filtered.push(
            value + filtered.iter().rev().zip(weights).map(|(past, weight)| past * weight).sum::<f64>(),
        );
    }
    filtered
}

/// The model with its poles outside the unit circle mirrored inside.
fn stabilised(model: &ArxModel) -> Result<ArxModel> {
    let count: usize = model.order.outputs;
    let poles: Vec<Complex64> = Polynomial::trimmed(
        [1.0].into_iter().chain(model.coefficients[..count].iter().map(|weight| -weight)).collect(),
    )
    .root_values()?;
    let mut stable: ArxModel = model.clone();
    if poles.iter().any(|pole| pole.norm() > 1.0) {
        let mirrored = Polynomial::with_roots(
            &poles.iter().map(|pole| pole / pole.norm_sqr().max(1.0)).collect::<Vec<_>>(),
        );
        stable
            .coefficients
            .iter_mut()
            .zip(&mirrored.coefficients()[1..])
            .for_each(|(weight, coefficient)| *weight = -coefficient);
    }
    Ok(stable)
}
