//! Writing files whole or not at all, and reading versioned TOML.

use crate::error::{Result, error, require};
use serde::de::DeserializeOwned;
use std::io::Write;
use std::path::Path;

/// Writes `contents` so that the file is never seen half-written, creating its folder if need be.
pub fn write_atomically(path: &Path, contents: &[u8]) -> Result<()> {
    let write = || -> std::io::Result<()> {
        let folder: &Path =
            path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        std::fs::create_dir_all(folder)?;
        // Made by `File` itself, so that it gets a normal file's permissions.
        let mut draft = tempfile::Builder::new().make_in(folder, |draft| std::fs::File::create_new(draft))?;
        draft.write_all(contents)?;
        draft.as_file().sync_data()?;
        draft.persist(path).map(drop).map_err(|failure| failure.error)
    };
    write().map_err(|cause| error!(File, "cannot write {}: {cause}", path.display()))
}

/// Parses a TOML file whose `version` lies between 1 and `newest`.
pub(crate) fn parse_versioned<T: DeserializeOwned>(text: &str, newest: i64) -> Result<T> {
    let unreadable = |cause: toml::de::Error| error!(File, "{}", cause.to_string().trim_end());
    let table: toml::Table = toml::from_str(text).map_err(unreadable)?;
    let version: i64 = table.get("version").and_then(toml::Value::as_integer).ok_or_else(|| {
        error!(File, "it has no version: add the line `version = {newest}`, without quotes, at the top")
    })?;
    require!(
        (1..=newest).contains(&version),
        File,
        "it has version {version}, but this release reads versions up to {newest}: update Muffle"
    );
    toml::from_str(text).map_err(unreadable)
}
