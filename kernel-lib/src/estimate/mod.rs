//! What cannot be measured directly: hidden states, parameters, faults and true temperatures.

mod descent;
mod diagnosis;
mod kalman;
mod noise;
mod observations;
mod observer;
mod pyrometer;

pub use descent::Descent;
pub use diagnosis::Diagnosis;
pub use kalman::{KalmanFilter, kalman_correction};
pub use observations::{Observations, Regression};
pub use observer::{Estimates, HeatObserver};
pub use pyrometer::Pyrometer;

use crate::error::{Result, require};
use crate::numeric::Dense;

/// The derivatives of a function by central differences, each across `share` of its coordinate's
/// size, or of 1 if that is more.
fn slopes(function: impl Fn(&[f64]) -> Result<Vec<f64>>, point: &[f64], share: f64) -> Result<Dense> {
    let mut result = Dense::zeros(function(point)?.len(), point.len());
    for (index, mut column) in result.column_iter_mut().enumerate() {
        let step: f64 = share * point[index].abs().max(1.0);
        let [above, below] = [step, -step].map(|change| {
            let mut moved: Vec<f64> = point.to_vec();
            moved[index] += change;
            function(&moved)
        });
        for ((slope, above), below) in column.iter_mut().zip(above?).zip(below?) {
            *slope = (above - below) / (2.0 * step);
        }
    }
    require!(
        result.iter().all(|slope| slope.is_finite()),
        Numerical,
        "the model has no finite slope at {point:?}"
    );
    Ok(result)
}

fn column(values: &[f64]) -> Dense {
    Dense::from_column_slice(values.len(), 1, values)
}
