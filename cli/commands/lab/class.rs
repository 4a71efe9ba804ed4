//! A class's folder, and the lecturer's record of who was given what.

use super::master::Item;
use crate::install::write_file;
use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fs::File;
use std::path::{Path, PathBuf};

/// The version of `class.json`.
pub const VERSION: u64 = 1;
/// A student's notebook.
pub const NOTEBOOK: &str = "lab.ipynb";

/// One lab, given to one class.
#[derive(Serialize, Deserialize)]
pub struct Class {
    /// The file's format.
    pub version: u64,
    /// The lab's title.
    pub title: String,
    /// Recognises the secret without telling it.
    pub secret_check: String,
    /// The graded cells.
    pub rubric: Vec<Item>,
    /// The master's locked code, by `grade_id`.
    pub locked_code: BTreeMap<String, String>,
    /// Recognises a hand-out that nobody has worked on.
    pub hand_out_digest: String,
    /// In the order of assignment.
    pub students: Vec<Student>,
}

/// One member of the class.
#[derive(Clone, Serialize, Deserialize)]
pub struct Student {
    /// Their identity in the roster.
    pub key: String,
    /// Their whole name.
    pub name: String,
    /// The registry's number; it may be empty.
    pub id: String,
    /// Their address; it may be empty.
    pub email: String,
    /// The name of their folder and their files.
    pub folder: String,
    /// Stands in their notebook and their variant.
    pub ticket: String,
}

/// Where things lie in a class's folder.
pub struct Layout<'a>(pub &'a Path);

impl Layout<'_> {
    /// A file that students must not see.
    pub fn lecturer(&self, name: &str) -> PathBuf {
        self.0.join("lecturer").join(name)
    }

    /// What a student is given, and hands back.
    pub fn student(&self, student: &Student) -> PathBuf {
        self.0.join("students").join(&student.folder)
    }

    /// The lecturer's copy of a student's variant.
    pub fn variant(&self, student: &Student) -> PathBuf {
        self.lecturer(&format!("variants/{}.toml", student.folder))
    }

    /// Keeps other commands out of the folder while the returned file is open.
    pub fn lock(&self) -> Result<File> {
        std::fs::create_dir_all(self.lecturer(""))
            .with_context(|| format!("cannot write in {}", self.0.display()))?;
        let lock = File::create(self.lecturer(".lock"))?;
        lock.try_lock().ok().context("another command is working on this class")?;
        Ok(lock)
    }

    /// The record, if a lab has been assigned here.
    pub fn read_class(&self) -> Result<Option<Class>> {
        let path: PathBuf = self.lecturer("class.json");
        let read = || {
            let stored: serde_json::Value = serde_json::from_slice(&std::fs::read(&path)?)?;
            ensure!(
                stored["version"].as_u64() <= Some(VERSION),
                "it has version {}, but this release reads versions up to {VERSION}: update Muffle",
                stored["version"]
            );
            let class: Class = serde_json::from_value(stored)?;
            let is_plain = |student: &Student| {
                !student.folder.is_empty()
                    && student.folder.chars().all(|letter| letter.is_alphanumeric() || letter == '-')
            };
            ensure!(
                class.students.iter().all(is_plain),
                "a folder's name may hold only letters, digits and hyphens"
            );
            Ok(class)
        };
        path.exists().then(read).transpose().with_context(|| path.display().to_string())
    }

    /// Stores the record.
    pub fn write_class(&self, class: &Class) -> Result<()> {
        write_file(&self.lecturer("class.json"), (serde_json::to_string_pretty(class)? + "\n").as_bytes())
    }
}
