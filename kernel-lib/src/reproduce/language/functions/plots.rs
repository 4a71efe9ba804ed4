//! Functions that describe figures.

use super::functions;
use crate::analysis::Response;
use crate::error::{Result, require};
use crate::model::TransferFunction as Model;
use crate::plot::{Figure, Plot, bode, nyquist, pole_zero_map};

functions! {
    /// An empty plot.
    plot(title: String, x_label: String, y_label: String) = Plot::new(&title, &x_label, &y_label);
    /// With a solid curve.
    line(plot: Plot, label: String, curve: Response) = plot.curve(&label, &curve);
    /// With several.
    lines(plot: Plot, labels: Vec<String>, curves: Vec<Response>) =
        named(&labels, &curves)?.into_iter().fold(plot, |plot, (label, curve)| plot.curve(label, curve));
    /// With a dashed curve.
    dashed(plot: Plot, label: String, curve: Response) = plot.dashed(&label, &curve);
    /// With a curve's points.
    dots(plot: Plot, label: String, curve: Response) = plot.samples(&label, &curve);
    /// With bars.
    bars(plot: Plot, heights: Vec<f64>) = plot.bars("", &heights);
    /// With a logarithmic x axis.
    log_x(plot: Plot) = plot.log_x();
    /// With a logarithmic y axis.
    log_y(plot: Plot) = plot.log_y();
    /// With a fixed range of x.
    x_range(plot: Plot, low: f64, high: f64) = plot.x_range(low, high);
    /// With a fixed range of y.
    y_range(plot: Plot, low: f64, high: f64) = plot.y_range(low, high);
    /// With another title.
    titled(plot: Plot, title: String) = plot.title(&title);
    /// Plots in a grid.
    grid(plots: Vec<Plot>, columns: usize) = Figure::grid(&plots, columns);
    /// A Bode diagram.
    bode(labels: Vec<String>, models: Vec<Model>, time_unit: String) = bode(&named(&labels, &models)?, &time_unit)?;
    /// A Nyquist plot.
    nyquist(labels: Vec<String>, models: Vec<Model>) = nyquist(&named(&labels, &models)?)?;
    /// A plot of poles and zeros.
    pole_zero_map(labels: Vec<String>, models: Vec<Model>) = pole_zero_map(&named(&labels, &models)?)?;
}

fn named<'a, T>(labels: &'a [String], items: &'a [T]) -> Result<Vec<(&'a str, &'a T)>> {
    require!(
        labels.len() == items.len(),
        Input,
        "there are {} labels for {} items",
        labels.len(),
        items.len()
    );
    Ok(labels.iter().map(String::as_str).zip(items).collect())
}
