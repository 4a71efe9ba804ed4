//! Optimal control. Values without a closed form were computed with SciPy and HiGHS.

use crate::support::*;
use muffle::prelude::*;
use muffle::{ErrorKind, Result};

const TAXI: Taxi = Taxi { drag: 0.1, thrust: 1.0, limits: (-3.0, 2.0), speed_limit: 15.0 };
const ENDLESS: f64 = f64::INFINITY;

fn transcribed(taxi: &Taxi, intervals: usize, distance: f64) -> Result<OptimalControl> {
    let driving = OptimalControl::new(&taxi.model()?, intervals, taxi.limits).keep(
        &[0.0, 1.0],
        -ENDLESS,
        taxi.speed_limit,
    );
    Ok(driving.finish(&[0.0, 1.0], 0.0, 0.0).finish(&[1.0, 0.0], distance, ENDLESS))
}

#[test]
fn the_taxi_drives_cruises_and_brakes() -> Result<()> {
    let trip = TAXI.fastest(300.0)?;
    as_printed(&[trip.switches[0], trip.switches[1], trip.arrival], "13.862944 23.488321 27.542972");
    as_printed(&[trip.distances[0], trip.distances[2], trip.inputs[1]], "127.259 28.360 1.500");
    assert_eq!([155.618, 155.620].map(|distance| TAXI.fastest(distance).unwrap().switches.len()), [1, 2]);
    // Without drag: 3 s at 2 and 2 s at −3 cover 15.
    near(Taxi { drag: 0.0, ..TAXI }.fastest(15.0)?.arrival, 5.0, 1e-12);
    refused(Taxi { limits: (0.0, 2.0), ..TAXI }.fastest(1.0), "infeasible");
    refused(TAXI.fastest(-1.0), "distance");
    Ok(())
}

#[test]
fn the_linear_programme_approaches_the_taxi() -> Result<()> {
    let durations = [10, 20, 100]
        .map(|count| transcribed(&TAXI, count, 300.0).unwrap().fastest(40.0).unwrap().duration());
    as_printed(&durations, "27.8346 27.5599 27.5455");
    let farthest = transcribed(&TAXI, 20, 0.0)?.solve(27.5599, Goal::Highest(0))?;
    near(farthest.outputs[0][20], 300.0, 15.0 * 5e-5);
    refused(transcribed(&TAXI, 20, 300.0)?.solve(27.0, Goal::LeastFuel), "infeasible");
    Ok(())
}

#[test]
fn no_staircase_beats_the_closed_form() -> Result<()> {
    let mut random = Random::new(13);
    for _ in 0..10 {
        let limits = (-random.between(0.5, 3.0), random.between(0.5, 3.0));
        let taxi = Taxi {
            drag: random.between(0.0, 0.3),
            thrust: random.between(0.5, 2.0),
            limits,
            speed_limit: random.between(3.0, 20.0),
        };
        let distance: f64 = random.between(5.0, 100.0);
        let exact: f64 = taxi.fastest(distance)?.arrival;
        let reached: f64 = transcribed(&taxi, 40, 0.0)?.solve(exact, Goal::Highest(0))?.outputs[0][40];
        assert!(
            (0.99 * distance..=distance + 1e-6).contains(&reached),
            "{taxi:?} covers {reached} of {distance}"
        );
    }
    Ok(())
}

#[test]
fn time_fuel_and_scatter_are_different_goals() -> Result<()> {
    let oven = model(&[1.0], &[150.0, 1.0]);
    let heating = |plant: &TransferFunction, count: usize| {
        OptimalControl::new(&plant.clone().into(), count, (0.0, 1.0)).finish(&[1.0], 0.8, ENDLESS)
    };
    let least_time: f64 = heating(&oven, 5).fastest(600.0)?.duration();
    as_printed(&[least_time, least_time + 0.8 * (600.0 - least_time)], "241.416 528.283");
    let late = heating(&oven, 1000).solve(600.0, Goal::LeastFuel)?;
    as_printed(&[late.fuel(), 600.0 - late.fuel()], "241.416 358.584");
    all_near(&[late.input(0)?.at(358.0)?, late.input(0)?.at(359.0)?], &[0.0, 1.0], 1e-9);
    as_printed(&[heating(&oven.with_delay(17.3)?, 5).fastest(600.0)?.duration()], "258.716");
    // A constant input moves least.
    let level: Vec<f64> = heating(&oven, 6).solve(600.0, Goal::LeastMovement)?.inputs.remove(0);
    all_near(&level, &[level[0]; 6], 1e-7);
    // Noise on ẏ enters as an input of 150 times its size.
    near(oven.feedback(&model(&[4.0], &[1.0]))?.scaled(150.0)?.mean_square(0.01)?, 0.15, 1e-12);
    near(model(&[1.0], &[1.0, 3.0, 2.0]).mean_square(1.0)?, 1.0 / 12.0, 1e-12);
    refused(model(&[1.0], &[1.0, -1.0]).mean_square(1.0), "not stable");
    refused(model(&[1.0, 0.0], &[1.0, 1.0]).mean_square(1.0), "infinite");
    refused(heating(&oven, 0).fastest(600.0), "intervals");
    refused(heating(&oven, 5).keep(&[1.0, 1.0], 0.0, 1.0).fastest(600.0), "one weight");
    refused(OptimalControl::new(&oven.into(), 5, (0.0, 1.0)).fastest(600.0), "no time at all");
    Ok(())
}

#[test]
fn a_linear_programme_says_why_it_has_no_optimum() {
    let open = LinearProgramme::minimise(&[-1.0, 1.0], (0.0, ENDLESS));
    assert_eq!(open.solve().unwrap_err().kind(), ErrorKind::NoMinimum);
    refused(open.keep(&[1.0, 1.0], -ENDLESS, -1.0).solve(), "infeasible");
    refused(open.keep(&[1.0], 0.0, 1.0).solve(), "same length");
    refused(open.keep(&[1.0, 1.0], f64::NAN, 1.0).solve(), "no number");
    assert_eq!(
        serde_json::from_str::<LinearProgramme>(&serde_json::to_string(&open).unwrap()).unwrap(),
        open
    );
}

#[test]
fn fuel_goes_to_the_exit_until_the_spread_forbids_it() -> Result<()> {
    let zones = FuelProblem {
        weights: vec![5.0, 4.0, 3.0, 2.0, 1.0],
        limits: (100.0, 300.0),
        largest_step: 60.0,
        spread_limit: 25.0,
    };
    let now = Sensitivities {
        flows: vec![200.0; 5],
        spread: 20.0,
        of_mean: vec![0.2, 0.3, 0.4, 0.5, 0.6],
        of_spread: vec![0.0, 0.01, 0.03, 0.08, 0.2],
    };
    let best = zones.solve(&now, 20.0)?;
    as_printed(&best.changes, "-91.538 -31.538 28.462 88.462 -13.077");
    as_printed(&[best.cost, best.spread, best.spread_price], "-334.615 25.000 -33.654");
    let free = FuelProblem { spread_limit: ENDLESS, ..zones.clone() }.solve(&now, 20.0)?;
    as_printed(&[free.cost, free.spread, free.spread_price], "-744.444 40.378 0.000");
    near(zones.solve(&now, 118.99)?.spread, 25.0, 1e-2);
    refused(zones.solve(&now, 119.01), "infeasible");
    Ok(())
}

#[test]
fn repeated_linearisation_solves_a_nonlinear_furnace() -> Result<()> {
    // The spread stops the cheap zone at 9, and √4 + 2·√9 meets the target.
    let zones =
        FuelProblem { weights: vec![3.0, 1.0], limits: (1.0, 20.0), largest_step: 20.0, spread_limit: 81.0 };
    let best = zones.refine(
        |flows| Ok((flows[0].sqrt() + 2.0 * flows[1].sqrt(), flows[1] * flows[1])),
        &[6.0, 6.0],
        8.0,
    )?;
    all_near(&best.flows, &[4.0, 9.0], 1e-6);
    near(best.cost, -3.0, 1e-5);
    Ok(())
}

#[test]
fn a_single_lag_is_fired_at_full_power() -> Result<()> {
    let regulation = Regulation { clauses: vec![Clause::Inputs { low: 0.0, high: 100.0 }] };
    let problem = FiringProblem::new(&delayed(&[10.0], &[50.0, 1.0], 3.0).into(), &regulation, 20.0, 1.0);
    // 3 + 50·ln(1000/200) = 83.5, and 3 + 50·ln(950/150) = 95.3 with the reserve.
    assert_eq!(
        [problem.power_reserve(0.0).fastest(820.0, 120.0)?.arrival, problem.fastest(820.0, 120.0)?.arrival],
        [84.0, 96.0]
    );
    refused(problem.fastest(1100.0, 120.0), "infeasible");
    refused(problem.fastest(10.0, 120.0), "above the ambient");
    Ok(())
}

#[test]
fn the_fastest_firing_of_the_real_furnace_keeps_its_regulation_in_closed_loop() -> Result<()> {
    let (plant, regulation) = (furnace::model_per_percent()?, furnace::regulation()?);
    let problem = FiringProblem::new(&plant, &regulation, 25.0, 2.0);
    let plans = [400.0, 600.0, 800.0].map(|soak| problem.fastest(soak, 160.0).unwrap());
    assert_eq!(plans.each_ref().map(|plan| plan.arrival), [38.0, 62.0, 92.0]);
    let weak = TransferMatrix::diagonal(&[model(&[0.98], &[1.0]), model(&[1.0], &[1.0])])?;
    let decoupler = plant
        .decoupler(Decoupling::Ideal)?
        .map(|element| Ok(element.reduce(3, Reduction::StaticGain)?.model))?;
    let open = Simulation::new(&(&plant * &weak)?, 0.05).limits(0.0, 100.0).decoupler(&decoupler);
    let complies = |factor: f64| {
        let pids = [Pid::pi(0.076305, 0.0013624), Pid::pi(0.34403, 0.0035765)].map(|pid| pid.scaled(factor));
        let runs: Vec<Run> =
            plans.iter().map(|plan| plan.drive(&open.pids(&pids)).run(300.0)).collect::<Result<_>>()?;
        Result::Ok(regulation.check(&runs)?.is_met())
    };
    assert!(complies(80.0)? && !complies(0.0)?);
    refused(problem.power_reserve(0.6).fastest(800.0, 160.0), "infeasible");
    Ok(())
}
