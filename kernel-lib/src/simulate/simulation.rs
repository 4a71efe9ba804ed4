//! Setting up and running a simulation.

use super::controller::Loop;
use super::feedforward::Planner;
use super::mixer::{Mixer, Wiring};
use super::{AntiWindup, Controller, Programme, Run};
use crate::decouple::DigitalDecoupler;
use crate::error::{Result, finite, non_negative, positive, require};
use crate::model::network::Network;
use crate::model::{TransferFunction, TransferMatrix};

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;
use serde::{Deserialize, Serialize};

const MAX_SAMPLES: f64 = 5e6;

/// Where a programme enters a loop.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
enum Port {
    SetPoint,
    Feedforward,
    InputDisturbance,
    OutputDisturbance,
}

/// A plant under sampled control, from rest. Loop `i` measures output `i` and, through the
/// decoupler if there is one, drives input `i`. The plant is exact at the samples, dead time too.
///
/// ```
/// use muffle::prelude::*;
/// let oven = TransferFunction::first_order(8.0, 100.0, 2.5)?;
/// let run = Simulation::single(&oven, 0.5)
///     .ambient(20.0)
///     .pids(&[Pid::pi(2.0, 0.05)])
///     .limits(0.0, 100.0)
///     .set_point(&Programme::start(300.0))
///     .run(400.0)?;
/// assert!(run.error(0)?.at(400.0)?.abs() < 0.1);
/// # Ok::<(), muffle::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[must_use = "each method returns a changed copy"]
pub struct Simulation {
    plant: TransferMatrix,
    sample_time: f64,
    ambient: f64,
    controllers: Vec<Controller>,
    decoupler: Option<Wiring>,
    feedforward_model: Option<TransferMatrix>,
    /// A later entry for a loop replaces an earlier one.
    limits: Vec<(usize, (f64, f64))>,
    programmes: Vec<(Port, usize, Programme)>,
    anti_windup: AntiWindup,
    noise: f64,
    seed: u64,
}

impl Simulation {
    /// A square plant with every loop in manual, no limits, and anti-windup by back-calculation.
    pub fn new(plant: &TransferMatrix, sample_time: f64) -> Self {
        Self {
            plant: plant.clone(),
            sample_time,
            ambient: 0.0,
            controllers: vec![Controller::Manual; plant.output_count()],
            decoupler: None,
            feedforward_model: None,
            limits: Vec::new(),
            programmes: Vec::new(),
            anti_windup: AntiWindup::BackCalculation,
            noise: 0.0,
            seed: 0,
        }
    }

    /// The same for a plant with one input and one output.
    pub fn single(plant: &TransferFunction, sample_time: f64) -> Self {
        Self::new(&plant.clone().into(), sample_time)
    }

    /// Another plant under the same control, to test a design against mismatch.
    pub fn plant(&self, plant: &TransferMatrix) -> Self {
        Self { plant: plant.clone(), ..self.clone() }
    }

    /// The outputs' value at rest, such as the room temperature.
    pub fn ambient(&self, ambient: f64) -> Self {
        Self { ambient, ..self.clone() }
    }

    /// One controller for each loop.
    pub fn controllers(&self, controllers: &[Controller]) -> Self {
        Self { controllers: controllers.to_vec(), ..self.clone() }
    }

    /// One PID for each loop.
    pub fn pids(&self, pids: &[crate::model::Pid]) -> Self {
        Self { controllers: pids.iter().copied().map(Controller::Pid).collect(), ..self.clone() }
    }

    /// A matrix between the controllers and the plant; a continuous one gets a zero-order hold.
    pub fn decoupler(&self, decoupler: &TransferMatrix) -> Self {
        Self { decoupler: Some(Wiring::Forward(decoupler.clone())), ..self.clone() }
    }

    /// The elements of an inverted decoupler, which listens to the inputs after their limits.
    pub fn inverted_decoupler(&self, elements: &TransferMatrix) -> Self {
        Self { decoupler: Some(Wiring::Inverted(elements.clone())), ..self.clone() }
    }

    /// A decoupler that runs on the channels of a discrete plant.
    pub fn digital_decoupler(&self, decoupler: &DigitalDecoupler) -> Self {
        Self { decoupler: Some(Wiring::Digital(decoupler.clone())), ..self.clone() }
    }

    /// The range of every input.
    pub fn limits(&self, low: f64, high: f64) -> Self {
        (0..self.plant.input_count())
            .fold(self.clone(), |simulation, input| simulation.limits_of(input, low, high))
    }

    /// The range of one input.
    pub fn limits_of(&self, input: usize, low: f64, high: f64) -> Self {
        let mut simulation: Self = self.clone();
        simulation.limits.push((input, (low, high)));
        simulation
    }

    /// How the controllers deal with the limits.
    pub fn anti_windup(&self, anti_windup: AntiWindup) -> Self {
        Self { anti_windup, ..self.clone() }
    }

    /// The set point of every loop. Without one a loop stays at rest.
    pub fn set_point(&self, programme: &Programme) -> Self {
        (0..self.plant.output_count())
            .fold(self.clone(), |simulation, index| simulation.set_point_of(index, programme))
    }

    /// The set point of one loop, or its command if it is in manual.
    pub fn set_point_of(&self, index: usize, programme: &Programme) -> Self {
        self.connect(Port::SetPoint, index, programme)
    }

    /// A signal added to one input, after the decoupler and before the limits.
    pub fn feedforward(&self, input: usize, programme: &Programme) -> Self {
        self.connect(Port::Feedforward, input, programme)
    }

    /// Adds the inputs that would make `model` follow the set points exactly, reading them ahead.
    pub fn feedforward_model(&self, model: &TransferMatrix) -> Self {
        Self { feedforward_model: Some(model.clone()), ..self.clone() }
    }

    /// A load that adds to one input after the limits, unseen by the controller.
    pub fn input_disturbance(&self, input: usize, programme: &Programme) -> Self {
        self.connect(Port::InputDisturbance, input, programme)
    }

    /// A disturbance that adds to one output.
    pub fn output_disturbance(&self, output: usize, programme: &Programme) -> Self {
        self.connect(Port::OutputDisturbance, output, programme)
    }

    /// Normal noise on every measurement. The same seed gives the same run.
    pub fn noise(&self, standard_deviation: f64, seed: u64) -> Self {
        Self { noise: standard_deviation, seed, ..self.clone() }
    }

    fn connect(&self, port: Port, index: usize, programme: &Programme) -> Self {
        let mut simulation: Self = self.clone();
        simulation.programmes.retain(|entry| (entry.0, entry.1) != (port, index));
        simulation.programmes.push((port, index, programme.clone()));
        simulation
    }

    fn validate(&self, duration: f64) -> Result<()> {
        positive("the sample time", self.sample_time)?;
        positive("the duration", duration)?;
        require!(
            duration / self.sample_time <= MAX_SAMPLES,
            Input,
            "the run would take more than {MAX_SAMPLES} samples: shorten it or sample less often"
        );
        finite("the ambient value", &[self.ambient])?;
        non_negative("the noise", self.noise)?;
        let loops: usize = self.plant.output_count();
        for (name, matrix) in [
            ("plant", Some(&self.plant)),
            ("decoupler", self.decoupler.as_ref().map(Wiring::matrix)),
            ("feedforward model", self.feedforward_model.as_ref()),
        ] {
            require!(
                matrix.is_none_or(|matrix| matrix.output_count() == loops && matrix.input_count() == loops),
                Input,
                "the {name} must have {loops} inputs and {loops} outputs"
            );
        }
        require!(
            self.controllers.len() == loops,
            Input,
            "the plant has {loops} loops, but {} controllers were given",
            self.controllers.len()
        );
        for index in
            self.limits.iter().map(|entry| entry.0).chain(self.programmes.iter().map(|entry| entry.1))
        {
            require!(index < loops, Input, "there is no loop {index}: the {loops} loops count from 0");
        }
        for (_, (low, high)) in &self.limits {
            require!(low < high, Input, "the lower limit {low} must lie below the upper limit {high}");
        }
        self.programmes.iter().try_for_each(|entry| entry.2.validate())
    }

    /// Runs from time 0 to `duration`.
    pub fn run(&self, duration: f64) -> Result<Run> {
        self.validate(duration)?;
        let count: usize = self.plant.output_count();
        let mut limits: Vec<(f64, f64)> = vec![(f64::MIN, f64::MAX); count];
        self.limits.iter().for_each(|&(input, range)| limits[input] = range);
        let mut plant = Network::new(&self.plant, self.sample_time)?;
        let mut mixer = Mixer::new(self.decoupler.as_ref(), self.sample_time)?;
        let unmix = mixer.unmixing(count);
        let mut planner: Option<Planner> =
            self.feedforward_model.as_ref().map(|model| Planner::new(model, self.sample_time)).transpose()?;
        let mut loops: Vec<Loop> = self
            .controllers
            .iter()
            .zip(&limits)
            .map(|(&controller, &range)| Loop::new(controller, self.sample_time, range))
            .collect::<Result<_>>()?;

        let manual = |index: usize| self.controllers[index] == Controller::Manual;
        let signal = |port: Port, index: usize, time: f64| {
            self.programmes
                .iter()
                .find(|entry| (entry.0, entry.1) == (port, index))
                .map(|entry| entry.2.at(time))
        };
        let added = |port: Port, index: usize, time: f64| signal(port, index, time).unwrap_or(0.0);
        let set_point = |index: usize, time: f64| {
            signal(Port::SetPoint, index, time).unwrap_or(if manual(index) { 0.0 } else { self.ambient })
        };

        let mut random = ChaCha8Rng::seed_from_u64(self.seed);
        let samples: usize = (duration / self.sample_time + 1e-9) as usize + 1;
        let traces: Vec<Vec<f64>> = vec![Vec::new(); count];
        let mut run = Run {
            times: Vec::with_capacity(samples),
            set_points: traces.clone(),
            outputs: traces.clone(),
            inputs: traces,
        };
        let [mut outputs, mut commands, mut wanted, mut planned, mut cut, mut applied] =
            std::array::from_fn(|_| vec![0.0; count]);
        for sample in 0..samples {
            let time: f64 = (sample as f64 * self.sample_time).min(duration);
            run.times.push(time);
            // The measurement comes first, so any feedthrough still shows the previous input.
            plant.peek(&applied, &mut outputs);
            for index in 0..count {
                let output: f64 = outputs[index] + self.ambient + added(Port::OutputDisturbance, index, time);
                require!(
                    output.abs() < 1e100,
                    Numerical,
                    "the simulation diverged by time {time}: the loop is unstable"
                );
                let noise: f64 =
                    if self.noise > 0.0 { self.noise * random.sample::<f64, _>(StandardNormal) } else { 0.0 };
                let target: f64 = set_point(index, time);
                commands[index] = loops[index].command(target, output + noise, self.ambient);
                run.outputs[index].push(output);
                run.set_points[index].extend((!manual(index)).then_some(target));
            }
            if let Some(planner) = &mut planner {
                let ahead = planner
                    .preview
                    .iter()
                    .enumerate()
                    .map(|(index, preview)| set_point(index, time + preview) - self.ambient);
                planner.plan(&ahead.collect::<Vec<f64>>(), &limits, &mut planned);
            }
            mixer.mix(&commands, &mut wanted);
            for index in 0..count {
                let total: f64 = wanted[index] + planned[index] + added(Port::Feedforward, index, time);
                let input: f64 = total.clamp(limits[index].0, limits[index].1);
                cut[index] = total - input;
                wanted[index] -= cut[index];
                applied[index] = input + added(Port::InputDisturbance, index, time);
                run.inputs[index].push(input);
            }
            for index in (0..count).filter(|&index| !manual(index)) {
                let excess: f64 = (0..count).map(|input| unmix[(index, input)] * cut[input]).sum();
                loops[index].limited(excess, self.anti_windup);
                if self.anti_windup != AntiWindup::Off {
                    commands[index] -= excess;
                }
            }
            mixer.advance(&commands, &wanted);
            plant.advance(&applied);
        }
        Ok(run)
    }
}
