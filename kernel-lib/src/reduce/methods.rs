//! The reduction methods, each on a stable continuous model.

use super::balance::{Balanced, Partition, balance};
use super::modes::{separate_modes, stable_and_rest};
use crate::error::{Result, error, require};
use crate::model::{Rational, StateSpace, TransferFunction};
use crate::numeric::series::{match_areas, reciprocal};
use crate::numeric::{Dense, decompose, invert};

impl Balanced {
    fn cut(&self, order: usize) -> Partition {
        let states: Vec<usize> = (0..self.model.order()).collect();
        Partition::new(&self.model, [&states[..order], &states[order..]])
    }

    fn with(&self, a: Dense, b: Dense, c: Dense, change: Dense) -> StateSpace {
        StateSpace::from_dense(a, b, c, &self.model.d.0 + change, self.model.time)
    }

    /// Drops the weak states.
    pub fn truncated(&self, order: usize) -> StateSpace {
        let Partition { a: [[a, _], _], b: [b, _], c: [c, _] } = self.cut(order);
        self.with(a, b, c, &self.model.d.0 * 0.0)
    }

    /// Holds the weak states at their equilibrium instead.
    pub fn residualised(&self, order: usize) -> Result<StateSpace> {
        let Partition { a, b, c } = self.cut(order);
        let inverse: Dense = invert(&a[1][1]).ok_or_else(|| {
            error!(Numerical, "the dropped states have no equilibrium: choose another order")
        })?;
        let (by_state, by_input) = (&inverse * &a[1][0], &inverse * &b[1]);
        Ok(self.with(
            &a[0][0] - &a[0][1] * &by_state,
            &b[0] - &a[0][1] * &by_input,
            &c[0] - &c[1] * by_state,
            -&c[1] * by_input,
        ))
    }

    /// The stable part of Glover's (1984) all-pass completion.
    pub fn hankel_optimal(&self, order: usize) -> Result<StateSpace> {
        let level: f64 = self.values[order];
        let (equal, others): (Vec<usize>, Vec<usize>) =
            (0..self.model.order()).partition(|&state| (self.values[state] / level - 1.0).abs() < 1e-9);
        let Partition { a, b, c } = Partition::new(&self.model, [&others, &equal]);
        // The contraction U solves B₂ + C₂ᵀ·U = 0, through the pseudo-inverse.
        let (_, squares, basis) = decompose(&c[1].tr_mul(&c[1]))?;
        let reciprocals = Dense::from_fn(equal.len(), equal.len(), |row, column| {
            if row == column && squares[row] > 1e-12 * squares[0] { 1.0 / squares[row] } else { 0.0 }
        });
        let contraction: Dense = -&c[1] * &basis * reciprocals * basis.transpose() * &b[1];
        let diagonal = |entry: &dyn Fn(f64) -> f64| {
            Dense::from_fn(others.len(), others.len(), |row, column| {
                if row == column { entry(self.values[others[row]]) } else { 0.0 }
            })
        };
        // Γ = Σ² − σ² is shared evenly between the two sides, which keeps the states' sizes alike.
        let (values, right) = (
            diagonal(&|value| value),
            diagonal(&|value| (value * value - level * level).abs().sqrt().recip()),
        );
        let left: Dense = diagonal(&|value| (value - level).signum()) * &right;
        let coupling: Dense = c[0].tr_mul(&contraction) * level;
        let completion: StateSpace = self.with(
            &left
                * (a[0][0].transpose() * level * level + &values * &a[0][0] * &values
                    - &coupling * b[0].transpose())
                * &right,
            &left * (&values * &b[0] + coupling),
            (&c[0] * &values + &contraction * b[0].transpose() * level) * right,
            contraction * -level,
        );
        Ok(stable_and_rest(&completion)?.0)
    }
}

/// The modes that contribute most and fit into `order`, with a bound on the gain of the others.
pub(super) fn dominant_modes(model: &StateSpace, order: usize) -> Result<(StateSpace, f64)> {
    let weighed = separate_modes(model)?.into_iter().map(|mode| Ok((balance(&mode)?.values, mode)));
    let mut modes: Vec<(Vec<f64>, StateSpace)> = weighed.collect::<Result<_>>()?;
    modes.sort_by(|a, b| b.0[0].total_cmp(&a.0[0]));
    let (mut kept, mut bound) = (StateSpace::from_gain(model.d.0.clone(), model.time), 0.0);
    for (values, mode) in modes {
        if kept.order() + mode.order() <= order {
            kept = kept.parallel(&mode)?;
        } else {
            bound += 2.0 * values.iter().sum::<f64>();
        }
    }
    Ok((kept, bound))
}

/// The model of the given orders that has the same first areas.
pub(super) fn by_areas(model: &StateSpace, zeros: usize, poles: usize) -> Result<StateSpace> {
    require!(zeros <= poles, Input, "a model with {poles} stable poles cannot have {zeros} zeros");
    let full: TransferFunction = model.transfer_function()?;
    let (top, bottom) = match_areas(&full.areas(zeros + poles)?, zeros)?;
    let descending =
        |coefficients: Vec<f64>| coefficients.into_iter().rev().chain([1.0]).collect::<Vec<f64>>();
    let reduced = TransferFunction::new(&descending(top), &descending(bottom))?.scaled(full.static_gain())?;
    require!(
        reduced.is_stable()?,
        Undefined,
        "the areas give an unstable model of order ({zeros}, {poles}): try another order or method"
    );
    reduced.state_space()
}

impl TransferFunction {
    /// The exact areas F₁ … F_count: the series `1 + F₁s + F₂s² + …` of the static gain over the
    /// model. Dead time is left out.
    pub fn areas(&self, count: usize) -> Result<Vec<f64>> {
        self.time.require_continuous("the area method")?;
        let Rational { numerator, denominator, .. } = self.rational("the area method")?;
        require!(
            numerator.origin_roots() + denominator.origin_roots() == 0 && !numerator.is_zero(),
            Undefined,
            "the areas need a finite static gain that is not zero"
        );
        require!(count <= 400, Input, "at most 400 areas can be computed");
        let inverse: Vec<f64> = [
            vec![1.0],
            reciprocal(
                &(1..=count)
                    .map(|power| numerator.coefficient(power) / numerator.coefficient(0))
                    .collect::<Vec<f64>>(),
            ),
        ]
        .concat();
        Ok((1..=count)
            .map(|power| {
                (0..=power).map(|own| denominator.coefficient(own) * inverse[power - own]).sum::<f64>()
                    / denominator.coefficient(0)
            })
            .collect())
    }
}
