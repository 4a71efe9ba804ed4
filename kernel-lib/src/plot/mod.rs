//! Figures as SVG: a [`Plot`] overlays curves on one pair of axes, and a [`Figure`] arranges plots.

mod axis;
mod chart;
mod control;
mod fields;
mod figure;
mod geometry;
mod render;
mod studies;

pub use chart::Plot;
pub use control::{bode, nyquist, pole_zero_map};
pub use figure::Figure;
