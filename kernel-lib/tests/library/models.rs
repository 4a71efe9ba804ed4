//! Building, connecting, converting and discretising models.

use crate::support::*;
use muffle::Result;
use muffle::prelude::*;

#[test]
fn operators_follow_the_algebra_of_fractions() -> Result<()> {
    let (first, second) = (model(&[1.0], &[1.0, 1.0]), model(&[2.0], &[1.0, 3.0]));
    assert_eq!((&first * &second * &first)?, model(&[2.0], &[1.0, 5.0, 7.0, 3.0]));
    assert_eq!((&first + &second)?, model(&[3.0, 5.0], &[1.0, 4.0, 3.0]));
    assert_eq!((&first - &second)?, model(&[-1.0, 1.0], &[1.0, 4.0, 3.0]));
    assert_eq!((&first / &second)?, model(&[1.0, 3.0], &[2.0, 2.0]));
    assert_eq!((1.0 - &first)?, model(&[1.0, 0.0], &[1.0, 1.0]));
    assert_eq!(first.feedback(&second)?, model(&[1.0, 3.0], &[1.0, 4.0, 5.0]));
    Ok(())
}

#[test]
fn bad_models_are_refused_with_the_cause() -> Result<()> {
    let lag = model(&[1.0], &[1.0, 1.0]);
    let sampled = lag.discretise(0.1, Discretisation::Tustin)?;
    refused(TransferFunction::new(&[1.0], &[0.0, 0.0]), "denominator is zero");
    refused(TransferFunction::new(&[f64::NAN], &[1.0]), "the numerator");
    refused(TransferFunction::new(&[1.0], &[1.0; 300]), "limit of 200");
    refused(TransferFunction::discrete(&[1.0, 0.0], &[1.0], 1.0), "future inputs");
    refused(lag.with_delay(-1.0), "dead time");
    refused(&lag * &sampled, "discretise both");
    refused(&lag.discretise(0.2, Discretisation::Tustin)? + &sampled, "one sample time");
    refused(sampled.with_delay(0.25), "not a whole number");
    refused(&lag / &lag.with_delay(1.0)?, "not causal");
    refused(lag.with_delay(1.0)?.state_space(), "dead time");
    refused(lag.with_delay(0.25)?.discretise(0.1, Discretisation::Tustin), "zero-order hold");
    refused(model(&[1.0, 0.0], &[1.0]).step(&[1.0]), "proper");
    refused(model(&[-1.0], &[1.0]).closed_loop(), "exactly −1");
    refused(ZeroPoleGain::new(&[], &[Complex::new(-1.0, 1.0)], 1.0).transfer_function(), "conjugate");
    refused(Matrix::from_rows(&[&[1.0], &[1.0, 2.0]]), "row 2");
    refused(Matrix::from_rows(&[&[1.0, 2.0], &[2.0, 4.0]])?.solve(&[1.0, 1.0]), "singular");
    Ok(())
}

#[test]
fn each_rule_discretises_a_lag_as_the_textbooks_do() -> Result<()> {
    let (lag, pole) = (model(&[3.0], &[2.0, 1.0]), (-0.25_f64).exp());
    let rules: [(Discretisation, f64, &[f64]); 6] = [
        (Discretisation::ZeroOrderHold, pole, &[0.0, 3.0 * (1.0 - pole)]),
        (Discretisation::Matched, pole, &[0.0, 3.0 * (1.0 - pole)]),
        (Discretisation::ImpulseInvariant, pole, &[0.75]),
        (Discretisation::Tustin, 7.0 / 9.0, &[1.0 / 3.0, 1.0 / 3.0]),
        (Discretisation::ForwardEuler, 0.75, &[0.0, 0.75]),
        (Discretisation::BackwardEuler, 0.8, &[0.6]),
    ];
    for (rule, output, inputs) in rules {
        for sampled in
            [lag.discretise(0.5, rule)?, lag.state_space()?.discretise(0.5, rule)?.transfer_function()?]
        {
            let mut equation = sampled.difference_equation()?;
            equation.inputs.retain(|weight| *weight == 0.0 || weight.abs() > 1e-14);
            all_near(&equation.outputs, &[output], 1e-14);
            all_near(&equation.inputs, inputs, 1e-14);
        }
    }
    let matched = model(&[1.0], &[1.0, 1.0, 0.0]).discretise(0.1, Discretisation::Matched)?;
    same_roots(&matched.zeros()?, &[(-1.0, 0.0)], 1e-14);
    near_relative(matched.magnitude(1e-6)?, 1e6, 1e-9);
    Ok(())
}

#[test]
fn a_typed_discrete_integrator_stays_on_the_circle() -> Result<()> {
    let typed = TransferFunction::discrete(&[0.1], &[1.0, -1.9, 0.9], 1.0)?;
    assert!(typed.static_gain().is_infinite() && !typed.is_stable()?);
    all_near(&typed.coefficients()?.denominator, &[1.0, -1.9, 0.9], 1e-15);
    Ok(())
}

#[test]
fn a_long_moving_average_keeps_its_zeros_on_the_circle() -> Result<()> {
    let average = DifferenceEquation { outputs: vec![], inputs: vec![0.02; 50], sample_time: 1.0 }
        .transfer_function()?;
    all_near(&average.step(&[0.0, 24.0, 49.0, 80.0])?.values, &[0.02, 0.5, 1.0, 1.0], 1e-14);
    all_near(&average.zeros()?.iter().map(|zero| zero.magnitude()).collect::<Vec<f64>>(), &[1.0; 49], 1e-10);
    same_roots(&average.poles()?, &[(0.0, 0.0); 49], 0.0);
    Ok(())
}

#[test]
fn the_three_pid_forms_agree() -> Result<()> {
    assert_eq!(Pid::standard(2.0, 4.0, 0.5), Pid::parallel(2.0, 0.5, 1.0));
    assert_eq!(Pid::series(2.0, 4.0, 1.0), Pid::parallel(2.5, 0.5, 2.0));
    assert_eq!(Pid::standard(2.0, f64::INFINITY, 0.0).transfer_function()?, model(&[2.0], &[1.0]));
    assert_eq!(
        Pid::parallel(2.0, 1.0, 3.0).with_filter(0.5).transfer_function()?,
        model(&[4.0, 2.5, 1.0], &[0.5, 1.0, 0.0])
    );
    Ok(())
}

#[test]
fn matrix_feedback_matches_the_scalar_formula() -> Result<()> {
    // Eigenvectors (1, 1) and (1, −1) split this plant into the loops 3/(s + 1) and 1/(s + 1).
    let (own, cross) = (model(&[2.0], &[1.0, 1.0]), model(&[1.0], &[1.0, 1.0]));
    let plant = TransferMatrix::new(vec![vec![own.clone(), cross.clone()], vec![cross, own]])?;
    let closed = plant.feedback(&TransferMatrix::diagonal(&vec![model(&[1.0], &[1.0]); 2])?)?;
    let expected = (&model(&[1.5], &[1.0, 4.0]) - &model(&[0.5], &[1.0, 2.0]))?;
    same_gain(gain_at(&closed.channel(0, 1)?, 0.7), gain_at(&expected, 0.7), 1e-10);
    assert_eq!(plant.state_space()?.minimal().order(), 2);
    all_near(&(&plant * &plant)?.static_gain()?.rows().concat(), &[5.0, 4.0, 4.0, 5.0], 1e-14);
    Ok(())
}

#[test]
fn models_survive_serde_and_bad_ones_do_not_pass_it() -> Result<()> {
    let closed = delayed(&[1.0], &[3.0, 1.0], 0.7).closed_loop()?;
    let text: String = serde_json::to_string(&closed).unwrap();
    assert_eq!(serde_json::from_str::<TransferFunction>(&text).unwrap(), closed);
    assert!(serde_json::from_str::<TransferFunction>(&text.replacen("0.7", "-0.7", 1)).is_err());
    for states in [model(&[2.0], &[1.0]).state_space()?, furnace::model()?.state_space()?] {
        assert_eq!(
            serde_json::from_str::<StateSpace>(&serde_json::to_string(&states).unwrap()).unwrap(),
            states
        );
    }
    Ok(())
}
