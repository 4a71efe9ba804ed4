//! Comparing a reproduction report with a saved one.

use anyhow::{Context, Result, ensure};
use serde_json::Value;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// The version of `report.json`.
pub const VERSION: u64 = 1;
/// Another machine's rounding moves a value by less than this share.
const TOLERANCE: f64 = 1e-6;

/// Reads an earlier `report.json`.
pub fn read(path: &Path) -> Result<Value> {
    let read = || {
        let saved: Value =
            serde_json::from_str(&muffle::data::read_text(path)?).context("it is not a report.json")?;
        let version: u64 = saved["version"]
            .as_u64()
            .filter(|_| saved["claims"].is_array())
            .context("it is not a report.json")?;
        ensure!(
            version <= VERSION,
            "it has version {version}, but this release reads versions up to {VERSION}: update Muffle"
        );
        Ok(saved)
    };
    read().with_context(|| path.display().to_string())
}

/// One line for each claim that has changed, come or gone.
pub fn changes(earlier: &Value, now: &Value) -> Vec<String> {
    let (earlier, now) = (by_id(earlier), by_id(now));
    let describe = |id: &str| match (earlier.get(id), now.get(id)) {
        (Some(old), Some(new)) if old["verdict"] != new["verdict"] => {
            Some(format!("{id}: was {}, is {}", old["verdict"], new["verdict"]))
        }
        (Some(old), Some(new)) => {
            let (old, new) = (values(old), values(new));
            let moved = old.iter().zip(&new).find(|(old, new)| !is_same(old, new));
            let show = |value: &Value| format!("{} against {}", value["computed"], value["published"]);
            moved
                .map(|(old, new)| format!("{id}: was {}, is {}", show(old), show(new)))
                .or((old.len() != new.len())
                    .then(|| format!("{id}: had {} values, has {}", old.len(), new.len())))
        }
        (Some(_), None) => Some(format!("{id}: is gone")),
        (None, _) => Some(format!("{id}: is new")),
    };
    earlier
        .keys()
        .chain(now.keys())
        .copied()
        .collect::<BTreeSet<&str>>()
        .into_iter()
        .filter_map(describe)
        .collect()
}

fn by_id(document: &Value) -> BTreeMap<&str, &Value> {
    document["claims"]
        .as_array()
        .into_iter()
        .flatten()
        .map(|claim| (claim["id"].as_str().unwrap_or_default(), claim))
        .collect()
}

fn values(claim: &Value) -> Vec<&Value> {
    [&claim["values"], &claim["correction"]["values"]]
        .into_iter()
        .filter_map(Value::as_array)
        .flatten()
        .collect()
}

fn is_same(old: &Value, new: &Value) -> bool {
    // A claim that something is below 1e-9 or less is about rounding noise, which differs between machines.
    let bound: f64 = new["published"]
        .as_str()
        .and_then(|text| text.strip_prefix('<')?.trim_start_matches('=').parse().ok())
        .unwrap_or(0.0);
    old["published"] == new["published"]
        && match (old["computed"].as_f64(), new["computed"].as_f64()) {
            (Some(old), Some(new)) => {
                (old - new).abs() <= TOLERANCE * old.abs().max(new.abs())
                    || (bound <= 1e-9 && old.abs().max(new.abs()) < bound)
            }
            _ => old["computed"] == new["computed"],
        }
}
