//! The small language in which a claims file says what to compute.

mod arithmetic;
mod evaluate;
mod expression;
mod functions;
mod value;

pub(super) use evaluate::{Bindings, evaluate};
pub(super) use expression::Expression;
pub use functions::function_reference;
pub(super) use value::{FromValue, Value};
