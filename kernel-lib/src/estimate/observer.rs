//! An extended Kalman filter on a heat network.

use super::KalmanFilter;
use crate::analysis::Response;
use crate::error::{Result, require};
use crate::numeric::significant;
use crate::thermal::{Balance, HeatNetwork, position};
use serde::{Deserialize, Serialize};

/// Estimates every store of a network from readings of a few. Temperatures are in kelvin.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct HeatObserver {
    /// The model. Its starting temperatures are the first guess.
    pub network: HeatNetwork,
    /// The variance of that guess, in K².
    pub start_variance: f64,
    /// What the model's errors add to each store's variance in one sample.
    pub model_variance: f64,
    /// The variance of a reading.
    pub sensor_variance: f64,
}

/// What an observer believed after each reading.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Estimates {
    /// The stores.
    pub names: Vec<String>,
    /// The times of the readings.
    pub times: Vec<f64>,
    /// The filter at each time.
    pub filters: Vec<KalmanFilter>,
}

impl Estimates {
    /// One store's estimated temperature.
    pub fn temperature(&self, name: &str) -> Result<Response> {
        let store: usize = position(&self.names, name, "store")?;
        Ok(Response {
            times: self.times.clone(),
            values: self.filters.iter().map(|filter| filter.estimate[store]).collect(),
        })
    }

    /// The standard deviation that the filter gives to that estimate.
    pub fn deviation(&self, name: &str) -> Result<Response> {
        let store: usize = position(&self.names, name, "store")?;
        Ok(Response {
            times: self.times.clone(),
            values: self.filters.iter().map(|filter| filter.deviations()[store]).collect(),
        })
    }
}

impl HeatObserver {
    /// Filters the readings of the named stores, all taken at the same times. The first guess
    /// belongs to time 0.
    pub fn run(&self, readings: &[(&str, &Response)]) -> Result<Estimates> {
        let balance = Balance::new(&self.network)?;
        let (count, names) = (balance.stores(), balance.names[..balance.stores()].to_vec());
        require!(!readings.is_empty(), Input, "give the readings of at least one store");
        let (times, mut sensors) = (&readings[0].1.times, Vec::new());
        for (name, signal) in readings {
            signal.validate()?;
            require!(
                signal.times == *times && times[0] >= 0.0,
                Input,
                "all readings must share their times, from 0 on"
            );
            require!(signal.lowest() > 0.0, Input, "the readings of \"{name}\" must be in kelvin");
            sensors.push(position(&names, name, "store")?);
        }
        let mut filter = KalmanFilter::new(balance.start(), &vec![self.start_variance; count])?;
        let (mut filters, mut now) = (Vec::new(), 0.0);
        for (sample, &time) in times.iter().enumerate() {
            if time > now {
                let lag = |(store, &temperature): (usize, &f64)| {
                    balance.capacity(store, temperature) / balance.stiffness(store, temperature)
                };
                let longest: f64 = filter.estimate.iter().enumerate().map(lag).fold(f64::INFINITY, f64::min);
                require!(
                    time - now <= longest,
                    Input,
                    "the filter's Euler step may be unstable at time {time}: read at least every {} s, or use fewer stores",
                    significant(longest, 3)
                );
                filter = filter.predict_extended(
                    |state| balance.rates(state),
                    time - now,
                    &vec![self.model_variance; count],
                )?;
            }
            let measured: Vec<f64> = readings.iter().map(|reading| reading.1.values[sample]).collect();
            let sensed = |state: &[f64]| sensors.iter().map(|&store| state[store]).collect();
            filter =
                filter.correct_extended(sensed, &measured, &vec![self.sensor_variance; sensors.len()])?;
            filters.push(filter.clone());
            now = time;
        }
        Ok(Estimates { names, times: times.clone(), filters })
    }
}
