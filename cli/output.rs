//! Standard output: text for people, or exactly one JSON document.

use serde_json::{Value, json};
use std::cell::Cell;
use std::io::Write;

/// Where a command's result goes.
pub struct Output {
    json: bool,
    reported: Cell<bool>,
}

impl Output {
    /// JSON if `json`, otherwise text.
    pub fn new(json: bool) -> Self {
        Self { json, reported: Cell::new(false) }
    }

    /// Prints the result. JSON has no infinity, so such a value becomes `null`.
    pub fn report(&self, document: &Value, text: &str) {
        self.reported.set(true);
        // A reader that has closed the pipe, as `head` does, wants no more.
        let _ = match self.json {
            true => writeln!(std::io::stdout(), "{document:#}"),
            false if text.is_empty() => Ok(()),
            false => writeln!(std::io::stdout(), "{text}"),
        };
    }

    /// Prints the cause of a failure, and a document that holds it if there is none yet.
    pub fn failure(&self, cause: &anyhow::Error) {
        if !self.reported.get() {
            self.report(&json!({ "error": format!("{cause:#}") }), "");
        }
        eprintln!("error: {cause:#}");
    }
}
