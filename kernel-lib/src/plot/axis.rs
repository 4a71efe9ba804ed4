//! An axis: its range, its ticks, and the place of a value along it.

use super::chart::AxisOptions;
use crate::error::{Result, require};
use crate::numeric::bounds;
use crate::numeric::significant;

/// The visible range, in decades on a logarithmic axis.
#[derive(Debug, Clone, Copy)]
pub(super) struct Axis {
    low: f64,
    high: f64,
    logarithmic: bool,
}

impl Axis {
    /// The chosen range, or that of `values` with `padding` as a share on each side.
    pub fn new(options: &AxisOptions, values: impl Iterator<Item = f64>, padding: f64) -> Result<Self> {
        let logarithmic: bool = options.logarithmic;
        let scale = |value: f64| if logarithmic { value.log10() } else { value };
        if let Some((from, to)) = options.range {
            let (low, high) = (scale(from), scale(to));
            require!(
                (high - low).is_finite() && low < high,
                Input,
                "the axis range {from} to {to} must rise, and be positive on a logarithmic axis"
            );
            return Ok(Self { low, high, logarithmic });
        }
        let (low, high) = bounds(values.map(scale).filter(|value| value.abs() < 1e300));
        require!(low <= high, Input, "the axis {:?} has no finite value to show", options.label);
        let size: f64 = low.abs().max(high.abs());
        let margin: f64 = if high - low > 1e-11 * size {
            padding * (high - low)
        } else if size > 0.0 {
            0.1 * size
        } else {
            1.0
        };
        Ok(Self { low: low - margin, high: high + margin, logarithmic })
    }

    pub fn span(self) -> f64 {
        self.high - self.low
    }

    pub fn widened_to(self, span: f64) -> Self {
        let extra: f64 = 0.5 * (span - self.span());
        Self { low: self.low - extra, high: self.high + extra, ..self }
    }

    /// 0 at the low end and 1 at the high end.
    pub fn share(self, value: f64) -> f64 {
        (if self.logarithmic { value.log10() } else { value } - self.low) / self.span()
    }

    /// About `count` round values, as shares with their labels. Minor ticks have none.
    pub fn ticks(self, count: f64) -> Vec<(f64, String)> {
        let mut ticks: Vec<(f64, String)> = Vec::new();
        if self.logarithmic && self.span() >= 0.7 {
            let stride: i32 = (self.span() / count).ceil() as i32;
            for decade in
                (self.low.floor() as i32..=self.high.ceil() as i32).filter(|decade| decade % stride == 0)
            {
                for digit in 1..if stride == 1 && self.span() < 8.0 { 10 } else { 2 } {
                    let value: f64 = f64::from(digit) * 10.0_f64.powi(decade);
                    let labelled: bool = digit == 1 || (self.span() < 2.0 && [2, 5].contains(&digit));
                    ticks.push((
                        self.share(value),
                        if labelled { significant(value, 3) } else { String::new() },
                    ));
                }
            }
        } else {
            let [low, high] =
                [self.low, self.high].map(|end| if self.logarithmic { 10.0_f64.powf(end) } else { end });
            let rough: f64 = (high - low) / count;
            let unit: f64 = 10.0_f64.powf(rough.log10().floor());
            let step: f64 = unit
                * [1.0, 2.0, 5.0].into_iter().find(|factor| unit * factor >= 0.8 * rough).unwrap_or(10.0);
            let values = (0..40).map(|index| ((low / step).floor() + f64::from(index)) * step);
            ticks.extend(values.map(|value| (self.share(value), significant(value, 12))));
        }
        ticks.retain(|tick| (-1e-9..=1.0 + 1e-9).contains(&tick.0));
        ticks
    }
}
