//! The Rust compiler that notebooks are compiled with.

use super::process::{capture, program};
use anyhow::Result;
use std::path::PathBuf;
use std::process::Command;

const REMEDY: &str = "install Rust with rustup, and open a new terminal";

/// The compiler on the search path.
pub struct Toolchain {
    /// What `rustc -vV` prints.
    pub version: String,
    /// Its installation folder.
    pub sysroot: PathBuf,
    /// The folder of its standard library.
    pub library_folder: PathBuf,
}

impl Toolchain {
    /// Asks `rustc` about itself.
    pub fn find() -> Result<Self> {
        let ask = |question: &str| capture(program("rustc", REMEDY)?.arg(question));
        Ok(Self {
            version: ask("-vV")?,
            sysroot: ask("--print=sysroot")?.into(),
            library_folder: ask("--print=target-libdir")?.into(),
        })
    }
}

/// Cargo, building into `target`, whatever folders the user's own settings name.
pub(super) fn cargo(target: PathBuf) -> Result<Command> {
    let mut command: Command = program("cargo", REMEDY)?;
    command
        .env("CARGO_TARGET_DIR", &target)
        .env("CARGO_BUILD_BUILD_DIR", &target)
        .env("CARGO_TERM_COLOR", "never");
    Ok(command)
}
