//! Lists the files that the command carries inside it, so that it works without the checkout.

use std::io::Result;
use std::path::{Path, PathBuf};

const CARRIED: [&str; 9] = [
    "Cargo.lock",
    "kernel-lib/Cargo.toml",
    "kernel-lib/src",
    "kernel-lib/benches",
    "data",
    "notebooks",
    "book/book.toml",
    "book/src",
    "book/theme",
];

fn collect(path: &Path, files: &mut Vec<PathBuf>) -> Result<()> {
    if path.is_file() {
        files.push(path.to_owned());
        return Ok(());
    }
    for entry in std::fs::read_dir(path)? {
        let entry = entry?;
        if !entry.file_name().to_string_lossy().starts_with('.') {
            collect(&entry.path(), files)?;
        }
    }
    Ok(())
}

fn main() -> Result<()> {
    let mut files: Vec<PathBuf> = Vec::new();
    for path in CARRIED {
        println!("cargo::rerun-if-changed={path}");
        collect(Path::new(path), &mut files)?;
    }
    files.sort();
    let mut list = String::from("&[\n");
    for file in files {
        let name: String = file.to_string_lossy().replace('\\', "/");
        list += &format!("({name:?}, include_bytes!({:?})),\n", std::path::absolute(&file)?);
    }
    std::fs::write(Path::new(&std::env::var_os("OUT_DIR").unwrap_or_default()).join("carried.rs"), list + "]")
}
