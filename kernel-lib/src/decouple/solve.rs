//! `A⁻¹·B` for transfer matrices.

use crate::error::{Result, require};
use crate::model::quasi::QuasiPolynomial;
use crate::model::{StateSpace, TransferFunction, TransferMatrix};
use crate::numeric::{Dense, Polynomial};

/// Determinants by expansion take 2ⁿ steps.
const MAX_EXPANDED_SIZE: usize = 8;

/// Works in state space where it can. Dead time and unstable ratios take Cramer's rule on
/// polynomials, which keeps every delay exact.
pub(super) fn solve(left: &TransferMatrix, right: &TransferMatrix) -> Result<TransferMatrix> {
    let delayed = [left, right]
        .iter()
        .any(|matrix| matrix.rows().iter().flatten().any(|channel| channel.longest_delay() > 0.0));
    match if delayed { None } else { in_state_space(left, right).ok() } {
        Some(states) => states.transfer_matrix(),
        None => by_cramer(left, right),
    }
}

/// Each channel of `matrix` over the diagonal channel of its row in `plant`.
pub(super) fn over_diagonal(
    plant: &TransferMatrix,
    matrix: &TransferMatrix,
    skip_diagonal: bool,
) -> Result<TransferMatrix> {
    TransferMatrix::build(matrix.output_count(), matrix.input_count(), |row, column| {
        let (channel, own) = (&matrix.rows()[row][column], &plant.rows()[row][row]);
        match (skip_diagonal && row == column) || channel.numerator.is_zero() {
            true => Ok(TransferFunction::constant(0.0, own.time)),
            false if channel == own => Ok(TransferFunction::constant(1.0, own.time)),
            false => tidied((channel / own)?),
        }
    })
}

fn in_state_space(left: &TransferMatrix, right: &TransferMatrix) -> Result<StateSpace> {
    let (cross, sources) =
        (over_diagonal(left, left, true)?.state_space()?, over_diagonal(left, right, false)?.state_space()?);
    require!(cross.is_stable()? && sources.is_stable()?, Undefined, "a ratio of channels is unstable");
    let size: usize = left.output_count();
    sources.series(&StateSpace::from_gain(Dense::identity(size, size), left.time()).feedback(&cross)?)
}

fn by_cramer(left: &TransferMatrix, right: &TransferMatrix) -> Result<TransferMatrix> {
    let size: usize = left.output_count();
    require!(
        size <= MAX_EXPANDED_SIZE,
        Input,
        "with dead time, this form is limited to {MAX_EXPANDED_SIZE} loops: use the inverted decoupler"
    );
    // Each row is multiplied by its distinct denominators, which leaves the solution as it is.
    let cleared = |row: usize| -> Vec<QuasiPolynomial> {
        let channels: Vec<&TransferFunction> = left.rows()[row].iter().chain(&right.rows()[row]).collect();
        let mut denominators: Vec<&QuasiPolynomial> = Vec::new();
        for channel in channels.iter().filter(|channel| !channel.numerator.is_zero()) {
            if !denominators.contains(&&channel.denominator) {
                denominators.push(&channel.denominator);
            }
        }
        let others = |channel: &TransferFunction| {
            denominators
                .iter()
                .filter(|&&other| *other != channel.denominator)
                .fold(channel.numerator.clone(), |product, other| product.times(other))
        };
        channels.into_iter().map(others).collect()
    };
    let rows: Vec<Vec<QuasiPolynomial>> = (0..size).map(cleared).collect();
    let denominator: QuasiPolynomial = determinant(size, |row, column| &rows[row][column]);
    require!(
        !denominator.is_zero(),
        Undefined,
        "the plant is singular: its inputs cannot set its outputs independently"
    );
    let element = |unknown: usize, source: usize| {
        let numerator: QuasiPolynomial = determinant(size, |row, column| {
            &rows[row][if column == unknown { size + source } else { column }]
        });
        if numerator.is_zero() {
            return Ok(TransferFunction::constant(0.0, left.time()));
        }
        tidied(TransferFunction::from_sums(numerator, denominator.clone(), left.time())?)
    };
    TransferMatrix::new(
        (0..size)
            .map(|unknown| (0..right.input_count()).map(|source| element(unknown, source)).collect())
            .collect::<Result<_>>()?,
    )
}

/// Laplace's expansion, with each minor computed once; a set of columns is a bit mask.
fn determinant<'a>(size: usize, entry: impl Fn(usize, usize) -> &'a QuasiPolynomial) -> QuasiPolynomial {
    let constant = |value: f64| QuasiPolynomial::single(Polynomial::constant(value), 0.0);
    let mut minors: Vec<QuasiPolynomial> = vec![constant(1.0)];
    for mask in 1..1_usize << size {
        let row: usize = mask.count_ones() as usize - 1;
        let columns = (0..size).filter(|column| mask >> column & 1 == 1).enumerate();
        let terms =
            columns.map(|(place, column)| {
                entry(row, column)
                    .times(&minors[mask ^ 1 << column])
                    .scaled(if (row + place).is_multiple_of(2) { 1.0 } else { -1.0 })
            });
        minors.push(terms.fold(constant(0.0), |sum, term| sum.plus(&term)));
    }
    minors.swap_remove((1 << size) - 1)
}

/// Without the factors that the construction put on both sides.
fn tidied(model: TransferFunction) -> Result<TransferFunction> {
    if model.numerator.is_single() && model.denominator.is_single() {
        model.minimal_within(1e-9)
    } else {
        Ok(model.without_common_integrators())
    }
}
