//! One module for each subcommand.

pub mod analyze;
mod baseline;
pub mod book;
pub mod doctor;
pub mod export;
pub mod identify;
pub mod kernel;
pub mod lab;
mod model_source;
pub mod new;
pub mod notebook;
pub mod reproduce;
pub mod run;
pub mod setup;
pub mod tune;
