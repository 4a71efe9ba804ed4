//! The discrete Kalman filter, linear and extended.

use super::{column, slopes};
use crate::error::{Result, error, finite, non_negative, positive, require, same_length};
use crate::model::StateSpace;
use crate::numeric::{Dense, Matrix, invert};
use serde::{Deserialize, Serialize};

/// The relative step of the extended filter's numerical derivatives.
const DIFFERENCE: f64 = 1e-5;

/// An estimate of a state, with its uncertainty. Predict and correct in turn; each returns the next
/// filter. Noises are independent, and given as variances per sample.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[must_use = "each method returns a changed copy"]
pub struct KalmanFilter {
    /// The state.
    pub estimate: Vec<f64>,
    /// The covariance of its error.
    pub covariance: Matrix,
    /// The last correction's gain: a row for each state, a column for each measurement.
    pub gain: Matrix,
}

/// A prediction, moved by `gain` times the `surprises`: what was measured minus what was expected.
pub fn kalman_correction(prediction: &[f64], gain: &Matrix, surprises: &[f64]) -> Result<Vec<f64>> {
    require!(
        gain.0.shape() == (prediction.len(), surprises.len()),
        Input,
        "the gain needs a row for each state and a column for each measurement"
    );
    let corrected: Dense = column(prediction) + &gain.0 * column(surprises);
    finite("the corrected state", corrected.as_slice()).map(|()| corrected.as_slice().to_vec())
}

impl KalmanFilter {
    /// A first guess, and the variance of each of its errors.
    pub fn new(estimate: &[f64], variances: &[f64]) -> Result<Self> {
        require!((1..=200).contains(&estimate.len()), Input, "a filter has 1 to 200 states");
        finite("the first estimate", estimate)?;
        let covariance = Matrix(diagonal("the states", estimate, variances)?);
        Ok(Self { estimate: estimate.to_vec(), covariance, gain: Matrix(Dense::zeros(estimate.len(), 0)) })
    }

    /// The standard deviation of each state's error.
    pub fn deviations(&self) -> Vec<f64> {
        self.covariance.0.diagonal().iter().map(|variance| variance.max(0.0).sqrt()).collect()
    }

    /// Moves one sample on through a discrete model, with noise on each state.
    pub fn predict(&self, model: &StateSpace, inputs: &[f64], variances: &[f64]) -> Result<Self> {
        self.require_fit(model, inputs)?;
        let (a, b, _, _) = model.parts();
        self.propagated(a * column(&self.estimate) + b * column(inputs), a, variances)
    }

    /// Takes in a measurement of each of the model's outputs.
    pub fn correct(
        &self,
        model: &StateSpace,
        inputs: &[f64],
        measured: &[f64],
        variances: &[f64],
    ) -> Result<Self> {
        self.require_fit(model, inputs)?;
        let (_, _, c, d) = model.parts();
        self.updated((c * column(&self.estimate) + d * column(inputs)).as_slice(), c, measured, variances)
    }

    /// Moves on by one Euler step of `ẋ = rates(x)`, and the covariance through its linearisation.
    pub fn predict_extended(
        &self,
        rates: impl Fn(&[f64]) -> Vec<f64>,
        step: f64,
        variances: &[f64],
    ) -> Result<Self> {
        positive("the time step", step)?;
        let euler = |state: &[f64]| {
            let rates: Vec<f64> = rates(state);
            same_length("the state and its rates", state, &rates)?;
            Ok(state.iter().zip(rates).map(|(value, rate)| value + step * rate).collect())
        };
        let transition: Dense = slopes(euler, &self.estimate, DIFFERENCE)?;
        self.propagated(column(&euler(&self.estimate)?), &transition, variances)
    }

    /// Takes in measurements that should equal `sensors(x)`.
    pub fn correct_extended(
        &self,
        sensors: impl Fn(&[f64]) -> Vec<f64>,
        measured: &[f64],
        variances: &[f64],
    ) -> Result<Self> {
        let sensitivity: Dense = slopes(|state| Ok(sensors(state)), &self.estimate, DIFFERENCE)?;
        self.updated(&sensors(&self.estimate), &sensitivity, measured, variances)
    }

    fn propagated(&self, state: Dense, transition: &Dense, variances: &[f64]) -> Result<Self> {
        let covariance: Dense = transition * self.checked_covariance()? * transition.transpose()
            + diagonal("the states", &self.estimate, variances)?;
        require!(
            state.iter().chain(&covariance).all(|value| value.is_finite()),
            Numerical,
            "the filter diverged: check the inputs, or shorten the step"
        );
        Ok(Self {
            estimate: state.as_slice().to_vec(),
            covariance: Matrix(covariance),
            gain: self.gain.clone(),
        })
    }

    fn updated(
        &self,
        expected: &[f64],
        sensitivity: &Dense,
        measured: &[f64],
        variances: &[f64],
    ) -> Result<Self> {
        same_length("the sensors and the measurements", expected, measured)
            .and(finite("the measurements", measured))?;
        let (covariance, noise) =
            (self.checked_covariance()?, diagonal("the measurements", measured, variances)?);
        let weight: Dense = invert(&(sensitivity * covariance * sensitivity.transpose() + &noise))
            .ok_or_else(|| {
                error!(
                    Undefined,
                    "both the estimate and a sensor claim to be exact: give the sensor a variance"
                )
            })?;
        let gain = Matrix(covariance * sensitivity.transpose() * weight);
        // Joseph's form, which rounding cannot make indefinite.
        let kept: Dense = Dense::identity(covariance.nrows(), covariance.nrows()) - &gain.0 * sensitivity;
        let covariance: Dense = &kept * covariance * kept.transpose() + &gain.0 * noise * gain.0.transpose();
        let surprises: Dense = column(measured) - column(expected);
        Ok(Self {
            estimate: kalman_correction(&self.estimate, &gain, surprises.as_slice())?,
            covariance: Matrix(covariance),
            gain,
        })
    }

    fn checked_covariance(&self) -> Result<&Dense> {
        let count: usize = self.estimate.len();
        require!(
            self.covariance.0.shape() == (count, count),
            Input,
            "the covariance must be {count}×{count}"
        );
        Ok(&self.covariance.0)
    }

    fn require_fit(&self, model: &StateSpace, inputs: &[f64]) -> Result<()> {
        require!(model.time().is_discrete(), Input, "the filter needs a discrete model: discretise it first");
        require!(
            (model.order(), model.input_count()) == (self.estimate.len(), inputs.len()),
            Input,
            "the model has {} states and {} inputs, but the filter has {} and was given {}",
            model.order(),
            model.input_count(),
            self.estimate.len(),
            inputs.len()
        );
        finite("the inputs", inputs)
    }
}

/// The covariance of independent noises, one for each of `values`.
fn diagonal(name: &str, values: &[f64], variances: &[f64]) -> Result<Dense> {
    same_length(&format!("{name} and their variances"), values, variances)?;
    variances.iter().try_for_each(|&variance| non_negative("a variance", variance))?;
    Ok(Dense::from_fn(
        values.len(),
        values.len(),
        |row, column| if row == column { variances[row] } else { 0.0 },
    ))
}
