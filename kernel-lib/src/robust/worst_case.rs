//! The worst margins in a family.

use super::{LoopFamily, Member, RobustStability};
use crate::analysis::Margins;
use crate::error::{Result, require};
use crate::numeric::linspace;
use crate::numeric::scalar::highest;
use serde::{Deserialize, Serialize};

/// The worst margins found in a stable family. Each belongs to a real member, found among the
/// extreme corners and then along the edges from there; it is a search, not a bound.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct WorstCase {
    /// The least phase margin, in degrees.
    pub phase_margin_deg: f64,
    /// The gain margin nearest to 1.
    pub gain_margin: f64,
    /// The largest peak sensitivity.
    pub peak_sensitivity: f64,
    /// The member with the least phase margin.
    pub member: Member,
}

impl LoopFamily {
    /// The worst margins. Refused unless every member is stable.
    pub fn worst_case(&self) -> Result<WorstCase> {
        require!(
            self.stability()? == RobustStability::Stable,
            Undefined,
            "not every member of the family is proved stable, so it has no margin left: see stability()"
        );
        let margins = |point: &[f64]| self.member(point)?.open_loop()?.margins();
        let corners: Vec<(Vec<f64>, Margins)> = self
            .extremes()
            .into_iter()
            .map(|point| margins(&point).map(|found| (point, found)))
            .collect::<Result<_>>()?;
        let worst = |badness: fn(&Margins) -> f64| -> Vec<f64> {
            let start =
                corners.iter().max_by(|a, b| badness(&a.1).total_cmp(&badness(&b.1))).unwrap_or(&corners[0]);
            let (mut point, mut level) = (start.0.clone(), badness(&start.1));
            let varying = (0..point.len()).filter(|&index| self.intervals[index].radius() > 0.0);
            for index in varying.clone().chain(varying).filter(|_| badness(&start.1).is_finite()) {
                let along = |share: f64| {
                    let mut moved: Vec<f64> = point.clone();
                    moved[index] = self.intervals[index].at(share);
                    margins(&moved).map_or(f64::NEG_INFINITY, |found| badness(&found))
                };
                // Most edges are monotone, and need no search between their ends.
                let scan: Vec<(f64, f64)> =
                    linspace(0.0, 1.0, 5).into_iter().map(|share| (share, along(share))).collect();
                let best: (f64, f64) =
                    scan.iter().fold(scan[0], |best, &trial| if trial.1 > best.1 { trial } else { best });
                let (share, found) = if best.0.fract() == 0.0 {
                    best
                } else {
                    highest(along, &[best.0 - 0.25, best.0, best.0 + 0.25])
                };
                if found > level {
                    (point[index], level) = (self.intervals[index].at(share), found);
                }
            }
            point
        };
        let least_phase: Vec<f64> = worst(|found| -found.phase_margin_deg);
        Ok(WorstCase {
            phase_margin_deg: margins(&least_phase)?.phase_margin_deg,
            gain_margin: margins(&worst(|found| -found.gain_margin.ln().abs()))?.gain_margin,
            peak_sensitivity: margins(&worst(|found| found.peak_sensitivity))?.peak_sensitivity,
            member: self.member(&least_phase)?,
        })
    }
}
