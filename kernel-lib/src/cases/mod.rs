//! The published studies that the course follows, as data for the general methods.

pub mod discrete_lab;
pub mod furnace;
pub mod oil_heater;
pub mod reactor;
pub mod textbook;
pub mod zone_model;
