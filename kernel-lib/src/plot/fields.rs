//! The figures of temperature fields.

use super::Plot;
use super::control::shown_as_plot;
use crate::numeric::linspace;
use crate::thermal::{Rod, Sheet, Streams};

shown_as_plot!(Rod, Sheet, Streams);

fn profile(plot: &Plot, label: &str, temperatures: &[f64]) -> Plot {
    plot.line(label, &linspace(0.0, 1.0, temperatures.len()), temperatures)
}

impl Rod {
    /// The temperature along the rod.
    pub fn plot(&self) -> Plot {
        profile(&Plot::new("Along the rod", "Share of the length", "Temperature"), "", &self.temperatures)
    }
}

impl Sheet {
    /// The temperature along up to five rows, from the first to the middle one.
    pub fn plot(&self) -> Plot {
        let rows: Vec<Vec<f64>> = self.temperatures.rows();
        let shown =
            rows.iter().enumerate().take(rows.len().div_ceil(2)).step_by(rows.len().div_ceil(10).max(1));
        shown
            .fold(Plot::new("Across the sheet", "Share of the width", "Temperature"), |plot, (index, row)| {
                profile(&plot, &format!("Row {index}"), row)
            })
    }
}

impl Streams {
    /// Both temperatures along the exchanger.
    pub fn plot(&self) -> Plot {
        Plot::new("Counterflow", "Share of the length", "Share of the inlets' difference")
            .line("Weak stream, flowing right", &self.positions, &self.weak)
            .line("Strong stream, flowing left", &self.positions, &self.strong)
    }
}
