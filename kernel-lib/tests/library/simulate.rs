//! Sampled, limited loops against closed forms.

use crate::support::*;
use muffle::Result;
use muffle::prelude::*;

#[test]
fn a_relay_cycles_as_the_closed_form_says() -> Result<()> {
    let plant = TransferFunction::first_order(1.0, 10.0, 1.0)?;
    let relay = Simulation::single(&plant, 1e-3)
        .controllers(&[Controller::Relay { hysteresis: 4.0 }])
        .set_point(&Programme::start(50.0));
    let cycle = relay.limits(0.0, 100.0).run(60.0)?.output(0)?.between(30.0, 60.0)?;
    // After each switch, the output runs on for one dead time.
    all_near(
        &[cycle.highest(), cycle.lowest()],
        &[100.0 - 48.0 * (-0.1_f64).exp(), 48.0 * (-0.1_f64).exp()],
        0.01,
    );
    refused(relay.run(1.0), "limits()");
    Ok(())
}

#[test]
fn without_limits_it_is_the_discrete_closed_loop() -> Result<()> {
    let (plant, pid) =
        (delayed(&[2.0], &[6.0, 5.0, 1.0], 0.73), Pid::parallel(0.8, 0.2, 0.5).with_filter(0.3));
    let run = Simulation::single(&plant, 0.2).pids(&[pid]).set_point(&Programme::start(1.0)).run(30.0)?;
    let open_loop = (&pid.transfer_function()?.discretise(0.2, Discretisation::BackwardEuler)?
        * &plant.discretise(0.2, Discretisation::ZeroOrderHold)?)?;
    all_near(&run.outputs[0], &open_loop.closed_loop()?.step(&run.times)?.values, 1e-12);
    Ok(())
}

#[test]
fn anti_windup_removes_the_overshoot_of_a_saturated_start() -> Result<()> {
    let start = Simulation::single(&model(&[1.0], &[10.0, 1.0]), 0.01)
        .pids(&[Pid::pi(10.0, 1.0)])
        .limits(0.0, 100.0)
        .set_point(&Programme::start(80.0));
    let peak = |method: AntiWindup| {
        start
            .clone()
            .anti_windup(method)
            .run(100.0)
            .map(|run| run.outputs[0].iter().copied().fold(0.0, f64::max))
    };
    assert!(peak(AntiWindup::Off)? > 90.0);
    near(peak(AntiWindup::Clamp)?, 80.0, 0.05);
    near(peak(AntiWindup::BackCalculation)?, 80.0, 0.05);
    assert_eq!(start.run(100.0)?.input(0)?.highest(), 100.0);
    Ok(())
}

#[test]
fn disturbances_and_feedforward_enter_where_they_should() -> Result<()> {
    let step = Programme::start(0.0).hold(1.0).step_to(5.0);
    let open = Simulation::single(&model(&[2.0], &[1.0, 1.0]), 0.1).ambient(20.0).limits(0.0, 3.0);
    let rise: f64 = 2.0 * (1.0 - (-2.0_f64).exp());
    let ends =
        [open.input_disturbance(0, &step), open.feedforward(0, &step), open.output_disturbance(0, &step)]
            .map(|case| case.run(3.0).unwrap().outputs[0][30]);
    all_near(&ends, &[20.0 + 5.0 * rise, 20.0 + 3.0 * rise, 25.0], 1e-12);
    Ok(())
}

#[test]
fn model_feedforward_follows_a_programme_through_dead_time() -> Result<()> {
    let plant: TransferMatrix = delayed(&[2.0], &[5.0, 1.0], 1.0).into();
    let programme = Programme::start(0.0).hold(2.0).ramp_to(10.0, 2.0).hold(3.0).ramp_to(4.0, 1.0);
    let following = Simulation::new(&plant, 0.25).pids(&[Pid::pi(0.5, 0.1)]).set_point(&programme);
    assert!(following.feedforward_model(&plant).run(30.0)?.error(0)?.largest_magnitude() < 1e-10);
    refused(
        following.feedforward_model(&model(&[-1.0, 1.0], &[1.0, 2.0, 1.0]).into()).run(30.0),
        "unstable inverse",
    );
    Ok(())
}

#[test]
fn noise_is_seeded_and_has_the_asked_size() -> Result<()> {
    let inputs = |seed: u64| {
        Simulation::single(&model(&[0.0], &[1.0]), 1.0)
            .pids(&[Pid::pi(1.0, 0.0)])
            .noise(2.0, seed)
            .run(19_999.0)
            .map(|run| run.inputs.concat())
    };
    assert_eq!(inputs(1)?, inputs(1)?);
    assert_ne!(inputs(1)?, inputs(2)?);
    near((inputs(1)?.iter().map(|input| input * input).sum::<f64>() / 20_000.0).sqrt(), 2.0, 0.04);
    Ok(())
}

#[test]
fn mistakes_are_named() -> Result<()> {
    let simulation = Simulation::new(&furnace::model_per_percent()?, 1.0);
    refused(simulation.pids(&[Pid::pi(1.0, 0.1)]).run(10.0), "2 loops, but 1 controllers");
    refused(simulation.set_point(&Programme::start(0.0).ramp_to(5.0, -1.0)).run(10.0), "piece 1");
    refused(simulation.set_point_of(2, &Programme::start(0.0)).run(10.0), "no loop 2");
    refused(
        simulation.pids(&[Pid::pi(-500.0, 0.0); 2]).set_point(&Programme::start(1.0)).run(1000.0),
        "diverged",
    );
    Ok(())
}
