//! Functions on heat transfer, estimation and optimal control.

use super::{choose, functions};
use crate::cases::textbook::redlich_kwong;
use crate::estimate::{Descent, Observations, Pyrometer, kalman_correction};
use crate::model::TransferFunction as Model;
use crate::numeric::Matrix;
use crate::optimal::Taxi;
use crate::reproduce::language::value::{Value, fields};
use crate::thermal::{RadiationLaw, damped_correction, quantile, radiant_coefficient};
use crate::tune::Kopelovich;

const RULES: [(&str, Kopelovich); 2] =
    [("printed", Kopelovich::Printed), ("corrected", Kopelovich::Corrected)];

functions! {
    /// The heat transfer coefficient that equals radiation between two temperatures in kelvin.
    radiant_coefficient(radiation: f64, first: f64, second: f64) = radiant_coefficient(radiation, first, second)?;
    /// A black body's exitance by Planck's law, as a curve against the wavelength in metres.
    planck(wavelengths: Vec<f64>, temperature: f64) = {
        crate::error::increasing("the wavelengths", &wavelengths)?;
        let values = wavelengths.iter().map(|&wavelength| RadiationLaw::Planck.exitance(wavelength, temperature));
        crate::analysis::Response { values: values.collect::<crate::Result<_>>()?, times: wavelengths }
    };
    /// A pyrometer by Wien's law, in metres and kelvin. Fields: reading, reflected_share.
    pyrometer(wavelength: f64, emissivity: f64, load: f64, wall: f64) = {
        let pyrometer = Pyrometer { wavelength, emissivity, law: RadiationLaw::Wien };
        fields!(reading: pyrometer.reading(load, wall)?, reflected_share: pyrometer.reflected_share(load, wall)?)
    };
    /// Kopelovich's PID, 'printed' or 'corrected'. Fields: controller, gain, integral_time,
    /// derivative_time.
    kopelovich(plant: Model, rule: String) = {
        let pid = choose(&rule, &RULES)?.tune(&plant)?;
        fields!(controller: pid, gain: pid.kp, integral_time: pid.integral_time(), derivative_time: pid.derivative_time())
    };
    /// The value below which this share of a distribution lies, given its density at some points.
    quantile(points: Vec<f64>, densities: Vec<f64>, share: f64) = quantile(&points, &densities, share)?;
    /// Newton's correction of a zone's temperature, halved `damping` times.
    damped_correction(temperature: f64, imbalance: f64, slope: f64, damping: usize) =
        damped_correction(temperature, imbalance, slope, damping.try_into().unwrap_or(u32::MAX))?;
    /// A Kalman filter's prediction, corrected by one measurement's surprise.
    kalman_correction(prediction: Vec<f64>, gain: Vec<f64>, surprise: f64) =
        kalman_correction(&prediction, &Matrix::from_rows(&gain.chunks(1).collect::<Vec<&[f64]>>())?, &[surprise])?;
    /// The sum of squared residuals of the Redlich-Kwong law, in atm, cm³/mol and kelvin.
    gas_law_squares(parameters: Vec<f64>, volumes: Vec<f64>, temperatures: Vec<f64>, pressures: Vec<f64>) =
        Observations::new(&[&volumes, &temperatures], &pressures)?.squares(redlich_kwong, &parameters)?;
    /// A line's intercept and slope after Gauss-Newton steps from zero, each times `factor`.
    gauss_newton_line(x: Vec<f64>, y: Vec<f64>, factor: f64, steps: usize) = Observations::new(&[&x], &y)?
        .descend(|line, at| line[0] + line[1] * at[0], &[0.0; 2], Descent::GaussNewton(factor), steps)?
        .swap_remove(steps);
    /// The fastest trip from rest to rest. Fields: switches, switch_count, arrival, speed.
    taxi(drag: f64, brake: f64, drive: f64, speed_limit: f64, distance: f64) = {
        let trip = Taxi { drag, thrust: 1.0, limits: (brake, drive), speed_limit }.fastest(distance)?;
        fields!(switch_count: trip.switches.len(), switches: trip.switches, arrival: trip.arrival, speed: trip.speed)
    };
}
