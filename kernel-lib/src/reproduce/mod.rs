//! Published numbers beside recomputed ones.
//!
//! A [`Study`] is a claims file: inputs, named steps, and what a publication prints. Running it
//! gives a [`Report`]. A [`Comparison`] does the same for a few numbers inside a notebook.
//!
//! ```
//! use muffle::reproduce::{Study, Verdict};
//! let study = Study::parse(r#"
//!     version = 1
//!     title = "A short paper"
//!     [[claim]]
//!     id = "margin"
//!     source = "Page 2"
//!     published = "8.0"
//!     compute = "margins(model([1], [1, 3, 3, 1])).gain_margin"
//! "#)?;
//! assert_eq!(study.run()?.claims[0].verdict, Verdict::Reproduced);
//! # Ok::<(), muffle::Error>(())
//! ```

mod bundled;
mod claim;
mod comparison;
pub(crate) mod format;
pub(crate) mod formula;
mod input;
pub(crate) mod language;
mod printed;
mod published;
mod report;
mod run;
mod study;

pub use bundled::bundled;
pub use comparison::{Agreement, Comparison, Entry};
pub use language::function_reference;
pub use report::{
    Attempt, Compared, Computed, Correction, Exhibit, Finding, InputHash, Ledger, Report, Rounding, Verdict,
};
pub use study::Study;
