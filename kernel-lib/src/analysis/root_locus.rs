//! The paths of the closed-loop poles as the gain grows.

use crate::error::{Result, increasing, non_negative, require};
use crate::model::TransferFunction;
use crate::numeric::{Complex, Roots, bounds, logspace};
use serde::{Deserialize, Serialize};

/// The closed-loop poles of `gain·L` for a rising list of gains.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct RootLocus {
    /// The gains.
    pub gains: Vec<f64>,
    /// For each open-loop pole, its place at every gain.
    pub branches: Vec<Vec<Complex>>,
    /// The open loop's poles, where the branches start.
    pub poles: Roots,
    /// The open loop's zeros, where some of them end.
    pub zeros: Roots,
    /// Whether the plane is that of `z`.
    pub discrete: bool,
}

impl TransferFunction {
    /// The root locus, with gains chosen to draw it smoothly.
    pub fn root_locus(&self) -> Result<RootLocus> {
        let grid: Vec<f64> = self.frequency_grid(0.5, 4.0)?;
        let (low, high) = bounds(
            grid.iter().map(|&frequency| 1.0 / self.at(frequency).norm()).filter(|gain| gain.is_normal()),
        );
        require!(low <= high, Input, "a model that is zero has no root locus");
        let mut gains: Vec<f64> = [vec![0.0], logspace(low * 1e-3, high * 3.0, 150)].concat();
        let mut locus: RootLocus = self.root_locus_at(&gains)?;
        let size: f64 = locus.poles.largest_magnitude().max(locus.zeros.largest_magnitude());
        // Poles move fastest where branches meet; halve the steps there.
        for _ in 0..6 {
            let jumps = |index: &usize| {
                locus.branches.iter().any(|branch| {
                    (branch[*index] - branch[index - 1]).magnitude()
                        > 0.02 * size.max(branch[*index].magnitude())
                })
            };
            let middles: Vec<f64> =
                (1..gains.len()).filter(jumps).map(|index| 0.5 * (gains[index - 1] + gains[index])).collect();
            gains.extend(middles);
            gains.sort_by(f64::total_cmp);
            locus = self.root_locus_at(&gains)?;
        }
        Ok(locus)
    }

    /// The root locus at gains of your own, rising from zero or above.
    pub fn root_locus_at(&self, gains: &[f64]) -> Result<RootLocus> {
        increasing("the gains", gains)?;
        non_negative("a gain", gains[0])?;
        self.require_proper("a root locus")?;
        require!(
            self.time.is_discrete() || self.longest_delay() == 0.0,
            Undefined,
            "with dead time the root locus has infinitely many branches: discretise the model, or use margins()"
        );
        let poles: Roots = self.poles()?;
        let mut places: Vec<Complex> = poles.to_vec();
        let mut branches: Vec<Vec<Complex>> = vec![Vec::new(); poles.len()];
        for &gain in gains {
            let found: Vec<Complex> = if gain == 0.0 {
                poles.to_vec()
            } else {
                self.scaled(gain)?.closed_loop()?.poles()?.to_vec()
            };
            let mut pairs: Vec<(f64, usize, usize)> = (0..places.len())
                .flat_map(|branch| (0..found.len()).map(move |root| (branch, root)))
                .map(|(branch, root)| ((places[branch] - found[root]).magnitude(), branch, root))
                .collect();
            pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
            let (mut moved, mut taken) = (vec![false; places.len()], vec![false; found.len()]);
            for (_, branch, root) in pairs {
                if !moved[branch] && !taken[root] {
                    (places[branch], moved[branch], taken[root]) = (found[root], true, true);
                }
            }
            branches.iter_mut().zip(&places).for_each(|(branch, &place)| branch.push(place));
        }
        Ok(RootLocus {
            gains: gains.to_vec(),
            branches,
            poles,
            zeros: self.zeros()?,
            discrete: self.time.is_discrete(),
        })
    }
}
