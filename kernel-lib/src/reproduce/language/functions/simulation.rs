//! Functions that build and run sampled loops.

use super::functions;
use crate::analysis::Response;
use crate::decouple::DigitalDecoupler;
use crate::error::Result;
use crate::model::{Pid, TransferMatrix};
use crate::reproduce::language::value::{FromValue, Position, Value, fields};
use crate::simulate::{Programme, Simulation};

functions! {
    /// A signal that starts at this value.
    programme(value: f64) = Programme::start(value);
    /// It then ramps at this rate.
    ramp_to(programme: Programme, target: f64, rate: f64) = programme.ramp_to(target, rate);
    /// It then rests until this time.
    hold_until(programme: Programme, time: f64) = programme.hold_until(time);
    /// It then jumps.
    step_to(programme: Programme, target: f64) = programme.step_to(target);
    /// A plant whose set points go straight to its inputs, until it is given controllers.
    simulation(plant: TransferMatrix, sample_time: f64) = Simulation::new(&plant, sample_time);
    /// With one controller for each loop.
    controllers(simulation: Simulation, controllers: Vec<Pid>) = simulation.pids(&controllers);
    /// With a decoupler, digital or a matrix of models.
    decoupled(simulation: Simulation, decoupler: Value) = match DigitalDecoupler::from_value(&decoupler) {
        Ok(digital) => simulation.digital_decoupler(&digital),
        Err(_) => simulation.decoupler(&TransferMatrix::from_value(&decoupler)?),
    };
    /// With limits on every input.
    limits(simulation: Simulation, low: f64, high: f64) = simulation.limits(low, high);
    /// With this value of the outputs at rest.
    ambient(simulation: Simulation, value: f64) = simulation.ambient(value);
    /// With the set point of one loop.
    set_point(simulation: Simulation, position: Position, programme: Programme) =
        simulation.set_point_of(position.0, &programme);
    /// With a signal added to one input.
    feedforward(simulation: Simulation, input: Position, programme: Programme) =
        simulation.feedforward(input.0, &programme);
    /// Runs it. Fields, each a list of curves: outputs, inputs and, with controllers, set_points and errors.
    run(simulation: Simulation, duration: f64) = {
        let run = simulation.run(duration)?;
        let (outputs, inputs) = (run.outputs.len(), run.inputs.len());
        let loops: usize = run.set_points.iter().take_while(|values| !values.is_empty()).count();
        fields!(
            outputs: curves(outputs, |index| run.output(index))?, inputs: curves(inputs, |index| run.input(index))?,
            set_points: curves(loops, |index| run.set_point(index))?, errors: curves(loops, |index| run.error(index))?,
        )
    };
}

fn curves(count: usize, curve: impl Fn(usize) -> Result<Response>) -> Result<Vec<Response>> {
    (0..count).map(curve).collect()
}
