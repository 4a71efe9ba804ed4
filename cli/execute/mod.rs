//! Notebook files, and running them on the real kernel.

mod bridge;
mod limited;
mod notebook;
mod session;

pub use limited::{Limits, execute_all};
pub use notebook::{Notebook, lessons, text};
pub use session::{Execution, execute};
