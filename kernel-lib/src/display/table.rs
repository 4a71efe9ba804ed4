//! Tables, as HTML in a notebook and as aligned text in a terminal.

use super::number::number;
use super::{emit, escape_html};
use serde::{Deserialize, Serialize};
use std::fmt;

/// A titled table with notes below it. All its text stays text.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[must_use = "each method returns a changed copy"]
pub struct Table {
    title: String,
    header: Vec<String>,
    rows: Vec<Vec<String>>,
    notes: Vec<String>,
}

impl Table {
    /// An empty table with these column headings, which may be none.
    pub fn new(title: &str, header: &[&str]) -> Self {
        Self {
            title: title.to_owned(),
            header: header.iter().map(|&name| name.to_owned()).collect(),
            rows: Vec::new(),
            notes: Vec::new(),
        }
    }

    /// Adds a row: a label, then numbers.
    pub fn row(&self, label: &str, values: &[f64]) -> Self {
        self.text_row([label.to_owned()].into_iter().chain(values.iter().copied().map(number)).collect())
    }

    /// Adds a row of text.
    pub fn text_row(&self, cells: Vec<String>) -> Self {
        let mut table: Self = self.clone();
        table.rows.push(cells);
        table
    }

    /// Adds a note below the table.
    pub fn note(&self, note: &str) -> Self {
        let mut table: Self = self.clone();
        table.notes.push(note.to_owned());
        table
    }

    pub(crate) fn entry(&self, label: &str, text: String) -> Self {
        self.text_row(vec![label.to_owned(), text])
    }

    pub(crate) fn rows(mut self, rows: impl IntoIterator<Item = Vec<String>>) -> Self {
        self.rows.extend(rows);
        self
    }

    pub(crate) fn notes(mut self, notes: impl IntoIterator<Item = impl ToString>) -> Self {
        self.notes.extend(notes.into_iter().map(|note| note.to_string()));
        self
    }

    /// The table as HTML.
    pub fn html(&self) -> String {
        let line = |tag: &str, cells: &[String]| {
            let cells: String = cells
                .iter()
                .map(|cell| format!("<{tag} style=\"text-align:left\">{}</{tag}>", escape_html(cell)))
                .collect();
            format!("<tr>{cells}</tr>")
        };
        let header: String = if self.header.is_empty() {
            String::new()
        } else {
            format!("<thead>{}</thead>", line("th", &self.header))
        };
        let body: String = self.rows.iter().map(|row| line("td", row)).collect();
        let table: String = if body.is_empty() {
            body
        } else {
            format!("<table style=\"margin:0\">{header}<tbody>{body}</tbody></table>")
        };
        let notes: String = self.notes.iter().map(|note| format!("<p>{}</p>", escape_html(note))).collect();
        // The classes keep a notebook from typesetting dollar signs in users' text.
        format!(
            "<div class=\"tex2jax_ignore mathjax_ignore\"><p><strong>{}</strong></p>{table}{notes}</div>",
            escape_html(&self.title)
        )
    }

    /// Shows the table in a notebook.
    pub fn evcxr_display(&self) {
        emit("text/html", &self.html());
        emit("text/plain", &self.to_string());
    }
}

impl fmt::Display for Table {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let plain = |text: &str| text.replace(char::is_control, " ");
        let lines: Vec<&Vec<String>> =
            [&self.header].into_iter().chain(&self.rows).filter(|line| !line.is_empty()).collect();
        let width = |column: usize| {
            lines
                .iter()
                .filter_map(|line| line.get(column))
                .map(|cell| cell.chars().count())
                .max()
                .unwrap_or(0)
        };
        let widths: Vec<usize> =
            (0..lines.iter().map(|line| line.len()).max().unwrap_or(0)).map(width).collect();
        formatter.write_str(&plain(&self.title))?;
        for line in lines {
            let cells: String =
                line.iter().zip(&widths).map(|(cell, &width)| format!("  {:<width$}", plain(cell))).collect();
            write!(formatter, "\n{}", cells.trim_end())?;
        }
        self.notes.iter().try_for_each(|note| write!(formatter, "\n{}", plain(note)))
    }
}
