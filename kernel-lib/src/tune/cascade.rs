//! Cascade control: an outer controller sets the target of an inner one, which drives the plant.

use crate::analysis::Margins;
use crate::error::{Result, require};
use crate::model::{Pid, TransferFunction};
use serde::{Deserialize, Serialize};

/// A plant with one input, a primary measurement and a quicker secondary one.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct CascadePlant {
    primary: TransferFunction,
    secondary: TransferFunction,
    /// From the secondary to the primary measurement, if the plant was given as a chain.
    rest: Option<TransferFunction>,
}

/// A plant with both its controllers.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Cascade {
    /// The plant.
    pub plant: CascadePlant,
    /// Acts on the primary error.
    pub outer: Pid,
    /// Acts on the outer controller's output minus the secondary measurement.
    pub inner: Pid,
}

/// The margins of a cascade at the three places where it can be cut.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct CascadeMargins {
    /// The outer loop, with the inner one closed.
    pub outer: Margins,
    /// The inner loop alone, as it runs when the outer controller is in manual.
    pub inner: Margins,
    /// Both loops, cut at the plant's input.
    pub actuator: Margins,
}

impl CascadeMargins {
    /// Whether the whole cascade is stable.
    pub fn is_stable(&self) -> bool {
        self.outer.closed_loop_stable
    }

    /// The least of the three phase margins, in degrees.
    pub fn least_phase_margin_deg(&self) -> f64 {
        self.outer.phase_margin_deg.min(self.inner.phase_margin_deg).min(self.actuator.phase_margin_deg)
    }
}

impl CascadePlant {
    /// From the input to each measurement, actuator and sensors included.
    pub fn parallel(primary: &TransferFunction, secondary: &TransferFunction) -> Result<Self> {
        primary.time.agree(secondary.time)?;
        require!(
            primary.is_stable()? || secondary.is_stable()?,
            Input,
            "neither channel is stable, and two separate models cannot show which modes they share: give the plant as a chain with series()"
        );
        Ok(Self { primary: primary.clone(), secondary: secondary.clone(), rest: None })
    }

    /// From the input to the secondary measurement, and from there on to the primary.
    pub fn series(secondary: &TransferFunction, rest: &TransferFunction) -> Result<Self> {
        Ok(Self { primary: secondary.series(rest)?, secondary: secondary.clone(), rest: Some(rest.clone()) })
    }

    /// From the input to the primary measurement: the plant of a single loop.
    pub fn primary(&self) -> TransferFunction {
        self.primary.clone()
    }

    /// The plant under these controllers. A discrete plant gets them by backward differences.
    pub fn with(&self, outer: Pid, inner: Pid) -> Cascade {
        Cascade { plant: self.clone(), outer, inner }
    }
}

impl Cascade {
    fn controller(&self, pid: Pid) -> Result<TransferFunction> {
        pid.in_time(self.plant.primary.time)
    }

    /// From a signal that passes `entry` and then the plant's input, to the primary measurement,
    /// with only the inner loop closed.
    fn through_inner(&self, entry: &TransferFunction, around: &TransferFunction) -> Result<TransferFunction> {
        match &self.plant.rest {
            Some(rest) => entry.series(&self.plant.secondary)?.feedback(around)?.series(rest),
            None => entry.feedback(&around.series(&self.plant.secondary)?)?.series(&self.plant.primary),
        }
    }

    fn one(&self) -> TransferFunction {
        TransferFunction::constant(1.0, self.plant.primary.time)
    }

    /// The outer loop, open, with the inner one closed.
    pub fn open_loop(&self) -> Result<TransferFunction> {
        self.controller(self.outer)?.series(&self.through_inner(&self.controller(self.inner)?, &self.one())?)
    }

    /// From the set point to the primary measurement.
    pub fn closed_loop(&self) -> Result<TransferFunction> {
        self.open_loop()?.closed_loop()
    }

    /// From a disturbance at the plant's input to the primary measurement.
    pub fn input_disturbance(&self) -> Result<TransferFunction> {
        let inner: TransferFunction = self.controller(self.inner)?;
        Ok(self
            .through_inner(&self.one(), &inner)?
            .feedback(&self.controller(self.outer)?.series(&inner)?)?
            .without_common_integrators())
    }

    /// From a disturbance that adds to the primary measurement, to that measurement.
    pub fn output_disturbance(&self) -> Result<TransferFunction> {
        self.open_loop()?.sensitivity()
    }

    /// The margins.
    pub fn margins(&self) -> Result<CascadeMargins> {
        let (outer, inner, secondary) =
            (self.controller(self.outer)?, self.controller(self.inner)?, &self.plant.secondary);
        let both: TransferFunction = match &self.plant.rest {
            Some(rest) => ((&outer * rest) + &self.one()) * secondary,
            None => (&outer * &self.plant.primary) + secondary,
        }?;
        Ok(CascadeMargins {
            outer: self.open_loop()?.margins()?,
            inner: inner.series(secondary)?.margins()?,
            actuator: inner.series(&both)?.margins()?,
        })
    }
}
