//! The standard library's sources, without which the kernel cannot infer a variable's type.
//!
//! The kernel gets a copy of three crates only. Shown the whole workspace, it would ask Cargo for
//! their dependencies, and infer nothing when offline.

use super::cache::{clear, is_marked, mark};
use super::process::{Step, program};
use super::{Cache, Component, Toolchain};
use anyhow::{Context, Result, anyhow};
use std::path::{Path, PathBuf};

const CRATES: [&str; 3] = ["core", "alloc", "std"];
/// Debian's packages of the sources, the newer first.
const DEBIAN_PACKAGES: [&str; 2] = ["rust-web-src", "rust-src"];

/// The sources for one toolchain.
pub struct StdSources {
    digest: String,
    in_toolchain: PathBuf,
}

impl StdSources {
    /// The sources that go with `toolchain`.
    pub fn new(toolchain: &Toolchain) -> Self {
        Self {
            digest: Cache::digest([toolchain.version.as_bytes()]),
            in_toolchain: toolchain.sysroot.join("lib/rustlib/src/rust/library"),
        }
    }

    /// The kernel's copy.
    pub fn folder(&self, cache: &Cache) -> PathBuf {
        cache.join("std-sources").join(&self.digest)
    }

    /// The user's `RUST_SRC_PATH`, the toolchain's own sources, or else Debian's in `work`.
    fn fetch(&self, work: &Path, step: &Step) -> Result<PathBuf> {
        let present = || {
            std::env::var_os("RUST_SRC_PATH")
                .map(PathBuf::from)
                .into_iter()
                .chain([self.in_toolchain.clone()])
                .find(|folder| holds_sources(folder))
        };
        let by_rustup = || {
            let mut command = program("rustup", "Rust was installed in another way")?;
            command.args(["component", "add", "rust-src"]);
            step.run(command)?;
            present().context("rustup manages another compiler")
        };
        present().map_or_else(by_rustup, Ok).or_else(|first| {
            unpack_debian_package(work, step).map_err(|second| {
                anyhow!("{first:#}\nThe fallback failed too: {second:#}\nSet RUST_SRC_PATH to the `library` folder of a copy of Rust's sources")
            })
        })
    }
}

fn holds_sources(folder: &Path) -> bool {
    CRATES.iter().all(|name| folder.join(name).join("src/lib.rs").is_file())
}

fn entries(folder: &Path) -> Result<Vec<PathBuf>> {
    Ok(std::fs::read_dir(folder)?.map(|entry| entry.map(|entry| entry.path())).collect::<Result<_, _>>()?)
}

/// With package lists of its own, this needs no root.
fn unpack_debian_package(work: &Path, step: &Step) -> Result<PathBuf> {
    std::fs::create_dir_all(work.join("lists/partial"))?;
    let apt = |arguments: &[&str]| {
        let mut command = program("apt-get", "this is not a Debian system")?;
        for (option, path) in [("Dir::State::Lists", work.join("lists")), ("Dir::Cache", work.to_owned())] {
            command.arg("-o").arg(format!("{option}={}", path.display()));
        }
        command.args(arguments).current_dir(work);
        step.run(command)
    };
    apt(&["update"])?;
    apt(&["download", DEBIAN_PACKAGES[0]]).or_else(|_| apt(&["download", DEBIAN_PACKAGES[1]]))?;
    let package: PathBuf = entries(work)?
        .into_iter()
        .find(|path| path.extension().is_some_and(|ending| ending == "deb"))
        .context("no package was downloaded")?;
    let mut unpack = program("dpkg-deb", "this is not a Debian system")?;
    unpack.arg("--extract").arg(package).arg(work);
    step.run(unpack)?;
    entries(&work.join("usr/src"))?
        .iter()
        .map(|path| path.join("library"))
        .find(|path| holds_sources(path))
        .context("the package holds no sources")
}

fn copy_folder(from: &Path, to: &Path) -> Result<()> {
    std::fs::create_dir_all(to)?;
    for path in entries(from)? {
        let copy: PathBuf = to.join(path.strip_prefix(from)?);
        if path.is_dir() {
            copy_folder(&path, &copy)?;
        } else {
            std::fs::copy(&path, &copy)?;
        }
    }
    Ok(())
}

impl Component for StdSources {
    fn name(&self) -> String {
        "the standard library's sources".to_owned()
    }

    fn expected_wait(&self) -> &'static str {
        "under a minute"
    }

    fn is_installed(&self, cache: &Cache) -> bool {
        is_marked(&self.folder(cache))
    }

    fn install(&self, cache: &Cache, step: &Step) -> Result<()> {
        let (folder, work) = (self.folder(cache), cache.join("std-sources/download"));
        clear(&folder)?;
        clear(&work)?;
        let library: PathBuf = self.fetch(&work, step)?;
        CRATES.iter().try_for_each(|name| {
            copy_folder(&library.join(name).join("src"), &folder.join(name).join("src"))
        })?;
        std::fs::remove_dir_all(work)?;
        mark(&folder)
    }
}
