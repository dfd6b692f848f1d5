//! Experiment files: layered, checked, and expanded into the points of a sweep.

mod checks;
mod descriptors;
mod layers;
mod mistake;
mod schema;
pub(crate) mod shipped;
mod sweep;

use std::path::Path;

use toml::{Table, Value};

pub(crate) use checks::parse_figure;
pub(crate) use descriptors::{Alpha, Descriptor, Goal, Kind, Transform};
pub(crate) use layers::Layers;
pub use layers::Overrides;
pub(crate) use mistake::{Mistake, extract};
pub(crate) use schema::*;
pub(crate) use sweep::Axis;

use crate::error::Result;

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
    pub(crate) name: String,
    pub(crate) layers: Layers,
    /// The config before any swept value is applied.
    pub(crate) config: Config,
    pub(crate) axes: Vec<Axis>,
    pub(crate) points: Vec<Point>,
}

impl Experiment {
    /// Reads `path`, which may start with `builtin:`, and what it includes.
    pub fn load(path: &Path, overrides: &Overrides) -> Result<Self> {
        let layers = Layers::load(path, overrides)?;
        let mut config: Config =
            extract(layers.tables(), &[]).map_err(|mistake| layers.explain(&mistake))?;
        let stem = || path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let name = config.name.get_or_insert_with(stem).clone();
        let axes = sweep::axes(&config.sweep, &layers)?;
        let points = sweep::places(&axes)
            .map(|places| {
                let layers = layers.at(&axes, &places);
                let (config, descriptors) =
                    resolve(&layers).map_err(|mistake| layers.explain(&mistake))?;
                Ok(Point { places, config, descriptors })
            })
            .collect::<Result<_>>()?;
        Ok(Self { name, layers, config, axes, points })
    }

    /// The name of its result folder: the `name` key, or else the file's stem.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// One file that describes the same experiment.
    pub(crate) fn resolved_toml(&self) -> Result<String> {
        toml::to_string(&self.config).map_err(crate::Error::new)
    }

    /// Each swept key with its value at `point`.
    pub(crate) fn coordinates<'a>(
        &'a self,
        point: &'a Point,
    ) -> impl Iterator<Item = (&'a str, &'a Value)> {
        self.axes.iter().zip(&point.places).flat_map(|(axis, &place)| {
            axis.keys.iter().map(move |swept| (swept.key.as_str(), &swept.values[place]))
        })
    }

    /// `key = value, ...` for `point`; empty without a sweep.
    pub(crate) fn describe(&self, point: &Point) -> String {
        self.coordinates(point)
            .map(|(key, value)| format!("{key} = {}", plain(value)))
            .collect::<Vec<_>>()
            .join(", ")
    }
}

fn resolve(layers: &Layers) -> Result<(Config, Vec<Descriptor>), Mistake> {
    let config: Config = extract(layers.tables(), &[])?;
    checks::check(&config)?;
    let descriptors = descriptors::resolve(&config)?;
    Ok((config, descriptors))
}

/// A value as a person would write it in a label.
pub(crate) fn plain(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Array(items) => items.iter().map(plain).collect::<Vec<_>>().join(" + "),
        other => other.to_string(),
    }
}

/// A section of the config as a table, to be layered under an override.
fn table_of(section: &impl serde::Serialize) -> Table {
    Table::try_from(section).unwrap_or_default()
}
