//! Splitting a continuous model into a sum by its modes.

use crate::error::{Result, error};
use crate::model::StateSpace;
use crate::numeric::schur::Schur;
use crate::numeric::{Complex64, Dense, blocks, invert};

/// The part with the marked modes and, without the feedthrough, the part with the others.
fn split(model: &StateSpace, schur: &Schur, chosen: &[bool]) -> Result<(StateSpace, StateSpace)> {
    let others: Vec<bool> = chosen.iter().map(|mark| !mark).collect();
    let (first, second) = (schur.subspace(chosen)?, schur.subspace(&others)?);
    let inverse: Dense = invert(&blocks(&[&[&first, &second]]))
        .ok_or_else(|| error!(Numerical, "the model's modes lie too close together to be separated"))?;
    let mut rest: StateSpace = model.projected(&inverse.rows(first.ncols(), second.ncols()).into(), &second);
    rest.d.0.fill(0.0);
    Ok((model.projected(&inverse.rows(0, first.ncols()).into(), &first), rest))
}

/// The stable part with the feedthrough, and the part that integrates or grows.
pub(super) fn stable_and_rest(model: &StateSpace) -> Result<(StateSpace, StateSpace)> {
    let model: StateSpace = model.rescaled();
    // The Schur form blurs repeated integrators, so the exact poles say how many modes to set aside.
    let lasting: usize = model.internal_poles()?.into_iter().filter(|&pole| !model.time.decays(pole)).count();
    if lasting == 0 {
        let nothing = StateSpace::from_gain(&model.d.0 * 0.0, model.time);
        return Ok((model, nothing));
    }
    let schur = Schur::new(&model.a.0)?;
    let values: Vec<Complex64> = schur.eigenvalues();
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_by(|&a, &b| values[b].re.total_cmp(&values[a].re));
    let (stable, mut rest) = split(
        &model,
        &schur,
        &(0..values.len()).map(|index| !order[..lasting].contains(&index)).collect::<Vec<bool>>(),
    )?;
    if lasting == 1 && rest.a[(0, 0)].abs() <= 1e-13 * model.a.0.amax() {
        rest.a.0.fill(0.0);
    }
    Ok((stable, rest))
}

/// One part for each real pole or complex pair; poles within 0.1 % stay together. None has
/// feedthrough.
pub(super) fn separate_modes(model: &StateSpace) -> Result<Vec<StateSpace>> {
    let schur = Schur::new(&model.a.0)?;
    let values: Vec<Complex64> =
        schur.eigenvalues().iter().map(|value| Complex64::new(value.re, value.im.abs())).collect();
    let mut groups: Vec<usize> = (0..values.len()).collect();
    for (index, other) in (0..values.len()).flat_map(|index| (0..index).map(move |other| (index, other))) {
        if (values[index] - values[other]).norm() <= 1e-3 * values[index].norm() {
            let (from, to) = (groups[index], groups[other]);
            groups.iter_mut().filter(|group| **group == from).for_each(|group| *group = to);
        }
    }
    let present = (0..values.len()).filter(|group| groups.contains(group));
    present
        .map(|group| {
            Ok(split(model, &schur, &groups.iter().map(|&other| other != group).collect::<Vec<bool>>())?.1)
        })
        .collect()
}
