//! Conduction along one coordinate by finite differences.

use crate::error::{Result, finite, non_negative, positive, require};
use crate::numeric::significant;
use serde::{Deserialize, Serialize};
use std::f64::consts::FRAC_PI_2;

/// The most node updates in one call.
const MAX_UPDATES: f64 = 2e9;

/// At which end of a time step the heat flows are taken.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Scheme {
    /// At its start: first order in time, and stable only for short steps.
    Explicit,
    /// At its end: first order, and always stable.
    Implicit,
    /// Half at each: second order and always stable, though a long step rings.
    CrankNicolson,
}

/// What happens at one end of a rod.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum End {
    /// It keeps its temperature.
    Held,
    /// No heat passes, as at a plane of symmetry.
    Insulated,
    /// It touches a fluid.
    Convective {
        /// The Biot number formed with the grid's spacing.
        biot: f64,
        /// The fluid's temperature.
        fluid: f64,
    },
}

/// Temperatures, on any scale, at evenly spaced nodes.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Rod {
    /// From the first end to the last.
    pub temperatures: Vec<f64>,
    /// The first end and the last.
    pub ends: [End; 2],
}

impl Scheme {
    fn implicit_share(self) -> f64 {
        match self {
            Self::Explicit => 0.0,
            Self::Implicit => 1.0,
            Self::CrankNicolson => 0.5,
        }
    }

    /// The largest factor by which one step multiplies an error, between held ends.
    pub fn worst_growth(self, fourier: f64, intervals: usize) -> Result<f64> {
        positive("the grid's Fourier number", fourier)?;
        require!(intervals >= 2, Input, "a rod needs at least 2 intervals");
        let growth = |mode: usize| {
            let decay: f64 = 4.0 * fourier * (FRAC_PI_2 * mode as f64 / intervals as f64).sin().powi(2);
            (1.0 - decay / (1.0 + self.implicit_share() * decay)).abs()
        };
        Ok(growth(1).max(growth(intervals - 1)))
    }
}

/// Per unit of Fourier number, a node gains `before·T[i−1] − own·T[i] + after·T[i+1] + source`.
#[derive(Clone, Copy)]
pub(super) struct Stencil {
    before: f64,
    own: f64,
    after: f64,
    source: f64,
}

/// The stencils of `count` nodes, two or more.
pub(super) fn stencils(count: usize, ends: [End; 2]) -> Vec<Stencil> {
    let [first, last] = ends.map(|end| match end {
        End::Held => (0.0, 0.0, 0.0),
        End::Insulated => (2.0, 2.0, 0.0),
        End::Convective { biot, fluid } => (2.0, 2.0 + 2.0 * biot, 2.0 * biot * fluid),
    });
    let mut all: Vec<Stencil> = vec![Stencil { before: 1.0, own: 2.0, after: 1.0, source: 0.0 }; count];
    all[0] = Stencil { before: 0.0, own: first.1, after: first.0, source: first.2 };
    all[count - 1] = Stencil { before: last.0, own: last.1, after: 0.0, source: last.2 };
    all
}

pub(super) fn explicit_step(stencils: &[Stencil], fourier: f64, values: &mut [f64]) {
    let mut previous: f64 = 0.0;
    for (index, stencil) in stencils.iter().enumerate() {
        let (own, next) = (values[index], values.get(index + 1).copied().unwrap_or(0.0));
        values[index] +=
            fourier * (stencil.before * previous - stencil.own * own + stencil.after * next + stencil.source);
        previous = own;
    }
}

/// Thomas's elimination, which needs no pivoting since the diagonal dominates.
pub(super) fn implicit_step(stencils: &[Stencil], fourier: f64, values: &mut [f64]) {
    let mut shares: Vec<f64> = Vec::with_capacity(values.len());
    let (mut share, mut previous) = (0.0, 0.0);
    for (value, stencil) in values.iter_mut().zip(stencils) {
        let pivot: f64 = 1.0 + fourier * (stencil.own - stencil.before * share);
        *value = (*value + fourier * (stencil.source + stencil.before * previous)) / pivot;
        (share, previous) = (fourier * stencil.after / pivot, *value);
        shares.push(share);
    }
    for index in (0..values.len() - 1).rev() {
        values[index] += shares[index] * values[index + 1];
    }
}

/// Refuses a step longer than `limit`, and a march that would not end soon.
pub(super) fn require_steps(fourier: f64, limit: f64, steps: usize, nodes: usize) -> Result<()> {
    positive("the grid's Fourier number", fourier)?;
    require!(
        fourier <= limit,
        Input,
        "the explicit scheme may be unstable at a grid Fourier number of {fourier}: keep it at or below {}, or use an implicit scheme",
        significant(limit, 4)
    );
    require!(
        steps as f64 * nodes as f64 <= MAX_UPDATES,
        Input,
        "{steps} steps of {nodes} nodes are too many: take longer steps"
    );
    Ok(())
}

impl Rod {
    /// A rod with these temperatures and ends.
    pub fn new(temperatures: &[f64], first: End, last: End) -> Self {
        Self { temperatures: temperatures.to_vec(), ends: [first, last] }
    }

    /// The rod after `steps` steps whose grid Fourier number `a·Δt/h²` is `fourier`. An explicit step
    /// is refused if it would give a node's own past a negative weight.
    pub fn march(&self, scheme: Scheme, fourier: f64, steps: usize) -> Result<Self> {
        let count: usize = self.temperatures.len();
        require!(count >= 3, Input, "a rod needs at least 3 nodes, not {count}");
        finite("the temperatures", &self.temperatures)?;
        for end in self.ends {
            if let End::Convective { biot, fluid } = end {
                non_negative("the grid's Biot number", biot)
                    .and(finite("the fluid's temperature", &[fluid]))?;
            }
        }
        let stencils: Vec<Stencil> = stencils(count, self.ends);
        let steepest: f64 = stencils.iter().fold(0.0, |most, stencil| stencil.own.max(most));
        require_steps(
            fourier,
            if scheme == Scheme::Explicit { 1.0 / steepest } else { f64::MAX },
            steps,
            count,
        )?;
        let (mut temperatures, share) = (self.temperatures.clone(), scheme.implicit_share());
        for _ in 0..steps {
            if share < 1.0 {
                explicit_step(&stencils, (1.0 - share) * fourier, &mut temperatures);
            }
            if share > 0.0 {
                implicit_step(&stencils, share * fourier, &mut temperatures);
            }
        }
        finite("the result", &temperatures)?;
        Ok(Self { temperatures, ends: self.ends })
    }
}
