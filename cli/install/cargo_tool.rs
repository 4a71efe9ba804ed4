//! Programs that are built from a pinned crate.

use super::cache::{is_marked, mark};
use super::process::Step;
use super::toolchain::cargo;
use super::{Cache, Component};
use anyhow::Result;
use std::path::PathBuf;

/// A crate with one program of its own name.
pub struct CargoTool {
    name: &'static str,
    version: &'static str,
    wait: &'static str,
}

/// The Rust kernel for Jupyter.
pub const EVCXR: CargoTool = CargoTool { name: "evcxr_jupyter", version: "0.22.0", wait: "about 10 minutes" };
/// The book builder.
pub const MDBOOK: CargoTool = CargoTool { name: "mdbook", version: "0.5.4", wait: "about 2 minutes" };

impl CargoTool {
    fn folder(&self, cache: &Cache) -> PathBuf {
        cache.join(format!("{}-{}", self.name, self.version))
    }

    /// The installed program.
    pub fn program(&self, cache: &Cache) -> PathBuf {
        self.folder(cache).join("bin").join(format!("{}{}", self.name, std::env::consts::EXE_SUFFIX))
    }
}

impl Component for CargoTool {
    fn name(&self) -> String {
        format!("{} {}", self.name, self.version)
    }

    fn expected_wait(&self) -> &'static str {
        self.wait
    }

    fn is_installed(&self, cache: &Cache) -> bool {
        is_marked(&self.folder(cache)) && self.program(cache).is_file()
    }

    fn install(&self, cache: &Cache, step: &Step) -> Result<()> {
        // The build folder outlives an interruption, so that the next attempt resumes.
        let (folder, target) = (self.folder(cache), self.folder(cache).join("target"));
        let mut command = cargo(target.clone())?;
        command
            .args(["install", "--locked", "--force", self.name, "--version", self.version, "--root"])
            .arg(&folder);
        step.run(command)?;
        mark(&folder)?;
        Ok(std::fs::remove_dir_all(target)?)
    }
}
