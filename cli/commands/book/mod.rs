//! `muffle book`: the executed lessons and the manual, as pages that work offline.

mod page;
mod serve;

use super::run::{CELL_SECONDS, run_in_place};
use crate::carried;
use crate::execute::{Notebook, lessons};
use crate::install::process::capture;
use crate::install::{self, Cache, Katex, MDBOOK, write_file};
use crate::output::Output;
use anyhow::{Context, Result, bail, ensure};
use muffle::reproduce::{Ledger, bundled, function_reference};
use serde_json::json;
use std::path::{Path, PathBuf};
use std::process::Command;

/// Marks a folder as a built book, which the next build may replace.
const MARK: &str = ".muffle-book";

/// What to build and where.
#[derive(clap::Args)]
pub struct Arguments {
    /// Serve the book on this computer afterwards
    #[arg(long)]
    serve: bool,
    /// The port to serve on; 0 picks a free one
    #[arg(long, default_value_t = 3000, requires = "serve")]
    port: u16,
    /// Where to write the book
    #[arg(long, value_name = "DIR", default_value = "book/html")]
    out: PathBuf,
    /// Take the lessons as `muffle run --out DIR` wrote them, instead of running them again
    #[arg(long, value_name = "DIR")]
    executed: Option<PathBuf>,
}

/// Builds the book of the course folder we are in.
pub fn run(arguments: &Arguments, output: &Output) -> Result<()> {
    let paths: Vec<PathBuf> = lessons(arguments.executed.as_deref().unwrap_or(Path::new(".")))?;
    let target: PathBuf = std::path::absolute(&arguments.out)?;
    let is_free: bool = !target.exists()
        || target.join(MARK).is_file()
        || std::fs::read_dir(&target).is_ok_and(|mut entries| entries.next().is_none());
    ensure!(
        is_free,
        "{} holds something other than a built book: choose another folder with --out",
        target.display()
    );
    let cache: Cache =
        if arguments.executed.is_some() { Cache::locate()? } else { install::ready_for_notebooks()? };
    install::ensure(&cache, &install::book_components())?;

    // Built beside its place and then renamed, so that a failed build leaves the old book whole.
    let parent: &Path = target.parent().context("the book needs a folder of its own")?;
    std::fs::create_dir_all(parent)?;
    let stage = tempfile::Builder::new().prefix(".muffle-").tempdir_in(parent)?;
    let source: PathBuf = stage.path().join("book/src");
    let mut contents = String::new();
    for path in &paths {
        let mut notebook = Notebook::read(path).with_context(|| path.display().to_string())?;
        if arguments.executed.is_none()
            && let Some(cause) = run_in_place(&cache, &mut notebook, path, CELL_SECONDS)?.error
        {
            bail!("{}: {cause}", path.display());
        }
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        contents +=
            &page::write_lesson(&notebook, &name, &source).with_context(|| path.display().to_string())?;
    }
    let lesson_link = |lesson: &str| {
        Some(format!("lessons/{lesson}.html"))
            .filter(|_| source.join(format!("lessons/{lesson}.md")).is_file())
    };
    let ledger: String = Ledger::of(&bundled()?)?.html(&lesson_link)?;
    let functions: String =
        function_reference().iter().map(|table| table.html().replace('\n', " ")).collect();
    let generated =
        [("<!-- lessons -->", contents), ("<!-- ledger -->", ledger), ("<!-- functions -->", functions)];
    let fill =
        |page: String| generated.iter().fold(page, |page, (place, content)| page.replace(place, content));
    for (path, bytes) in carried::files(&["book/"]) {
        let text: Option<String> =
            path.ends_with(".md").then(|| fill(page::protect_maths(&String::from_utf8_lossy(bytes))));
        write_file(&stage.path().join(path), text.as_ref().map_or(bytes, |text| text.as_bytes()))?;
    }
    copy_katex(&Katex::package(&cache), &stage.path().join("book"))?;
    let built: PathBuf = stage.path().join("html");
    capture(
        Command::new(MDBOOK.program(&cache))
            .arg("build")
            .arg(stage.path().join("book"))
            .arg("--dest-dir")
            .arg(&built),
    )?;
    write_file(&built.join(MARK), b"")?;
    if target.exists() {
        std::fs::rename(&target, stage.path().join("previous"))?;
    }
    std::fs::rename(built, &target)?;
    stage.close()?;

    let index: PathBuf = target.join("index.html");
    output.report(
        &json!({ "index": index.to_string_lossy(), "lessons": paths.len() }),
        &format!("The book is ready: {}", index.display()),
    );
    if arguments.serve { serve::serve(&target, arguments.port) } else { Ok(()) }
}

/// The script and style sheet go where `book.toml` names them, the fonts where the sheet looks.
fn copy_katex(package: &Path, book: &Path) -> Result<()> {
    let copy = |from: PathBuf, to: PathBuf| {
        write_file(&to, &std::fs::read(&from).with_context(|| format!("cannot read {}", from.display()))?)
    };
    for name in ["katex.min.js", "katex.min.css"] {
        copy(package.join("dist").join(name), book.join("katex").join(name))?;
    }
    copy(package.join("LICENSE"), book.join("src/katex/LICENSE"))?;
    for font in std::fs::read_dir(package.join("dist/fonts"))?
        .flatten()
        .filter(|font| font.path().extension().is_some_and(|ending| ending == "woff2"))
    {
        copy(font.path(), book.join("src/katex/fonts").join(font.file_name()))?;
    }
    Ok(())
}
