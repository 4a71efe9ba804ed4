//! Published numbers beside recomputed ones.

mod comparison;
mod printed;

pub use comparison::{Agreement, Comparison, Entry};
