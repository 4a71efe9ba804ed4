//! Networks of heat stores. Values without a closed form were computed with SciPy.

use crate::support::*;
use muffle::Result;
use muffle::prelude::*;

fn chain() -> HeatNetwork {
    let stores = HeatNetwork::new().store("first", 100.0, 300.0).store("second", 50.0, 300.0);
    stores.boundary("source", 301.0).link("source", "first", 1.0).link("first", "second", 1.0)
}

#[test]
fn a_later_store_loads_an_earlier_one() -> Result<()> {
    let coupled = chain().channel("second", "source")?;
    let lags: Vec<f64> = coupled.poles()?.iter().map(|pole| -1.0 / pole.re).collect();
    as_printed(&lags, "170.711 29.289");
    as_printed(&coupled.step(&[100.0])?.values, "0.334857");
    as_printed(&chain().run(&[100.0])?.temperature("second")?.shifted(-300.0).values, "0.334857");
    as_printed(
        &(&model(&[1.0], &[100.0, 1.0]) * &model(&[1.0], &[50.0, 1.0]))?.step(&[100.0])?.values,
        "0.399576",
    );
    Ok(())
}

#[test]
fn a_radiating_network_linearises_to_the_tangent_of_the_fourth_power() -> Result<()> {
    let ball = HeatNetwork::new().store("ball", 200.0, 1000.0).boundary("wall", 1200.0);
    let linear = ball.radiation("ball", "wall", 1e-9).heater("ball", 0.0).state_space()?;
    all_near(&[linear.a()[(0, 0)], linear.b()[(0, 0)], linear.b()[(0, 1)]], &[-0.02, 0.005, 0.03456], 1e-14);
    Ok(())
}

#[test]
fn a_thin_body_under_radiation_follows_the_closed_form() -> Result<()> {
    let time: f64 = muffle::thermal::radiant_heating_time(45000.0, 3.2e-8, 1273.0, 293.0, 1123.0)?;
    as_printed(&[time], "561.614");
    let body = HeatNetwork::new().store("load", 45000.0, 293.0).boundary("furnace", 1273.0);
    near(
        body.radiation("load", "furnace", 3.2e-8).run(&[time])?.temperature("load")?.values[0],
        1123.0,
        1e-3,
    );
    Ok(())
}

#[test]
fn a_growing_capacity_stores_the_integral_of_itself() -> Result<()> {
    // 100·(θ + 0.001·θ²/2) = 150 kJ at θ = 1000 °C.
    let block = HeatNetwork::new().store("block", 100.0, ZERO_CELSIUS).capacity_growth("block", 1e-3);
    near(block.heater("block", 150.0).run(&[1000.0])?.celsius("block")?.values[0], 1000.0, 1e-9);
    Ok(())
}

#[test]
fn random_networks_conserve_energy_and_come_to_their_steady_state() -> Result<()> {
    let mut random = Random::new(7);
    for _ in 0..12 {
        let (mut network, mut stores, mut power) = (HeatNetwork::new().boundary("0", 300.0), Vec::new(), 0.0);
        for index in 1..=random.count(1, 6) {
            let (name, capacity, start) =
                (index.to_string(), random.between(1.0, 500.0), random.between(300.0, 1200.0));
            let watts: f64 = random.between(0.0, 200.0);
            network = network
                .store(&name, capacity, start)
                .heater(&name, watts)
                .link(&name, &random.count(0, index - 1).to_string(), random.between(0.5, 5.0))
                .radiation(&name, &random.count(0, index - 1).to_string(), random.between(0.0, 5e-9));
            stores.push((name, capacity, start));
            power += watts;
        }
        let (run, steady) = (network.run(&[50.0, 1e6])?, network.steady_state()?);
        let mut taken: f64 = run.heat("0")?.values[0];
        for (name, capacity, start) in &stores {
            let temperatures: Vec<f64> = run.temperature(name)?.values;
            taken += capacity * (temperatures[0] - start);
            near(temperatures[1], steady.temperature(name)?, 1e-5);
        }
        near(taken, 50.0 * power, 1e-6);
        near(steady.inflow("0")?, power, 1e-7);
    }
    Ok(())
}

#[test]
fn the_fourteen_zones_account_for_every_joule() -> Result<()> {
    let furnace = zone_model::network(zone_model::RATED_POWER, 293.0)?;
    assert_eq!(furnace.state_space()?.order(), 14);
    let run = furnace.run(&[1800.0])?;
    near_relative(run.heats.iter().map(|heats| heats[0]).sum(), 2200.0 * 1800.0, 1e-10);
    let steady = furnace.heater("muffle", 400.0).steady_state()?;
    near(steady.inflow("room")?, 400.0, 1e-6);
    let outwards = ["muffle", "shell 1", "shell 2", "shell 3", "shell casing", "room"]
        .map(|name| steady.temperature(name).unwrap());
    assert!(outwards.is_sorted_by(|inner, outer| inner > outer));
    Ok(())
}

#[test]
fn counterflow_cells_converge_to_the_closed_form() -> Result<()> {
    let exchanger = Counterflow { transfer_units: 2.0, capacity_ratio: 0.5 };
    let fine = exchanger.streams(2000)?;
    as_printed(
        &[exchanger.effectiveness()?, 1.0 - fine.weak[2000], fine.strong[0] / 0.5],
        "0.774600 0.774600 0.774600",
    );
    let error = |cells: usize| {
        exchanger.streams(cells).unwrap().weak[cells] - 1.0 + exchanger.effectiveness().unwrap()
    };
    near((error(10) / error(20)).log2(), 2.0, 0.01);
    near(Counterflow { transfer_units: 3.0, capacity_ratio: 1.0 }.effectiveness()?, 0.75, 1e-15);
    refused(Counterflow { capacity_ratio: 2.0, ..exchanger }.effectiveness(), "capacity ratio");
    refused(exchanger.streams(0), "at least one cell");
    Ok(())
}

#[test]
fn a_faulty_network_is_refused_by_name() -> Result<()> {
    refused(chain().link("first", "thrid", 1.0).run(&[1.0]), "no node named \"thrid\"");
    refused(chain().link("first", "second", -1.0).rates(), "from \"first\" to \"second\"");
    refused(chain().store("first", 0.0, 300.0).rates(), "capacity of \"first\"");
    refused(chain().boundary("source", -20.0).rates(), "kelvin");
    refused(chain().heater("source", 1.0).rates(), "no store named");
    refused(chain().store("island", 1.0, 300.0).steady_state(), "\"island\" has no path");
    refused(chain().heater("second", -1000.0).steady_state(), "no steady state");
    refused(chain().heater("second", -1000.0).run(&[1e4]), "cannot be followed");
    refused(chain().channel("first", "second"), "no heater or boundary");
    let stored: HeatNetwork = serde_json::from_str(&serde_json::to_string(&chain()).unwrap()).unwrap();
    assert_eq!(stored.rates()?, [0.01, 0.0]);
    Ok(())
}
