//! Evenly spaced grids, and summaries of a list of numbers.

/// `count` evenly spaced numbers from `start` to `end`, both included.
pub fn linspace(start: f64, end: f64, count: usize) -> Vec<f64> {
    let intervals: f64 = count.saturating_sub(1).max(1) as f64;
    let mut grid: Vec<f64> =
        (0..count).map(|index| start + (end - start) * index as f64 / intervals).collect();
    if count > 1 {
        grid[count - 1] = end;
    }
    grid
}

/// `count` numbers from `start` to `end` in equal ratios. Give the positive end values themselves,
/// not their exponents.
pub fn logspace(start: f64, end: f64, count: usize) -> Vec<f64> {
    linspace(0.0, 1.0, count).into_iter().map(|share| start.powf(1.0 - share) * end.powf(share)).collect()
}

/// The smallest and the largest value; infinite and reversed if there are none.
pub(crate) fn bounds(values: impl IntoIterator<Item = f64>) -> (f64, f64) {
    values
        .into_iter()
        .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| (low.min(value), high.max(value)))
}

/// The middle value, or 0 if there are none.
pub(crate) fn median(mut values: Vec<f64>) -> f64 {
    if values.is_empty() {
        return 0.0;
    }
    let middle: usize = values.len() / 2;
    *values.select_nth_unstable_by(middle, f64::total_cmp).1
}
