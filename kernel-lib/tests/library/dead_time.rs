//! Loops closed around dead time, against the method of steps.

use crate::support::*;
use muffle::Result;
use muffle::prelude::*;
use std::f64::consts::{E, FRAC_PI_2};

fn integrator(gain: f64, delay: f64) -> TransferFunction {
    delayed(&[gain], &[1.0, 0.0], delay)
}

/// The closed loop's response to `t^extra / extra!`: one more term for each trip round the loop.
fn series(gain: f64, time: f64, extra: i32) -> f64 {
    let term = |trip: i32| {
        -(-gain).powi(trip) * (time - f64::from(trip)).powi(trip + extra)
            / (1..=trip + extra).map(f64::from).product::<f64>()
    };
    (1..=time as i32).map(term).sum()
}

#[test]
fn step_and_ramp_follow_the_method_of_steps() -> Result<()> {
    let (closed, times) = (integrator(0.8, 1.0).closed_loop()?, [0.0, 0.99, 1.0, 1.5, 2.3, 4.0, 7.77, 14.2]);
    all_near(&closed.step(&times)?.values, &times.map(|time| series(0.8, time, 0)), 1e-8);
    all_near(
        &closed.response(&times, &times, Hold::Linear)?.values,
        &times.map(|time| series(0.8, time, 1)),
        1e-8,
    );
    assert_eq!(closed.step(&[0.999_999])?.values, [0.0]);
    refused(closed.poles(), "infinitely many");
    Ok(())
}

#[test]
fn jumps_echo_round_a_loop_with_feedthrough() -> Result<()> {
    let closed = delayed(&[0.5], &[1.0], 0.1).closed_loop()?;
    all_near(
        &closed.step(&[0.05, 0.1, 0.15, 0.2, 0.3, 0.45])?.values,
        &[0.0, 0.5, 0.5, 0.25, 0.375, 0.3125],
        1e-10,
    );
    near(closed.step_metrics()?.overshoot_percent, 50.0, 1e-7);
    near(closed.step_metrics()?.settling_time, 0.6, 1e-9);
    assert!(!delayed(&[1.1, 0.1], &[1.0, 1.0], 0.1).is_stable_in_closed_loop()?);
    Ok(())
}

#[test]
fn a_tiny_delay_in_a_long_response_is_cheap_and_exact() -> Result<()> {
    // Only the slowest root of s + k·e^(−Ls) is left by then; its residue is 1/(1 + L·root).
    let (gain, delay) = (1e-3, 1e-3);
    let root: f64 = (0..20).fold(0.0, |root: f64, _| -gain * (-root * delay).exp());
    let expected: f64 = 1.0 - (root * 3000.0).exp() / (1.0 + delay * root);
    near(integrator(gain, delay).closed_loop()?.step(&[3000.0])?.values[0], expected, 1e-9);
    Ok(())
}

#[test]
fn stability_ends_at_a_quarter_turn_and_overshoot_begins_at_one_over_e() -> Result<()> {
    assert!(integrator(FRAC_PI_2 - 1e-6, 1.0).closed_loop()?.is_stable()?);
    for gain in [FRAC_PI_2, FRAC_PI_2 + 1e-6, 8.0, 300.0, -0.1] {
        assert!(!integrator(gain, 1.0).closed_loop()?.is_stable()?, "{gain}");
    }
    assert_eq!(integrator(1.0 / E, 1.0).closed_loop()?.step_metrics()?.overshoot_percent, 0.0);
    near(integrator(1.0, 1.0).closed_loop()?.step_metrics()?.overshoot_percent, 50.0, 1e-6);
    Ok(())
}

#[test]
fn margins_keep_every_turn_of_the_phase() -> Result<()> {
    let safe = integrator(0.5, 1.0).margins()?;
    all_near(
        &[safe.gain_margin, safe.phase_margin_deg, safe.delay_margin],
        &[FRAC_PI_2 / 0.5, 90.0 - 0.5_f64.to_degrees(), FRAC_PI_2 / 0.5 - 1.0],
        1e-9,
    );
    // Wrapped, this phase margin would read as a comfortable 49°.
    let unsafe_loop = integrator(7.0, 1.0).margins()?;
    all_near(
        &[unsafe_loop.gain_margin, unsafe_loop.phase_margin_deg],
        &[FRAC_PI_2 / 7.0, 90.0 - 7.0_f64.to_degrees()],
        1e-9,
    );
    let closed = integrator(0.5, 1.0).closed_loop()?;
    // The loop is e^(−s)/(2s + e^(−s)), whose denominator stays near +90° at high frequency.
    let expected: f64 = -100.0 - (200.0 - 100.0_f64.sin()).atan2(100.0_f64.cos());
    near(closed.phase_deg(100.0)?, expected.to_degrees(), 1e-8);
    Ok(())
}

#[test]
fn different_delays_add_exactly() -> Result<()> {
    let window = (&integrator(1.0, 1.0) - &integrator(1.0, 3.5))?;
    near(window.static_gain(), 2.5, 1e-14);
    all_near(&window.step(&[0.5, 2.0, 10.0])?.values, &[0.0, 1.0, 2.5], 1e-12);
    Ok(())
}

#[test]
fn a_smith_predictor_leaves_only_a_shift() -> Result<()> {
    let (plant, core) = (delayed(&[2.0], &[5.0, 1.0], 3.0), model(&[2.0], &[5.0, 1.0]));
    let predictor = Pid::pi(2.5, 0.5).transfer_function()?.feedback(&(&core - &plant)?)?;
    let closed = (&predictor * &plant)?.closed_loop()?;
    all_near(
        &closed.step(&[2.9, 4.0, 9.0])?.values,
        &[0.0, 1.0 - (-1.0_f64).exp(), 1.0 - (-6.0_f64).exp()],
        1e-9,
    );
    Ok(())
}

#[test]
fn a_sampled_loop_has_the_poles_of_its_characteristic_equation() -> Result<()> {
    let open_loop = TransferFunction::discrete(&[0.25], &[1.0, -1.0], 1.0)?.with_delay(1.0)?;
    same_roots(&open_loop.closed_loop()?.poles()?, &[(0.5, 0.0), (0.5, 0.0)], 1e-7);
    // k/(z^d·(z − 1)) is on the edge at k = 2·sin(π/(4d + 2)).
    let edge: f64 = 2.0 * (std::f64::consts::PI / 802.0).sin();
    let long = TransferFunction::discrete(&[edge], &[1.0, -1.0], 1.0)?.with_delay(200.0)?;
    assert!(
        long.scaled(0.999)?.is_stable_in_closed_loop()? && !long.scaled(1.001)?.is_stable_in_closed_loop()?
    );
    near(long.scaled(0.5)?.margins()?.gain_margin, 2.0, 1e-9);
    Ok(())
}
