//! Finding a fault from the heat balance of a plant at rest.

use crate::error::{Result, non_negative};
use crate::numeric::Dense;
use crate::thermal::{Balance, HeatNetwork};
use serde::{Deserialize, Serialize};

/// How far each store's measured balance is from closing.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Diagnosis {
    /// The stores.
    pub names: Vec<String>,
    /// The watts that leave each by the model's links, minus its heater's command. A weak heater or
    /// an unknown leak makes this negative.
    pub residuals: Vec<f64>,
    /// The standard deviation that the sensors' noise alone gives to each residual.
    pub deviations: Vec<f64>,
}

impl Diagnosis {
    /// The stores whose residuals exceed three standard deviations, the largest first.
    pub fn suspects(&self) -> Vec<String> {
        let mut stores: Vec<_> = self.names.iter().zip(&self.residuals).zip(&self.deviations).collect();
        stores.retain(|((_, residual), deviation)| residual.abs() > 3.0 * **deviation);
        stores.sort_by(|a, b| b.0.1.abs().total_cmp(&a.0.1.abs()));
        stores.into_iter().map(|((name, _), _)| name.clone()).collect()
    }
}

impl HeatNetwork {
    /// Tests the steady temperatures `measured` in all stores against this model. `noise` is each
    /// sensor's standard deviation in kelvin.
    pub fn diagnose(&self, measured: &[f64], noise: f64) -> Result<Diagnosis> {
        non_negative("the sensors' noise", noise)?;
        let balance = Balance::new(&self.starting_at(measured)?)?;
        let (stores, all) = (balance.stores(), &balance.temperatures);
        let slopes: Dense = balance.slopes(all);
        // Even exact sensors leave the rounding of the temperatures.
        let deviation = |store: usize| (noise + 1e-9) * slopes.view((store, 0), (1, stores)).norm();
        Ok(Diagnosis {
            names: balance.names[..stores].to_vec(),
            residuals: (0..stores).map(|store| -balance.inflow(store, all)).collect(),
            deviations: (0..stores).map(deviation).collect(),
        })
    }
}
