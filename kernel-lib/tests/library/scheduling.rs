//! The adaptive controller of Lisienko and others (2010), §4.3. Values that the book does not print
//! were recomputed with SciPy.

use crate::support::*;
use muffle::Result;
use muffle::prelude::*;
use muffle::thermal::radiant_coefficient;
use textbook::{FURNACE, TANK};

fn lag(plant: &TransferFunction) -> f64 {
    -1.0 / plant.poles().unwrap()[0].re
}

fn nominal() -> TransferFunction {
    delayed(&[1.0], &[150.0, 1.0], 10.0)
}

#[test]
fn the_schedule_gives_the_recomputed_table() -> Result<()> {
    as_printed(
        &[radiant_coefficient(3.2e-8, 1873.0, 293.0)?, radiant_coefficient(3.2e-8, 2073.0, 1123.0)?],
        "249.106 568.475",
    );
    for (plant, expected) in [
        (nominal(), "1.0000 150.000 14.250 360.00 60.00"),
        (FURNACE.frozen(1873.0, 293.0)?, "1.0000 180.646 17.161 433.55 72.26"),
        (FURNACE.frozen(2073.0, 1123.0)?, "1.0000 79.159 7.520 189.98 31.66"),
        (TANK.frozen(0.0, 1.0)?, "1.2000 200.000 10.556 480.00 80.00"),
        (TANK.frozen(0.0, 0.8)?, "1.0733 178.885 10.556 429.33 71.55"),
        (TANK.frozen(0.0, 2.0)?, "1.6971 282.843 10.556 678.82 113.14"),
    ] {
        let pid = Kopelovich::Printed.tune(&plant)?;
        as_printed(
            &[plant.static_gain(), lag(&plant), pid.kp, pid.integral_time(), pid.derivative_time()],
            expected,
        );
    }
    as_printed(
        &[lag(&TANK.small_signal(1.0, 2.0)?), lag(&FURNACE.small_signal(2073.0, 1123.0)?)],
        "565.7 248.2",
    );
    near(TANK.small_signal(1.0, 4.0)?.static_gain(), 4.8, 1e-12);
    let steel =
        VaryingLag::Furnace { capacity: 45000.0, capacity_growth: 1e-3, radiation: 3.2e-8, delay: 10.0 };
    near_relative(lag(&steel.frozen(2073.0, 1123.0)?), 79.159 * 1.84985, 1e-5);
    Ok(())
}

#[test]
fn the_printed_rule_is_unstable_and_the_corrected_one_is_not() -> Result<()> {
    for (plant, expected) in [(nominal(), "5.70 1.91 36.2"), (TANK.frozen(0.0, 1.0)?, "5.07 1.91 36.7")] {
        let printed = Kopelovich::Printed.tune(&plant)?.open_loop(&plant)?;
        let corrected = Kopelovich::Corrected.tune(&plant)?.open_loop(&plant)?.margins()?;
        assert!(!printed.margins()?.closed_loop_stable && corrected.closed_loop_stable);
        as_printed(&[printed.magnitude(1e4)?, corrected.gain_margin, corrected.phase_margin_deg], expected);
        let pid = Kopelovich::Printed.tune(&plant)?;
        let filtered = Simulation::single(&plant, 0.1).pids(&[pid.with_filter(0.1 * pid.derivative_time())]);
        assert!(filtered.set_point(&Programme::start(1.0)).run(600.0)?.output(0)?.largest_magnitude() > 1e3);
    }
    let controller = Controller::PidOnMeasurement(Kopelovich::Corrected.tune(&nominal())?.with_filter(0.4));
    let run = Simulation::single(&nominal(), 0.01)
        .controllers(&[controller])
        .set_point(&Programme::start(1.0))
        .run(100.0)?;
    as_printed(&[run.output(0)?.highest()], "1.59");
    // The book's own law (1.1), read literally.
    let literal = Pid::parallel(14.25, 1.0 / 360.0, 60.0);
    let margins = literal.open_loop(&nominal())?.margins()?;
    as_printed(
        &[
            margins.gain_margin,
            margins.phase_margin_deg,
            literal.closed_loop(&nominal())?.step(&[600.0])?.values[0],
        ],
        "1.77 57.9 0.943",
    );
    Ok(())
}

#[test]
fn the_cold_tuning_fails_in_the_hot_furnace() -> Result<()> {
    let (cold, hot) = (FURNACE.frozen(1873.0, 293.0)?, FURNACE.frozen(2073.0, 1123.0)?);
    let margin = |tuned: &TransferFunction, plant: &TransferFunction| {
        Result::Ok(Kopelovich::Corrected.tune(tuned)?.open_loop(plant)?.margins()?.gain_margin)
    };
    as_printed(&[margin(&cold, &cold)?, margin(&cold, &hot)?, margin(&hot, &hot)?], "1.91 0.845 1.93");

    let programme = Programme::start(1100.0).ramp_to(1800.0, 0.5);
    let swing = |control: ScheduledLoop| {
        Result::Ok(control.run(&programme, 3000.0)?.error(0)?.between(2500.0, 3000.0)?.largest_magnitude())
    };
    let with = |rule: Kopelovich| ScheduledLoop::new(&FURNACE, rule, (300.0, 2100.0), 0.25);
    assert!(swing(with(Kopelovich::Corrected))? < 1e-6);
    assert!(swing(with(Kopelovich::Corrected).fixed_at(1100.0))? > 10.0);
    assert!(swing(with(Kopelovich::Printed))? > 10.0);
    Ok(())
}

#[test]
fn a_saturated_loop_follows_the_plants_closed_form() -> Result<()> {
    // The input sits at its limit from the start, and arrives one dead time later.
    let control = ScheduledLoop::new(&FURNACE, Kopelovich::Corrected, (200.0, 1273.0), 0.25);
    near(control.run(&Programme::start(293.0).step_to(5000.0), 600.0)?.output(0)?.at(571.614)?, 1123.0, 1e-3);
    // With no inflow, the root of the level falls by t/400.
    let control = ScheduledLoop::new(&TANK, Kopelovich::Corrected, (0.0, 5.0), 0.25);
    near(control.run(&Programme::start(4.0).step_to(-50.0), 215.0)?.output(0)?.at(215.0)?, 2.25, 1e-9);
    Ok(())
}

#[test]
fn the_tank_settles_at_the_inflow_that_torricelli_demands() -> Result<()> {
    let control = ScheduledLoop::new(&TANK, Kopelovich::Corrected, (0.0, 3.0), 0.5);
    let run = control.run(&Programme::start(0.8).ramp_to(2.0, 0.002), 2000.0)?;
    near(run.input(0)?.at(2000.0)?, 2.0_f64.sqrt() / 1.2, 1e-8);
    refused(control.run(&Programme::start(20.0), 10.0), "outside the limits");
    refused(control.run(&Programme::start(0.0), 10.0), "level");
    refused(
        ScheduledLoop::new(&TANK, Kopelovich::Corrected, (0.0, 3.0), 0.7).run(&Programme::start(1.0), 10.0),
        "whole number",
    );
    refused(Kopelovich::Corrected.tune(&model(&[1.0], &[1.0, 1.0])), "dead time");
    refused(Kopelovich::Corrected.tune(&delayed(&[1.0], &[1.0, 2.0, 1.0], 1.0)), "first-order");
    Ok(())
}
