//! Exercises that check themselves.

mod check;

pub use check::{Check, Condition, Verdict};
