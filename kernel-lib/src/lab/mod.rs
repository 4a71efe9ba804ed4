//! Exercises and labs that check themselves.
//!
//! A lesson's exercise builds a [`Check`]. For a lab, the lecturer's [`Recipe`] deals each student
//! a [`Lab`] of their own, which can judge answers but does not hold them.

mod check;
mod fingerprint;
mod given;
mod question;
mod recipe;
mod variant;

pub use check::{Check, Condition, Verdict};
pub use question::Judgement;
pub use recipe::Recipe;
pub use variant::{ANSWERS_VARIABLE, Lab, UNANSWERED, VARIANT_FILE};
