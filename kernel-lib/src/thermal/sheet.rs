//! Conduction in two dimensions by finite differences.

use super::End;
use super::rod::{explicit_step, implicit_step, require_steps, stencils};
use crate::error::{Result, finite, require};
use crate::numeric::{Dense, Matrix};
use serde::{Deserialize, Serialize};

/// Temperatures, on any scale, on a square grid whose edges are held.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Sheet {
    /// One for each node, the edges included.
    pub temperatures: Matrix,
}

impl Sheet {
    /// A sheet whose starting temperatures are given by row and column.
    pub fn new(rows: usize, columns: usize, temperature: impl Fn(usize, usize) -> f64) -> Result<Self> {
        require!(rows.max(columns) <= 4000, Input, "a sheet has at most 4000 nodes along each side");
        let sheet = Self { temperatures: Matrix(Dense::from_fn(rows, columns, temperature)) };
        sheet.validate().map(|()| sheet)
    }

    /// The sheet after explicit steps. A grid Fourier number above 1/4 is refused.
    pub fn explicit(&self, fourier: f64, steps: usize) -> Result<Self> {
        self.march(fourier, 0.25, steps, |field| {
            let across: Dense = down_columns(&field.transpose(), fourier, false).transpose();
            down_columns(field, fourier, false) + across - field
        })
    }

    /// The sheet after steps of Peaceman and Rachford's alternating directions: each half step is
    /// implicit along one axis and explicit along the other. Second order, and always stable.
    pub fn alternating(&self, fourier: f64, steps: usize) -> Result<Self> {
        let half_step = |field: &Dense| {
            down_columns(&down_columns(field, 0.5 * fourier, false).transpose(), 0.5 * fourier, true)
        };
        self.march(fourier, f64::MAX, steps, |field| half_step(&half_step(field)))
    }

    fn march(&self, fourier: f64, limit: f64, steps: usize, step: impl Fn(&Dense) -> Dense) -> Result<Self> {
        self.validate()?;
        require_steps(fourier, limit, steps, self.temperatures.0.len())?;
        let sheet = Self {
            temperatures: Matrix((0..steps).fold(self.temperatures.0.clone(), |field, _| step(&field))),
        };
        sheet.validate().map(|()| sheet)
    }

    fn validate(&self) -> Result<()> {
        let (rows, columns) = self.temperatures.0.shape();
        require!(rows.min(columns) >= 3, Input, "a sheet needs at least 3×3 nodes, not {rows}×{columns}");
        finite("the temperatures", self.temperatures.0.as_slice())
    }
}

/// One step of conduction along every inner column.
fn down_columns(field: &Dense, fourier: f64, is_implicit: bool) -> Dense {
    let (mut next, (rows, columns)) = (field.clone(), field.shape());
    let (stencils, step) =
        (stencils(rows, [End::Held; 2]), if is_implicit { implicit_step } else { explicit_step });
    for column in next.as_mut_slice().chunks_mut(rows).take(columns - 1).skip(1) {
        step(&stencils, fourier, column);
    }
    next
}
