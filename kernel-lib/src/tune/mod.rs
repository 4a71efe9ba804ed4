//! PI and PID tuning: by minimising an integral criterion, or by a classical rule.

mod cascade;
mod cascade_tuner;
mod criterion;
mod kopelovich;
mod limits;
mod rules;
mod search;
mod tuner;

pub use cascade::{Cascade, CascadeMargins, CascadePlant};
pub use cascade_tuner::{CascadeTuner, CascadeTuning, Progress};
pub use criterion::Criterion;
pub use kopelovich::Kopelovich;
pub use rules::{Terms, simc, ziegler_nichols, ziegler_nichols_step};
pub use tuner::{Gain, Tuner, Tuning};
