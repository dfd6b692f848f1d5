//! An experiment file: layered, checked, and expanded into the points of a sweep.

use std::path::{Path, PathBuf};

use engine::{Error, Result};
use layered_config::{Layers, Mistake, Sweep, extract, plain, suggest};
use recipes::Descriptor;
use report::Cell;
use toml::{Table, Value};

use crate::config::shipped::DIALECT;
use crate::config::{Config, TaskName};

/// The datasets of the shipped experiments. One `--data` list serves several experiments, so these
/// are no mistake in an experiment that lacks them.
const SHIPPED_DATASETS: [&str; 8] =
    ["shrec10", "faust_r", "tosca", "scape_a", "smal_r", "topkids", "teeth", "shrec11"];

/// What the command line changes in an experiment.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Overrides {
    /// `KEY=VALUE`, where the value is TOML or else plain text.
    pub set: Vec<String>,
    /// A dataset's name and its folder.
    pub data: Vec<(String, PathBuf)>,
    /// Further descriptors to evaluate: a name, and a pattern of `.npy` files.
    #[doc(hidden)]
    pub files: Vec<(String, String)>,
}

/// One combination of a sweep's values.
#[derive(Debug, Clone)]
pub(crate) struct Point {
    /// The place along each axis.
    pub places: Vec<usize>,
    pub config: Config,
    /// The descriptors to evaluate, in order.
    pub descriptors: Vec<Descriptor>,
}

/// An experiment file, with every point of its sweep checked.
#[derive(Debug, Clone)]
pub struct Experiment {
    name: String,
    /// The config before any swept value is applied.
    pub(crate) config: Config,
    pub(crate) sweep: Sweep,
    pub(crate) points: Vec<Point>,
}

impl Experiment {
    /// Reads `path`, which may start with `builtin:`, and what it includes.
    pub fn load(path: &Path, overrides: &Overrides) -> Result<Self> {
        let mut layers = Layers::load(&DIALECT, path, &overrides.set)?;
        for (name, folder) in &overrides.data {
            set_folder(&mut layers, path, name, folder)?;
        }
        let check = |layers: &Layers| resolve(layers).map(drop);
        layers.settle_flags(check);
        for (name, pattern) in &overrides.files {
            add_files(&mut layers, name, pattern)?;
        }
        let config: Config =
            extract(layers.tables(), &[]).map_err(|mistake| layers.explain(&mistake))?;
        let mut config = config.with_shipped_descriptors();
        let stem = || path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let name = config.name.get_or_insert_with(stem).clone();
        let sweep = Sweep::new(&config.sweep, layers, &check)?;
        let point = |places: Vec<usize>| {
            let layers = sweep.at(&places);
            let (config, descriptors) =
                resolve(&layers).map_err(|mistake| layers.explain(&mistake))?;
            Ok(Point { places, config, descriptors })
        };
        let points: Vec<Point> = sweep.places().map(point).collect::<Result<_>>()?;
        for (added, _) in &overrides.files {
            if !points.iter().flat_map(|point| &point.descriptors).any(|one| one.name == *added) {
                return Err(Error::at(path)(format!(
                    "its sweep of `evaluate` leaves out `{added}`"
                )));
            }
        }
        Ok(Self { name, config, sweep, points })
    }

    /// The name of its result folder: the `name` key, or else the file's stem.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// One file that describes the same experiment.
    pub(crate) fn resolved_toml(&self) -> Result<String> {
        toml::to_string(&self.config).map_err(Error::new)
    }

    pub(crate) fn is_swept(&self) -> bool {
        !self.sweep.axes.is_empty()
    }

    /// `key = value, ...` for `point`; empty without a sweep.
    pub(crate) fn describe(&self, point: &Point) -> String {
        let coordinates = self.sweep.coordinates(&point.places);
        Vec::from_iter(
            coordinates.map(|(swept, value)| format!("{} = {}", swept.key, plain(value))),
        )
        .join(", ")
    }

    /// The heading of its report.
    pub(crate) fn title(&self) -> &str {
        let title = &self.config.report.title;
        if title.is_empty() { self.name() } else { title }
    }

    /// A table whose rows start with the swept keys and a name, in the column `subject`. Each part
    /// gives a point, a name, and the rest of some rows.
    pub(crate) fn table<'a>(
        &self,
        subject: &str,
        columns: &[&str],
        parts: impl Iterator<Item = (&'a Point, &'a str, Vec<Vec<Cell>>)>,
    ) -> report::Table {
        let swept =
            self.sweep.axes.iter().flat_map(|axis| &axis.keys).map(|swept| swept.key.as_str());
        let mut table = report::Table::new(swept.chain([subject]).chain(columns.iter().copied()));
        for (point, name, rows) in parts {
            let values = self.sweep.coordinates(&point.places).map(|(_, value)| match *value {
                Value::Integer(number) => number.into(),
                Value::Float(number) => number.into(),
                Value::Boolean(flag) => flag.into(),
                ref other => plain(other).into(),
            });
            let start: Vec<Cell> = values.chain([name.into()]).collect();
            rows.into_iter().for_each(|row| table.push([start.clone(), row].concat()));
        }
        table
    }

    /// For `map_err`: a mistake at `point`, with the file that made it.
    pub(crate) fn blame(&self, point: &Point) -> impl Fn(Mistake) -> Error {
        |mistake| self.sweep.at(&point.places).explain(&mistake).into()
    }
}

/// Applies `--data NAME=FOLDER` to the experiment in `path`.
fn set_folder(layers: &mut Layers, path: &Path, name: &str, folder: &Path) -> Result<()> {
    let flag = format!("--data {name}={}", folder.display());
    let datasets = layers.tables().filter_map(|table| table.get("datasets")?.as_table());
    let defined: Vec<&String> = datasets.flat_map(Table::keys).collect();
    if defined.iter().any(|known| *known == name) {
        let folder =
            folder.to_str().ok_or_else(|| Error::new(format!("{flag}: the path is not UTF-8")))?;
        layers.set(flag, &["datasets", name, "path"], folder.into());
    } else if !SHIPPED_DATASETS.contains(&name) {
        let hint = suggest(name, defined);
        return Err(Error::new(format!(
            "{flag}: {} has no dataset `{name}`; {hint}",
            path.display()
        )));
    }
    Ok(())
}

/// Defines the descriptor `name` by its files, and evaluates it beside the experiment's own.
fn add_files(layers: &mut Layers, name: &str, pattern: &str) -> Result<()> {
    let source = format!("the descriptor `{name}`");
    let config: Config =
        extract(layers.tables(), &[]).map_err(|mistake| layers.explain(&mistake))?;
    let mut evaluated = config.evaluate.to_vec();
    if evaluated.is_empty() {
        evaluated.extend(config.signatures.keys().cloned());
    }
    let is_listed = evaluated.iter().any(|known| known == name);
    let is_taken = match config.descriptors.get(name) {
        Some(keys) => keys.get("kind").and_then(Value::as_str) != Some("files"),
        None => is_listed,
    };
    if is_taken {
        return Err(Error::new(format!("{source} is already in the experiment; rename yours")));
    }
    layers.set(source.clone(), &["descriptors", name, "kind"], "files".into());
    layers.set(source.clone(), &["descriptors", name, "path"], pattern.into());
    // An empty list stands for every descriptor that is defined.
    if !is_listed && (!evaluated.is_empty() || config.task == TaskName::Retrieval) {
        evaluated.push(name.to_owned());
        layers.set(source, &["evaluate"], evaluated.into());
    }
    Ok(())
}

fn resolve(layers: &Layers) -> Result<(Config, Vec<Descriptor>), Mistake> {
    let config = extract::<Config>(layers.tables(), &[])?.with_shipped_descriptors();
    config.check()?;
    let descriptors = config.resolve_descriptors()?;
    Ok((config, descriptors))
}
