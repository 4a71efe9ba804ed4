//! The controllers that a simulated loop can have.

use crate::error::{Result, non_negative, require};
use crate::model::Pid;
use serde::{Deserialize, Serialize};

/// What closes one loop.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Controller {
    /// A PID on the error, with integral and derivative by backward differences.
    Pid(Pid),
    /// The same, but the derivative sees only the measurement, so a set-point step gives no kick.
    PidOnMeasurement(Pid),
    /// On-off control between the input limits.
    Relay {
        /// The whole width of the band around the set point inside which nothing switches.
        hysteresis: f64,
    },
    /// No feedback: the loop's set-point programme is sent out as the command itself.
    Manual,
}

/// What keeps an integral from growing while an input is at its limit. Unless it is off, a
/// decoupler's states follow what was really applied too.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum AntiWindup {
    /// Nothing.
    Off,
    /// The integral stops while it would push further past the limit.
    Clamp,
    /// The integral follows what was really applied, with the integral time as its time constant.
    BackCalculation,
}

/// A controller and its memory.
pub(super) struct Loop {
    controller: Controller,
    sample_time: f64,
    limits: (f64, f64),
    integral: f64,
    increment: f64,
    derivative: f64,
    previous: f64,
    switched_on: bool,
}

impl Loop {
    pub fn new(controller: Controller, sample_time: f64, limits: (f64, f64)) -> Result<Self> {
        match controller {
            Controller::Pid(pid) | Controller::PidOnMeasurement(pid) => pid.validate()?,
            Controller::Relay { hysteresis } => {
                non_negative("the hysteresis", hysteresis)?;
                require!(
                    limits.0 > f64::MIN && limits.1 < f64::MAX,
                    Input,
                    "a relay switches between the input limits: set them with limits()"
                );
            }
            Controller::Manual => {}
        }
        Ok(Self {
            controller,
            sample_time,
            limits,
            integral: 0.0,
            increment: 0.0,
            derivative: 0.0,
            previous: 0.0,
            switched_on: false,
        })
    }

    /// Changes the settings and keeps the memory, so the integral's share of the command does not jump.
    pub fn retune(&mut self, controller: Controller) {
        self.controller = controller;
    }

    /// The command for this sample. `ambient` is the measurement at rest.
    pub fn command(&mut self, set_point: f64, measured: f64, ambient: f64) -> f64 {
        let error: f64 = set_point - measured;
        match self.controller {
            Controller::Pid(pid) => self.pid_command(pid, error, error),
            Controller::PidOnMeasurement(pid) => self.pid_command(pid, error, ambient - measured),
            Controller::Relay { hysteresis } => {
                if error.abs() > 0.5 * hysteresis {
                    self.switched_on = error > 0.0;
                }
                if self.switched_on { self.limits.1 } else { self.limits.0 }
            }
            Controller::Manual => set_point,
        }
    }

    fn pid_command(&mut self, pid: Pid, error: f64, differentiated: f64) -> f64 {
        self.increment = pid.ki * self.sample_time * error;
        self.integral += self.increment;
        self.derivative = (pid.filter_time * self.derivative + pid.kd * (differentiated - self.previous))
            / (pid.filter_time + self.sample_time);
        self.previous = differentiated;
        pid.kp * error + self.integral + self.derivative
    }

    /// Tells the controller that `excess` of its last command could not be applied.
    pub fn limited(&mut self, excess: f64, anti_windup: AntiWindup) {
        let (Controller::Pid(pid) | Controller::PidOnMeasurement(pid)) = self.controller else { return };
        match anti_windup {
            AntiWindup::Clamp if excess * self.increment > 0.0 => self.integral -= self.increment,
            AntiWindup::BackCalculation => self.integral -= excess * pid.tracking_share(self.sample_time),
            _ => {}
        }
    }
}
