//! The functions that a claims file can call. Their names, arguments and fields are part of its format.

mod design;
mod identification;
mod lists;
mod models;
mod plots;
mod simulation;
mod textbook;

use super::Value;
use crate::display::Table;
use crate::error::{Result, error};

/// One function.
pub(crate) struct Function {
    pub name: &'static str,
    pub parameters: &'static [&'static str],
    meaning: &'static str,
    /// Takes exactly one value for each parameter.
    pub call: fn(&[Value]) -> Result<Value>,
}

impl Function {
    pub fn signature(&self) -> String {
        format!("{}({})", self.name, self.parameters.join(", "))
    }
}

const GROUPS: [(&str, &[Function]); 7] = [
    ("Lists and curves", lists::FUNCTIONS),
    ("Models", models::FUNCTIONS),
    ("Identification", identification::FUNCTIONS),
    ("Design", design::FUNCTIONS),
    ("Simulation", simulation::FUNCTIONS),
    ("Heat, estimation and optimal control", textbook::FUNCTIONS),
    ("Figures", plots::FUNCTIONS),
];

pub(super) fn find(name: &str) -> Result<&'static Function> {
    let mut all = GROUPS.iter().flat_map(|group| group.1);
    all.find(|function| function.name == name).ok_or_else(|| {
        error!(Input, "there is no function `{name}`: `muffle reproduce --functions` lists them")
    })
}

/// Every function of a claims file and what it does, as one table for each topic.
pub fn function_reference() -> Vec<Table> {
    let row = |function: &Function| vec![function.signature(), function.meaning.trim().to_owned()];
    GROUPS.iter().map(|(title, functions)| Table::new(title, &[]).rows(functions.iter().map(row))).collect()
}

/// The option that a text names.
fn choose<T: Copy>(name: &str, options: &[(&str, T)]) -> Result<T> {
    let names = || options.iter().map(|option| format!("'{}'", option.0)).collect::<Vec<String>>().join(", ");
    options
        .iter()
        .find(|option| option.0.eq_ignore_ascii_case(name))
        .map(|option| option.1)
        .ok_or_else(|| error!(Input, "'{name}' is not one of {}", names()))
}

/// Defines `FUNCTIONS`. A function's doc comment is its entry in the reference.
macro_rules! functions {
    ($($(#[doc = $meaning:literal])+ $name:ident($($parameter:ident: $kind:ty),+) = $body:expr;)+) => {
        pub(super) const FUNCTIONS: &[super::Function] = &[$(super::Function {
            name: stringify!($name),
            parameters: &[$(stringify!($parameter)),+],
            meaning: concat!($($meaning),+),
            call: |arguments| {
                let [$($parameter),+] = arguments else { unreachable!("the parser counts the arguments") };
                $(let $parameter: $kind = crate::reproduce::language::FromValue::from_value($parameter)
                    .map_err(|cause| cause.within(stringify!($parameter)))?;)+
                Ok($body.into())
            },
        }),+];
    };
}
use functions;
