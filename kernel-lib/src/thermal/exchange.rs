//! From who sees whom to who heats whom: radiation between grey zones, with every reflection.

use super::radiation::require_kelvin;
use super::{STEFAN_BOLTZMANN, position, require_emissivity};
use crate::error::{Result, error, non_negative, positive, require, same_length};
use crate::numeric::{Dense, Matrix, invert, significant};
use serde::{Deserialize, Serialize};

/// How far a zone's factors may sum from 1, and given factors stray from reciprocity.
const SLACK: f64 = 2e-3;

/// The share of the rays from each zone (a row) that first arrives at each zone (a column).
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ViewFactors {
    /// The zones.
    pub names: Vec<String>,
    /// Their areas, in m².
    pub areas: Vec<f64>,
    /// The factors.
    pub factors: Matrix,
    /// Their standard errors, if they were sampled.
    pub standard_errors: Matrix,
}

/// The radiant exchange between the zones of a closed chamber.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Exchange {
    /// The zones.
    pub names: Vec<String>,
    /// The share of each zone's emission (a row) that each zone (a column) absorbs in the end.
    pub absorbed: Matrix,
    /// In W/K⁴: the net flow from zone `i` to zone `j` is this times `Tᵢ⁴ − Tⱼ⁴`.
    pub coefficients: Matrix,
}

impl ViewFactors {
    /// Factors that are known, as from a closed form.
    pub fn new(names: &[&str], areas: &[f64], factors: &Matrix) -> Result<Self> {
        let known = Self {
            names: names.iter().map(|&name| name.to_owned()).collect(),
            areas: areas.to_vec(),
            factors: factors.clone(),
            standard_errors: Matrix(factors.0.map(|_| 0.0)),
        };
        known.validate()?;
        for (from, to) in (0..names.len()).flat_map(|from| (0..from).map(move |to| (from, to))) {
            require!(
                (areas[from] * factors[(from, to)] - areas[to] * factors[(to, from)]).abs()
                    <= SLACK * areas[from].max(areas[to]),
                Input,
                "area times view factor must be the same both ways between \"{}\" and \"{}\"",
                names[from],
                names[to]
            );
        }
        Ok(known)
    }

    /// The factor from one zone to another.
    pub fn factor(&self, from: &str, to: &str) -> Result<f64> {
        self.validate()?;
        Ok(self.factors[(position(&self.names, from, "zone")?, position(&self.names, to, "zone")?)])
    }

    /// The exchange for these emissivities, one for each zone. Sampled factors are first made
    /// reciprocal and complete, so that their noise can neither create nor destroy heat.
    pub fn exchange(&self, emissivities: &[f64]) -> Result<Exchange> {
        self.validate().and(same_length("the zones and their emissivities", &self.areas, emissivities))?;
        emissivities.iter().try_for_each(|&emissivity| require_emissivity(emissivity))?;
        let (factors, count) = (self.reconciled()?, self.areas.len());
        let weighted = |weight: &dyn Fn(f64) -> f64| {
            Dense::from_fn(count, count, |from, to| factors[(from, to)] * weight(emissivities[to]))
        };
        let reflections: Dense =
            invert(&(Dense::identity(count, count) - weighted(&|emissivity| 1.0 - emissivity)))
                .ok_or_else(|| error!(Numerical, "the zones reflect so well that no ray is ever absorbed"))?;
        let absorbed: Dense = (reflections * weighted(&|emissivity| emissivity)).map(|share| share.max(0.0));
        let coefficients = Dense::from_fn(count, count, |from, to| {
            STEFAN_BOLTZMANN * emissivities[from] * self.areas[from] * absorbed[(from, to)]
        });
        Ok(Exchange {
            names: self.names.clone(),
            absorbed: Matrix(absorbed),
            coefficients: Matrix(coefficients),
        })
    }

    fn reconciled(&self) -> Result<Dense> {
        let (factors, areas, count) = (&self.factors.0, &self.areas, self.areas.len());
        for (name, row) in self.names.iter().zip(factors.row_iter()) {
            require!(
                (row.sum() - 1.0).abs() <= SLACK,
                Input,
                "the view factors from \"{name}\" sum to {}, not 1: the chamber must be closed, its gas clear and its panels face inwards",
                significant(row.sum(), 4)
            );
        }
        // Of the two estimates of a shared area, that from the smaller zone is surer and weighs more.
        let mut shared = Dense::from_fn(count, count, |from, to| {
            (factors[(from, to)] + factors[(to, from)]) / (1.0 / areas[from] + 1.0 / areas[to])
        });
        for _ in 0..10_000 {
            let scales: Vec<f64> =
                shared.row_iter().zip(areas).map(|(row, area)| (area / row.sum()).sqrt()).collect();
            if scales.iter().all(|scale| (scale - 1.0).abs() < 1e-14) {
                return Ok(Dense::from_fn(count, count, |from, to| shared[(from, to)] / areas[from]));
            }
            shared = Dense::from_fn(count, count, |from, to| shared[(from, to)] * scales[from] * scales[to]);
        }
        Err(error!(Numerical, "the view factors cannot be made to agree with the areas: send more rays"))
    }

    fn validate(&self) -> Result<()> {
        let count: usize = self.names.len();
        require!(
            count > 0 && self.areas.len() == count && self.factors.0.shape() == (count, count),
            Input,
            "give an area, a row and a column of factors for each of the {count} zones"
        );
        self.areas.iter().try_for_each(|&area| positive("a zone's area", area))?;
        self.factors.0.iter().try_for_each(|&factor| non_negative("a view factor", factor))
    }
}

impl Exchange {
    /// The one temperature at which a zone radiates as much as its equal parts at these.
    pub fn zone_temperature(parts: &[f64]) -> Result<f64> {
        require!(!parts.is_empty(), Input, "a zone needs at least one part");
        parts.iter().try_for_each(|&part| require_kelvin("a part's temperature", part))?;
        Ok((parts.iter().map(|part| part.powi(4)).sum::<f64>() / parts.len() as f64).powf(0.25))
    }
}
