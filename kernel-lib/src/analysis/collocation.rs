//! Gauss collocation of degree seven: the step that [`Trajectory`](super::Trajectory) repeats.

use crate::error::{Result, error};
use crate::model::StateSpace;
use crate::numeric::{Dense, Polynomial};
use std::sync::LazyLock;

/// Nodes in a cell.
pub(super) const NODES: usize = 8;

/// The Gauss-Legendre rule on [−1, 1], with its interpolation tables.
pub(super) struct Rule {
    pub nodes: [f64; NODES],
    pub weights: [f64; NODES],
    /// The polynomial that is one at a node and zero at the others.
    pub basis: Vec<Polynomial>,
    /// Entry (i, j) integrates basis polynomial j from −1 to node i.
    integrals: Dense,
}

pub(super) static RULE: LazyLock<Rule> = LazyLock::new(|| {
    let (mut previous, mut legendre) = (Polynomial::constant(1.0), Polynomial::linear(1.0, 0.0));
    for degree in (1..NODES).map(|degree| degree as f64) {
        let next = &(&legendre.raised(1) * ((2.0 * degree + 1.0) / (degree + 1.0)))
            - &(&previous * (degree / (degree + 1.0)));
        (previous, legendre) = (legendre, next);
    }
    let slope: Polynomial = legendre.derivative();
    let nodes: [f64; NODES] = std::array::from_fn(|index| {
        let guess: f64 = -(std::f64::consts::PI * (index as f64 + 0.75) / (NODES as f64 + 0.5)).cos();
        (0..8).fold(guess, |node, _| node - legendre.evaluate(node) / slope.evaluate(node))
    });
    let basis: Vec<Polynomial> = (0..NODES)
        .map(|index| {
            let others = (0..NODES).filter(|&other| other != index).map(|other| nodes[other]);
            others.fold(Polynomial::constant(1.0), |product, other| {
                &(&product * &Polynomial::linear(1.0, -other)) * (1.0 / (nodes[index] - other))
            })
        })
        .collect();
    let integral = |index: usize, end: f64| -> f64 {
        (1..=NODES as i32)
            .map(|power| {
                basis[index].coefficient(power as usize - 1) * (end.powi(power) - (-1.0_f64).powi(power))
                    / f64::from(power)
            })
            .sum()
    };
    Rule {
        weights: std::array::from_fn(|index| integral(index, 1.0)),
        integrals: Dense::from_fn(NODES, NODES, |row, column| integral(column, nodes[row])),
        nodes,
        basis,
    }
});

/// The linear map of one cell of the given width: from the start state and each input's values
/// at the nodes, to the output at the nodes and the end state.
pub(super) fn cell_map(model: &StateSpace, width: f64) -> Result<Dense> {
    let (a, b, c, d) = model.parts();
    let (order, inputs) = (model.order(), model.input_count());
    let (rule, half) = (&*RULE, 0.5 * width);
    let size: usize = NODES * order;
    let system = Dense::from_fn(size, size, |row, column| {
        f64::from(row == column)
            - half * rule.integrals[(row / order, column / order)] * a[(row % order, column % order)]
    });
    let sources =
        Dense::from_fn(size, order + NODES * inputs, |row, column| match column.checked_sub(order) {
            None => f64::from(row % order == column),
            Some(sample) => {
                half * rule.integrals[(row / order, sample % NODES)] * b[(row % order, sample / NODES)]
            }
        });
    let stages: Dense = match order {
        0 => sources,
        _ => system
            .lu()
            .solve(&sources)
            .ok_or_else(|| error!(Numerical, "the time response could not be integrated"))?,
    };
    let mut map = Dense::zeros(NODES + order, stages.ncols());
    // The end state extrapolates the start and the stages, which stays accurate in stiff models.
    map.view_mut((NODES, 0), (order, order)).fill_with_identity();
    for node in 0..NODES {
        let stage = stages.rows(node * order, order);
        map.rows_mut(node, 1).copy_from(&(c * stage));
        for input in 0..inputs {
            map[(node, order + input * NODES + node)] += d[(0, input)];
        }
        let weight: f64 = rule.basis[node].evaluate(1.0) * 2.0 / (rule.nodes[node] + 1.0);
        let change: Dense = (stage - Dense::identity(order, stages.ncols())) * weight;
        let mut end = map.rows_mut(NODES, order);
        end += change;
    }
    Ok(map)
}
