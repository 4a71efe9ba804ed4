//! The library's source, the course and the manual, as built into the command.

const FILES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/carried.rs"));

/// The path and contents of every file whose path starts with one of `prefixes`.
pub fn files(prefixes: &[&str]) -> impl Iterator<Item = (&'static str, &'static [u8])> {
    FILES.iter().copied().filter(|(path, _)| prefixes.iter().any(|prefix| path.starts_with(prefix)))
}
