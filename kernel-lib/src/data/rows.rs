//! A table of text, such as a list of students.

use super::read_text;
use crate::error::{Result, error};
use std::collections::BTreeMap;
use std::path::Path;

/// The rows of a CSV, TSV or spreadsheet file that are not empty, each with its line and trimmed cells.
pub fn read_rows(path: &Path) -> Result<Vec<(u64, Vec<String>)>> {
    let text: String = read_text(path)?;
    let split = |separator: u8| {
        let mut reader = csv::ReaderBuilder::new()
            .has_headers(false)
            .flexible(true)
            .delimiter(separator)
            .from_reader(text.as_bytes());
        let rows = reader.records().map(|row| {
            let row = row.map_err(|cause| error!(File, "{cause}"))?;
            Ok((
                row.position().map_or(0, csv::Position::line),
                row.iter().map(|cell| cell.trim().to_owned()).collect::<Vec<String>>(),
            ))
        });
        let mut rows: Vec<(u64, Vec<String>)> = rows.collect::<Result<_>>()?;
        rows.retain(|(_, cells)| cells.iter().any(|cell| !cell.is_empty()));
        Ok(rows)
    };
    // The right separator gives the most rows one width above 1; a tie goes to the later one here.
    let regularity = |rows: &Vec<(u64, Vec<String>)>| {
        let mut widths: BTreeMap<usize, usize> = BTreeMap::new();
        rows.iter()
            .filter(|row| row.1.len() > 1)
            .for_each(|row| *widths.entry(row.1.len()).or_default() += 1);
        widths.into_values().max()
    };
    Ok([b',', b';', b'\t']
        .map(split)
        .into_iter()
        .collect::<Result<Vec<_>>>()?
        .into_iter()
        .max_by_key(regularity)
        .unwrap_or_default())
}
