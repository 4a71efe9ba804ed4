//! Plots arranged in a grid.

use super::{Plot, render};
use crate::data::write_atomically;
use crate::display::emit;
use crate::error::{Result, require};
use serde::{Deserialize, Serialize};
use std::path::Path;

/// Several plots as one picture.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Figure {
    /// The plots, row by row.
    pub plots: Vec<Plot>,
    /// How many stand side by side.
    pub columns: usize,
}

impl Figure {
    /// Plots one above the other.
    pub fn stack(plots: &[Plot]) -> Self {
        Self::grid(plots, 1)
    }

    /// Plots in rows of `columns`.
    pub fn grid(plots: &[Plot], columns: usize) -> Self {
        Self { plots: plots.to_vec(), columns }
    }

    /// The figure as SVG.
    pub fn svg(&self) -> Result<String> {
        require!(
            (1..=24).contains(&self.plots.len()) && (1..=4).contains(&self.columns),
            Input,
            "a figure takes 1 to 24 plots in 1 to 4 columns"
        );
        render::svg(self)
    }

    /// Writes the figure to an `.svg` file.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path: &Path = path.as_ref();
        require!(
            path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("svg")),
            Input,
            "figures are saved as SVG: end {} with .svg",
            path.display()
        );
        write_atomically(path, self.svg()?.as_bytes())
    }

    /// Shows the figure in a notebook, or says on the error stream why it cannot be drawn.
    pub fn evcxr_display(&self) {
        match self.svg() {
            Ok(svg) => {
                emit("image/svg+xml", &svg);
                let named = |plot: &Plot| {
                    if plot.title.is_empty() { plot.y.label.clone() } else { plot.title.clone() }
                };
                let titles: Vec<String> = self.plots.iter().map(named).collect();
                emit("text/plain", &format!("Figure: {}", titles.join("; ")));
            }
            Err(cause) => eprintln!("{cause}"),
        }
    }
}

impl From<Plot> for Figure {
    fn from(plot: Plot) -> Self {
        Self::stack(&[plot])
    }
}
