//! The guaranteed test: one stable member, and no member with a root on the imaginary axis.
//!
//! At each frequency the characteristic function of all members fills a *value set*. The sweep
//! measures its distance from zero, and steps on by less than any member needs to cover that
//! distance, so no frequency is skipped. With fixed gains the set is a convex polygon and the
//! test is exact. With uncertain gains it uses the set's convex hull, which is only sufficient;
//! the box of coefficients is then split until it passes or an unstable member turns up.

use super::interval::{add_aligned, corners};
use super::polygon::{distance, hull};
use super::{Interval, LoopFamily, Member};
use crate::error::{Result, require};
use crate::numeric::{Complex64, Polynomial};
use serde::{Deserialize, Serialize};
use std::collections::VecDeque;

const MAX_BOXES: usize = 400;
const MAX_STEPS: usize = 200_000;

/// Whether every member of a family is stable in closed loop.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum RobustStability {
    /// Proved for every member.
    Stable,
    /// Disproved by this member.
    Unstable(Member),
    /// Neither: the family touches the edge of stability, or a member's order may drop.
    Undecided,
}

impl RobustStability {
    /// Whether stability was proved.
    pub fn is_stable(&self) -> bool {
        *self == Self::Stable
    }

    /// An unstable member, if one was found.
    pub fn counterexample(&self) -> Option<Member> {
        if let Self::Unstable(member) = self { Some(member.clone()) } else { None }
    }
}

/// How far a family's intervals can be stretched.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct TolerableSpread {
    /// With the widths times this factor, every member is proved stable. It lies within 0.1 % of
    /// the first factor for which the proof fails, and is infinite if a million passes.
    pub factor: f64,
    /// The test's result 1 % beyond it.
    pub beyond: RobustStability,
}

/// The controller's numerator at each corner of the gains, its denominator, and the corners of the
/// plant's numerator and denominator.
pub(super) struct Corners {
    pub controllers: Vec<Polynomial>,
    pub controller_denominator: Polynomial,
    pub numerators: Vec<Polynomial>,
    pub denominators: Vec<Polynomial>,
}

pub(super) fn value_set(polynomials: &[Polynomial], frequency: f64) -> Vec<Complex64> {
    hull(polynomials.iter().map(|polynomial| polynomial.at(Complex64::new(0.0, frequency))).collect())
}

impl LoopFamily {
    /// Tests every member at once.
    pub fn stability(&self) -> Result<RobustStability> {
        let mut waiting: VecDeque<Self> = VecDeque::from([self.clone()]);
        for _ in 0..MAX_BOXES {
            let Some(family) = waiting.pop_front() else { return Ok(RobustStability::Stable) };
            if let Some(member) = family.first_unstable(&[family.middle()])? {
                return Ok(RobustStability::Unstable(member));
            }
            let Some(frequency) = family.first_doubt() else { continue };
            if let Some(member) = family.first_unstable(&family.extremes())? {
                return Ok(RobustStability::Unstable(member));
            }
            waiting.extend(family.halves(frequency)?);
        }
        Ok(RobustStability::Undecided)
    }

    /// The largest factor on all widths that keeps every member stable.
    pub fn tolerable_spread(&self) -> Result<TolerableSpread> {
        require!(
            self.nominal()?.open_loop()?.is_stable_in_closed_loop()?,
            Undefined,
            "the nominal loop is unstable, so it tolerates no spread"
        );
        let (mut safe, mut failed) = (0.0_f64, f64::INFINITY);
        for _ in 0..60 {
            let trial: f64 = if failed.is_finite() { 0.5 * (safe + failed) } else { (2.0 * safe).max(1.0) };
            if self.stretched(trial)?.stability()?.is_stable() {
                safe = trial
            } else {
                failed = trial
            }
            if safe > 1e6 {
                return Ok(TolerableSpread { factor: f64::INFINITY, beyond: RobustStability::Stable });
            } else if failed < 1.001 * safe {
                break;
            }
        }
        Ok(TolerableSpread { factor: safe, beyond: self.stretched(1.01 * failed)?.stability()? })
    }

    fn first_unstable(&self, points: &[Vec<f64>]) -> Result<Option<Member>> {
        for point in points {
            let member: Member = self.member(point)?;
            if !member.open_loop()?.is_stable_in_closed_loop()? {
                return Ok(Some(member));
            }
        }
        Ok(None)
    }

    pub(super) fn corners(&self) -> Corners {
        let (numerator, denominator, _) = self.split(&self.intervals);
        let controllers: Vec<(Vec<f64>, Vec<f64>)> =
            self.gain_corners().into_iter().map(|gains| self.controller(gains, |value| value)).collect();
        Corners {
            controller_denominator: Polynomial::trimmed(controllers[0].1.clone()),
            controllers: controllers
                .into_iter()
                .map(|controller| Polynomial::trimmed(controller.0))
                .collect(),
            numerators: corners(numerator).map(Polynomial::trimmed).to_vec(),
            denominators: corners(denominator).map(Polynomial::trimmed).to_vec(),
        }
    }

    /// The lowest frequency at which zero cannot be excluded from the value set, if there is one.
    fn first_doubt(&self) -> Option<f64> {
        let (open, fed_back) = self.characteristic_parts();
        let sizes = |intervals: &[Interval]| {
            Polynomial::trimmed(intervals.iter().map(|interval| interval.largest()).collect())
        };
        let (size, order) = (&sizes(&open) + &sizes(&fed_back), open.len().max(fed_back.len()) - 1);
        let speed: Polynomial = &size.derivative() + &(&sizes(&fed_back) * self.delay);
        let lead: f64 = match self.delay {
            0.0 => add_aligned(&open, &fed_back)[0].smallest(),
            _ if open.len() > order => open[0].smallest() - sizes(&fed_back).coefficient(order),
            _ => 0.0,
        };
        // Once the highest power outweighs the rest, no higher frequency can hold a root.
        let outweighed = |frequency: f64| {
            (1..=order).map(|drop| size.coefficient(order - drop) / frequency.powi(drop as i32)).sum::<f64>()
                < lead
        };
        if lead <= 0.0 {
            return Some(f64::INFINITY);
        }
        let corners: Corners = self.corners();
        let mut frequency: f64 = 0.0;
        for _ in 0..MAX_STEPS {
            if outweighed(frequency) {
                return None;
            }
            let (controllers, turn) =
                (value_set(&corners.controllers, frequency), Complex64::cis(-frequency * self.delay));
            let products = value_set(&corners.numerators, frequency).into_iter().flat_map(|numerator| {
                controllers.iter().map(move |controller| numerator * controller * turn)
            });
            let (products, factor) =
                (hull(products.collect()), corners.controller_denominator.at(Complex64::new(0.0, frequency)));
            let sums = value_set(&corners.denominators, frequency)
                .into_iter()
                .flat_map(|denominator| products.iter().map(move |product| denominator * factor + product));
            let room: f64 = distance(&hull(sums.collect()));
            if room <= 1e-7 * size.evaluate(frequency) {
                break;
            }
            let mut step: f64 = (room / speed.evaluate(frequency)).min(1e30);
            while step * speed.evaluate(frequency + step) > 0.99 * room {
                step *= 0.7;
            }
            frequency += step;
        }
        Some(frequency)
    }

    /// The two halves across the interval that moves the value set most at a frequency.
    fn halves(&self, frequency: f64) -> Result<[Self; 2]> {
        let point =
            Complex64::new(0.0, frequency.min(1e3 * self.nominal()?.open_loop()?.frequency_span()?.1));
        let value = |values: &[f64]| {
            let (numerator, denominator, gains) = self.split(values);
            let (top, bottom) = self.controller(gains, |value| value);
            let at = |coefficients: &[f64]| Polynomial::trimmed(coefficients.to_vec()).at(point);
            at(denominator) * at(&bottom) + at(numerator) * at(&top) * (-point * self.delay).exp()
        };
        let middle: Vec<f64> = self.middle();
        let effect = |index: &usize| {
            let mut moved: Vec<f64> = middle.clone();
            moved[*index] = self.intervals[*index].high;
            (value(&moved) - value(&middle)).norm()
        };
        let index: usize = (0..middle.len()).max_by(|a, b| effect(a).total_cmp(&effect(b))).unwrap_or(0);
        Ok([self.intervals[index].low, self.intervals[index].high].map(|end| {
            let mut half: Self = self.clone();
            half.intervals[index] = Interval::new(middle[index], end);
            half
        }))
    }
}
