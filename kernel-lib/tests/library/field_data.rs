//! Outside measurements, which are not part of the project. Set `MUFFLE_FIELD_DATA` to their folder
//! and run the ignored tests.

use crate::support::*;
use muffle::Result;
use muffle::prelude::*;
use std::path::PathBuf;

fn record(name: &str) -> Result<Record> {
    Record::read(
        PathBuf::from(std::env::var_os("MUFFLE_FIELD_DATA").expect("MUFFLE_FIELD_DATA names the folder"))
            .join(name),
    )
}

#[test]
#[ignore = "needs MUFFLE_FIELD_DATA"]
fn a_heater_board_fits_as_scipy_fits_it() -> Result<()> {
    for (output, expected) in [("T1", "0.7813 151.89 13.62 0.1811"), ("T2", "0.2586 292.43 69.37 0.1941")] {
        let selection = Selection { output: Some(output.to_owned()), ..Selection::default() };
        let fit = StepTest::from_record(&record("tclab_step_test.csv")?, &selection)?.fit_first_order()?;
        as_printed(&[fit.gain, fit.time_constant().unwrap(), fit.delay, fit.rmse], expected);
    }
    Ok(())
}

#[test]
#[ignore = "needs MUFFLE_FIELD_DATA"]
fn the_motor_gives_its_reference_arx_values() -> Result<()> {
    let experiment = Experiment::from_record(&record("DCmotor_prbs_open_exp.csv")?, &Selection::default())?;
    for solver in [Solver::Cramer, Solver::Gauss, Solver::Qr] {
        let fit = experiment.fit_arx(&ArxOrder::new(1, 2, &[0]), solver)?;
        as_printed(
            &[&fit.model.coefficients[..], &[fit.one_step_rmse, fit.model.channel(0)?.static_gain()]]
                .concat(),
            "0.607112 13.02328 50.41228 3.7631 161.46",
        );
    }
    Ok(())
}

#[test]
#[ignore = "needs MUFFLE_FIELD_DATA"]
fn two_heaters_go_from_the_file_to_decoupled_loops() -> Result<()> {
    let log = record("tclab_two_heaters.txt")?;
    let mut models: Vec<ArxModel> = Vec::new();
    // Heat takes longer to reach the other heater's sensor than its own.
    // The coefficients and RMSE are SciPy's.
    for (output, delays, expected) in [
        ("Temperature 1", [12, 40], "0.994650 0.003021 0.0001509 0.56354"),
        ("Temperature 2", [40, 12], "0.992986 0.0002965 0.002330 1.21612"),
    ] {
        let experiment =
            Experiment::from_columns(&log, "Time", &["Heater 1", "Heater 2"], output)?.from_rest();
        let fit = experiment.fit_output_error(&ArxOrder::new(1, 1, &delays))?;
        as_printed(&[&fit.model.coefficients[..], &[fit.simulation_rmse]].concat(), expected);
        models.push(fit.model);
    }
    let plant = ArxModel::join(&models)?;
    assert!(
        plant.static_gain()?.rows().concat().iter().all(|gain| (0.0..1.0).contains(gain))
            && (1.0..1.5).contains(&plant.relative_gains()?[(0, 0)])
    );
    let tune = |index: usize| {
        Ok(Tuner::new(&plant.channel(index, index)?, Terms::Pi, Criterion::Iae)
            .max_sensitivity(1.5)
            .run()?
            .controller)
    };
    let loops = Simulation::new(&plant, models[0].sample_time)
        .pids(&[tune(0)?, tune(1)?])
        .set_point_of(0, &Programme::start(1.0));
    let decoupled =
        loops.digital_decoupler(&DigitalDecoupler::new(&plant, DigitalMethod::Direct)?).run(1500.0)?;
    near(*decoupled.outputs[0].last().unwrap(), 1.0, 1e-3);
    assert!(
        decoupled.output(1)?.largest_magnitude() < 1e-9
            && loops.run(1500.0)?.output(1)?.largest_magnitude() > 0.01
    );
    Ok(())
}
