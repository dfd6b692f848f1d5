//! What a run would do, and why.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use report::Table;
use serde_json::Value;
use stage_cache::{Recipe, Store};

use crate::error::{Error, Result, abridged};
use crate::plan::graph::{Graph, NodeId};

/// A stage is compared with at most this many earlier ones of its name, the most recently used.
const MOST_RELATIVES: usize = 16;

/// Reasons shown for one kind of stage.
const MOST_REASONS: usize = 8;

/// A table of what is cached and what would run, and the reasons for the latter.
pub(crate) fn dry_run(
    graph: &Graph,
    store: &Store,
    cached: &[bool],
    missing: &[NodeId],
) -> Result<String> {
    let mut counts: BTreeMap<_, (usize, Vec<NodeId>)> = BTreeMap::new();
    for id in graph.ids().filter(|id| cached[id.index()]) {
        counts.entry(graph[id].kind()).or_default().0 += 1;
    }
    for &id in missing {
        counts.entry(graph[id].kind()).or_default().1.push(id);
    }
    let mut entries =
        if missing.is_empty() { Vec::new() } else { store.entries().map_err(Error::new)? };
    entries.sort_by_key(|entry| std::cmp::Reverse(entry.last_used));

    let (mut table, mut reasons) = (Table::new(["stage", "cached", "to run"]), String::new());
    for (kind, (cached, to_run)) in counts {
        table.push(vec![kind.name.into(), cached.into(), to_run.len().into()]);
        let mut earlier: HashMap<String, Vec<Recipe>> = HashMap::new();
        let stored = entries.iter().filter(|entry| entry.stage == kind.name && !to_run.is_empty());
        for recipe in stored.filter_map(|entry| entry.recipe().ok()) {
            let relatives = earlier.entry(recipe.label.clone()).or_default();
            if relatives.len() < MOST_RELATIVES {
                relatives.push(recipe);
            }
        }
        let mut by_reason: BTreeMap<String, Vec<String>> = BTreeMap::new();
        for id in to_run {
            let label = graph[id].label.to_string();
            let nearest = earlier.get(&label).and_then(|relatives| {
                let recipe = graph.recipe(id);
                relatives.iter().map(|old| differences(old, &recipe)).min_by_key(Vec::len)
            });
            let reason = nearest.map_or_else(
                || "not in the cache".to_owned(),
                |differences| differences.join("; "),
            );
            by_reason.entry(reason).or_default().push(label);
        }
        for (reason, labels) in by_reason.iter().take(MOST_REASONS) {
            reasons += &format!("  {}: {reason}  [{}]\n", kind.name, abridged(labels, 2));
        }
        if by_reason.len() > MOST_REASONS {
            reasons +=
                &format!("  {}: and {} more reasons\n", kind.name, by_reason.len() - MOST_REASONS);
        }
    }
    let verdict = match missing.len() {
        0 => "Everything is cached; a run would only write the report.\n".to_owned(),
        count => format!("{count} stages would run, because:\n{reasons}"),
    };
    Ok(format!("{}\n{verdict}", table.to_text()))
}

fn differences(old: &Recipe, new: &Recipe) -> Vec<String> {
    let mut found = Vec::new();
    if old.version != new.version {
        found.push(format!("the stage's version was {}, is {}", old.version, new.version));
    }
    let (before, after) = (leaves(&old.parameters), leaves(&new.parameters));
    for key in before.keys().chain(after.keys()).collect::<BTreeSet<_>>() {
        let [was, is] =
            [&before, &after].map(|leaves| leaves.get(key).map_or("unset", String::as_str));
        if was != is {
            found.push(format!("{key} was {was}, is {is}"));
        }
    }
    let changed =
        new.inputs.iter().filter(|(_, key)| old.inputs.iter().all(|(_, other)| other != key));
    let changed: BTreeSet<&str> = changed.map(|(name, _)| name.as_str()).collect();
    found.extend(changed.into_iter().map(|name| format!("its input {name} differs")));
    if found.is_empty() {
        found.push("it has other inputs than before".to_owned());
    }
    found
}

/// Every value that is not a table, by its dotted key.
pub(crate) fn leaves(value: &Value) -> BTreeMap<String, String> {
    let inner = |(key, value): (&String, &Value)| match value {
        Value::Object(_) => {
            leaves(value).into_iter().map(|(rest, text)| (format!("{key}.{rest}"), text)).collect()
        }
        Value::String(text) => vec![(key.clone(), text.clone())],
        other => vec![(key.clone(), other.to_string())],
    };
    value.as_object().into_iter().flatten().flat_map(inner).collect()
}
