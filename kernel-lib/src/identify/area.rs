//! Simoyu's area method on uneven samples, as in Lazoriv (2024), §2.3.

use super::fit::Shape;
use super::{Fit, StepTest};
use crate::error::{Result, error, require};
use crate::numeric::series::{match_areas, reciprocal};
use serde::{Deserialize, Serialize};

/// The highest order that can be fitted to a step test.
pub(super) const MAX_FIT_ORDER: usize = 10;

/// One structure tried by a search.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Candidate {
    /// The numerator's degree.
    pub zeros: usize,
    /// The denominator's degree.
    pub poles: usize,
    /// The fit; `None` if the areas give no stable model of this structure.
    pub fit: Option<Fit>,
}

/// The area method tried on every strictly proper structure up to an order.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct StructureSearch {
    /// Ordered by the number of zeros, then of poles.
    pub candidates: Vec<Candidate>,
}

impl StructureSearch {
    /// The stable fits, in the candidates' order.
    pub fn stable_fits(&self) -> Vec<Fit> {
        self.candidates.iter().filter_map(|candidate| candidate.fit.clone()).collect()
    }

    /// The stable fit with the least error.
    pub fn best(&self) -> Result<Fit> {
        self.stable_fits().into_iter().min_by(|a, b| a.rmse.total_cmp(&b.rmse)).ok_or_else(|| {
            error!(
                Undefined,
                "the area method gives no stable model for this record: try a least-squares fit"
            )
        })
    }
}

impl StepTest {
    /// The areas F₁ … F_count: the series `1 + F₁s + F₂s² + …` of the normalised model's inverse.
    /// The last sample is taken as the final value.
    pub fn areas(&self, count: usize) -> Result<Vec<f64>> {
        require!(count <= 2 * MAX_FIT_ORDER, Input, "at most {} areas can be computed", 2 * MAX_FIT_ORDER);
        require!(
            self.last_rise() != 0.0,
            Undefined,
            "the output ends where it began, so the area method has no final value to divide by"
        );
        let times: &[f64] = &self.rise.times;
        let mut integrand: Vec<f64> =
            self.rise.values.iter().map(|rise| 1.0 - rise / self.last_rise()).collect();
        let mut moments: Vec<f64> = Vec::new();
        for power in 1..=count {
            moments.push(simpson(times, &integrand));
            integrand.iter_mut().zip(times).for_each(|(value, time)| *value *= -time / power as f64);
        }
        Ok(reciprocal(&moments.iter().map(|moment| -moment).collect::<Vec<f64>>()))
    }

    /// The area method's model with the given numbers of zeros and poles. Refused if unstable.
    pub fn fit_area(&self, zeros: usize, poles: usize) -> Result<Fit> {
        self.area_shape(zeros, poles)?.into_fit(self, format!("area method, order ({zeros}, {poles})"))
    }

    /// Tries the area method on every structure with fewer zeros than poles, up to `max_poles`.
    pub fn search_structures(&self, max_poles: usize) -> Result<StructureSearch> {
        require_structure(0, max_poles)?;
        self.areas(1)?;
        let structures =
            (0..max_poles).flat_map(|zeros| (zeros + 1..=max_poles).map(move |poles| (zeros, poles)));
        Ok(StructureSearch {
            candidates: structures
                .map(|(zeros, poles)| Candidate { zeros, poles, fit: self.fit_area(zeros, poles).ok() })
                .collect(),
        })
    }

    pub(super) fn area_shape(&self, zeros: usize, poles: usize) -> Result<Shape> {
        require_structure(zeros, poles)?;
        let (numerator, lags) = match_areas(&self.areas(zeros + poles)?, zeros)?;
        let shape = Shape { gain: self.last_rise() / self.step, zeros: numerator, lags, delay: 0.0 };
        require!(
            shape.without_delay()?.is_stable()?,
            Undefined,
            "the area method gives an unstable model of order ({zeros}, {poles}) for this record: try another order, or a least-squares fit"
        );
        Ok(shape)
    }
}

pub(super) fn require_structure(zeros: usize, poles: usize) -> Result<()> {
    require!(
        (1..=MAX_FIT_ORDER).contains(&poles) && zeros <= poles,
        Input,
        "the order ({zeros}, {poles}) cannot be fitted: give 1 to {MAX_FIT_ORDER} poles, and no more zeros than poles"
    );
    Ok(())
}

/// Integrates a parabola over each pair of intervals. A left-over last interval is dropped, as in
/// the source; the integrand ends at zero there.
fn simpson(times: &[f64], values: &[f64]) -> f64 {
    let pair = |first: usize| {
        let (left, right) = (times[first + 1] - times[first], times[first + 2] - times[first + 1]);
        let width: f64 = left + right;
        width / 6.0
            * ((2.0 - right / left) * values[first]
                + width * width / (left * right) * values[first + 1]
                + (2.0 - left / right) * values[first + 2])
    };
    (0..times.len() - 2).step_by(2).map(pair).sum()
}
