//! From continuous to discrete time.

use super::quasi::{QuasiPolynomial, Term};
use super::time::{exp_minus_one, whole_samples};
use super::{Rational, StateSpace, Time, TransferFunction, observer_form};
use crate::error::{Result, error, positive, require};
use crate::numeric::{Complex64, Dense, Polynomial, blocks, exponential, invert};
use serde::{Deserialize, Serialize};

/// A rule for turning a continuous model into a discrete one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Discretisation {
    /// Exact at the samples for an input held between them, with any dead time.
    ZeroOrderHold,
    /// The trapezoid rule, `s = 2(z − 1) / (T(z + 1))`.
    Tustin,
    /// `s = (z − 1) / T`. A long sample time can make a stable model unstable.
    ForwardEuler,
    /// `s = (z − 1) / (Tz)`.
    BackwardEuler,
    /// The pulse response is `T` times the sampled impulse response; feedthrough is kept as it is.
    ImpulseInvariant,
    /// Poles and zeros map by `z = e^(sT)`, all but one zero at infinity go to −1, and the
    /// low-frequency gain is kept.
    Matched,
}

impl Discretisation {
    /// The share of the new sample in the rule's average, for the rules that substitute for `s`.
    fn implicit_share(self) -> Option<f64> {
        match self {
            Self::ForwardEuler => Some(0.0),
            Self::Tustin => Some(0.5),
            Self::BackwardEuler => Some(1.0),
            _ => None,
        }
    }
}

/// `e^(At)` and its integral from 0 to `t`.
pub(crate) fn hold_integrals(a: &Dense, duration: f64) -> Result<(Dense, Dense)> {
    let order: usize = a.nrows();
    let zero = Dense::zeros(order, order);
    let joint: Dense =
        exponential(&blocks(&[&[&(a * duration), &Dense::identity(order, order)], &[&zero, &zero]]))?;
    Ok((joint.view((0, 0), (order, order)).into(), joint.view((0, order), (order, order)) * duration))
}

impl TransferFunction {
    /// The discrete model for a sample time. Zero-order hold and impulse invariance take any dead
    /// time exactly; the other rules need a whole number of samples.
    pub fn discretise(&self, sample_time: f64, method: Discretisation) -> Result<Self> {
        positive("the sample time", sample_time)?;
        self.time.require_continuous("discretising")?;
        let time = Time::Discrete { sample_time };
        let samples = |delay: f64| {
            whole_samples(delay / sample_time).ok_or_else(|| {
                error!(Input, "the dead time {delay} is not a whole number of samples: use zero-order hold, or a sample time that divides it")
            })
        };
        if let Some(share) = method.implicit_share() {
            let degree: usize = self.numerator.degree().max(self.denominator.degree());
            let (top, bottom) =
                (Polynomial::linear(1.0, 0.0), Polynomial::linear(share * sample_time, sample_time));
            let convert = |sum: &QuasiPolynomial| -> Result<QuasiPolynomial> {
                let term = |term: &Term| {
                    Ok(Term {
                        polynomial: term.polynomial.substitute(&top, &bottom, degree),
                        delay: samples(term.delay)?,
                    })
                };
                Ok(sum.terms().iter().map(term).collect::<Result<Vec<_>>>()?.into())
            };
            let result: Self = Self::from_sums(convert(&self.numerator)?, convert(&self.denominator)?, time)?;
            result.require_proper("this rule")?;
            return Ok(result.with_monic_denominator());
        }
        self.require_proper("this rule")?;
        require!(
            self.denominator.is_single(),
            Undefined,
            "a loop closed around dead time has no exact discrete model: discretise the plant and the controller, then close the loop"
        );
        let denominator: &Polynomial = &self.denominator.first().polynomial;
        let poles: Vec<Complex64> = sampled_roots(denominator, sample_time)?;
        let characteristic = Polynomial::with_roots(&poles);
        if method == Discretisation::Matched {
            let Rational { numerator, delay, .. } = self.rational("pole-zero matching")?;
            let mut zeros: Vec<Complex64> = sampled_roots(numerator, sample_time)?;
            zeros.resize(zeros.len().max(poles.len().saturating_sub(1)), (-2.0).into());
            let shape: Self = Self::from_polynomials(
                Polynomial::with_roots(&zeros),
                characteristic,
                samples(delay)?,
                time,
            )?;
            return shape.scaled(self.low_frequency_asymptote().1 / shape.low_frequency_asymptote().1);
        }
        let sample_term = |term: &Term| -> Result<Term> {
            let form: StateSpace = observer_form(&[&term.polynomial], denominator);
            let (a, b, c, d) = form.parts();
            // Delay by whole samples, then look ahead inside the sample by what was too much.
            let whole: Option<f64> = whole_samples(term.delay / sample_time);
            let delay: f64 = whole.unwrap_or((term.delay / sample_time).ceil());
            let ahead: f64 = if whole.is_some() { 0.0 } else { delay * sample_time - term.delay };
            let ((transition, integral), (ahead_transition, ahead_integral)) =
                (hold_integrals(a, sample_time)?, hold_integrals(a, ahead)?);
            let seen: Dense = c * ahead_transition;
            let (input, through): (Dense, Dense) = if method == Discretisation::ZeroOrderHold {
                (&integral * b, d + c * ahead_integral * b)
            } else {
                (transition * b * sample_time, d + &seen * b * sample_time)
            };
            let polynomial =
                StateSpace::from_dense(a * integral, input, seen, through, time).numerator_over(&poles);
            Ok(Term { polynomial, delay })
        };
        let terms: Vec<Term> = self.numerator.terms().iter().map(sample_term).collect::<Result<_>>()?;
        Self::from_sums(terms.into(), QuasiPolynomial::single(characteristic, 0.0), time)
    }

    fn with_monic_denominator(&self) -> Self {
        let factor: f64 = 1.0 / self.denominator.first().polynomial.leading();
        Self {
            numerator: self.numerator.scaled(factor),
            denominator: self.denominator.scaled(factor),
            time: self.time,
        }
    }
}

/// The roots mapped by `w = e^(sT) − 1`.
fn sampled_roots(polynomial: &Polynomial, sample_time: f64) -> Result<Vec<Complex64>> {
    Ok(polynomial.root_values()?.into_iter().map(|root| exp_minus_one(root * sample_time)).collect())
}

impl StateSpace {
    /// The discrete model for a sample time. Pole-zero matching needs one input and one output.
    pub fn discretise(&self, sample_time: f64, method: Discretisation) -> Result<Self> {
        positive("the sample time", sample_time)?;
        self.time.require_continuous("discretising")?;
        if method == Discretisation::Matched {
            return self.transfer_function()?.discretise(sample_time, method)?.state_space();
        }
        let time = Time::Discrete { sample_time };
        let (a, b, c, d) = self.parts();
        if let Some(share) = method.implicit_share() {
            let identity = Dense::identity(self.order(), self.order());
            let inverse: Dense = invert(&(&identity - a * (share * sample_time))).ok_or_else(|| {
                error!(Undefined, "this rule maps a pole of the model to infinity: change the sample time")
            })?;
            let input: Dense = &inverse * b * sample_time;
            let through: Dense = d + c * &input * share;
            return Ok(Self::from_dense(
                identity + &inverse * a * sample_time,
                input,
                c * inverse,
                through,
                time,
            ));
        }
        let (transition, integral) = hold_integrals(a, sample_time)?;
        let (input, through): (Dense, Dense) = match method {
            Discretisation::ZeroOrderHold => (integral * b, d.clone()),
            _ => (&transition * b * sample_time, d + c * b * sample_time),
        };
        Ok(Self::from_dense(transition, input, c.clone(), through, time))
    }
}
