//! A reproduction report as HTML that needs no other file and runs no script.

use super::{escape_html, html_page};
use crate::error::Result;
use crate::plot::Figure;
use crate::reproduce::{Attempt, Exhibit, Finding, Ledger, Report, Verdict};

const STYLE: &str = include_str!("ledger.css");
/// A claim that agrees shows at most this many values unfolded.
const UNFOLDED: usize = 4;

/// Gives the address of a lesson from its name, if it has one.
type LessonLink<'a> = &'a dyn Fn(&str) -> Option<String>;

impl Ledger {
    /// A whole page. `lesson_link` gives the address of a lesson from its name.
    pub fn page(&self, lesson_link: &dyn Fn(&str) -> Option<String>) -> Result<String> {
        Ok(html_page("Published against recomputed", &self.html(lesson_link)?))
    }

    /// The page's content without its title, to be placed in another. It is one line.
    pub fn html(&self, lesson_link: &dyn Fn(&str) -> Option<String>) -> Result<String> {
        let mut html: String = format!(
            "<div class=\"ledger\"><style>{STYLE}</style><p>Computed by Muffle {}. A claim is <b>reproduced</b> if its values agree \
             with ours, to the printed digits unless it states a tolerance; <b>corrected</b> if they agree only under a stated correction; \
             it <b>differs</b> if they do not; and it is <b>not checkable</b> if something needed was not published.</p>{}<p>",
            env!("CARGO_PKG_VERSION"),
            self.table().html()
        );
        for (report, number) in self.reports.iter().zip(1..).filter(|_| self.reports.len() > 1) {
            html += &format!("<a href=\"#study-{number}\">{}</a><br>", escape_html(&report.title));
        }
        html += "</p>";
        for (report, number) in self.reports.iter().zip(1..) {
            html += &Section { report, number, lesson_link }.html()?;
        }
        Ok(html.replace('\n', " ") + "</div>")
    }
}

struct Section<'a> {
    report: &'a Report,
    number: usize,
    lesson_link: LessonLink<'a>,
}

fn badge(verdict: Verdict) -> String {
    format!("<span class=\"verdict {}\">{}</span>", verdict.name(), verdict.name().replace('_', " "))
}

/// As an image, an SVG can neither run a script nor disturb the page.
fn image(figure: &Figure, description: &str) -> Result<String> {
    let address: String = figure
        .svg()?
        .replace('%', "%25")
        .replace('#', "%23")
        .replace('&', "%26")
        .replace('\'', "%27")
        .replace('<', "%3C")
        .replace('>', "%3E")
        .replace('{', "%7B");
    Ok(format!("<img alt=\"{}\" src='data:image/svg+xml;charset=utf-8,{address}'>", escape_html(description)))
}

fn values(name: &str, attempt: &Attempt) -> String {
    let mut html: String =
        format!("<table><tr><th>{name}</th><th>Published</th><th>Recomputed</th><th>Agrees</th></tr>");
    for value in &attempt.values {
        let (class, word) = if value.agrees { ("", "yes") } else { (" class=\"apart\"", "no") };
        html += &format!(
            "<tr{class}><td>{}</td><td>{}</td><td>{}</td><td>{word}</td></tr>",
            escape_html(&value.label),
            escape_html(&value.published),
            value.computed_text()
        );
    }
    html += "</table>";
    let (count, agreeing) =
        (attempt.values.len(), attempt.values.iter().filter(|value| value.agrees).count());
    match count {
        0 => String::new(),
        _ if count <= if agreeing == count { UNFOLDED } else { 3 * UNFOLDED } => html,
        _ => format!("<details><summary>{name} {agreeing} of {count} values agree</summary>{html}</details>"),
    }
}

impl Section<'_> {
    fn html(&self) -> Result<String> {
        let Self { report, number, .. } = self;
        let mut html: String = format!(
            "<h2 id=\"study-{number}\">{}</h2><p>{}</p><p>{}</p><h3>Claims</h3>",
            escape_html(&report.title),
            escape_html(&report.citation),
            escape_html(&report.note)
        );
        for (index, claim) in report.claims.iter().enumerate() {
            html += &self.claim(index, claim)?;
        }
        if !report.exhibits.is_empty() {
            html += "<h3>Figures and tables</h3><table class=\"index\"><tr><th>Number</th><th>Shows</th><th>Claims about it</th></tr>";
            html.extend(
                report.exhibits.iter().enumerate().map(|(index, exhibit)| self.index_row(index, exhibit)),
            );
            html += "</table>";
        }
        for (index, exhibit) in report.exhibits.iter().enumerate() {
            if let Some(figure) = &exhibit.figure {
                let caption: String = format!("{}. {}", exhibit.label, exhibit.title);
                html += &format!(
                    "<figure id=\"figure-{number}-{index}\">{}<figcaption>{}</figcaption></figure>",
                    image(figure, &caption)?,
                    escape_html(&caption)
                );
            }
        }
        html += "<h3>Inputs</h3><ul>";
        html.extend(report.inputs.iter().map(|input| {
            format!(
                "<li>{}, SHA-256 <code>{}</code></li>",
                escape_html(&input.file),
                escape_html(&input.sha256)
            )
        }));
        Ok(html + "</ul>")
    }

    /// The label, as a link if the figure is redrawn.
    fn label(&self, index: usize, exhibit: &Exhibit) -> String {
        match exhibit.figure {
            Some(_) => {
                format!("<a href=\"#figure-{}-{index}\">{}</a>", self.number, escape_html(&exhibit.label))
            }
            None => escape_html(&exhibit.label),
        }
    }

    fn index_row(&self, index: usize, exhibit: &Exhibit) -> String {
        let shows: String = match &exhibit.failure {
            _ if exhibit.is_drawing => "A drawing: nothing to compute".to_owned(),
            Some(failure) => format!("{}. Not redrawn: {failure}", exhibit.title),
            None => exhibit.title.clone(),
        };
        let about = self.report.claims.iter().enumerate().filter(|(_, claim)| belongs(claim, exhibit));
        let links: Vec<String> = about
            .map(|(index, claim)| {
                format!("<a href=\"#claim-{}-{index}\">{}</a>", self.number, badge(claim.verdict))
            })
            .collect();
        format!(
            "<tr><td>{}</td><td>{}</td><td>{}</td></tr>",
            self.label(index, exhibit),
            escape_html(&shows),
            links.join(" ")
        )
    }

    fn claim(&self, index: usize, claim: &Finding) -> Result<String> {
        let mut html: String = format!(
            "<section class=\"claim\" id=\"claim-{}-{index}\"><p>{} <b>{}</b> {}</p>",
            self.number,
            badge(claim.verdict),
            escape_html(&claim.source),
            escape_html(&claim.about)
        );
        if claim.attempt.values.is_empty() && !claim.published.is_empty() {
            html += &format!("<p>Published: {}</p>", escape_html(&claim.published));
        }
        html += &values(if claim.correction.is_some() { "As published:" } else { "" }, &claim.attempt);
        html.extend(claim.correction.iter().map(|correction| values("Corrected:", &correction.attempt)));
        html.extend(claim.remarks().iter().map(|remark| format!("<p>{}</p>", escape_html(remark))));
        html.extend(
            claim
                .overlay
                .as_ref()
                .map(|figure| image(figure, "The digitised points over the recomputed curve"))
                .transpose()?,
        );
        let figures = self
            .report
            .exhibits
            .iter()
            .enumerate()
            .filter(|(_, exhibit)| exhibit.figure.is_some() && belongs(claim, exhibit));
        let lesson = claim.lesson.iter().map(|lesson| {
            let is_address: bool = lesson.starts_with("https://") || lesson.starts_with("http://");
            match if is_address { Some(lesson.clone()) } else { (self.lesson_link)(lesson) } {
                Some(address) => {
                    format!("<a href=\"{}\">Lesson {}</a>", escape_html(&address), escape_html(lesson))
                }
                None => format!("Lesson {}", escape_html(lesson)),
            }
        });
        let links: Vec<String> = [escape_html(&claim.id)]
            .into_iter()
            .chain(figures.map(|(index, exhibit)| self.label(index, exhibit)))
            .chain(lesson)
            .collect();
        Ok(html + &format!("<p class=\"links\">{}</p></section>", links.join(" · ")))
    }
}

fn belongs(claim: &Finding, exhibit: &Exhibit) -> bool {
    claim.source == exhibit.label || claim.figure.as_ref() == Some(&exhibit.label)
}
