//! PI and PID tuning: by minimising an integral criterion, or by a classical rule.

mod criterion;
mod limits;
mod rules;
mod search;
mod tuner;

pub use criterion::Criterion;
pub use rules::{Terms, simc, ziegler_nichols, ziegler_nichols_step};
pub use tuner::{Gain, Tuner, Tuning};
