//! The files and flags that make up a config, kept apart so that a mistake can be traced.

use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use toml::{Table, Value};

use super::{Axis, Mistake, Names, shipped};
use crate::error::{Error, Result, suggest};

/// The most files that one config may read, far above any use.
const MOST_FILES: usize = 1000;

/// The datasets of the shipped experiments. One `--data` list serves several experiments, so these
/// are no mistake in an experiment that lacks them.
const SHIPPED_DATASETS: [&str; 3] = ["shrec10", "faust_r", "tosca"];

/// What the command line changes in an experiment.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Overrides {
    /// `KEY=VALUE`, where the value is TOML or else plain text.
    pub set: Vec<String>,
    /// A dataset's name and its folder.
    pub data: Vec<(String, PathBuf)>,
}

#[derive(Debug, Clone)]
struct Layer {
    source: String,
    table: Table,
}

/// Tables in the order in which they apply.
#[derive(Debug, Clone, Default)]
pub(crate) struct Layers {
    layers: Vec<Arc<Layer>>,
    /// The file that the user named.
    root: String,
}

impl Layers {
    /// Reads `path` after what it includes, and then applies `overrides`.
    pub fn load(path: &Path, overrides: &Overrides) -> Result<Self> {
        let mut layers = Self { layers: Vec::new(), root: path.display().to_string() };
        layers.read(path, &mut Vec::new())?;
        for assignment in &overrides.set {
            let source = format!("--set {assignment}");
            let wrong = |why: &str| Error::new(format!("{source}: {why}"));
            let (key, text) =
                assignment.split_once('=').ok_or_else(|| wrong("expected KEY=VALUE"))?;
            let value = text.trim().parse().unwrap_or_else(|_| Value::String(text.to_owned()));
            let key =
                parse_key(key).ok_or_else(|| wrong("the key should look like sampler.seed"))?;
            if key == ["include"] {
                return Err(wrong("`include` works only in a file"));
            }
            layers.push(source, nested(&key, value), Path::new(""));
        }
        for (name, folder) in &overrides.data {
            let source = format!("--data {name}={}", folder.display());
            let defined: Vec<&String> = layers
                .tables()
                .filter_map(|table| table.get("datasets")?.as_table())
                .flat_map(Table::keys)
                .collect();
            if defined.contains(&name) {
                let folder = folder
                    .to_str()
                    .ok_or_else(|| Error::new(format!("{source}: the path is not UTF-8")))?;
                layers.push(
                    source,
                    nested(&["datasets", name, "path"], folder.into()),
                    Path::new(""),
                );
            } else if !SHIPPED_DATASETS.contains(&name.as_str()) {
                let hint = suggest(name, defined);
                return Err(Error::new(format!(
                    "{source}: {} has no dataset `{name}`; {hint}",
                    layers.root
                )));
            }
        }
        Ok(layers)
    }

    fn read(&mut self, path: &Path, including: &mut Vec<PathBuf>) -> Result<()> {
        let (identity, text) = match shipped::strip_prefix(path) {
            Some(inner) => {
                let inner = normalised(inner);
                (shipped::with_prefix(&inner), shipped::text(&inner)?.to_owned())
            }
            None => {
                let text = mesh_io::read_text(path).map_err(Error::new)?;
                (path.canonicalize().map_err(Error::at(path))?, text)
            }
        };
        if including.contains(&identity) {
            let chain: Vec<_> = including
                .iter()
                .chain([&identity])
                .map(|path| path.display().to_string())
                .collect();
            return Err(Error::at(path)(format!(
                "config files include each other: {}",
                chain.join(" -> ")
            )));
        }
        if self.layers.len() + including.len() >= MOST_FILES {
            return Err(Error::at(path)(format!(
                "more than {MOST_FILES} config files are included"
            )));
        }
        let mut table: Table = text.parse().map_err(|error: toml::de::Error| {
            let line = 1 + text
                .bytes()
                .take(error.span().map_or(0, |span| span.start))
                .filter(|&b| b == b'\n')
                .count();
            Error::new(format!("{}:{line}: {error}", path.display()).trim_end())
        })?;
        let included =
            table.remove("include").map_or(Ok(Names::default()), Value::try_into::<Names>);
        let included =
            included.map_err(|_| Error::at(path)("`include` should be a list of file names"))?;
        let builtin = shipped::strip_prefix(path).is_some();
        let folder =
            if builtin { &identity } else { path }.parent().unwrap_or(Path::new("")).to_owned();
        including.push(identity);
        for name in included.iter().map(Path::new) {
            let target = if shipped::strip_prefix(name).is_some() {
                name.to_owned()
            } else {
                folder.join(name)
            };
            let before = self.layers.len();
            self.read(&target, including).map_err(|error| match including.len() {
                1 => Error::new(format!("{error} (included from {})", path.display())),
                _ => error,
            })?;
            // An included experiment lends its settings, not its result folder.
            for layer in &mut self.layers[before..] {
                Arc::make_mut(layer).table.remove("name");
            }
        }
        including.pop();
        self.push(path.display().to_string(), table, &folder);
        Ok(())
    }

    /// Adds `table`, whose paths are relative to `folder`.
    fn push(&mut self, source: String, mut table: Table, folder: &Path) {
        for (section, key) in [("datasets", "path"), ("descriptors", "model")] {
            let entries =
                table.get_mut(section).and_then(Value::as_table_mut).into_iter().flatten();
            for value in entries.filter_map(|(_, entry)| entry.get_mut(key)) {
                anchor(value, key, folder);
            }
        }
        if let Some(sweep) = table.get_mut("sweep") {
            anchor_sweep(sweep, folder);
        }
        self.layers.push(Arc::new(Layer { source, table }));
    }

    /// The tables, weakest first.
    pub fn tables(&self) -> impl Iterator<Item = &Table> {
        self.layers.iter().map(|layer| &layer.table)
    }

    /// These layers with one swept key set.
    pub fn with(mut self, key: &[String], value: Value) -> Self {
        let source = format!("{} (sweep)", self.source_of(&["sweep".to_owned()]));
        self.layers.push(Arc::new(Layer { source, table: nested(key, value) }));
        self
    }

    /// These layers at one point of a sweep.
    pub fn at(&self, axes: &[Axis], places: &[usize]) -> Self {
        let swept = axes
            .iter()
            .zip(places)
            .flat_map(|(axis, &place)| axis.keys.iter().map(move |key| (key, place)));
        swept.fold(self.clone(), |layers, (swept, place)| {
            layers.with(&swept.path, swept.values[place].clone())
        })
    }

    /// Whether `--set` gives `key` a value.
    pub fn is_set_by_flag(&self, key: &[String]) -> bool {
        self.layers
            .iter()
            .any(|layer| layer.source.starts_with("--") && depth(&layer.table, key) == key.len())
    }

    /// The strongest layer among those that hold the most of `key`.
    fn source_of(&self, key: &[String]) -> &str {
        let holders = self
            .layers
            .iter()
            .map(|layer| (depth(&layer.table, key), layer))
            .filter(|&(depth, _)| depth > 0);
        holders.max_by_key(|&(depth, _)| depth).map_or(&self.root, |(_, layer)| &layer.source)
    }

    /// `file: key: cause`.
    pub fn explain(&self, mistake: &Mistake) -> Error {
        Error::new(format!(
            "{}: `{}`: {}",
            self.source_of(&mistake.key),
            mistake.key.join("."),
            mistake.message
        ))
    }
}

/// How many leading parts of `key` exist in `table`.
fn depth(table: &Table, key: &[String]) -> usize {
    match key.split_first().and_then(|(first, rest)| Some((table.get(first)?, rest))) {
        Some((Value::Table(inner), rest)) => 1 + depth(inner, rest),
        Some(_) => 1,
        None => 0,
    }
}

/// Makes a path absolute, so that the resolved config runs from anywhere.
fn anchor(value: &mut Value, key: &str, folder: &Path) {
    if let Value::String(text) = value
        && !(key == "model" && descriptor::Model::BUILT_IN.contains(&text.as_str()))
        && let Ok(path) = std::path::absolute(folder.join(&*text))
    {
        *text = path.to_string_lossy().into_owned();
    }
}

fn anchor_sweep(axes: &mut Value, folder: &Path) {
    for axis in axes.as_array_mut().into_iter().flatten() {
        if let Some(zipped) = axis.get_mut("zip") {
            anchor_sweep(zipped, folder);
        }
        let key = axis.get("key").and_then(Value::as_str).and_then(parse_key).unwrap_or_default();
        if let [_, _, last] = &key[..]
            && ["path", "model"].contains(&last.as_str())
        {
            let values = axis.get_mut("values").and_then(Value::as_array_mut).into_iter().flatten();
            values.for_each(|value| anchor(value, last, folder));
        }
    }
}

/// The parts of a dotted TOML key.
pub(super) fn parse_key(key: &str) -> Option<Vec<String>> {
    let mut value = Value::Table(format!("{key} = 0").parse().ok()?);
    let mut parts = Vec::new();
    while let Value::Table(table) = value {
        let (part, inner) = table.into_iter().next()?;
        parts.push(part);
        value = inner;
    }
    Some(parts)
}

fn nested(key: &[impl AsRef<str>], value: Value) -> Table {
    let wrap = |inner, part: &str| Value::Table(Table::from_iter([(part.to_owned(), inner)]));
    match key.iter().map(AsRef::as_ref).rev().fold(value, wrap) {
        Value::Table(table) => table,
        _ => Table::new(),
    }
}

/// `path` without `.` and `..`, by its text alone.
fn normalised(path: &Path) -> PathBuf {
    let mut result = PathBuf::new();
    for component in path.components() {
        match component {
            Component::ParentDir => drop(result.pop()),
            Component::Normal(part) => result.push(part),
            _ => {}
        }
    }
    result
}
