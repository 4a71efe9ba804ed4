//! The standard figures of control engineering.

use super::chart::Stroke;
use super::{Figure, Plot};
use crate::analysis::{FrequencyResponse, Response, RootLocus};
use crate::error::{Result, require};
use crate::identify::Fit;
use crate::model::TransferFunction;
use crate::numeric::{Complex, bounds, linspace, logspace};
use crate::simulate::{Programme, Run};
use std::f64::consts::{PI, TAU};

/// A model and its name in the legend.
type Named<'a> = (&'a str, &'a TransferFunction);

/// Gain and phase of one or more models. `time_unit` names their unit of time, such as `"min"`.
pub fn bode(models: &[Named], time_unit: &str) -> Result<Figure> {
    require!(!models.is_empty(), Input, "a Bode plot needs at least one model");
    let spans: Vec<(f64, f64)> =
        models.iter().map(|(_, model)| model.frequency_span()).collect::<Result<_>>()?;
    let (low, high) = bounds(spans.into_iter().flat_map(|(low, high)| [low / 10.0, high * 10.0]));
    let mut responses: Vec<(&str, FrequencyResponse)> = Vec::new();
    for (name, model) in models {
        let end: f64 = model.time.sample_time().map_or(high, |sample_time| 0.999 * PI / sample_time);
        let mut grid: Vec<f64> =
            [logspace(low.min(0.1 * end), end, 300), model.frequency_grid(1.0, 10.0)?].concat();
        grid.retain(|&frequency| frequency <= end && model.at(frequency).is_finite());
        grid.sort_by(f64::total_cmp);
        responses.push((name, model.frequency_response(&grid)?));
    }
    let mut figure: Figure = bode_of(&responses, time_unit);
    // Dead time's endless lag would flatten the part that matters.
    let (lowest, highest) =
        bounds(responses.iter().flat_map(|(_, response)| response.phases_deg.iter().copied()));
    if models.iter().any(|(_, model)| model.longest_delay() > 0.0) && lowest < highest - 450.0 {
        figure.plots[1].y.range = Some((highest - 450.0, highest + 20.0));
    }
    Ok(figure)
}

fn bode_of(responses: &[(&str, FrequencyResponse)], time_unit: &str) -> Figure {
    let frequency = format!("Frequency, rad/{time_unit}");
    let (mut gain, mut phase) = (
        Plot::new("Bode plot", &frequency, "Gain, dB").log_x(),
        Plot::new("", &frequency, "Phase, degrees").log_x(),
    );
    for (name, response) in responses {
        gain = gain.line(name, &response.frequencies, &response.magnitudes_db());
        phase = phase.line(name, &response.frequencies, &response.phases_deg);
    }
    phase.series.iter_mut().for_each(|series| series.label.clear());
    Figure::stack(&[gain, phase])
}

/// The Nyquist curves of one or more open loops near the critical point; negative frequencies are
/// dashed. Widen the view with `x_range` and `y_range`.
pub fn nyquist(models: &[Named]) -> Result<Plot> {
    let mut plot: Plot = complex_plane("Nyquist plot", true);
    let mut reach: f64 = 1.2;
    for (name, model) in models {
        let curve: Vec<Complex> =
            model.frequency_grid(2.0, 300.0)?.iter().map(|&frequency| model.at(frequency).into()).collect();
        reach = curve.iter().fold(reach, |reach, point| reach.max(1.05 * point.magnitude()).min(3.0));
        let mirrored: Vec<Complex> = curve.iter().map(|point| Complex::new(point.re, -point.im)).collect();
        plot = plot.add_complex(name, &curve, Stroke::Line).add_complex("", &mirrored, Stroke::Dashed);
    }
    Ok(plot
        .add("Critical point", &[-1.0], &[0.0], Stroke::Crosses)
        .x_range(-reach, reach)
        .y_range(-reach, reach))
}

/// The poles (crosses) and zeros (rings) of one or more models, with the stability boundary.
pub fn pole_zero_map(models: &[Named]) -> Result<Plot> {
    require!(!models.is_empty(), Input, "a pole-zero map needs at least one model");
    let discrete: bool = models[0].1.time.is_discrete();
    require!(
        models.iter().all(|(_, model)| model.time.is_discrete() == discrete),
        Input,
        "continuous and discrete models lie in different planes: draw them apart"
    );
    models.iter().try_fold(root_plane("Poles (×) and zeros (○)", discrete), |plot, (name, model)| {
        Ok(plot.add_complex(name, &model.poles()?, Stroke::Crosses).add_complex(
            "",
            &model.zeros()?,
            Stroke::Rings,
        ))
    })
}

pub(super) fn complex_plane(title: &str, unit_circle: bool) -> Plot {
    let plot: Plot = Plot::new(title, "Real part", "Imaginary part").equal_scales();
    let circle: Vec<Complex> =
        linspace(0.0, TAU, 2001).iter().map(|angle| Complex::new(angle.cos(), angle.sin())).collect();
    if unit_circle { plot.add_complex("Unit circle", &circle, Stroke::Guide) } else { plot }
}

/// A plane whose range includes the point of rest, so that the boundary is in view.
pub(super) fn root_plane(title: &str, discrete: bool) -> Plot {
    let plot: Plot = complex_plane(title, discrete).add("", &[f64::from(discrete)], &[0.0], Stroke::Anchor);
    if discrete { plot } else { plot.add("Imaginary axis", &[0.0; 3], &[-1e12, 0.0, 1e12], Stroke::Guide) }
}

impl RootLocus {
    /// The branches, with the open loop's poles and zeros.
    pub fn plot(&self) -> Plot {
        let names = ["Closed-loop poles"].into_iter().chain(std::iter::repeat(""));
        let plot: Plot = self
            .branches
            .iter()
            .zip(names)
            .fold(root_plane("Root locus", self.discrete), |plot, (branch, name)| {
                plot.add_complex(name, branch, Stroke::Line)
            });
        plot.add_complex("Open-loop poles (×) and zeros (○)", &self.poles, Stroke::Crosses).add_complex(
            "",
            &self.zeros,
            Stroke::Rings,
        )
    }
}

impl Response {
    /// The response on axes of its own.
    pub fn plot(&self) -> Plot {
        Plot::new("", "Time", "Value").curve("", self)
    }
}

impl FrequencyResponse {
    /// The Bode plot at these frequencies.
    pub fn plot(&self) -> Figure {
        bode_of(&[("", self.clone())], "time unit")
    }
}

impl Programme {
    /// The programme over its duration and a little beyond.
    pub fn plot(&self) -> Plot {
        let times: Vec<f64> =
            linspace(0.0, if self.duration() > 0.0 { 1.1 * self.duration() } else { 1.0 }, 2001);
        Plot::new("Programme", "Time", "Value").line(
            "",
            &times,
            &times.iter().map(|&time| self.at(time)).collect::<Vec<f64>>(),
        )
    }
}

impl Fit {
    /// The record and the model above, the residuals below.
    pub fn figure(&self, time_label: &str, output_label: &str) -> Result<Figure> {
        let modelled: Response = self.measured.minus(&self.residuals)?;
        Ok(Figure::stack(&[
            Plot::new(&format!("Fit by {}", self.method), time_label, output_label)
                .samples("Measured", &self.measured)
                .curve("Model", &modelled),
            Plot::new("Measured minus model", time_label, output_label)
                .samples("", &self.residuals)
                .level("", 0.0),
        ]))
    }
}

impl Run {
    /// The outputs and set points above, the inputs below. `names` names the loops.
    pub fn figure(&self, names: &[&str], time_label: &str, output_label: &str, input_label: &str) -> Figure {
        let name =
            |index: usize| names.get(index).map_or(format!("Loop {}", index + 1), |&name| name.to_owned());
        let lines = |plot: Plot, signals: &[Vec<f64>]| {
            signals
                .iter()
                .enumerate()
                .fold(plot, |plot, (index, values)| plot.line(&name(index), &self.times, values))
        };
        let mut outputs: Plot = lines(Plot::new("", time_label, output_label), &self.outputs);
        let mut set_points: Vec<&Vec<f64>> =
            self.set_points.iter().filter(|values| !values.is_empty()).collect();
        set_points.dedup();
        for (index, values) in set_points.into_iter().enumerate() {
            outputs =
                outputs.add(if index == 0 { "Set point" } else { "" }, &self.times, values, Stroke::Dashed);
        }
        Figure::stack(&[outputs, lines(Plot::new("", time_label, input_label), &self.inputs)])
    }

    /// Shows the run in a notebook.
    pub fn evcxr_display(&self) {
        self.figure(&[], "Time", "Output", "Input").evcxr_display();
    }
}

/// Lets a type with a `plot` method show itself in a notebook.
macro_rules! shown_as_plot {
    ($($result:ty),+) => {$(
        impl $result {
            /// Shows the result in a notebook.
            pub fn evcxr_display(&self) {
                self.plot().evcxr_display();
            }
        }
    )+};
}

pub(super) use shown_as_plot;

shown_as_plot!(Response, FrequencyResponse, RootLocus, Programme);
