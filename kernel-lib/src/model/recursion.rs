//! A discrete transfer function run one sample at a time.

use super::TransferFunction;
use super::quasi::Term;
use crate::error::{Result, require};
use std::collections::VecDeque;

/// How one delayed signal enters the states and the output.
#[derive(Debug, Clone, PartialEq)]
struct Tap {
    delay: usize,
    weights: Vec<f64>,
    through: f64,
}

/// The running state of a discrete model: an observer form in `z − 1`, so a sample costs time in
/// proportion to the order, whatever the delay.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Recursion {
    characteristic: Vec<f64>,
    input_taps: Vec<Tap>,
    output_taps: Vec<Tap>,
    /// One more than the order; the last stays zero.
    states: Vec<f64>,
    /// The newest sample first.
    past_inputs: VecDeque<f64>,
    past_outputs: VecDeque<f64>,
}

impl Recursion {
    /// Starts at rest.
    pub fn new(model: &TransferFunction) -> Result<Self> {
        require!(
            model.time.is_discrete(),
            Input,
            "running sample by sample needs a discrete model: discretise it first"
        );
        model.require_proper("running sample by sample")?;
        let lead = &model.denominator.first().polynomial;
        let order: usize = lead.degree();
        let tap = |term: &Term, sign: f64| Tap {
            delay: term.delay as usize,
            weights: (0..order)
                .rev()
                .map(|power| sign * term.polynomial.coefficient(power) / lead.leading())
                .collect(),
            through: sign * term.polynomial.coefficient(order) / lead.leading(),
        };
        Ok(Self {
            characteristic: tap(model.denominator.first(), 1.0).weights,
            input_taps: model.numerator.terms().iter().map(|term| tap(term, 1.0)).collect(),
            output_taps: model.denominator.terms()[1..].iter().map(|term| tap(term, -1.0)).collect(),
            states: vec![0.0; order + 1],
            past_inputs: vec![0.0; model.numerator.longest_delay() as usize].into(),
            past_outputs: vec![0.0; model.denominator.longest_delay() as usize].into(),
        })
    }

    /// The output at this sample if the input were `input`. Changes nothing.
    pub fn peek(&self, input: f64) -> f64 {
        let inputs =
            self.input_taps.iter().map(|tap| tap.through * delayed(&self.past_inputs, tap.delay, input));
        let outputs = self.output_taps.iter().map(|tap| tap.through * self.past_outputs[tap.delay - 1]);
        self.states[0] + inputs.sum::<f64>() + outputs.sum::<f64>()
    }

    /// Takes this sample's input, moves to the next sample, and returns this sample's output.
    pub fn step(&mut self, input: f64) -> f64 {
        let output: f64 = self.peek(input);
        for (index, coefficient) in self.characteristic.iter().enumerate() {
            let mut change: f64 = self.states[index + 1] - coefficient * output;
            for tap in &self.input_taps {
                change += tap.weights[index] * delayed(&self.past_inputs, tap.delay, input);
            }
            for tap in &self.output_taps {
                change += tap.weights[index] * self.past_outputs[tap.delay - 1];
            }
            self.states[index] += change;
        }
        for (past, newest) in [(&mut self.past_inputs, input), (&mut self.past_outputs, output)] {
            if past.pop_back().is_some() {
                past.push_front(newest);
            }
        }
        output
    }
}

fn delayed(past: &VecDeque<f64>, delay: usize, present: f64) -> f64 {
    if delay == 0 { present } else { past[delay - 1] }
}
