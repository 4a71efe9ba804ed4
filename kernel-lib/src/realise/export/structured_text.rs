//! IEC 61131-3 Structured Text.

use super::{block, expression};
use crate::realise::routine::{Slot, Statement};
use crate::realise::{Precision, Routine};

pub(super) fn write(routine: &Routine, name: &str) -> String {
    let real: &str = if routine.precision == Precision::Double { "LREAL" } else { "REAL" };
    let literal = |value: f64| routine.literal(value).to_uppercase();
    let variable = |slot: Slot| routine.variable(slot, "", "");
    let array = |name: String, length: usize| format!("{name} : ARRAY[0..{}] OF {real};", length - 1);
    let section = |keyword: &str, lines: Vec<String>| {
        if lines.is_empty() { String::new() } else { format!("{keyword}\n{}END_VAR\n", block(1, lines)) }
    };
    let scalars =
        |names: &[String]| names.iter().map(|name| format!("{name} : {real};")).collect::<Vec<String>>();
    let internal =
        (routine.state_count > 0)
            .then(|| array("x".to_owned(), routine.state_count))
            .into_iter()
            .chain(routine.lines.iter().enumerate().flat_map(|(line, &length)| {
                [array(format!("line{line}"), length), format!("at{line} : DINT;")]
            }))
            .chain((0..routine.work_count).map(|index| format!("{} : {real};", variable(Slot::Work(index)))));
    let statements = routine.statements.iter().flat_map(|statement| match statement {
        Statement::Sum(target, terms) => {
            vec![format!("{} := {};", variable(*target), expression(terms, literal, variable))]
        }
        Statement::Clamp(target, low, high) => [('<', low), ('>', high)]
            .map(|(beyond, &limit)| {
                format!("IF {0} {beyond} {1} THEN {0} := {1}; END_IF;", variable(*target), literal(limit))
            })
            .to_vec(),
        Statement::Delay { target, source, line } => vec![
            format!("{} := line{line}[at{line}];", variable(*target)),
            format!("line{line}[at{line}] := {};", variable(*source)),
            format!("at{line} := (at{line} + 1) MOD {};", routine.lines[*line]),
        ],
    });
    let [description, usage] = routine.heading();
    format!(
        "(* {description}\n   {usage} *)\nFUNCTION_BLOCK FB_{name}\n{}{}{}{}END_FUNCTION_BLOCK\n",
        section("VAR_INPUT", scalars(&routine.inputs)),
        section("VAR_OUTPUT", scalars(&routine.outputs)),
        section("VAR", internal.collect()),
        block(1, statements)
    )
}
