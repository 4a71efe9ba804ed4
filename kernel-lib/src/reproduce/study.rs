//! Reading a claims file, and finding its mistakes before anything is computed.

use super::claim::Claim;
use super::format::{File, Line, Text, VERSION};
use super::input::{self, Input, Loader};
use super::language::{Bindings, Expression, Value, evaluate};
use super::report::{Exhibit, InputHash, Report};
use crate::data::{parse_versioned, read_bytes};
use crate::error::{ErrorKind, Result, error, require};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use toml::Spanned;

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

/// An expression and its place in the file.
pub(super) struct Formula {
    pub expression: Expression,
    pub line: Line,
}

impl Formula {
    pub fn value(&self, bindings: &Bindings) -> Result<Value> {
        self.line.locate(evaluate(&self.expression, bindings))
    }
}

/// A question without an answer is a finding, given as text; any other error is a mistake in the file.
pub(super) fn unless_mistaken<T>(outcome: Result<T>) -> Result<(Option<T>, Option<String>)> {
    match outcome {
        Ok(value) => Ok((Some(value), None)),
        Err(cause) if matches!(cause.kind(), ErrorKind::Input | ErrorKind::File) => Err(cause),
        Err(cause) => Ok((None, Some(cause.to_string()))),
    }
}

/// The file's text, and the names that it defines.
pub(super) struct Reader<'a> {
    text: &'a str,
    names: BTreeSet<&'a str>,
}

impl Reader<'_> {
    pub fn line<T>(&self, item: &Spanned<T>) -> Line {
        Line::of(item, self.text)
    }

    pub fn formula(&self, text: &Text) -> Result<Formula> {
        let line: Line = self.line(text);
        let expression: Expression = line.locate(Expression::parse(text.get_ref()))?;
        match expression.names().difference(&self.names).next() {
            Some(name) => line.locate(Err(error!(Input, "`{name}` is neither an input nor a step"))),
            None => Ok(Formula { expression, line }),
        }
    }

    fn distinct<'t>(&self, items: impl Iterator<Item = &'t Text>) -> Result<BTreeSet<&'t str>> {
        let mut seen: BTreeSet<&str> = BTreeSet::new();
        for item in items {
            if !seen.insert(item.get_ref()) {
                return self.line(item).locate(Err(error!(File, "`{item}` is given twice")));
            }
        }
        Ok(seen)
    }

    fn ordered_steps(&self, steps: &BTreeMap<Text, Text>) -> Result<Vec<(String, Formula)>> {
        let mut waiting: Vec<(String, Formula)> = steps
            .iter()
            .map(|(name, text)| Ok((name.to_string(), self.formula(text)?)))
            .collect::<Result<_>>()?;
        let mut ordered: Vec<(String, Formula)> = Vec::new();
        while !waiting.is_empty() {
            let names: BTreeSet<String> = waiting.iter().map(|step| step.0.clone()).collect();
            ordered.extend(
                waiting.extract_if(.., |step| {
                    !step.1.expression.names().iter().any(|name| names.contains(*name))
                }),
            );
            if waiting.len() == names.len() {
                // Following unmet needs for as many steps as there are must end inside the circle.
                let needed = |index: usize| {
                    waiting
                        .iter()
                        .position(|step| waiting[index].1.expression.names().contains(step.0.as_str()))
                        .unwrap_or(index)
                };
                let (name, formula) = &waiting[(0..waiting.len()).fold(0, |index, _| needed(index))];
                return formula.line.locate(Err(error!(File, "the step `{name}` depends on itself")));
            }
        }
        Ok(ordered)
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
