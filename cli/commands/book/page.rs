//! An executed notebook as a page of Markdown.

use crate::execute::{Notebook, text};
use crate::install::write_file;
use anyhow::{Result, ensure};
use pulldown_cmark::{Event, Options, Parser};
use serde_json::Value;
use std::path::Path;

/// Writes a lesson's page and figures under `source`, and returns its line of the summary.
pub fn write_lesson(notebook: &Notebook, name: &str, source: &Path) -> Result<String> {
    let name: String = name.replace(|letter: char| !letter.is_alphanumeric(), "-");
    let (mut blocks, mut title, mut figures) = (Vec::<String>::new(), None, 0);
    for cell in notebook.cells() {
        let content: String = text(&cell["source"]);
        if cell["cell_type"] == "markdown" {
            title =
                title.or_else(|| content.lines().find_map(|line| line.strip_prefix("# ")).map(as_entities));
            blocks.push(protect_maths(&content).replace(".ipynb)", ".md)"));
        } else if cell["cell_type"] == "code" {
            ensure!(cell["execution_count"].is_number(), "it has cells that were not run");
            blocks.push(fenced(&content, "rust"));
            let outputs: &[Value] = cell["outputs"].as_array().map_or(&[], Vec::as_slice);
            let printed: String = outputs.iter().map(|output| text(&output["text"])).collect();
            blocks.extend((!printed.is_empty()).then(|| plain_output(&printed)));
            for data in outputs.iter().map(|output| &output["data"]).filter(|data| data.is_object()) {
                let form =
                    |mime_type: &str| Some(text(&data[mime_type])).filter(|content| !content.is_empty());
                blocks.push(if let Some(svg) = form("image/svg+xml") {
                    figures += 1;
                    write_file(&source.join(format!("lessons/{name}-{figures}.svg")), svg.as_bytes())?;
                    format!(
                        "<p class=\"figure\"><img src=\"{name}-{figures}.svg\" alt=\"{}\"></p>",
                        as_entities(&text(&data["text/plain"]))
                    )
                } else if let Some(html) = form("text/html") {
                    format!("<div class=\"output\">{}</div>", html.replace('\n', "&#10;"))
                } else if let Some(tex) = form("text/latex") {
                    format!("<div class=\"output\">{}</div>", maths(tex.trim_matches('$'), "display"))
                } else {
                    plain_output(&text(&data["text/plain"]))
                });
            }
        }
    }
    write_file(&source.join(format!("lessons/{name}.md")), blocks.join("\n\n").as_bytes())?;
    Ok(format!("- [{}](lessons/{name}.md)\n", title.unwrap_or_else(|| name.clone())))
}

/// Replaces `$…$` and `$$…$$` by elements that Markdown leaves alone and the page's script typesets.
pub fn protect_maths(markdown: &str) -> String {
    let (mut result, mut done) = (String::new(), 0);
    for (event, range) in
        Parser::new_ext(markdown, Options::ENABLE_MATH | Options::ENABLE_TABLES).into_offset_iter()
    {
        let element: String = match event {
            Event::InlineMath(tex) => maths(&tex, "inline"),
            Event::DisplayMath(tex) => maths(&tex, "display"),
            _ => continue,
        };
        result += &markdown[done..range.start];
        result += &element;
        done = range.end;
    }
    result + &markdown[done..]
}

fn maths(tex: &str, mode: &str) -> String {
    format!("<span class=\"math {mode}\">{}</span>", as_entities(tex))
}

fn plain_output(content: &str) -> String {
    format!("<pre class=\"output\">{}</pre>", as_entities(content.trim_end()))
}

/// Text with every character that Markdown, HTML or mdBook could act on written as a number.
fn as_entities(content: &str) -> String {
    content
        .chars()
        .map(|letter| {
            if letter.is_ascii_punctuation() || letter == '\n' {
                format!("&#{};", letter as u32)
            } else {
                letter.to_string()
            }
        })
        .collect()
}

fn fenced(code: &str, language: &str) -> String {
    let longest: usize = code.split(|letter| letter != '`').map(str::len).max().unwrap_or(0);
    let fence: String = "`".repeat(longest.max(2) + 1);
    // mdBook would read `{{#…}}` as an order to include a file.
    format!("{fence}{language}\n{}\n{fence}", code.trim_end().replace("{{#", "\\{{#"))
}
