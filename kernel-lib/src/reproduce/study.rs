//! Reading a claims file, and finding its mistakes before anything is computed.

use super::claim::Claim;
use super::format::{File, Text, VERSION};
use super::formula::{Formula, Reader};
use super::input::{self, Input, Loader};
use super::language::Expression;
use super::report::{Exhibit, InputHash, Report};
use crate::data::{parse_versioned, read_bytes};
use crate::error::{Result, error, require};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// A claims file, read and checked.
pub struct Study {
    /// The file's name, for messages.
    pub(super) name: String,
    /// The report without its claims and exhibits.
    pub(super) heading: Report,
    pub(super) lesson: Option<String>,
    pub(super) inputs: BTreeMap<String, Input>,
    /// Each comes after those that it uses.
    pub(super) steps: Vec<(String, Formula)>,
    pub(super) claims: Vec<Claim>,
    pub(super) exhibits: Vec<(Exhibit, Option<Formula>)>,
}

impl std::fmt::Debug for Study {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "Study {:?} with {} claims", self.heading.title, self.claims.len())
    }
}

impl Study {
    /// Reads a claims file. The files that it names are found from its folder.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path: &Path = path.as_ref();
        let (name, folder) =
            (path.file_name().unwrap_or_default().to_string_lossy(), path.parent().unwrap_or(Path::new("")));
        let bytes: Vec<u8> = read_bytes(path).map_err(|cause| cause.within(path.display()))?;
        Self::load(&name, bytes, &|file| read_bytes(&folder.join(file)))
    }

    /// Reads the text of a claims file. The files that it names are found from the current folder.
    pub fn parse(text: &str) -> Result<Self> {
        Self::load("claims", text.into(), &|file| read_bytes(Path::new(file)))
    }

    pub(super) fn load(name: &str, bytes: Vec<u8>, load: Loader) -> Result<Self> {
        input::read(name, bytes)
            .and_then(|(text, hash)| Self::build(&text, hash, load))
            .map_err(|cause| cause.within(name))
    }

    fn build(text: &str, hash: InputHash, load: Loader) -> Result<Self> {
        let file: File = parse_versioned(text, VERSION)?;
        require!(!file.claim.is_empty(), File, "it holds no claim: add a [[claim]] table");
        let (mut reader, defined) =
            (Reader { text, names: BTreeSet::new() }, || file.inputs.keys().chain(file.steps.keys()));
        reader.names = reader.distinct(defined())?;
        if let Some(name) = defined().find(|name| !Expression::is_name(name.get_ref())) {
            return reader.line(name).locate(Err(error!(
                File,
                "`{name}` cannot be a name: use letters, digits and _, and begin with a letter"
            )));
        }
        reader.distinct(file.claim.iter().map(|claim| &claim.id))?;
        let labels: BTreeSet<&str> =
            reader.distinct(file.exhibit.iter().map(|exhibit| &exhibit.label).chain(&file.drawings))?;
        if let Some(label) = file
            .claim
            .iter()
            .flat_map(|claim| &claim.figure)
            .find(|label| !labels.contains(label.get_ref().as_str()))
        {
            return reader.line(label).locate(Err(error!(File, "no [[exhibit]] has the label `{label}`")));
        }

        let (name, mut hashes, mut inputs) = (hash.file.clone(), vec![hash], BTreeMap::new());
        for (name, stored) in &file.inputs {
            inputs
                .insert(name.to_string(), reader.line(name).locate(Input::load(stored, load, &mut hashes))?);
        }
        let input = |name: &str| {
            inputs.get(name).ok_or_else(|| error!(File, "`{name}` is not an input"))?.value(0, 0.0)
        };
        let claims: Vec<Claim> =
            file.claim.into_iter().map(|claim| Claim::read(claim, &reader, &input)).collect::<Result<_>>()?;
        let exhibit = |label: &Text, title: &str, is_drawing: bool| Exhibit {
            label: label.to_string(),
            title: title.to_owned(),
            is_drawing,
            figure: None,
            failure: None,
        };
        let mut exhibits: Vec<(Exhibit, Option<Formula>)> =
            file.drawings.iter().map(|label| (exhibit(label, "", true), None)).collect();
        for stored in &file.exhibit {
            exhibits.push((
                exhibit(&stored.label, &stored.title, false),
                stored.draw.as_ref().map(|draw| reader.formula(draw)).transpose()?,
            ));
        }
        exhibits.sort_by_cached_key(|(exhibit, _)| natural_order(&exhibit.label));
        let heading = Report {
            title: file.title,
            citation: file.citation,
            note: file.note,
            inputs: hashes,
            claims: Vec::new(),
            exhibits: Vec::new(),
        };
        Ok(Self {
            name,
            heading,
            lesson: file.lesson,
            steps: reader.ordered_steps(&file.steps)?,
            inputs,
            claims,
            exhibits,
        })
    }
}

/// Puts "Figure 3.2" before "Figure 3.10".
fn natural_order(label: &str) -> Vec<(u64, String)> {
    label
        .split([' ', '.'])
        .map(|part| part.parse().map_or((u64::MAX, part.to_owned()), |number| (number, String::new())))
        .collect()
}
