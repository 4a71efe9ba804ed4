//! C99.

use super::{block, expression};
use crate::realise::routine::{Slot, Statement};
use crate::realise::{Precision, Routine};

pub(super) fn write(routine: &Routine, name: &str) -> String {
    let (real, suffix) = if routine.precision == Precision::Double { ("double", "") } else { ("float", "f") };
    let literal = |value: f64| routine.literal(value) + suffix;
    let variable = |slot: Slot| routine.variable(slot, "self->", "self->");
    let declared = |slot: Slot| {
        if matches!(slot, Slot::Work(_)) {
            format!("const {real} {}", variable(slot))
        } else {
            variable(slot)
        }
    };
    let fields = routine
        .outputs
        .iter()
        .map(|output| format!("{real} {output};"))
        .chain((routine.state_count > 0).then(|| format!("{real} x[{}];", routine.state_count)))
        .chain(routine.lines.iter().enumerate().flat_map(|(line, length)| {
            [format!("{real} line{line}[{length}];"), format!("unsigned long at{line};")]
        }));
    let unused = (0..routine.inputs.len())
        .filter(|&input| !routine.reads(input))
        .map(|input| format!("(void){};", routine.inputs[input]));
    let statements = routine.statements.iter().flat_map(|statement| match statement {
        Statement::Sum(target, terms) => {
            vec![format!("{} = {};", declared(*target), expression(terms, literal, variable))]
        }
        Statement::Clamp(target, low, high) => [('<', low), ('>', high)]
            .map(|(beyond, &limit)| {
                format!("if ({0} {beyond} {1}) {0} = {1};", variable(*target), literal(limit))
            })
            .to_vec(),
        Statement::Delay { target, source, line } => vec![
            format!("{} = self->line{line}[self->at{line}];", declared(*target)),
            format!("self->line{line}[self->at{line}] = {};", variable(*source)),
            format!("self->at{line} = (self->at{line} + 1) % {};", routine.lines[*line]),
        ],
    });
    let parameters: String = routine.inputs.iter().map(|input| format!(", {real} {input}")).collect();
    let [description, usage] = routine.heading();
    format!(
        "/* {description}\n * {usage}\n * Start from `{name}_state state = {{0}};`, and read the outputs from it after each step. */\n\n\
         typedef struct {{\n{}}} {name}_state;\n\nvoid {name}_step({name}_state *self{parameters})\n{{\n{}}}\n",
        block(1, fields),
        block(1, unused.chain(statements))
    )
}
