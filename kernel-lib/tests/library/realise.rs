//! Filter structures and rounding, with §4.3 and §4.5 of Lazoriv (2024).

use crate::support::*;
use muffle::Result;
use muffle::prelude::*;

const FORMS: [Form; 4] = [Form::Direct, Form::Cascade, Form::Parallel, Form::StateSpace];
const TEMPLATE: Precision = Precision::Decimal { whole: 4, decimals: 3 };

/// Formula (4.82), with its misprint 0.1053 read as 0.01053, sampled every minute.
fn corrector() -> Result<TransferFunction> {
    let pairs = &model(&[0.001046, 6.47e-5], &[1.0, 0.008915, 7.87e-5])
        + &model(&[0.007084, 9.954e-5], &[1.0, 0.01053, 4.611e-5]);
    (pairs + &model(&[0.008465], &[1.0, 0.006819]) + &model(&[2.4525], &[1.0]))?
        .discretise(1.0, Discretisation::ZeroOrderHold)
}

#[test]
fn all_forms_agree_in_double_precision() -> Result<()> {
    let mut random = Random::new(1);
    let repeated = [
        model(&[1.0, 0.4, 4.0], &[1.0, 3.0, 3.0, 1.0]),
        model(&[32.0], &[1.0, 4.0, 14.0, 20.0, 25.0]),
        model(&[2.0, 1.0], &[1.0, 1.0, 0.0]),
        model(&[3.0], &[1.0]),
    ];
    let drawn: Vec<TransferFunction> = (0..80).map(|round| random.model(1 + round % 5, 1.0)).collect();
    for plant in repeated.iter().chain(&drawn) {
        let plant = plant.with_delay(random.between(0.0, 2.0))?;
        let exact = plant.step(&linspace(0.0, 40.0, 81))?;
        for form in FORMS {
            let realisation = Realisation::new(
                &plant.discretise(0.5, Discretisation::ZeroOrderHold)?,
                form,
                Precision::Double,
            )?;
            all_near(&realisation.step_until(40.0)?.values, &exact.values, 1e-8 * exact.largest_magnitude());
            all_near(
                &realisation.model()?.step(&exact.times)?.values,
                &exact.values,
                1e-8 * exact.largest_magnitude(),
            );
            assert_eq!(realisation.fault()?, None, "{plant} in {form} form");
        }
    }
    Ok(())
}

#[test]
fn the_direct_form_4_84_is_stable_only_in_double_precision() -> Result<()> {
    let modulus = |precision: Precision| {
        Realisation::new(&corrector()?, Form::Direct, precision)?
            .poles()
            .map(|poles| poles.largest_magnitude())
    };
    let printed = TransferFunction::discrete(
        &[2.452, -12.18, 24.2, -24.04, 11.94, -2.373],
        &[1.0, -4.974, 9.895, -9.843, 4.896, -0.9741],
        1.0,
    )?;
    as_printed(&corrector()?.coefficients()?.denominator, "1 -4.974 9.895 -9.843 4.896 -0.9741");
    as_printed(
        &[modulus(Precision::Double)?, printed.poles()?.largest_magnitude(), modulus(Precision::Single)?],
        "0.99555 1.204 1.036",
    );
    let single = Realisation::new(&corrector()?, Form::Direct, Precision::Single)?;
    assert!(!single.is_stable()? && single.step_until(1000.0)?.largest_magnitude() > 1e6);
    refused(single.routine()?.export(Language::C, "w11"), "unstable");
    Ok(())
}

#[test]
fn the_printed_sections_have_their_slips() -> Result<()> {
    let cascade_section = TransferFunction::discrete(&[1.0, -1.9874, 0.9874], &[1.0, -1.9895, 0.9895], 1.0)?;
    assert_eq!(cascade_section.poles()?[0], Complex::new(1.0, 0.0));
    let last_term = model(&[0.008465], &[1.0, 0.006819])
        .discretise(1.0, Discretisation::ZeroOrderHold)?
        .difference_equation()?;
    as_printed(&[last_term.inputs[1], last_term.outputs[0]], "0.008436 0.9932");
    Ok(())
}

#[test]
fn sections_survive_single_precision_and_only_increments_survive_the_template() -> Result<()> {
    let exact = corrector()?.step(&linspace(0.0, 3000.0, 3001))?;
    for (form, precision, survives) in FORMS.into_iter().flat_map(|form| {
        [(form, Precision::Single, form != Form::Direct), (form, TEMPLATE, form == Form::StateSpace)]
    }) {
        let realisation = Realisation::new(&corrector()?, form, precision)?;
        assert_eq!(realisation.fault()?.is_none(), survives, "{realisation}");
        if survives {
            all_near(
                &realisation.step_until(3000.0)?.values,
                &exact.values,
                0.01 * exact.largest_magnitude(),
            );
        }
    }
    refused(
        Realisation::new(&TransferFunction::discrete(&[2e4], &[1.0], 1.0)?, Form::Direct, TEMPLATE),
        "does not fit the template ####.###",
    );
    Ok(())
}

#[test]
fn eulers_error_is_as_recomputed_and_grows_with_the_step() -> Result<()> {
    let ideal = furnace::published_model()?.decoupler(Decoupling::Ideal)?;
    let error = |output: usize, step: f64| -> Result<f64> {
        let both = (&ideal.channel(output, 0)? + &ideal.channel(output, 1)?)?;
        Ok(both
            .step_error(
                &both.discretise(step, Discretisation::ForwardEuler)?,
                &linspace(0.0, 1000.0, (1000.0 / step) as usize + 1),
            )?
            .largest)
    };
    as_printed(&[error(0, 0.5)?, error(1, 0.5)?], "2.143e-3 5.422e-3");
    near(error(0, 0.25)? / error(0, 0.5)?, 0.5, 0.002);
    Ok(())
}

#[test]
fn the_pid_routine_is_the_simulations_controller() -> Result<()> {
    let pid = Pid::parallel(4.0, 0.9, 2.0).with_filter(0.4);
    let programme = Programme::start(50.0).hold(20.0).step_to(5.0);
    let run = Simulation::single(&delayed(&[1.0], &[6.0, 5.0, 1.0], 0.3), 0.1)
        .pids(&[pid])
        .limits(0.0, 100.0)
        .set_point(&programme)
        .run(40.0)?;
    assert_eq!((run.input(0)?.lowest(), run.input(0)?.highest()), (0.0, 100.0));
    for (precision, tolerance) in [(Precision::Double, 1e-11), (Precision::Single, 1e-3), (TEMPLATE, 0.1)] {
        let mut filter = Routine::of_pid(pid, 0.1, Some((0.0, 100.0)), precision)?.filter();
        let commands: Vec<f64> = run.set_points[0]
            .iter()
            .zip(&run.outputs[0])
            .map(|(&target, &measured)| filter.step(&[target, measured]).unwrap()[0])
            .collect();
        all_near(&commands, &run.inputs[0], tolerance);
    }
    refused(Routine::of_pid(Pid::pi(1.0, 1e-7), 0.1, None, TEMPLATE), "integral coefficient");
    refused(Routine::of_pid(pid, 0.1, None, TEMPLATE)?.export(Language::C, "a; b"), "identifier");
    Ok(())
}
