//! The entry points: choosing a method, and handling lasting modes, dead time and discrete time.

use super::balance::{Balanced, balance};
use super::methods::{by_areas, dominant_modes};
use super::modes::stable_and_rest;
use crate::error::{Result, error, require};
use crate::model::{Discretisation, StateSpace, Time, TransferFunction};
use crate::numeric::{Dense, invert};
use serde::{Deserialize, Serialize};

/// How to lower a model's order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Reduction {
    /// Balanced truncation: exact at high frequency.
    Truncation,
    /// Balanced singular perturbation: exact at rest.
    StaticGain,
    /// Optimal Hankel-norm approximation.
    Hankel,
    /// Keeps the poles that contribute most, unchanged. Pairs stay whole, so the order may be lower
    /// than asked.
    DominantModes,
    /// Matches the first areas, which is the Padé approximation at rest. One input and output only.
    Areas {
        /// The reduced numerator's degree.
        zeros: usize,
    },
}

/// How much each state of a model's stable part carries from input to output.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct HankelValues {
    /// The Hankel singular values, the largest first.
    pub values: Vec<f64>,
    /// The number of integrating or unstable modes, which have no finite value.
    pub lasting_modes: usize,
}

/// A reduced model and its guarantee.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Reduced<Model> {
    /// The reduced model.
    pub model: Model,
    /// No frequency has a larger error of the gain; the area method has no such bound.
    pub error_bound: Option<f64>,
}

impl StateSpace {
    /// The Hankel singular values.
    pub fn hankel_values(&self) -> Result<HankelValues> {
        let (stable, lasting) = stable_and_rest(&self.as_continuous()?)?;
        Ok(HankelValues { values: balance(&stable)?.values, lasting_modes: lasting.order() })
    }

    /// The same model with its stable part balanced, and without states that carry nothing.
    pub fn balanced(&self) -> Result<Self> {
        Ok(self.reduce(self.order(), Reduction::Truncation)?.model)
    }

    /// A model with at most `order` states.
    pub fn reduce(&self, order: usize, method: Reduction) -> Result<Reduced<Self>> {
        let (stable, lasting) = stable_and_rest(&self.as_continuous()?)?;
        let order: usize = order.checked_sub(lasting.order()).ok_or_else(|| {
            error!(
                Input,
                "the model has {} integrating or unstable modes, which must all be kept: raise the order",
                lasting.order()
            )
        })?;
        let balanced: Balanced = balance(&stable)?;
        let mut kept: usize = order.min(balanced.model.order());
        // A cut between equal values has no guarantee, so both go.
        while kept > 0
            && kept < balanced.model.order()
            && balanced.values[kept] > balanced.values[kept - 1] * (1.0 - 1e-9)
        {
            kept -= 1;
        }
        let tail: f64 = 2.0 * balanced.values[kept..].iter().sum::<f64>();
        let (model, error_bound) = match method {
            Reduction::Areas { zeros } => (by_areas(&stable, zeros, order.min(stable.order()))?, None),
            _ if kept == balanced.model.order() => (balanced.model, Some(tail)),
            Reduction::Truncation => (balanced.truncated(kept), Some(tail)),
            Reduction::StaticGain => (balanced.residualised(kept)?, Some(tail)),
            Reduction::Hankel => (balanced.hankel_optimal(kept)?, Some(tail - balanced.values[kept])),
            Reduction::DominantModes => {
                dominant_modes(&stable, order).map(|(model, bound)| (model, Some(bound)))?
            }
        };
        require!(
            model.is_stable()?,
            Numerical,
            "rounding made the reduced model unstable: choose a lower order"
        );
        let model: Self = model.parallel(&lasting)?;
        Ok(Reduced {
            model: self.time.sample_time().map_or(Ok(model.clone()), |sample_time| {
                model.discretise(sample_time, Discretisation::Tustin)
            })?,
            error_bound,
        })
    }

    /// The continuous model that Tustin's rule turns into this one.
    fn as_continuous(&self) -> Result<Self> {
        let Some(sample_time) = self.time.sample_time() else { return Ok(self.clone()) };
        let (a, b, c, d) = self.parts();
        let inverse: Dense = invert(&(a + Dense::identity(self.order(), self.order())))
            .ok_or_else(|| error!(Undefined, "a pole at z = −1 cannot be reduced around"))?;
        let input: Dense = &inverse * b;
        let through: Dense = d - c * &input;
        Ok(Self::from_dense(
            &inverse * self.internal_a() * (2.0 / sample_time),
            input * (2.0 / sample_time),
            c * inverse * 2.0,
            through,
            Time::Continuous,
        ))
    }
}

impl TransferFunction {
    /// The Hankel singular values, apart from dead time.
    pub fn hankel_values(&self) -> Result<HankelValues> {
        self.without_delay().state_space()?.hankel_values()
    }

    /// A model of at most `order` with the same dead time.
    pub fn reduce(&self, order: usize, method: Reduction) -> Result<Reduced<Self>> {
        let Reduced { model, error_bound } = self.without_delay().state_space()?.reduce(order, method)?;
        Ok(Reduced { model: model.transfer_function()?.with_delay(self.delay())?, error_bound })
    }
}
