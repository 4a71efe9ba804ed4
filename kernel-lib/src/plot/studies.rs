//! The figures of robustness, reduction and realisation.

use super::Plot;
use super::chart::Stroke;
use super::control::{complex_plane, root_plane, shown_as_plot};
use crate::error::Result;
use crate::numeric::{Complex, Complex64, linspace};
use crate::realise::Realisation;
use crate::reduce::HankelValues;
use crate::robust::Envelope;

shown_as_plot!(Envelope, HankelValues);

impl Envelope {
    /// The nominal Nyquist curve, and at each frequency the sector that holds every member.
    pub fn plot(&self) -> Plot {
        let names = ["All members"].into_iter().chain(std::iter::repeat(""));
        let sectors = self.magnitudes.iter().zip(&self.phases_deg).zip(names).fold(
            complex_plane("Nyquist envelope", true),
            |plot, ((gains, phases), name)| {
                let arc = |radius: f64, from: f64, to: f64| {
                    linspace(from, to, 12)
                        .into_iter()
                        .map(move |phase| Complex::from(Complex64::from_polar(radius, phase.to_radians())))
                };
                let outline: Vec<Complex> = arc(gains.low, phases.low, phases.high)
                    .chain(arc(gains.high, phases.high, phases.low))
                    .collect();
                plot.add_complex(name, &outline, Stroke::Area)
            },
        );
        sectors.add_complex("Nominal", &self.nominal.values(), Stroke::Line).add(
            "Critical point",
            &[-1.0],
            &[0.0],
            Stroke::Crosses,
        )
    }
}

impl HankelValues {
    /// The values as bars on a logarithmic scale.
    pub fn plot(&self) -> Plot {
        let floor: f64 = 1e-14 * self.values.first().copied().unwrap_or(0.0);
        Plot::new("Hankel singular values", "State", "Hankel singular value")
            .bars("", &self.values.iter().map(|value| value.max(floor)).collect::<Vec<f64>>())
            .log_y()
    }
}

impl Realisation {
    /// Where rounding has moved the poles.
    pub fn pole_migration(&self) -> Result<Plot> {
        let plane: Plot = root_plane(&format!("The {} form in {}", self.form, self.precision), true);
        Ok(plane.add_complex("Exact", &self.exact.without_delay().poles()?, Stroke::Rings).add_complex(
            "Rounded",
            &self.poles()?,
            Stroke::Crosses,
        ))
    }
}
