//! A fitted model and how well it follows its record.

use super::{StepTest, Warning};
use crate::analysis::Response;
use crate::error::Result;
use crate::model::TransferFunction;
use serde::{Deserialize, Serialize};

/// One fitted number.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Parameter {
    /// `gain`, `delay`, `time_constant`, or `a1`, `b2`, … for the coefficient of that power of `s`.
    pub name: String,
    /// The estimate.
    pub value: f64,
    /// Half the width of the 95 % confidence interval, where the method gives one.
    pub uncertainty: Option<f64>,
}

/// A model fitted to a step test.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Fit {
    /// The method, in words.
    pub method: String,
    /// From the input to the output, per unit of input.
    pub model: TransferFunction,
    /// The static gain, per unit of input.
    pub gain: f64,
    /// The numerator divided by the gain, from the highest power down to 1.
    pub numerator: Vec<f64>,
    /// The denominator, from the highest power down to 1.
    pub denominator: Vec<f64>,
    /// The dead time.
    pub delay: f64,
    /// The root mean square of the residuals, in the output's unit.
    pub rmse: f64,
    /// The sum of squared residuals over the squared last rise: the dissertation's Er.
    pub normalised_error: f64,
    /// The fitted numbers, with confidence intervals where the method gives them.
    pub parameters: Vec<Parameter>,
    /// The recorded rise.
    pub measured: Response,
    /// The recorded rise minus the model's.
    pub residuals: Response,
    /// Reasons for doubt.
    pub warnings: Vec<Warning>,
}

/// A model as `gain·(… + b₁s + 1)/(… + a₁s + 1)` with dead time.
#[derive(Debug, Clone)]
pub(super) struct Shape {
    pub gain: f64,
    /// b₁, b₂, …
    pub zeros: Vec<f64>,
    /// a₁, a₂, …
    pub lags: Vec<f64>,
    pub delay: f64,
}

fn descending(coefficients: &[f64]) -> Vec<f64> {
    coefficients.iter().rev().copied().chain([1.0]).collect()
}

impl Shape {
    pub fn without_delay(&self) -> Result<TransferFunction> {
        TransferFunction::new(&descending(&self.zeros), &descending(&self.lags))?.scaled(self.gain)
    }

    pub fn into_fit(self, test: &StepTest, method: String) -> Result<Fit> {
        let model: TransferFunction = self.without_delay()?.with_delay(self.delay)?;
        let modelled: Response = model.step(&test.rise.times)?.scaled(test.step);
        let residuals: Response = test.rise.minus(&modelled)?;
        let squares: f64 = residuals.values.iter().map(|residual| residual * residual).sum();
        let lag_name = |power: usize| {
            if self.lags.len() == 1 { "time_constant".to_owned() } else { format!("a{power}") }
        };
        let named = [("gain".to_owned(), self.gain)]
            .into_iter()
            .chain(self.zeros.iter().zip(1..).map(|(&value, power)| (format!("b{power}"), value)))
            .chain(self.lags.iter().zip(1..).map(|(&value, power)| (lag_name(power), value)))
            .chain((self.delay > 0.0).then(|| ("delay".to_owned(), self.delay)));
        Ok(Fit {
            method,
            model,
            gain: self.gain,
            numerator: descending(&self.zeros),
            denominator: descending(&self.lags),
            delay: self.delay,
            rmse: (squares / residuals.values.len() as f64).sqrt(),
            normalised_error: test.normalised_error(&modelled)?,
            parameters: named.map(|(name, value)| Parameter { name, value, uncertainty: None }).collect(),
            measured: test.rise(),
            residuals,
            warnings: test.warnings(),
        })
    }
}

impl Fit {
    /// The time constant of a first-order fit.
    pub fn time_constant(&self) -> Option<f64> {
        (self.denominator.len() == 2).then(|| self.denominator[0])
    }
}
