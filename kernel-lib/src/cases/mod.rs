//! The published studies that the course follows, as data for the general methods.

pub mod furnace;
