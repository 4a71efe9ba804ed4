//! What grading writes: the gradebook, a page for each student, and the class's summary.

use super::class::{Class, Layout, Student};
use super::grade::{Grade, Status};
use crate::install::write_file;
use crate::output::Output;
use anyhow::Result;
use muffle::display::{Table, escape_html, html_page, spreadsheet_cell};
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::path::Path;

/// Writes UTF-8 with the mark that tells a spreadsheet so. No cell can act as a formula.
pub fn write_csv(path: &Path, rows: impl Iterator<Item = Vec<String>>) -> Result<()> {
    let mut writer = csv::WriterBuilder::new().flexible(true).from_writer("\u{feff}".as_bytes().to_vec());
    for row in rows {
        writer.write_record(row.iter().map(|cell| spreadsheet_cell(cell)))?;
    }
    write_file(path, &writer.into_inner()?)
}

fn points(value: f64) -> String {
    ((100.0 * value).round() / 100.0).to_string()
}

fn out_of(class: &Class) -> f64 {
    class.rubric.iter().map(|item| item.points).sum()
}

/// The reasons in one line each, and what is still to be marked.
fn remarks(grade: &Grade) -> String {
    let pending =
        (grade.unmarked() > 0).then(|| format!("Written answers still to be marked: {}.", grade.unmarked()));
    grade
        .reasons
        .iter()
        .map(|reason| reason.lines().next().unwrap_or_default().to_owned())
        .chain(pending)
        .collect::<Vec<String>>()
        .join(" ")
}

fn feedback(class: &Class, student: &Student, grade: &Grade) -> String {
    let mut body: String = format!(
        "<p>{}: <b>{} of {}</b></p>",
        escape_html(&student.name),
        points(grade.total()),
        points(out_of(class))
    );
    body.extend(grade.reasons.iter().map(|reason| format!("<pre>{}</pre>", escape_html(reason))));
    for (item, score) in class.rubric.iter().zip(&grade.questions) {
        let earned: String = score.points.map_or("to be marked, out".to_owned(), points);
        body += &format!("<h2>{}: {earned} of {}</h2>", escape_html(&item.id), points(item.points));
        body.extend(score.check.iter().map(|check| check.table().html()));
        body.extend(
            (!score.written.is_empty()).then(|| format!("<pre>{}</pre>", escape_html(&score.written))),
        );
        body += &format!("<p>{}</p>", escape_html(&score.comment));
    }
    html_page(&class.title, &body)
}

/// Over the submissions that were run.
fn by_question(class: &Class, grades: &[Grade]) -> Table {
    let table = Table::new(
        "By question",
        &["Question", "Out of", "Mean", "Full", "Part", "None", "Unmarked", "Commonest hint"],
    );
    class.rubric.iter().enumerate().fold(table, |table, (index, item)| {
        let scores = || {
            grades.iter().filter(|grade| grade.status == Status::Graded).map(|grade| &grade.questions[index])
        };
        let marks: Vec<f64> = scores().filter_map(|score| score.points).collect();
        let (full, none) = (
            marks.iter().filter(|&&mark| mark >= item.points).count(),
            marks.iter().filter(|&&mark| mark == 0.0 && item.points > 0.0).count(),
        );
        let mut hints: BTreeMap<String, usize> = BTreeMap::new();
        scores()
            .flat_map(|score| &score.check)
            .flat_map(|check| check.hints())
            .for_each(|hint| *hints.entry(hint).or_default() += 1);
        let mean: String = if marks.is_empty() {
            String::new()
        } else {
            points(marks.iter().sum::<f64>() / marks.len() as f64)
        };
        let counts = [full, marks.len() - full - none, none, scores().count() - marks.len()]
            .map(|count| count.to_string());
        let commonest: String =
            hints.into_iter().max_by_key(|hint| hint.1).map_or(String::new(), |hint| hint.0);
        table.text_row(
            [item.id.clone(), points(item.points), mean]
                .into_iter()
                .chain(counts)
                .chain([commonest])
                .collect(),
        )
    })
}

fn summary(class: &Class, grades: &[Grade]) -> String {
    let mut body: String = by_question(class, grades).html()
        + "<h2>Students</h2><table><tr><th>Name</th><th>Ticket</th><th>Points</th><th>Remarks</th></tr>";
    for (student, grade) in class.students.iter().zip(grades) {
        let [folder, name, ticket, remarks] =
            [&student.folder, &student.name, &student.ticket, &remarks(grade)].map(|text| escape_html(text));
        body += &format!(
            "<tr><td><a href=\"feedback/{folder}.html\">{name}</a></td><td>{ticket}</td><td>{}</td><td>{remarks}</td></tr>",
            points(grade.total())
        );
    }
    html_page(&class.title, &(body + "</table>"))
}

/// Writes all three, and reports the marks.
pub fn write(layout: &Layout, class: &Class, grades: &[Grade], output: &Output) -> Result<()> {
    let all = || class.students.iter().zip(grades);
    for (student, grade) in all() {
        write_file(
            &layout.0.join(format!("feedback/{}.html", student.folder)),
            feedback(class, student, grade).as_bytes(),
        )?;
    }
    let header: Vec<String> =
        ["ID number", "Email address", "Full name", &class.title, "Feedback"].map(str::to_owned).into();
    // Moodle shows imported feedback as HTML.
    let rows = all().map(|(student, grade)| {
        vec![
            student.id.clone(),
            student.email.clone(),
            student.name.clone(),
            points(grade.total()),
            escape_html(&remarks(grade)),
        ]
    });
    write_csv(&layout.0.join("gradebook.csv"), [header].into_iter().chain(rows))?;
    write_file(&layout.0.join("summary.html"), summary(class, grades).as_bytes())?;

    let entry = |(student, grade): (&Student, &Grade)| {
        let mut entry: Value = json!(grade);
        (entry["name"], entry["id"], entry["folder"], entry["points"]) =
            (json!(student.name), json!(student.id), json!(student.folder), json!(grade.total()));
        entry
    };
    let unmarked: usize = grades.iter().map(Grade::unmarked).sum();
    let mut text: String = format!(
        "{}\n\nWrote gradebook.csv, summary.html and feedback/ in {}.",
        by_question(class, grades),
        layout.0.display()
    );
    if unmarked > 0 {
        text += &format!(
            "\nWritten answers to mark: {unmarked}. Fill in {}, and grade again.",
            layout.lecturer("marks.csv").display()
        );
    }
    output.report(&json!({ "lab": class.title, "out_of": out_of(class), "unmarked": unmarked, "students": all().map(entry).collect::<Value>() }), &text);
    Ok(())
}
