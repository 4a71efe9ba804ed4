//! Removing what does not reach from input to output.

use super::{Rational, StateSpace, TransferFunction};
use crate::error::{Result, non_negative};
use crate::numeric::{Complex64, Dense, Polynomial};

impl TransferFunction {
    /// The model without factors common to numerator and denominator.
    /// Roots count as equal when they agree to seven digits.
    pub fn minimal(&self) -> Result<Self> {
        self.minimal_within(1e-7)
    }

    /// Like [`minimal`](Self::minimal), with a relative `tolerance` of your own.
    pub fn minimal_within(&self, tolerance: f64) -> Result<Self> {
        non_negative("the tolerance", tolerance)?;
        let Rational { numerator, denominator, delay } = self.rational("cancelling factors")?;
        if numerator.is_zero() {
            return Ok(Self::constant(0.0, self.time));
        }
        let mut poles: Vec<Complex64> = denominator.root_values()?;
        let mut zeros: Vec<Complex64> = numerator.root_values()?;
        zeros.retain(|zero| {
            let distance = |index: &usize| (poles[*index] - zero).norm();
            let nearest: Option<usize> = (0..poles.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)));
            nearest
                .filter(|index| distance(index) <= tolerance * zero.norm())
                .map(|index| poles.remove(index))
                .is_none()
        });
        if poles.len() == denominator.degree() {
            return Ok(self.clone());
        }
        let gain: f64 = numerator.leading() / denominator.leading();
        Self::from_polynomials(
            &Polynomial::with_roots(&zeros) * gain,
            Polynomial::with_roots(&poles),
            delay,
            self.time,
        )
    }

    /// Cancels only the exact common factors at rest (`s`, or `z − 1`), in any model.
    pub(crate) fn without_common_integrators(&self) -> Self {
        let count: usize = self.numerator.origin_roots().min(self.denominator.origin_roots());
        let [numerator, denominator] = [&self.numerator, &self.denominator]
            .map(|sum| sum.map(|term| (term.polynomial.lowered(count), term.delay)));
        Self { numerator, denominator, time: self.time }
    }
}

impl StateSpace {
    /// The model without states that the inputs cannot move or the outputs cannot see.
    pub fn minimal(&self) -> Self {
        let scaled: Self = self.rescaled();
        let reached: Dense = reachable_basis(&scaled.internal_a(), &scaled.b.0);
        let part: Self = scaled.projected(&reached.transpose(), &reached);
        let seen: Dense = reachable_basis(&part.internal_a().transpose(), &part.c.0.transpose());
        if seen.ncols() == self.order() { self.clone() } else { part.projected(&seen.transpose(), &seen) }
    }
}

/// An orthonormal basis of the span of `b`, `a·b`, `a²·b`, …
fn reachable_basis(a: &Dense, b: &Dense) -> Dense {
    const TOLERANCE: f64 = 1e-10;
    let size: usize = a.nrows();
    let mut basis: Vec<Dense> = Vec::new();
    let mut waiting: std::collections::VecDeque<(Dense, f64)> =
        (0..b.ncols()).map(|input| (b.columns(input, 1).into(), b.column(input).norm())).collect();
    while let Some((mut vector, scale)) = waiting.pop_front().filter(|_| basis.len() < size) {
        // The second pass removes what rounding left of the first.
        for known in basis.iter().chain(&basis) {
            vector -= known * known.dot(&vector);
        }
        if vector.norm() > TOLERANCE * scale {
            vector.normalize_mut();
            waiting.push_back((a * &vector, a.norm()));
            basis.push(vector);
        }
    }
    Dense::from_fn(size, basis.len(), |row, column| basis[column][(row, 0)])
}
