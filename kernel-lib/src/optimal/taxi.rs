//! The taxi problem: from rest to rest in the least time.

use crate::analysis::Response;
use crate::error::{Result, finite, non_negative, positive, require};
use crate::model::{TransferFunction, TransferMatrix};
use crate::numeric::linspace;
use crate::numeric::scalar::find_root;
use serde::{Deserialize, Serialize};

/// A vehicle that obeys `ÿ + drag·ẏ = thrust·u`.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Taxi {
    /// The deceleration per unit of speed; may be zero.
    pub drag: f64,
    /// The acceleration per unit of input.
    pub thrust: f64,
    /// The input at full braking, below zero, and at full drive, above it.
    pub limits: (f64, f64),
    /// The highest speed allowed.
    pub speed_limit: f64,
}

/// The fastest trip: full drive, a cruise if the limit is reached, then full braking.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Trip {
    /// When the input changes: twice, or once if there is no cruise.
    pub switches: Vec<f64>,
    /// When it stops.
    pub arrival: f64,
    /// The input in each phase.
    pub inputs: Vec<f64>,
    /// The distance covered in each phase.
    pub distances: Vec<f64>,
    /// The speed over time.
    pub speed: Response,
}

impl Taxi {
    /// From the input to the position and the speed.
    pub fn model(&self) -> Result<TransferMatrix> {
        let channel =
            |denominator: &[f64]| TransferFunction::new(&[self.thrust], denominator).map(|model| vec![model]);
        TransferMatrix::new(vec![channel(&[1.0, self.drag, 0.0])?, channel(&[1.0, self.drag])?])
    }

    /// The exact optimum for a distance.
    pub fn fastest(&self, distance: f64) -> Result<Trip> {
        positive("the distance", distance).and(positive("the speed limit", self.speed_limit))?;
        non_negative("the drag", self.drag).and(positive("the thrust", self.thrust))?;
        let (brake, drive) = self.limits;
        finite("the limits", &[brake, drive])?;
        require!(
            brake < 0.0 && drive > 0.0,
            Undefined,
            "the trip is infeasible: the input must be able to go below zero and above it"
        );
        let braking_time = |speed: f64| self.time_to_gain(-speed, self.thrust * brake - self.drag * speed);
        let without_cruise = |driving: f64| {
            let (covered, speed) = self.after(0.0, drive, driving);
            covered + self.after(speed, brake, braking_time(speed)).0
        };
        // By this time the distance is covered even without the braking.
        let acceleration: f64 = self.thrust * drive;
        let enough: f64 =
            2.0 * ((2.0 * distance / acceleration).sqrt() + self.drag * distance / acceleration);
        let to_limit: f64 = self.time_to_gain(self.speed_limit, acceleration);
        let phases: Vec<(f64, f64)> = if to_limit < enough && without_cruise(to_limit) < distance {
            let cruise: f64 = (distance - without_cruise(to_limit)) / self.speed_limit;
            vec![
                (drive, to_limit),
                (self.drag * self.speed_limit / self.thrust, cruise),
                (brake, braking_time(self.speed_limit)),
            ]
        } else {
            let driving: f64 = find_root(|time| without_cruise(time) - distance, 0.0, enough);
            vec![(drive, driving), (brake, braking_time(self.after(0.0, drive, driving).1))]
        };

        let speed = Response { times: vec![0.0], values: vec![0.0] };
        let mut trip =
            Trip { switches: Vec::new(), arrival: 0.0, inputs: Vec::new(), distances: Vec::new(), speed };
        for (input, duration) in phases {
            let entry: f64 = trip.speed.values[trip.speed.values.len() - 1];
            for time in linspace(0.0, duration, 101).into_iter().skip(1) {
                trip.speed.times.push(trip.arrival + time);
                trip.speed.values.push(self.after(entry, input, time).1);
            }
            trip.switches.extend((!trip.inputs.is_empty()).then_some(trip.arrival));
            trip.inputs.push(input);
            trip.distances.push(self.after(entry, input, duration).0);
            trip.arrival += duration;
        }
        finite("the trip's distances", &trip.distances).map(|()| trip)
    }

    /// The distance and the speed after `time` under a constant input.
    fn after(&self, speed: f64, input: f64, time: f64) -> (f64, f64) {
        let (acceleration, decay) = (self.thrust * input - self.drag * speed, self.drag * time);
        // (e⁻ˣ − 1 + x)/x², by its series where that would cancel.
        let bend: f64 = match decay < 1e-3 {
            true => 0.5 - decay / 6.0 + decay * decay / 24.0 - decay.powi(3) / 120.0,
            false => ((-decay).exp_m1() + decay) / (decay * decay),
        };
        (time * (speed + acceleration * time * bend), speed + acceleration * time * (1.0 - decay * bend))
    }

    /// How long a change of speed takes, given the first acceleration; infinite if drag forbids it.
    fn time_to_gain(&self, change: f64, acceleration: f64) -> f64 {
        let share: f64 = self.drag * change / acceleration;
        if share == 0.0 { change / acceleration } else { -(-share.min(1.0)).ln_1p() / self.drag }
    }
}
