//! Rust that builds in a `no_std` crate.

use super::{block, expression};
use crate::realise::routine::{Slot, Statement};
use crate::realise::{Precision, Routine};

pub(super) fn write(routine: &Routine, name: &str) -> String {
    let real: &str = if routine.precision == Precision::Double { "f64" } else { "f32" };
    let type_name: String = name
        .split('_')
        .map(|word| word[..1].to_uppercase() + &word[1..])
        .chain(["State".to_owned()])
        .collect();
    let literal = |value: f64| routine.literal(value);
    let variable = |slot: Slot| routine.variable(slot, "self.", "self.");
    let declared = |slot: Slot| {
        if matches!(slot, Slot::Work(_)) { format!("let {}: {real}", variable(slot)) } else { variable(slot) }
    };
    // Each field's name, type and value at rest.
    let array =
        |name: String, length: usize| (name, format!("[{real}; {length}]"), format!("[0.0; {length}]"));
    let fields: Vec<(String, String, String)> = routine
        .outputs
        .iter()
        .map(|output| (output.clone(), real.to_owned(), "0.0".to_owned()))
        .chain((routine.state_count > 0).then(|| array("x".to_owned(), routine.state_count)))
        .chain(routine.lines.iter().enumerate().flat_map(|(line, &length)| {
            [array(format!("line{line}"), length), (format!("at{line}"), "usize".to_owned(), "0".to_owned())]
        }))
        .collect();
    let statements = routine.statements.iter().flat_map(|statement| match statement {
        Statement::Sum(target, terms) => {
            vec![format!("{} = {};", declared(*target), expression(terms, literal, variable))]
        }
        Statement::Clamp(target, low, high) => {
            vec![format!("{0} = {0}.clamp({1}, {2});", variable(*target), literal(*low), literal(*high))]
        }
        Statement::Delay { target, source, line } => vec![
            format!(
                "{} = core::mem::replace(&mut self.line{line}[self.at{line}], {});",
                declared(*target),
                variable(*source)
            ),
            format!("self.at{line} = (self.at{line} + 1) % {};", routine.lines[*line]),
        ],
    });
    let parameter = |(index, input): (usize, &String)| {
        format!(", {}{input}: {real}", if routine.reads(index) { "" } else { "_" })
    };
    let parameters: String = routine.inputs.iter().enumerate().map(parameter).collect();
    let outputs: Vec<String> = routine.outputs.iter().map(|output| format!("self.{output}")).collect();
    let [description, usage] = routine.heading();
    format!(
        "/// {description}\n/// {usage}\n#[derive(Clone, Debug)]\npub struct {type_name} {{\n{}}}\n\nimpl {type_name} {{\n    \
         /// The state at rest.\n    pub const REST: Self = Self {{\n{}    }};\n\n    \
         /// Advances by one sample, and returns {}.\n    pub fn step(&mut self{parameters}) -> [{real}; {}] {{\n{}    }}\n}}\n",
        block(1, fields.iter().map(|(name, kind, _)| format!("{name}: {kind},"))),
        block(2, fields.iter().map(|(name, _, rest)| format!("{name}: {rest},"))),
        routine.outputs.join(", "),
        outputs.len(),
        block(2, statements.chain([format!("[{}]", outputs.join(", "))]))
    )
}
