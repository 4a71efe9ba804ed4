//! Stability, by roots where there are finitely many and by the argument principle otherwise.

use super::phase::{Walk, wrap};
use crate::error::{Result, error};
use crate::model::quasi::QuasiPolynomial;
use crate::model::{Time, TransferFunction};
use crate::numeric::Polynomial;
use std::f64::consts::{FRAC_PI_2, PI};

impl TransferFunction {
    /// Whether every pole decays; exact for loops around dead time too.
    ///
    /// A pole on the boundary does not decay. An unstable pole counts even if a zero covers it,
    /// since no real plant cancels exactly. Only a common factor `s` is ignored.
    pub fn is_stable(&self) -> Result<bool> {
        all_roots_decay(&self.without_common_integrators().denominator, self.time)
    }

    /// Whether this open loop is stable once closed by unit negative feedback, with no factor
    /// cancelled.
    pub fn is_stable_in_closed_loop(&self) -> Result<bool> {
        let characteristic: QuasiPolynomial = self.denominator.plus(&self.numerator);
        let well_posed: bool = !characteristic.is_zero()
            && characteristic.first().delay == 0.0
            && characteristic.degree() >= self.order();
        Ok(well_posed && all_roots_decay(&characteristic, self.time)?)
    }
}

fn all_roots_decay(sum: &QuasiPolynomial, time: Time) -> Result<bool> {
    let lead: &Polynomial = &sum.first().polynomial;
    if sum.is_single() {
        return Ok(lead.root_values()?.into_iter().all(|root| time.decays(root)));
    }
    let order: usize = lead.degree();
    if sum.degree() > order || sum.lowest_term(time).0 > 0 {
        return Ok(false);
    }
    let mut walk = Walk::new(sum, time);
    if let Some(sample_time) = time.sample_time() {
        let turn: f64 = walk.to(PI / sample_time)?;
        let at_end: f64 = sum.at(time, PI / sample_time).norm();
        return Ok(!walk.touched_zero
            && at_end > 1e-12 * lead.magnitudes().evaluate(2.0)
            && (turn / PI - order as f64).abs() < 0.5);
    }
    // Beyond `reach` the highest undelayed power outweighs all the rest, so no root lies there.
    // If delayed terms of the same power outweigh it, a jump grows on every trip round the loop.
    let total: Polynomial = sum
        .terms()
        .iter()
        .fold(Polynomial::constant(0.0), |total, term| &total + &term.polynomial.magnitudes());
    let spare: f64 = 2.0 * lead.leading().abs() - total.leading();
    if spare <= 0.0 {
        return Ok(false);
    }
    let outweighed = |frequency: &f64| {
        (1..=order).map(|drop| total.coefficient(order - drop) / frequency.powi(drop as i32)).sum::<f64>()
            < 0.9 * spare
    };
    let reach: f64 = (0..400)
        .map(|doublings| f64::from(doublings).exp2() / sum.longest_delay())
        .find(outweighed)
        .ok_or_else(|| error!(Numerical, "the coefficients span too wide a range: rescale the time unit"))?;
    let turn: f64 = walk.to(reach)?;
    let expected: f64 = order as f64 * FRAC_PI_2;
    let left_over: f64 = wrap((sum.at(time, reach) / lead.leading()).arg() - expected);
    Ok(!walk.touched_zero && (turn - left_over - expected).abs() < FRAC_PI_2)
}
