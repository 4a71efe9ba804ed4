//! View factors, the zonal method and pyrometers. Values without a closed form were computed with SciPy.

use crate::support::*;
use muffle::Result;
use muffle::prelude::*;
use muffle::thermal::{Exchange, damped_correction, monte_carlo_integral, quantile};
use std::f64::consts::{PI, SQRT_2};

const CUBE: [&str; 6] = ["floor", "roof", "walls", "walls", "walls", "walls"];

/// The closed form for unit squares that face each other a metre apart.
fn facing() -> f64 {
    2.0 / PI * (0.5 * (4.0_f64 / 3.0).ln() + 2.0 * SQRT_2 * (1.0 / SQRT_2).atan() - 0.5 * PI)
}

fn cube() -> Result<Exchange> {
    let (across, side) = (facing(), 0.25 * (1.0 - facing()));
    let factors = Matrix::from_rows(&[
        &[0.0, across, 4.0 * side],
        &[across, 0.0, 4.0 * side],
        &[side, side, 1.0 - 2.0 * side],
    ])?;
    ViewFactors::new(&["floor", "roof", "walls"], &[1.0, 1.0, 4.0], &factors)?.exchange(&[0.8, 0.9, 0.6])
}

#[test]
fn rays_find_the_view_factors_of_a_cube_within_four_standard_errors() -> Result<()> {
    as_printed(&[facing(), 0.25 * (1.0 - facing())], "0.199825 0.200044");
    let floor = Enclosure::new().panel("floor", [0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]);
    let squares = floor.panel("roof", [0.0, 0.0, 1.0], [0.0, 1.0, 0.0], [1.0, 0.0, 0.0]);
    let clear = squares.view_factors(1_000_000, 1)?;
    as_printed(&[clear.standard_errors[(0, 1)]], "0.00040");
    near(clear.factor("floor", "roof")?, 0.199825, 4.0 * 0.0004);
    let smoky = squares.gas(0.5).view_factors(200_000, 1)?;
    near(smoky.factor("floor", "roof")?, 0.114855, 4.0 * smoky.standard_errors[(0, 1)]);
    let closed = Enclosure::chamber([1.0; 3], CUBE).view_factors(50_000, 2)?;
    near(closed.factor("walls", "floor")?, 0.200044, 4.0 * closed.standard_errors[(2, 0)]);
    refused(clear.exchange(&[0.8, 0.8]), "must be closed");
    refused(
        floor.panel("line", [0.0; 3], [1.0; 3], [2.0; 3]).view_factors(10, 0),
        "line: a panel has no area",
    );
    refused(floor.view_factors(0, 0), "samples");
    Ok(())
}

#[test]
fn the_rays_depend_on_the_seed_and_not_on_the_threads() {
    let on = |threads: usize, seed: u64| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| Enclosure::chamber([1.0; 3], CUBE).gas(0.3).view_factors(20_000, seed).unwrap())
    };
    assert_eq!(on(1, 5), on(3, 5));
    assert_ne!(on(1, 5), on(1, 6));
}

#[test]
fn a_load_in_a_chamber_exchanges_heat_as_an_enclosed_body() -> Result<()> {
    let chamber =
        Enclosure::chamber([2.0, 3.0, 1.0], ["walls"; 6]).block("load", [0.5, 1.0, 0.2], [1.0, 1.0, 0.5]);
    let factors = chamber.view_factors(20_000, 3)?;
    near(factors.factor("walls", "load")?, 4.0 / 22.0, 4.0 * factors.standard_errors[(0, 1)]);
    // Christiansen's formula for a convex body.
    let expected: f64 = STEFAN_BOLTZMANN * 4.0 / (1.0 / 0.7 + 4.0 / 22.0 * (1.0 / 0.5 - 1.0));
    near_relative(factors.exchange(&[0.5, 0.7])?.coefficients[(1, 0)], expected, 1e-12);
    Ok(())
}

#[test]
fn sampled_exchange_is_reciprocal_and_loses_no_heat() -> Result<()> {
    let mut random = Random::new(11);
    for seed in 0..8 {
        let chamber =
            Enclosure::chamber([0; 3].map(|_| random.between(0.5, 3.0)), ["a", "b", "c", "d", "e", "f"]);
        let emissivities: [f64; 7] = [0; 7].map(|_| random.between(0.05, 1.0));
        let exchange =
            chamber.block("load", [0.1; 3], [0.3; 3]).view_factors(500, seed)?.exchange(&emissivities)?;
        for (from, row) in exchange.absorbed.rows().iter().enumerate() {
            near(row.iter().sum(), 1.0, 1e-11);
            (0..7).for_each(|to| {
                near_relative(exchange.coefficients[(from, to)], exchange.coefficients[(to, from)], 1e-10)
            });
        }
    }
    Ok(())
}

#[test]
fn reflections_give_the_recomputed_exchange() -> Result<()> {
    let crossing = Matrix::from_rows(&[&[0.0, 1.0], &[1.0, 0.0]])?;
    let plates = ViewFactors::new(&["hot", "cold"], &[1.0, 1.0], &crossing)?.exchange(&[0.8, 0.6])?;
    let network = HeatNetwork::new().boundary("hot", 1200.0).store("cold", 1.0, 800.0).radiating(&plates);
    as_printed(&[plates.absorbed[(0, 1)], network.rates()?[0]], "0.652174 49228.71");
    as_printed(&cube()?.absorbed.rows()[0], "0.075296 0.262687 0.662016");
    as_printed(&[Exchange::zone_temperature(&[1000.0, 1400.0])?], "1247.354");
    refused(ViewFactors::new(&["hot", "cold"], &[1.0, 2.0], &crossing), "both ways");
    refused(ViewFactors::new(&["hot", "cold"], &[1.0, 1.0], &crossing)?.exchange(&[0.8, 1.2]), "emissivity");
    Ok(())
}

#[test]
fn damped_sweeps_balance_the_cube() -> Result<()> {
    near(damped_correction(1000.0, 120.0, -1.0, 2)?, 1030.0, 0.0);
    let zones =
        HeatNetwork::new().store("roof", 1.0, 1000.0).store("walls", 1.0, 1000.0).boundary("floor", 800.0);
    let network =
        zones.boundary("room", 300.0).link("walls", "room", 20.0).heater("roof", 5e4).radiating(&cube()?);
    let steady = network.steady_state()?;
    as_printed(
        &[steady.temperature("roof")?, steady.temperature("walls")?, steady.inflow("floor")?],
        "1178.653 1001.089 35978.2",
    );
    near(steady.inflow("floor")? + steady.inflow("room")?, 5e4, 1e-6);
    assert_eq!(
        [0, 2, 3].map(|damping| network.steady_state_by_sweeps(damping, 1e-3).unwrap().sweeps()),
        [18, 141, 306]
    );
    near(network.starting_at(&[1.0, 1.0])?.steady_state()?.temperature("roof")?, 1178.653, 1e-3);
    refused(network.steady_state_by_sweeps(40, 1e-3), "damping");
    Ok(())
}

#[test]
fn random_points_integrate_and_draw() -> Result<()> {
    let area = monte_carlo_integral(f64::sin, (0.0, PI), 1.0, 100_000, 4)?;
    near(area.value, 2.0, 4.0 * area.standard_error);
    near_relative(area.standard_error, (2.0 * (PI - 2.0) / 1e5).sqrt(), 0.01);
    refused(monte_carlo_integral(f64::exp, (0.0, 1.0), 2.0, 1000, 0), "leaves the box");
    near(quantile(&[0.0, 10.0], &[1.0, 1.0], 0.1)?, 1.0, 1e-15);
    // A triangle on 0 to 2 has x²/2 below x ≤ 1.
    let triangle = |share: f64| quantile(&[0.0, 1.0, 2.0], &[0.0, 5.0, 0.0], share).unwrap();
    all_near(&[0.0, 0.125, 0.875, 1.0].map(triangle), &[0.0, 0.5, 1.5, 2.0], 1e-12);
    refused(quantile(&[0.0, 1.0], &[0.0, 0.0], 0.5), "area");
    Ok(())
}

#[test]
fn plancks_law_holds_the_constants_of_stefan_and_wien() -> Result<()> {
    let exitance = |wavelength: f64| RadiationLaw::Planck.exitance(wavelength, 1000.0).unwrap();
    let total: f64 =
        logspace(1e-7, 1e-1, 1001).into_iter().map(|wavelength| exitance(wavelength) * wavelength).sum();
    as_printed(&[total * 1e6_f64.ln() / 1000.0 / 1e12], "5.6701e-8");
    let peak =
        linspace(2.89e-6, 2.9e-6, 10001).into_iter().max_by(|&a, &b| exitance(a).total_cmp(&exitance(b)));
    as_printed(&[1000.0 * peak.unwrap()], "2.89782e-3");
    Ok(())
}

fn pyrometer(microns: f64) -> Pyrometer {
    Pyrometer { wavelength: 1e-6 * microns, emissivity: 0.8, law: RadiationLaw::Wien }
}

#[test]
fn one_pyrometer_reads_the_wall_too_and_two_remove_it() -> Result<()> {
    let (load, wall, all) = (1373.15, 1473.15, [0.65, 0.9, 1.69, 2.19, 3.9].map(pyrometer));
    as_printed(&all.map(|one| one.reading(load, wall).unwrap() - load), "29.107 25.929 22.404 21.555 20.349");
    as_printed(
        &all.map(|one| one.worst_error(load, wall, 0.05, 5.0).unwrap()),
        "-21.85 -17.71 -14.32 -13.64 -12.75",
    );
    let gaps = [(0.65, 75.0), (3.9, 175.0), (0.65, 175.0)];
    as_printed(
        &gaps
            .map(|(microns, gap)| pyrometer(microns).worst_error(load, load + gap, 0.05, 5.0).unwrap().abs()),
        "16.8 16.8 49.6",
    );
    let planck = Pyrometer { law: RadiationLaw::Planck, ..all[4] };
    for one in all.into_iter().chain([planck]) {
        near(one.load(one.reading(load, wall)?, wall)?, load, 1e-9);
    }
    as_printed(&[(all[4].load(planck.reading(load, wall)?, wall)? - load).abs()], "0.30");
    refused(all[0].load(1000.0, 1500.0), "reflection alone");
    refused(all[0].reading(-5.0, wall), "kelvin");
    Ok(())
}

#[test]
fn the_books_measurement_fits_no_real_emissivity() -> Result<()> {
    let (one, load) = (pyrometer(0.9), 1366.15);
    let glow = |temperature: f64| one.law.exitance(one.wavelength, temperature).unwrap();
    let wall = |share: f64| one.law.temperature(one.wavelength, 4.0 * glow(load) * share / (1.0 - share));
    near(one.reflected_share(load, wall(0.64)?)?, 0.64, 1e-12);
    let signal: f64 = glow(load + 133.0) / glow(load);
    as_printed(
        &[0.36 * signal, one.reading(load, wall(0.64)?)? - load, 1.0 - 0.8 / signal],
        "1.017 100.0 0.717",
    );
    Ok(())
}
