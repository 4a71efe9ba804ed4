//! KaTeX, which the book carries so that its maths works offline.

use super::cache::{clear, is_marked, mark};
use super::process::{Step, program};
use super::{Cache, Component};
use anyhow::Result;
use std::path::PathBuf;

const VERSION: &str = "0.16.22";

/// The KaTeX package.
pub struct Katex;

impl Katex {
    fn folder(cache: &Cache) -> PathBuf {
        cache.join(format!("katex-{VERSION}"))
    }

    /// The package's own folder.
    pub fn package(cache: &Cache) -> PathBuf {
        Self::folder(cache).join("node_modules/katex")
    }
}

impl Component for Katex {
    fn name(&self) -> String {
        format!("KaTeX {VERSION}")
    }

    fn expected_wait(&self) -> &'static str {
        "a few seconds"
    }

    fn is_installed(&self, cache: &Cache) -> bool {
        is_marked(&Self::folder(cache))
    }

    fn install(&self, cache: &Cache, step: &Step) -> Result<()> {
        let mut command = program("npm", "install Node.js, which only the book needs")?;
        let folder: PathBuf = Self::folder(cache);
        clear(&folder)?;
        command
            .args([
                "install",
                "--ignore-scripts",
                "--no-audit",
                "--no-fund",
                &format!("katex@{VERSION}"),
                "--prefix",
            ])
            .arg(&folder);
        step.run(command)?;
        mark(&folder)
    }
}
