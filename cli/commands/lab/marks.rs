//! The sheet in which the lecturer marks written answers.

use super::class::{Class, Layout};
use super::grade::Grade;
use super::reports::write_csv;
use anyhow::{Context, Result, ensure};
use muffle::display::spreadsheet_cell;

const HEADER: [&str; 6] = ["student", "question", "out of", "mark", "comment", "answer"];
/// Spreadsheets refuse longer cells; the feedback page has the whole answer.
const ANSWER_LETTERS: usize = 30_000;

/// Takes the marks that the sheet holds, and adds a row for each answer that it lacks. No row is changed.
pub fn merge(layout: &Layout, class: &Class, grades: &mut [Grade]) -> Result<()> {
    let path = layout.lecturer("marks.csv");
    let place = || path.display().to_string();
    let rows: Vec<(u64, Vec<String>)> = if path.exists() {
        muffle::data::read_rows(&path).with_context(place)?
    } else {
        vec![(1, HEADER.map(str::to_owned).into())]
    };
    ensure!(
        rows.first().is_some_and(|header| header.1.get(..5).is_some_and(|cells| cells == &HEADER[..5])),
        "{} must keep its header: {}",
        place(),
        HEADER.join(", ")
    );
    let mut added: Vec<Vec<String>> = Vec::new();
    for (student, grade) in class.students.iter().zip(grades) {
        for (item, score) in class.rubric.iter().zip(&mut grade.questions).filter(|(item, _)| item.is_written)
        {
            let answer: String =
                spreadsheet_cell(&score.written.chars().take(ANSWER_LETTERS).collect::<String>());
            let Some((line, cells)) =
                rows.iter().find(|(_, cells)| cells.starts_with(&[student.folder.clone(), item.id.clone()]))
            else {
                added.extend(score.points.is_none().then(|| {
                    vec![
                        student.folder.clone(),
                        item.id.clone(),
                        item.points.to_string(),
                        String::new(),
                        String::new(),
                        answer,
                    ]
                }));
                continue;
            };
            let cell = |index: usize| cells.get(index).map_or("", String::as_str);
            if !cell(3).is_empty() {
                let mark: Option<f64> =
                    cell(3).replace(',', ".").parse().ok().filter(|mark| (0.0..=item.points).contains(mark));
                score.points = Some(mark.with_context(|| {
                    format!("{}, line {line}: {:?} is not a mark from 0 to {}", place(), cell(3), item.points)
                })?);
                score.comment = cell(4).to_owned();
            }
            let words = |text: &str| text.replace(|letter: char| !letter.is_alphanumeric(), "");
            if words(cell(5)) != words(&answer) {
                grade.reasons.push(format!(
                    "The answer to {} is not the one in the lecturer's sheet of marks.",
                    item.id
                ));
            }
        }
    }
    if added.is_empty() { Ok(()) } else { write_csv(&path, rows.into_iter().map(|row| row.1).chain(added)) }
}
