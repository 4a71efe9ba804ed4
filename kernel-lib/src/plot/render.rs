//! Draws a figure with plotters.

use super::chart::{Series, Stroke};
use super::geometry::{Point, WIDTH, axes, pieces};
use super::{Figure, Plot};
use crate::error::{Result, error, require, same_length};
use plotters::coord::Shift;
use plotters::element::{DashedPathElement, Drawable, PointCollection};
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

/// plotters places points on whole units, so it draws this much larger and the SVG scales down.
const ZOOM: f64 = 8.0;
/// The colour-blind-safe palette of Okabe and Ito, without its yellow.
const PALETTE: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];
const GREY: RGBColor = RGBColor(110, 110, 110);

pub(super) fn svg(figure: &Figure) -> Result<String> {
    let rows: usize = figure.plots.len().div_ceil(figure.columns);
    let size: Point = (
        WIDTH / figure.columns as f64,
        match (rows, figure.columns) {
            (1, 1) => 400.0,
            (_, 1) => 250.0,
            _ => 310.0,
        },
    );
    let height: f64 = size.1 * rows as f64;
    let (full_width, full_height) = ((WIDTH * ZOOM) as u32, (height * ZOOM) as u32);
    let mut text = String::new();
    {
        let root = SVGBackend::with_string(&mut text, (full_width, full_height)).into_drawing_area();
        root.fill(&WHITE).map_err(failed)?;
        for (plot, area) in figure.plots.iter().zip(root.split_evenly((rows, figure.columns))) {
            Canvas(area)
                .plot(plot, size)
                .map_err(|cause| cause.within(format!("the plot {:?}", plot.title)))?;
        }
        root.present().map_err(failed)?;
    }
    let scaled = format!("width=\"{WIDTH}\" height=\"{height}\" stroke-linejoin=\"round\"");
    Ok(text.replacen(&format!("width=\"{full_width}\" height=\"{full_height}\""), &scaled, 1))
}

fn failed(cause: impl std::fmt::Display) -> crate::Error {
    error!(Numerical, "drawing failed: {cause}")
}

fn zoomed(point: Point) -> (i32, i32) {
    ((point.0 * ZOOM).round() as i32, (point.1 * ZOOM).round() as i32)
}

fn colour(series: &Series) -> RGBColor {
    if matches!(series.stroke, Stroke::Guide | Stroke::Level) {
        GREY
    } else {
        PALETTE[series.colour % PALETTE.len()]
    }
}

struct Canvas<'a>(DrawingArea<SVGBackend<'a>, Shift>);

impl<'a> Canvas<'a> {
    fn draw<E>(&self, element: E) -> Result<()>
    where
        for<'b> &'b E: PointCollection<'b, (i32, i32)>,
        E: Drawable<SVGBackend<'a>>,
    {
        self.0.draw(&element).map_err(failed)
    }

    fn path(&self, points: &[Point], colour: RGBColor, width: f64) -> Result<()> {
        self.draw(PathElement::new(
            points.iter().copied().map(zoomed).collect::<Vec<_>>(),
            colour.stroke_width((width * ZOOM) as u32),
        ))
    }

    fn text(&self, text: &str, place: Point, size: f64, anchor: HPos, turn: FontTransform) -> Result<()> {
        let font = ("sans-serif", 1.24 * size * ZOOM).into_font().transform(turn);
        let style: TextStyle = font.color(&RGBColor(30, 30, 30)).pos(Pos::new(anchor, VPos::Center));
        // XML has no way to write control characters.
        if text.is_empty() {
            Ok(())
        } else {
            self.draw(Text::new(text.replace(char::is_control, " "), zoomed(place), style))
        }
    }

    fn plot(&self, plot: &Plot, (width, height): Point) -> Result<()> {
        require!(!plot.series.is_empty(), Input, "it is empty: add a curve");
        for series in &plot.series {
            same_length(&format!("x and y of {:?}", series.label), &series.x, &series.y)?;
        }
        let (left, right, bottom) = (72.0, width - 20.0, height - 44.0);
        self.text(&plot.title, (0.5 * (left + right), 15.0), 14.0, HPos::Center, FontTransform::None)?;
        let top: f64 =
            self.legend(plot, (left, right), if plot.title.is_empty() { 6.0 } else { 28.0 })? + 4.0;
        require!(top < bottom - 40.0, Input, "its legend leaves no room: label fewer curves");
        let (mut x, mut y) = axes(plot)?;
        if plot.equal_scales {
            let per_pixel: f64 = (x.span() / (right - left)).max(y.span() / (bottom - top));
            (x, y) = (x.widened_to(per_pixel * (right - left)), y.widened_to(per_pixel * (bottom - top)));
        }
        let place = |share: Point| (left + share.0 * (right - left), bottom - share.1 * (bottom - top));
        let grid =
            |label: &str| if label.is_empty() { RGBColor(242, 242, 242) } else { RGBColor(222, 222, 222) };
        for (share, label) in x.ticks((right - left) / 70.0) {
            self.path(&[place((share, 0.0)), place((share, 1.0))], grid(&label), 1.0)?;
            self.text(
                &label,
                (place((share, 0.0)).0, bottom + 12.0),
                11.0,
                HPos::Center,
                FontTransform::None,
            )?;
        }
        for (share, label) in y.ticks((bottom - top) / 36.0) {
            self.path(&[place((0.0, share)), place((1.0, share))], grid(&label), 1.0)?;
            self.text(&label, (left - 5.0, place((0.0, share)).1), 11.0, HPos::Right, FontTransform::None)?;
        }
        self.path(&[(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0), (0.0, 0.0)].map(place), GREY, 1.0)?;
        self.text(
            &plot.x.label,
            (0.5 * (left + right), bottom + 31.0),
            12.0,
            HPos::Center,
            FontTransform::None,
        )?;
        self.text(&plot.y.label, (13.0, 0.5 * (top + bottom)), 12.0, HPos::Center, FontTransform::Rotate270)?;
        for series in &plot.series {
            for piece in pieces(series, x, y) {
                self.marks(series, &piece.into_iter().map(place).collect::<Vec<_>>())?;
            }
        }
        Ok(())
    }

    /// Lays the entries out in rows above the axes, where they cover nothing. Returns its bottom.
    fn legend(&self, plot: &Plot, (left, right): Point, top: f64) -> Result<f64> {
        let (mut next, mut bottom) = (f64::INFINITY, top);
        for series in plot.series.iter().filter(|series| !series.label.is_empty()) {
            let width: f64 = 38.0 + 6.5 * series.label.chars().count() as f64;
            if next + width > right + 20.0 {
                (next, bottom) = (left, bottom + 17.0);
            }
            let middle: f64 = bottom - 9.0;
            let sample: Vec<Point> = match series.stroke {
                Stroke::Dots | Stroke::Crosses | Stroke::Rings => vec![(next + 12.0, middle)],
                Stroke::Area | Stroke::Bars => vec![
                    (next, middle - 5.0),
                    (next + 22.0, middle - 5.0),
                    (next + 22.0, middle + 5.0),
                    (next, middle + 5.0),
                ],
                _ => vec![(next, middle), (next + 22.0, middle)],
            };
            self.marks(series, &sample)?;
            self.text(&series.label, (next + 27.0, middle), 11.5, HPos::Left, FontTransform::None)?;
            next += width;
        }
        Ok(bottom)
    }

    fn marks(&self, series: &Series, points: &[Point]) -> Result<()> {
        let (colour, units) = (colour(series), |pixels: f64| (pixels * ZOOM) as u32);
        let corners: Vec<(i32, i32)> = points.iter().copied().map(zoomed).collect();
        match series.stroke {
            Stroke::Anchor => Ok(()),
            Stroke::Line => self.path(points, colour, 1.8),
            Stroke::Dashed => self.draw(DashedPathElement::new(
                corners,
                units(7.0),
                units(4.0),
                colour.stroke_width(units(1.8)),
            )),
            Stroke::Guide | Stroke::Level => self.draw(DashedPathElement::new(
                corners,
                units(4.0),
                units(3.0),
                colour.stroke_width(units(1.0)),
            )),
            Stroke::Area => self.draw(Polygon::new(corners, colour.mix(0.25).filled())),
            Stroke::Bars => self.draw(Polygon::new(corners, colour.filled())),
            Stroke::Dots => corners
                .iter()
                .try_for_each(|&centre| self.draw(Circle::new(centre, units(2.6), colour.filled()))),
            Stroke::Rings => corners.iter().try_for_each(|&centre| {
                self.draw(Circle::new(centre, units(4.5), colour.stroke_width(units(1.6))))
            }),
            Stroke::Crosses => corners.iter().try_for_each(|&centre| {
                self.draw(Cross::new(centre, units(4.0), colour.stroke_width(units(1.8))))
            }),
        }
    }
}
