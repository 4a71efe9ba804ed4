//! Notebook files, and running them on the real kernel.

mod notebook;
mod session;

pub use notebook::{Notebook, lessons, text};
pub use session::{Execution, execute};
