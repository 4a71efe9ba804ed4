//! One module for each subcommand.

pub mod analyze;
pub mod book;
pub mod doctor;
pub mod export;
pub mod identify;
pub mod kernel;
mod model_source;
pub mod new;
pub mod notebook;
pub mod run;
pub mod setup;
pub mod tune;
