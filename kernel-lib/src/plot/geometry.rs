//! What of a plot is visible: ranges, clipping and thinning.

use super::Plot;
use super::axis::Axis;
use super::chart::{Series, Stroke};
use crate::error::Result;

/// A figure's width in pixels.
pub(super) const WIDTH: f64 = 720.0;

/// A place in pixels, or as shares of the axes.
pub(super) type Point = (f64, f64);

/// The vertical range covers only what the horizontal range shows.
pub(super) fn axes(plot: &Plot) -> Result<(Axis, Axis)> {
    let counted = || {
        plot.series
            .iter()
            .filter(|series| series.stroke != Stroke::Guide)
            .flat_map(|series| series.x.iter().zip(series.y.iter()))
    };
    let has = |strokes: &[Stroke]| plot.series.iter().any(|series| strokes.contains(&series.stroke));
    let bars: bool = has(&[Stroke::Bars]);
    let padding: f64 = if plot.equal_scales || has(&[Stroke::Crosses, Stroke::Rings]) {
        0.08
    } else if has(&[Stroke::Dots]) {
        0.02
    } else {
        0.0
    };
    let reach: f64 = if bars { 0.6 } else { 0.0 };
    let x = Axis::new(&plot.x, counted().flat_map(|(x, _)| [x - reach, x + reach]), padding)?;
    let visible =
        counted().filter(|(along, _)| along.is_nan() || (-1e-9..=1.0 + 1e-9).contains(&x.share(**along)));
    Ok((x, Axis::new(&plot.y, visible.map(|(_, y)| *y).chain(bars.then_some(0.0)), padding.max(0.05))?))
}

/// The visible parts of a series, as shares of the axes.
pub(super) fn pieces(series: &Series, x: Axis, y: Axis) -> Vec<Vec<Point>> {
    let shares = series.x.iter().zip(series.y.iter()).map(|(&along, &up)| (x.share(along), y.share(up)));
    let inside = |point: &Point| (0.0..=1.0).contains(&point.0) && (0.0..=1.0).contains(&point.1);
    let clamped = |point: Point| (point.0.clamp(0.0, 1.0), point.1.clamp(0.0, 1.0));
    match series.stroke {
        Stroke::Dots | Stroke::Crosses | Stroke::Rings => vec![thinned(shares.filter(inside).collect())],
        Stroke::Anchor => Vec::new(),
        Stroke::Area => vec![shares.filter(|point| (point.0 + point.1).is_finite()).map(clamped).collect()],
        Stroke::Level => clip_line(vec![(0.0, y.share(series.y[0])), (1.0, y.share(series.y[0]))]),
        Stroke::Bars => {
            let bars =
                series.x.iter().zip(series.y.iter()).filter(|(_, height)| y.share(**height).is_finite());
            bars.map(|(at, &height)| {
                [(-0.35, 0.0), (-0.35, height), (0.35, height), (0.35, 0.0)]
                    .map(|(side, up)| clamped((x.share(at + side), y.share(up))))
                    .to_vec()
            })
            .collect()
        }
        Stroke::Line | Stroke::Dashed | Stroke::Guide => {
            clip_line(shares.collect()).into_iter().map(thinned).collect()
        }
    }
}

/// Cuts a line where it leaves the unit square or has no value.
fn clip_line(points: Vec<Point>) -> Vec<Vec<Point>> {
    let mut pieces: Vec<Vec<Point>> = Vec::new();
    let mut joined: bool = false;
    for pair in points.windows(2) {
        let (from, change) = (pair[0], (pair[1].0 - pair[0].0, pair[1].1 - pair[0].1));
        let (mut enter, mut leave) =
            (0.0_f64, if (change.0 + change.1).is_finite() { 1.0_f64 } else { -1.0 });
        for (start, step) in [(from.0, change.0), (from.1, change.1)] {
            let [first, second] = [-1e-9, 1.0 + 1e-9].map(|edge| (edge - start) / step);
            (enter, leave) = (enter.max(first.min(second)), leave.min(first.max(second)));
        }
        if enter <= leave {
            let at = |part: f64| {
                ((from.0 + part * change.0).clamp(0.0, 1.0), (from.1 + part * change.1).clamp(0.0, 1.0))
            };
            match pieces.last_mut().filter(|_| joined) {
                Some(piece) => piece.push(at(leave)),
                None => pieces.push(vec![at(enter), at(leave)]),
            }
        }
        joined = enter <= leave && leave == 1.0;
    }
    pieces
}

/// Of the points that share one pixel column, keeps the first, lowest, highest and last.
fn thinned(points: Vec<Point>) -> Vec<Point> {
    if points.len() < 3000 {
        return points;
    }
    let columns = points.chunk_by(|a, b| (a.0 * WIDTH) as i32 == (b.0 * WIDTH) as i32);
    columns
        .flat_map(|column| {
            let extreme = |sign: f64| {
                (0..column.len())
                    .max_by(|&a, &b| (sign * column[a].1).total_cmp(&(sign * column[b].1)))
                    .unwrap_or(0)
            };
            let kept = std::collections::BTreeSet::from([0, extreme(1.0), extreme(-1.0), column.len() - 1]);
            kept.into_iter().map(|index| column[index])
        })
        .collect()
}
