//! The building blocks of a realisation, and how a model is cut into them.

use super::Precision;
use super::routine::{Routine, Slot};
use crate::error::Result;
use crate::model::{DifferenceEquation, Fraction, StateSpace, TransferFunction};
use crate::numeric::{Complex, Complex64, Dense, Matrix, Polynomial, expand};
use serde::{Deserialize, Serialize};

/// A block with its coefficients as they are entered.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) enum Section {
    /// `y[k] = Σ outputs·y[k−1−i] + scale·Σ inputs·u[k−i]`, run in transposed direct form II.
    Ratio { outputs: Vec<f64>, inputs: Vec<f64>, scale: f64 },
    /// The rows of `[A − I, B]`, then `[C, D]`, each with its scale.
    States { rows: Vec<(Vec<f64>, f64)> },
}

impl Section {
    /// The section `top/bottom`, for polynomials in `z` of which `bottom` is monic.
    fn ratio(top: &Polynomial, bottom: &Polynomial, precision: Precision) -> Result<Self> {
        let inputs: Vec<f64> = (0..=bottom.degree()).rev().map(|power| top.coefficient(power)).collect();
        Self::recursion(
            &bottom.coefficients()[1..].iter().map(|weight| -weight).collect::<Vec<f64>>(),
            &inputs,
            precision,
        )
    }

    pub fn recursion(outputs: &[f64], inputs: &[f64], precision: Precision) -> Result<Self> {
        let (inputs, scale) = precision.entered_together(inputs)?;
        Ok(Self::Ratio {
            outputs: outputs.iter().map(|&weight| precision.entered(weight)).collect::<Result<_>>()?,
            inputs,
            scale,
        })
    }

    /// Storing `A − I` spends the digits on the small steps that matter.
    pub fn states(model: &StateSpace, precision: Precision) -> Result<Self> {
        let (_, b, c, d) = model.parts();
        let rows: Vec<Vec<f64>> =
            Matrix(crate::numeric::blocks(&[&[&model.internal_a(), b], &[c, d]])).rows();
        Ok(Self::States {
            rows: rows.iter().map(|row| precision.entered_together(row)).collect::<Result<_>>()?,
        })
    }

    /// What the section computes when `hold` is applied to each coefficient.
    pub fn model(&self, sample_time: f64, hold: impl Fn(f64) -> f64) -> Result<TransferFunction> {
        match self {
            Self::Ratio { outputs, inputs, scale } => {
                let (outputs, inputs) = (
                    outputs.iter().map(|&weight| hold(weight)).collect(),
                    inputs.iter().map(|&weight| hold(weight) * scale).collect(),
                );
                DifferenceEquation { outputs, inputs, sample_time }.transfer_function()
            }
            Self::States { rows } => {
                let order: usize = rows.len() - 1;
                let part = |top: usize, left: usize, height: usize, width: usize| {
                    Dense::from_fn(height, width, |row, column| {
                        hold(rows[top + row].0[left + column]) * rows[top + row].1
                    })
                };
                let a: Dense = part(0, 0, order, order) + Dense::identity(order, order);
                StateSpace::from_dense(
                    a,
                    part(0, order, order, 1),
                    part(order, 0, 1, order),
                    part(order, order, 1, 1),
                    crate::model::Time::Discrete { sample_time },
                )
                .transfer_function()
            }
        }
    }

    /// Appends the section's statements, and returns its output.
    pub fn write(&self, routine: &mut Routine, input: Slot) -> Slot {
        match self {
            Self::Ratio { outputs, inputs, scale } => {
                let states: Vec<Slot> = routine.states(outputs.len().max(inputs.len() - 1));
                let input: Slot = routine.scaled(*scale, input);
                let weight = |weights: &[f64], index: usize| weights.get(index).copied().unwrap_or(0.0);
                let carried = |index: usize| states.get(index).map(|&state| (1.0, state));
                let output: Slot = routine.sum([(inputs[0], input)].into_iter().chain(carried(0)));
                for (index, &state) in states.iter().enumerate() {
                    routine.assign(
                        state,
                        [(weight(inputs, index + 1), input), (weight(outputs, index), output)]
                            .into_iter()
                            .chain(carried(index + 1)),
                    );
                }
                output
            }
            Self::States { rows } => {
                let states: Vec<Slot> = routine.states(rows.len() - 1);
                let sums: Vec<Slot> = rows
                    .iter()
                    .map(|(weights, _)| {
                        routine.sum(weights.iter().copied().zip(states.iter().copied().chain([input])))
                    })
                    .collect();
                for ((&state, &sum), (_, scale)) in states.iter().zip(&sums).zip(rows) {
                    routine.assign(state, [(1.0, state), (*scale, sum)]);
                }
                routine.scaled(rows[states.len()].1, sums[states.len()])
            }
        }
    }
}

/// Each real root alone, and each complex one with its conjugate.
fn groups(roots: &[Complex]) -> Vec<Vec<Complex64>> {
    let upper = roots.iter().filter(|root| root.im >= 0.0).map(|&root| Complex64::from(root));
    upper.map(|root| if root.im == 0.0 { vec![root] } else { vec![root, root.conj()] }).collect()
}

/// Sections of first and second order, each zero beside its nearest pole, and then the gain.
pub(super) fn cascade(model: &TransferFunction, precision: Precision) -> Result<Vec<Section>> {
    let factors = model.zero_pole_gain()?;
    let mut sections: Vec<(Vec<Complex64>, Vec<Complex64>)> =
        groups(&factors.poles).into_iter().map(|poles| (poles, Vec::new())).collect();
    let mut zeros: Vec<Vec<Complex64>> = groups(&factors.zeros);
    zeros.sort_by_key(|group| std::cmp::Reverse(group.len()));
    for group in zeros {
        sections.sort_by(|a, b| (a.0[0] - group[0]).norm().total_cmp(&(b.0[0] - group[0]).norm()));
        let room = |section: &(Vec<Complex64>, Vec<Complex64>)| section.0.len() - section.1.len();
        if let Some(section) = sections.iter_mut().find(|section| room(section) >= group.len()) {
            section.1.extend(group);
        } else {
            // A pair of zeros with only real poles left: the nearest two share a section.
            let free: Vec<usize> = (0..sections.len()).filter(|&index| room(&sections[index]) == 1).collect();
            let partner: Vec<Complex64> = sections.remove(free[1]).0;
            sections[free[0]] = ([sections[free[0]].0.clone(), partner].concat(), group);
        }
    }
    let factored = sections.iter().map(|(poles, zeros)| {
        Section::ratio(&Polynomial::with_roots(zeros), &Polynomial::with_roots(poles), precision)
    });
    factored.chain([Section::recursion(&[], &[factors.gain], precision)]).collect()
}

/// The feedthrough, then one section for each real pole or complex pair with all its powers.
pub(super) fn parallel(model: &TransferFunction, precision: Precision) -> Result<Vec<Section>> {
    let expansion = model.partial_fractions()?;
    let section = |terms: &[Fraction]| {
        let (pole, count) = (Complex64::from(terms[0].pole), terms.len());
        let mirror: Vec<Complex64> = vec![pole.conj(); if pole.im == 0.0 { 0 } else { count }];
        // A pair's two fractions add up to twice the real part of one.
        let top = terms.iter().fold(Polynomial::constant(0.0), |sum, term| {
            let weight: Complex64 = Complex64::from(term.residue) * if mirror.is_empty() { 1.0 } else { 2.0 };
            let cofactor: Vec<Complex64> = expand(&[vec![pole; count - term.power], mirror.clone()].concat());
            &sum + &Polynomial::trimmed(
                cofactor.iter().map(|coefficient| (coefficient * weight).re).collect(),
            )
        });
        Section::ratio(&top, &Polynomial::with_roots(&[vec![pole; count], mirror].concat()), precision)
    };
    let poles = expansion.fractions.chunk_by(|a, b| a.pole == b.pole).filter(|terms| terms[0].pole.im >= 0.0);
    [Section::recursion(&[], &[expansion.direct.coefficient(0)], precision)]
        .into_iter()
        .chain(poles.map(section))
        .collect()
}
