//! The small language in which a claims file says what to compute.

mod arithmetic;
mod evaluate;
mod expression;
mod functions;
mod value;

pub(crate) use evaluate::{Bindings, evaluate};
pub(crate) use expression::Expression;
pub use functions::function_reference;
pub(crate) use value::{FromValue, Value};
