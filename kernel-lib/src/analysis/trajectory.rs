//! A continuous response as a chain of polynomials, for loops closed around dead time and for
//! measures that must not depend on a grid.
//!
//! The delayed output is read from the chain itself, so dead time is never approximated. Cells
//! end wherever a jump or kink comes round the loop, and their widths adapt in between.

use super::collocation::{NODES, RULE, cell_map};
use super::flow::multiply;
use super::response::Input;
use crate::error::{Result, error, require};
use crate::model::{StateSpace, TransferFunction};
use crate::numeric::scalar::find_root;
use crate::numeric::{Dense, bounds};
use nalgebra::{SMatrix, SVector};

/// The size of a cell's highest Chebyshev terms, relative to the response, that is accepted.
const TOLERANCE: f64 = 1e-8;
/// The cell limit for a single analysis.
pub(super) const MAX_CELLS: usize = 1_000_000;

/// The response on one interval, as a polynomial in a position that runs from −1 to 1.
#[derive(Debug, Clone)]
pub(crate) struct Cell {
    pub start: f64,
    pub width: f64,
    /// The constant first.
    coefficients: [f64; NODES],
}

impl Cell {
    pub fn time(&self, position: f64) -> f64 {
        self.start + 0.5 * self.width * (position + 1.0)
    }

    pub fn value(&self, position: f64) -> f64 {
        self.coefficients.iter().rev().fold(0.0, |sum, coefficient| sum * position + coefficient)
    }

    /// The rate of change per time unit.
    pub fn slope(&self, position: f64) -> f64 {
        (1..NODES).rev().fold(0.0, |sum, power| sum * position + power as f64 * self.coefficients[power])
            * 2.0
            / self.width
    }

    /// Both ends, and between them the positions where `function` changes sign.
    pub fn split_at_roots(function: impl Fn(f64) -> f64) -> Vec<f64> {
        let mut positions: Vec<f64> = vec![-1.0];
        for part in 0..NODES {
            let [low, high] = [part, part + 1].map(|edge| 2.0 * edge as f64 / NODES as f64 - 1.0);
            if (function(low) < 0.0) != (function(high) < 0.0) {
                positions.push(find_root(&function, low, high));
            }
        }
        positions.push(1.0);
        positions
    }

    /// The time integral of `function(position)` between two positions.
    pub fn integral(&self, low: f64, high: f64, function: impl Fn(f64) -> f64) -> f64 {
        let (middle, half) = (0.5 * (low + high), 0.5 * (high - low));
        let sum: f64 = RULE
            .nodes
            .iter()
            .zip(RULE.weights)
            .map(|(node, weight)| weight * function(middle + half * node))
            .sum();
        sum * half * 0.5 * self.width
    }
}

/// A time at which the response is not smooth.
#[derive(Debug, Clone, Copy)]
struct Break {
    time: f64,
    /// How many integrations have smoothed it.
    smoothness: usize,
    /// Its size relative to the break in the input that caused it.
    size: f64,
}

/// A response from rest, computed as far as has been asked.
pub(crate) struct Trajectory<'a> {
    pub cells: Vec<Cell>,
    form: StateSpace,
    input: Input<'a>,
    input_delays: Vec<f64>,
    loop_delays: Vec<f64>,
    /// The latest first.
    breaks: Vec<Break>,
    maps: Vec<(f64, Dense)>,
    state: Vec<f64>,
    now: f64,
    /// A width that resolves the fastest dynamics.
    finest: f64,
    width: f64,
    scale: f64,
    cell_limit: usize,
}

impl<'a> Trajectory<'a> {
    pub(super) fn new(model: &TransferFunction, input: Input<'a>, cell_limit: usize) -> Result<Self> {
        let form: StateSpace = model.delay_free_form("a time response")?;
        let input_delays: Vec<f64> = model.numerator.terms().iter().map(|term| term.delay).collect();
        let loop_delays: Vec<f64> = model.denominator.terms()[1..].iter().map(|term| term.delay).collect();
        let (order, lead) = (model.order(), model.denominator.first().polynomial.leading());
        let rates = model.denominator.terms().iter().flat_map(|term| {
            (1..=order)
                .map(|drop| (term.polynomial.coefficient(order - drop) / lead).abs().powf(1.0 / drop as f64))
        });
        let rate: f64 = rates.fold(0.0, f64::max);
        let unit: f64 = loop_delays.first().copied().unwrap_or(if rate > 0.0 { 1.0 / rate } else { 1.0 });
        let finest: f64 = unit / (2.0 * rate * unit).log2().ceil().max(0.0).exp2();
        let changes =
            (0..input.times.len()).filter(|&knot| input.changes_at(knot)).map(|knot| input.times[knot]);
        let mut breaks: Vec<Break> = changes
            .flat_map(|time| {
                input_delays.iter().map(move |delay| Break { time: time + delay, smoothness: 0, size: 1.0 })
            })
            .collect();
        breaks.sort_by(|a, b| b.time.total_cmp(&a.time));
        Ok(Self {
            cells: Vec::new(),
            state: vec![0.0; order],
            now: input.times[0],
            width: finest,
            scale: 0.0,
            maps: Vec::new(),
            form,
            input,
            input_delays,
            loop_delays,
            breaks,
            finest,
            cell_limit,
        })
    }

    /// The unit step response of a stable model, until it stays within 1e-7 of its final value.
    pub fn settled_step(model: &TransferFunction, cell_limit: usize) -> Result<Self> {
        let mut trajectory = Self::new(model, Input::STEP, cell_limit)?;
        let last: f64 = model.static_gain();
        trajectory.scale = last.abs();
        let mut horizon: f64 =
            (4.0 * model.longest_delay()).max(8.0 * trajectory.finest).max(10.0 * model.slowest_time()?);
        // The cell limit ends this loop if the response does not.
        loop {
            trajectory.extend(horizon)?;
            let late = trajectory.cells.iter().rev().take_while(|cell| cell.time(1.0) > 0.6 * horizon);
            if late
                .flat_map(|cell| [0.0, 0.5, 1.0].map(|position| cell.value(position)))
                .all(|value| (value - last).abs() <= 1e-7 * trajectory.scale)
            {
                return Ok(trajectory);
            }
            horizon = 1.5 * trajectory.now;
        }
    }

    /// The value at a computed time; at a jump, the value after it.
    pub fn value(&self, time: f64) -> f64 {
        let count: usize = self.cells.partition_point(|cell| cell.start <= time + 1e-12 * time.abs());
        count.checked_sub(1).map_or(0.0, |index| {
            let cell: &Cell = &self.cells[index];
            cell.value(2.0 * (time - cell.start) / cell.width - 1.0)
        })
    }

    /// The smallest and the largest value.
    pub fn range(&self) -> (f64, f64) {
        bounds(self.cells.iter().flat_map(|cell| {
            Cell::split_at_roots(|position| cell.slope(position))
                .into_iter()
                .map(|position| cell.value(position))
        }))
    }

    /// Computes on until `horizon` is passed.
    pub(super) fn extend(&mut self, horizon: f64) -> Result<()> {
        while self.now <= horizon + 1e-11 * horizon.abs() {
            require!(
                self.cells.len() < self.cell_limit,
                Numerical,
                "the response oscillates for too long to be followed (up to time {:.4e}): the model is at or near the edge of stability",
                self.now
            );
            self.pass_breaks();
            let room: f64 = self.breaks.last().map_or(f64::INFINITY, |next| next.time - self.now);
            let width: f64 = if room < 1.000_001 * self.width { room } else { self.width };
            let (cell, end_state) = self.try_cell(width)?;
            let size: f64 = cell.value(0.0).abs().max(cell.value(1.0).abs());
            require!(size < 1e280, Numerical, "the response overflows: shorten the time span");
            let roughness: f64 =
                cell.coefficients[NODES - 1].abs() / 64.0 + cell.coefficients[NODES - 2].abs() / 32.0;
            let allowed: f64 = TOLERANCE * self.scale.max(size);
            if roughness > allowed && self.width > self.finest {
                self.width *= 0.5;
                continue;
            }
            if roughness <= allowed / 64.0 && width > 0.99 * self.width {
                self.width *= 2.0;
            }
            self.scale = self.scale.max(size);
            self.now =
                self.breaks.last().filter(|_| width == room).map_or(self.now + width, |next| next.time);
            self.state = end_state;
            self.cells.push(cell);
        }
        Ok(())
    }

    /// Takes the breaks that lie at the present time, and sends them round the loops.
    fn pass_breaks(&mut self) {
        let reach: f64 = self.now + 1e-11 * self.now.abs().max(self.finest);
        let mut merged: Option<(usize, f64)> = None;
        while let Some(passed) = self.breaks.pop_if(|next| next.time <= reach) {
            let (smoothness, size) = merged.unwrap_or((NODES, 0.0));
            merged = Some((smoothness.min(passed.smoothness), size.max(passed.size)));
        }
        let Some((smoothness, size)) = merged else { return };
        self.width = self.finest;
        for (index, delay) in self.loop_delays.iter().enumerate() {
            let time: f64 = self.now + delay;
            let through: f64 = self.form.d[(0, self.input_delays.len() + index)].abs();
            let echo: Break = match size * through > 1e-13 {
                true => Break { time, smoothness, size: size * through },
                false => Break { time, smoothness: smoothness + 1, size },
            };
            if echo.smoothness < NODES {
                self.breaks.insert(self.breaks.partition_point(|other| other.time > time), echo);
            }
        }
    }

    fn try_cell(&mut self, width: f64) -> Result<(Cell, Vec<f64>)> {
        let known: Option<usize> =
            self.maps.iter().position(|entry| (entry.0 - width).abs() <= 1e-11 * width);
        if known.is_none() {
            self.maps.truncate(63);
            self.maps.insert(0, (width, cell_map(&self.form, width)?));
        }
        let map: &Dense = &self.maps[known.unwrap_or(0)].1;
        let mut cell = Cell { start: self.now, width, coefficients: [0.0; NODES] };
        let mut sources: Vec<f64> = self.state.clone();
        for delay in &self.input_delays {
            sources.extend(RULE.nodes.map(|node| self.input.value(cell.time(node) - delay)));
        }
        // In a cell wider than a loop's delay, the output feeds back into the same cell.
        let mut inside: Vec<(usize, [f64; NODES])> = Vec::new();
        for delay in &self.loop_delays {
            for node in RULE.nodes {
                let position: f64 = node - 2.0 * delay / width;
                if position > -1.0 {
                    inside.push((
                        sources.len(),
                        std::array::from_fn(|index| RULE.basis[index].evaluate(position)),
                    ));
                }
                sources.push(if position > -1.0 { 0.0 } else { self.value(cell.time(node) - delay) });
            }
        }
        let mut results: Vec<f64> = vec![0.0; map.nrows()];
        multiply(map, &sources, &mut results);
        if !inside.is_empty() {
            let system = SMatrix::<f64, NODES, NODES>::from_fn(|row, column| {
                f64::from(row == column)
                    - inside
                        .iter()
                        .map(|(source, weights)| map[(row, *source)] * weights[column])
                        .sum::<f64>()
            });
            let outputs = system.lu().solve(&SVector::<f64, NODES>::from_column_slice(&results[..NODES]));
            let outputs =
                outputs.ok_or_else(|| error!(Numerical, "the time response could not be integrated"))?;
            for (source, weights) in &inside {
                sources[*source] = outputs.iter().zip(weights).map(|(output, weight)| output * weight).sum();
            }
            multiply(map, &sources, &mut results);
        }
        for (basis, output) in RULE.basis.iter().zip(&results) {
            for (coefficient, part) in cell.coefficients.iter_mut().zip(basis.coefficients().iter().rev()) {
                *coefficient += output * part;
            }
        }
        Ok((cell, results.split_off(NODES)))
    }
}
