//! One pair of axes and what is drawn on it.

use super::Figure;
use crate::analysis::Response;
use crate::error::Result;
use crate::numeric::Complex;
use serde::{Deserialize, Serialize};
use std::fmt;
use std::path::Path;
use std::sync::Arc;

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) enum Stroke {
    Line,
    Dashed,
    Dots,
    Crosses,
    Rings,
    Bars,
    /// A closed, shaded outline.
    Area,
    /// Grey and dashed, and no part of the automatic range.
    Guide,
    /// A guide across the plot at `y[0]`, which the range does include.
    Level,
    /// A point that is not drawn, but that the range includes.
    Anchor,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Series {
    pub label: String,
    /// Shared, since every change to a plot copies it.
    pub x: Arc<[f64]>,
    pub y: Arc<[f64]>,
    pub stroke: Stroke,
    pub colour: usize,
}

impl fmt::Debug for Series {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:?} ({} points)", self.label, self.x.len())
    }
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct AxisOptions {
    pub label: String,
    pub logarithmic: bool,
    pub range: Option<(f64, f64)>,
}

/// Curves on one pair of axes. Each gets the next colour and a legend entry; one with an empty
/// label keeps the colour before it and has no entry.
///
/// ```
/// use muffle::prelude::*;
/// let response = TransferFunction::first_order(2.0, 5.0, 1.0)?.step_until(30.0)?;
/// let plot = Plot::new("Step response", "Time, min", "Rise, °C").curve("Model", &response);
/// assert!(plot.svg()?.contains("Time, min"));
/// # Ok::<(), muffle::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[must_use = "each method returns a changed copy"]
pub struct Plot {
    pub(super) title: String,
    pub(super) x: AxisOptions,
    pub(super) y: AxisOptions,
    pub(super) equal_scales: bool,
    pub(super) series: Vec<Series>,
}

impl Plot {
    /// An empty plot. Give each axis its quantity and unit.
    pub fn new(title: &str, x_label: &str, y_label: &str) -> Self {
        let axis = |label: &str| AxisOptions { label: label.to_owned(), ..AxisOptions::default() };
        Self {
            title: title.to_owned(),
            x: axis(x_label),
            y: axis(y_label),
            equal_scales: false,
            series: Vec::new(),
        }
    }

    /// Replaces the title.
    pub fn title(&self, title: &str) -> Self {
        Self { title: title.to_owned(), ..self.clone() }
    }

    /// Replaces the axis labels.
    pub fn labels(&self, x_label: &str, y_label: &str) -> Self {
        let mut plot: Self = self.clone();
        (plot.x.label, plot.y.label) = (x_label.to_owned(), y_label.to_owned());
        plot
    }

    /// Adds a response as a solid line.
    pub fn curve(&self, label: &str, response: &Response) -> Self {
        self.line(label, &response.times, &response.values)
    }

    /// Adds a response as a dashed line.
    pub fn dashed(&self, label: &str, response: &Response) -> Self {
        self.add(label, &response.times, &response.values, Stroke::Dashed)
    }

    /// Adds a response as dots.
    pub fn samples(&self, label: &str, response: &Response) -> Self {
        self.points(label, &response.times, &response.values)
    }

    /// Adds a solid line.
    pub fn line(&self, label: &str, x: &[f64], y: &[f64]) -> Self {
        self.add(label, x, y, Stroke::Line)
    }

    /// Adds dots.
    pub fn points(&self, label: &str, x: &[f64], y: &[f64]) -> Self {
        self.add(label, x, y, Stroke::Dots)
    }

    /// Adds bars at 1, 2, 3, …
    pub fn bars(&self, label: &str, heights: &[f64]) -> Self {
        self.add(
            label,
            &(1..=heights.len()).map(|place| place as f64).collect::<Vec<f64>>(),
            heights,
            Stroke::Bars,
        )
    }

    /// Shades the band between two curves.
    pub fn band(&self, label: &str, x: &[f64], low: &[f64], high: &[f64]) -> Self {
        let there_and_back = |there: &[f64], back: &[f64]| {
            there.iter().chain(back.iter().rev()).copied().collect::<Vec<f64>>()
        };
        self.add(label, &there_and_back(x, x), &there_and_back(low, high), Stroke::Area)
    }

    /// Adds a grey horizontal line, such as a set point or a limit.
    pub fn level(&self, label: &str, value: f64) -> Self {
        self.add(label, &[f64::NAN], &[value], Stroke::Level)
    }

    /// Makes the horizontal axis logarithmic.
    pub fn log_x(&self) -> Self {
        let mut plot: Self = self.clone();
        plot.x.logarithmic = true;
        plot
    }

    /// Makes the vertical axis logarithmic.
    pub fn log_y(&self) -> Self {
        let mut plot: Self = self.clone();
        plot.y.logarithmic = true;
        plot
    }

    /// Shows only this part of the horizontal axis.
    pub fn x_range(&self, low: f64, high: f64) -> Self {
        let mut plot: Self = self.clone();
        plot.x.range = Some((low, high));
        plot
    }

    /// Shows only this part of the vertical axis.
    pub fn y_range(&self, low: f64, high: f64) -> Self {
        let mut plot: Self = self.clone();
        plot.y.range = Some((low, high));
        plot
    }

    /// Gives both axes the same scale, widening one, so that circles are round.
    pub fn equal_scales(&self) -> Self {
        Self { equal_scales: true, ..self.clone() }
    }

    /// The plot as SVG.
    pub fn svg(&self) -> Result<String> {
        Figure::from(self.clone()).svg()
    }

    /// Writes the plot to an `.svg` file.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        Figure::from(self.clone()).save(path)
    }

    /// Shows the plot in a notebook.
    pub fn evcxr_display(&self) {
        Figure::from(self.clone()).evcxr_display();
    }

    pub(super) fn add(&self, label: &str, x: &[f64], y: &[f64], stroke: Stroke) -> Self {
        let last: Option<&Series> = self
            .series
            .iter()
            .rfind(|series| !matches!(series.stroke, Stroke::Guide | Stroke::Level | Stroke::Anchor));
        let colour: usize = last.map_or(0, |last| last.colour + usize::from(!label.is_empty()));
        let mut plot: Self = self.clone();
        plot.series.push(Series { label: label.to_owned(), x: x.into(), y: y.into(), stroke, colour });
        plot
    }

    pub(super) fn add_complex(&self, label: &str, points: &[Complex], stroke: Stroke) -> Self {
        let (x, y): (Vec<f64>, Vec<f64>) = points.iter().map(|point| (point.re, point.im)).unzip();
        self.add(label, &x, &y, stroke)
    }
}
