//! Two streams that exchange heat while flowing in opposite directions.

use crate::error::{Result, positive, require};
use crate::numeric::linspace;
use serde::{Deserialize, Serialize};

/// A steady counterflow exchanger. The weak stream is the one that carries fewer watts per kelvin.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Counterflow {
    /// The wall's conductance over the weak stream's W/K, known as NTU.
    pub transfer_units: f64,
    /// The weak stream's W/K over the strong one's, from 0 to 1.
    pub capacity_ratio: f64,
}

/// Temperatures along an exchanger, on a scale where the weak stream enters at 1 and the strong at 0.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Streams {
    /// From 0 at the weak stream's inlet to 1 at its outlet.
    pub positions: Vec<f64>,
    /// The weak stream.
    pub weak: Vec<f64>,
    /// The strong stream.
    pub strong: Vec<f64>,
}

impl Counterflow {
    /// The heat passed, as a share of what an endless exchanger would pass.
    pub fn effectiveness(&self) -> Result<f64> {
        self.validate()?;
        let imbalance: f64 = 1.0 - self.capacity_ratio;
        let reach: f64 = if imbalance == 0.0 {
            self.transfer_units
        } else {
            -(-self.transfer_units * imbalance).exp_m1() / imbalance
        };
        Ok(reach / (1.0 + self.capacity_ratio * reach))
    }

    /// Solves the balances of `cells` equal cells by the trapezoidal rule, which is of second order.
    pub fn streams(&self, cells: usize) -> Result<Streams> {
        self.validate()?;
        let units: f64 = self.transfer_units / cells as f64;
        require!(
            units <= 2.0 && cells <= 1_000_000,
            Input,
            "give at least one cell for two transfer units, and at most a million"
        );
        // The equations are linear: march from a unit difference, then fit the scale to the inlets.
        let (mut weak, mut strong) = (vec![1.0], vec![0.0]);
        for cell in 0..cells {
            let passed: f64 =
                units * (weak[cell] - strong[cell]) / (1.0 + 0.5 * units * (1.0 - self.capacity_ratio));
            weak.push(weak[cell] - passed);
            strong.push(strong[cell] - self.capacity_ratio * passed);
        }
        let inlet: f64 = strong[cells];
        let scaled = |values: Vec<f64>| values.iter().map(|value| (value - inlet) / (1.0 - inlet)).collect();
        Ok(Streams { positions: linspace(0.0, 1.0, cells + 1), weak: scaled(weak), strong: scaled(strong) })
    }

    fn validate(&self) -> Result<()> {
        require!(
            (0.0..=1.0).contains(&self.capacity_ratio),
            Input,
            "the capacity ratio must lie from 0 to 1, not at {}",
            self.capacity_ratio
        );
        positive("the number of transfer units", self.transfer_units)
    }
}
