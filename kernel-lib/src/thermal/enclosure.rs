//! View factors between flat panels, by following random rays.

use super::sampling::tally;
use super::{ViewFactors, position};
use crate::error::{Result, finite, non_negative, require};
use crate::numeric::{Dense, Matrix};
use nalgebra::Vector3;
use rand::Rng;
use rand_chacha::ChaCha8Rng;
use serde::{Deserialize, Serialize};
use std::f64::consts::TAU;

type Point = Vector3<f64>;

const MAX_PANELS: usize = 200;
/// Panels overlap by this share of their edges, so that no ray slips through a seam.
const SEAM: f64 = 1e-9;

/// Flat panels that radiate diffusely and may shade each other. Panels of one name form a zone.
/// Lengths are in metres, and the third coordinate points up.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[must_use = "each method returns a changed copy"]
pub struct Enclosure {
    /// A zone's name, a corner and two edges.
    panels: Vec<(String, [[f64; 3]; 3])>,
    absorption: f64,
}

struct Panel {
    zone: usize,
    corner: Point,
    edges: [Point; 2],
    /// Their products with an offset in the panel's plane give its shares of the edges.
    duals: [Point; 2],
    normal: Point,
    area: f64,
}

impl Enclosure {
    /// No panels yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// The inside of a box with a corner at the origin. `zones` names its floor, roof, left, right,
    /// front and back.
    pub fn chamber(size: [f64; 3], zones: [&str; 6]) -> Self {
        Self::new().with_box(zones, [0.0; 3], size, true)
    }

    /// Adds a parallelogram. It faces the side from which `first` turns anticlockwise into `second`.
    pub fn panel(&self, zone: &str, corner: [f64; 3], first: [f64; 3], second: [f64; 3]) -> Self {
        let mut enclosure: Self = self.clone();
        enclosure.panels.push((zone.to_owned(), [corner, first, second]));
        enclosure
    }

    /// Adds the outside of a box, such as a load. It must not touch another panel.
    pub fn block(&self, zone: &str, corner: [f64; 3], size: [f64; 3]) -> Self {
        self.with_box([zone; 6], corner, size, false)
    }

    /// Fills the space with a gas that weakens a ray by `exp(−absorption·length)`.
    pub fn gas(&self, absorption: f64) -> Self {
        Self { absorption, ..self.clone() }
    }

    fn with_box(&self, zones: [&str; 6], corner: [f64; 3], size: [f64; 3], faces_inwards: bool) -> Self {
        let edge =
            |axis: usize| std::array::from_fn(|index| if index == axis % 3 { size[index] } else { 0.0 });
        zones.iter().enumerate().fold(self.clone(), |enclosure, (face, zone)| {
            let (axis, is_far) = ((face / 2 + 2) % 3, face % 2 == 1);
            let mut start: [f64; 3] = corner;
            start[axis] += if is_far { size[axis] } else { 0.0 };
            let turn: usize = usize::from(is_far == faces_inwards);
            enclosure.panel(zone, start, edge(axis + 1 + turn), edge(axis + 2 - turn))
        })
    }

    /// Sends `rays` rays from every panel, on all cores. The same seed gives the same factors.
    pub fn view_factors(&self, rays: usize, seed: u64) -> Result<ViewFactors> {
        require!(
            (1..=MAX_PANELS).contains(&self.panels.len()),
            Input,
            "an enclosure needs 1 to {MAX_PANELS} panels"
        );
        non_negative("the gas's absorption", self.absorption)?;
        let (mut names, mut panels) = (Vec::new(), Vec::new());
        for (name, vectors) in &self.panels {
            if !names.contains(name) {
                names.push(name.clone());
            }
            panels.push(
                Panel::new(position(&names, name, "zone")?, vectors).map_err(|cause| cause.within(name))?,
            );
        }
        let count: usize = names.len();
        let mut areas: Vec<f64> = vec![0.0; count];
        panels.iter().for_each(|panel| areas[panel.zone] += panel.area);
        let (mut factors, mut variances) = (Dense::zeros(count, count), Dense::zeros(count, count));
        for (index, source) in panels.iter().enumerate() {
            let arrivals = tally(count, rays, (seed, index), |random| {
                let (origin, direction) = source.emit(random);
                let others = panels.iter().enumerate().filter(|other| other.0 != index);
                let hits =
                    others.filter_map(|(_, panel)| Some((panel, panel.distance(&origin, &direction)?)));
                let (target, length) = hits.min_by(|a, b| a.1.total_cmp(&b.1))?;
                (target.normal.dot(&direction) < 0.0)
                    .then(|| (target.zone, (-self.absorption * length).exp()))
            })?;
            let weight: f64 = source.area / areas[source.zone];
            for (zone, arrival) in arrivals.iter().enumerate() {
                factors[(source.zone, zone)] += weight * arrival.value;
                variances[(source.zone, zone)] += (weight * arrival.standard_error).powi(2);
            }
        }
        Ok(ViewFactors {
            names,
            areas,
            factors: Matrix(factors),
            standard_errors: Matrix(variances.map(f64::sqrt)),
        })
    }
}

impl Panel {
    fn new(zone: usize, vectors: &[[f64; 3]; 3]) -> Result<Self> {
        finite("a panel's corner and edges", vectors.as_flattened())?;
        let [corner, first, second] = vectors.map(Point::from);
        let area: f64 = first.cross(&second).norm();
        require!(area.is_normal(), Input, "a panel has no area: its edges must be neither zero nor parallel");
        let normal: Point = first.cross(&second) / area;
        let duals: [Point; 2] = [second.cross(&normal) / area, normal.cross(&first) / area];
        Ok(Self { zone, corner, edges: [first, second], duals, normal, area })
    }

    /// A random point and direction. By Lambert's law the squared sine from the normal is uniform.
    fn emit(&self, random: &mut ChaCha8Rng) -> (Point, Point) {
        let [along, across, squared_sine, turn]: [f64; 4] = random.random();
        let (tangent, (sine, cosine)) = (self.edges[0].normalize(), (TAU * turn).sin_cos());
        let sideways: Point = tangent * cosine + self.normal.cross(&tangent) * sine;
        (
            self.corner + self.edges[0] * along + self.edges[1] * across,
            sideways * squared_sine.sqrt() + self.normal * (1.0 - squared_sine).sqrt(),
        )
    }

    /// How far a ray travels before it meets this panel, if it does.
    fn distance(&self, origin: &Point, direction: &Point) -> Option<f64> {
        let length: f64 = (self.corner - origin).dot(&self.normal) / direction.dot(&self.normal);
        let offset: Point = origin + direction * length - self.corner;
        let is_inside = |dual: &Point| (-SEAM..=1.0 + SEAM).contains(&dual.dot(&offset));
        (length > 1e-12 * self.area.sqrt() && self.duals.iter().all(is_inside)).then_some(length)
    }
}
