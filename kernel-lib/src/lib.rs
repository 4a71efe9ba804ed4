//! Control engineering for the Muffle course: models with exact dead time, their analysis,
//! identification and tuning, and figures that show themselves in a notebook.
//!
//! Each module depends only on those before it: [`numeric`], [`model`] and [`data`],
//! [`analysis`], the methods ([`identify`], [`tune`], [`robust`], [`decouple`], [`reduce`],
//! [`realise`], [`thermal`], [`simulate`], [`estimate`], [`optimal`]), [`cases`], then
//! [`reproduce`] and [`lab`].
//! [`plot`] and [`display`] draw results; computing never draws.
//!
//! Methods that configure a value take `&self` and return a changed copy. A notebook loses a
//! variable that a call consumes, and then shows that cell's result as raw text.

pub mod analysis;
pub mod cases;
pub mod data;
pub mod decouple;
pub mod display;
mod error;
pub mod estimate;
pub mod identify;
pub mod lab;
pub mod model;
pub mod numeric;
pub mod optimal;
pub mod plot;
pub mod prelude;
pub mod realise;
pub mod reduce;
pub mod reproduce;
pub mod robust;
pub mod simulate;
pub mod thermal;
pub mod tune;

pub use error::{Error, ErrorKind, Result};
