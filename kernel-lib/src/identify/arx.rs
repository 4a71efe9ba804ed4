//! Difference-equation (ARX) models with any number of inputs.

use crate::error::{Result, finite, positive, require};
use crate::model::{DifferenceEquation, Rational, TransferFunction, TransferMatrix};
use crate::numeric::Polynomial;
use serde::{Deserialize, Serialize};

/// The most past outputs, or weights of one input, that a model may have.
const MAX_TERMS: usize = 50;

/// The structure of an ARX model.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct ArxOrder {
    /// The number of past outputs.
    pub outputs: usize,
    /// The number of weights of each input.
    pub weights: usize,
    /// Each input's delay in samples, beyond the one that every sampled plant has.
    pub delays: Vec<usize>,
}

impl ArxOrder {
    /// A structure with one delay for each input.
    pub fn new(outputs: usize, weights: usize, delays: &[usize]) -> Self {
        Self { outputs, weights, delays: delays.to_vec() }
    }

    /// The number of coefficients.
    pub fn coefficient_count(&self) -> usize {
        self.outputs + self.weights * self.delays.len()
    }

    /// The first sample whose whole past lies inside a record.
    pub(super) fn memory(&self) -> usize {
        self.outputs.max(self.delays.iter().max().unwrap_or(&0).saturating_add(self.weights))
    }

    pub(super) fn validate(&self, inputs: usize) -> Result<()> {
        require!(
            self.outputs <= MAX_TERMS && (1..=MAX_TERMS).contains(&self.weights),
            Input,
            "give up to {MAX_TERMS} past outputs, and 1 to {MAX_TERMS} weights for each input"
        );
        require!(
            self.delays.len() == inputs,
            Input,
            "there are {inputs} inputs, but {} delays were given",
            self.delays.len()
        );
        Ok(())
    }

    /// The past values that explain `sample`; those before the record are zero.
    pub(super) fn regressors<'a>(
        &'a self,
        outputs: &'a [f64],
        inputs: &'a [Vec<f64>],
        sample: usize,
    ) -> impl Iterator<Item = f64> + 'a {
        let past =
            move |signal: &[f64], lag: usize| sample.checked_sub(lag).map_or(0.0, |index| signal[index]);
        let weighted = inputs
            .iter()
            .zip(&self.delays)
            .flat_map(move |(input, delay)| (1..=self.weights).map(move |lag| past(input, delay + lag)));
        (1..=self.outputs).map(move |lag| past(outputs, lag)).chain(weighted)
    }
}

/// The model `y[k] = Σ aᵢ·y[k−i] + Σ bⱼ·u[k−d−j]`, with the second sum for each input.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ArxModel {
    /// Its structure.
    pub order: ArxOrder,
    /// a₁, a₂, …, then b₁, b₂, … of each input in turn.
    pub coefficients: Vec<f64>,
    /// The time between samples.
    pub sample_time: f64,
}

impl ArxModel {
    /// The difference equation of a chain of lags by the lab text's scheme: the n-th derivative
    /// becomes the n-th difference that ends one sample ahead, and the dead time is rounded to
    /// whole samples. For an exact model, discretise by zero-order hold.
    pub fn by_differences(plant: &TransferFunction, sample_time: f64) -> Result<Self> {
        positive("the sample time", sample_time)?;
        plant.time.require_continuous("the difference scheme")?;
        let Rational { numerator, denominator, delay } = plant.rational("the difference scheme")?;
        require!(
            numerator.degree() == 0 && denominator.degree() > 0,
            Input,
            "the difference scheme is for a plant with poles and no zeros"
        );
        // In the shift q = 1/z, each derivative is (1 − q)/T and the output itself is q.
        let (rest, difference) =
            (denominator.coefficient(0), Polynomial::linear(-1.0 / sample_time, 1.0 / sample_time));
        let derivatives: Polynomial =
            denominator.substitute(&difference, &Polynomial::constant(1.0), denominator.degree());
        let left: Polynomial = &derivatives + &Polynomial::linear(rest, -rest);
        require!(left.coefficient(0) != 0.0, Undefined, "the scheme has no solution at this sample time");
        let outputs = (1..=denominator.degree()).map(|power| -left.coefficient(power) / left.coefficient(0));
        Ok(Self {
            order: ArxOrder::new(denominator.degree(), 1, &[(delay / sample_time + 1e-9).round() as usize]),
            coefficients: outputs.chain([numerator.leading() / left.coefficient(0)]).collect(),
            sample_time,
        })
    }

    /// The continuous plant from which [`by_differences`](Self::by_differences) gives this model.
    pub fn undo_differences(&self) -> Result<TransferFunction> {
        self.validate()?;
        require!(
            self.order.coefficient_count() == self.order.outputs + 1,
            Input,
            "only a model with one input and one weight comes from the difference scheme"
        );
        let (outputs, weight) = self.coefficients.split_at(self.order.outputs);
        let left = Polynomial::trimmed(outputs.iter().rev().map(|weight| -weight).chain([1.0]).collect());
        let shifted: Polynomial = left.substitute(
            &Polynomial::linear(-self.sample_time, 1.0),
            &Polynomial::constant(1.0),
            left.degree(),
        );
        let denominator: Polynomial =
            &shifted + &Polynomial::linear(shifted.coefficient(0) * self.sample_time, 0.0);
        let scale: f64 = denominator.coefficient(denominator.origin_roots());
        TransferFunction::new(&[weight[0] / scale], (&denominator * scale.recip()).coefficients())?
            .with_delay(self.order.delays[0] as f64 * self.sample_time)
    }

    /// The channel from one input, counted from 0.
    pub fn channel(&self, input: usize) -> Result<TransferFunction> {
        self.validate()?;
        require!(
            input < self.order.delays.len(),
            Input,
            "there is no input {input}: the {} inputs count from 0",
            self.order.delays.len()
        );
        let (outputs, weights) = self.coefficients.split_at(self.order.outputs);
        let inputs: Vec<f64> =
            [&[0.0], &weights[input * self.order.weights..][..self.order.weights]].concat();
        DifferenceEquation { outputs: outputs.to_vec(), inputs, sample_time: self.sample_time }
            .transfer_function()?
            .with_delay(self.order.delays[input] as f64 * self.sample_time)
    }

    /// One plant from a model for each of its outputs.
    pub fn join(models: &[Self]) -> Result<TransferMatrix> {
        TransferMatrix::new(
            models
                .iter()
                .map(|model| (0..model.order.delays.len()).map(|input| model.channel(input)).collect())
                .collect::<Result<_>>()?,
        )
    }

    /// The output from rest for these inputs, which are equally long.
    pub(super) fn run(&self, inputs: &[Vec<f64>]) -> Vec<f64> {
        let mut outputs: Vec<f64> = vec![0.0; inputs[0].len()];
        for sample in 0..outputs.len() {
            outputs[sample] = self.predict(&outputs, inputs, sample);
        }
        outputs
    }

    pub(super) fn predict(&self, outputs: &[f64], inputs: &[Vec<f64>], sample: usize) -> f64 {
        self.order
            .regressors(outputs, inputs, sample)
            .zip(&self.coefficients)
            .map(|(value, weight)| value * weight)
            .sum()
    }

    pub(super) fn validate(&self) -> Result<()> {
        self.order.validate(self.order.delays.len().max(1))?;
        require!(
            self.coefficients.len() == self.order.coefficient_count(),
            Input,
            "this order needs {} coefficients, not {}",
            self.order.coefficient_count(),
            self.coefficients.len()
        );
        finite("the coefficients", &self.coefficients)
    }
}
