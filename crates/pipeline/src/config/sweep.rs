//! Sweep axes: lists, ranges, grids and zips.

use serde::{Deserialize, Serialize};
use toml::Value;

use super::layers::parse_key;
use super::mistake::WHOLE_NUMBER;
use super::{Layers, Mistake};
use crate::error::Result;

/// The most points that a sweep may have.
const MOST_POINTS: usize = 100_000;

/// Sections that belong to the experiment as a whole.
const FIXED: [&str; 5] = ["include", "name", "description", "report", "sweep"];

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct SweepConfig {
    key: Option<String>,
    values: Option<Vec<Value>>,
    linear: Option<Range>,
    log: Option<Range>,
    zip: Option<Vec<SweepConfig>>,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Range {
    from: f64,
    to: f64,
    count: usize,
}

/// One key and the values that it takes.
#[derive(Debug, Clone)]
pub(crate) struct Swept {
    pub key: String,
    pub path: Vec<String>,
    pub values: Vec<Value>,
    pub logarithmic: bool,
}

/// Keys that advance together; there is at least one, and all have as many values.
#[derive(Debug, Clone)]
pub(crate) struct Axis {
    pub keys: Vec<Swept>,
}

impl Axis {
    pub fn len(&self) -> usize {
        self.keys[0].values.len()
    }
}

pub(super) fn axes(sweep: &[SweepConfig], layers: &Layers) -> Result<Vec<Axis>> {
    let wrong = |message: String| layers.explain(&Mistake::new(&["sweep"], message));
    let mut axes: Vec<Axis> = Vec::new();
    let mut points = 1usize;
    for config in sweep {
        let members = match config {
            SweepConfig {
                zip: Some(members),
                key: None,
                values: None,
                linear: None,
                log: None,
            } => members.as_slice(),
            single => std::slice::from_ref(single),
        };
        let keys: Vec<Swept> = members
            .iter()
            .map(|member| swept(member, layers))
            .collect::<Result<_, _>>()
            .map_err(wrong)?;
        let first =
            keys.first().ok_or_else(|| wrong("a `zip` needs at least one key".to_owned()))?;
        if let Some(other) = keys.iter().find(|other| other.values.len() != first.values.len()) {
            let [a, b] =
                [first, other].map(|swept| format!("`{}` has {}", swept.key, swept.values.len()));
            return Err(wrong(format!("zipped keys need equally many values, but {a} and {b}")));
        }
        points = points.saturating_mul(first.values.len());
        if points > MOST_POINTS {
            return Err(wrong(format!(
                "the grid has {points} points or more; the limit is {MOST_POINTS}"
            )));
        }
        axes.push(Axis { keys });
    }
    let all: Vec<&Swept> = axes.iter().flat_map(|axis| &axis.keys).collect();
    match (0..all.len()).find(|&i| all[..i].iter().any(|earlier| earlier.path == all[i].path)) {
        Some(twice) => Err(wrong(format!("`{}` is swept twice", all[twice].key))),
        None => Ok(axes),
    }
}

fn swept(config: &SweepConfig, layers: &Layers) -> Result<Swept, String> {
    let key = config.key.clone().ok_or("each axis needs a `key`, or else a `zip` of axes")?;
    let path = parse_key(&key).ok_or(format!("`{key}` should look like sampler.seed"))?;
    if FIXED.contains(&path[0].as_str()) {
        return Err(format!("`{key}` belongs to the whole experiment and cannot be swept"));
    }
    if layers.is_set_by_flag(&path) {
        return Err(format!(
            "`{key}` is swept, which would undo its flag; drop the flag, or add --set 'sweep=[]'"
        ));
    }
    let values = match (&config.values, config.linear, config.log, &config.zip) {
        (Some(values), None, None, None) => values.clone(),
        (None, Some(range), None, None) | (None, None, Some(range), None) => {
            // Asking for a fraction shows whether the key takes only whole numbers.
            let probe = super::resolve(&layers.clone().with(&path, Value::Float(0.5)));
            let whole = probe.is_err_and(|mistake| {
                mistake.key == path && mistake.message.contains(WHOLE_NUMBER)
            });
            range.values(config.log.is_some(), whole).map_err(|why| format!("`{key}`: {why}"))?
        }
        _ => return Err(format!("`{key}` needs exactly one of `values`, `linear` and `log`")),
    };
    if values.is_empty() {
        return Err(format!("`{key}` has no values"));
    }
    Ok(Swept { key, path, values, logarithmic: config.log.is_some() })
}

impl Range {
    fn values(self, logarithmic: bool, whole: bool) -> Result<Vec<Value>, String> {
        if self.count > MOST_POINTS {
            return Err(format!("{} values are too many; the limit is {MOST_POINTS}", self.count));
        }
        let [from, to] = [self.from, self.to].map(|end| if logarithmic { end.ln() } else { end });
        if !(from.is_finite() && to.is_finite()) {
            return Err("a range needs finite ends, and a log range positive ones".to_owned());
        }
        let value = |step: usize| {
            let place = from + (to - from) * step as f64 / (self.count.max(2) - 1) as f64;
            let value = if logarithmic { place.exp() } else { place };
            // Twelve digits make 0.30000000000000004 the 0.3 that a list would hold, and share its cache.
            let tidy = format!("{value:.11e}").parse().unwrap_or(value);
            if whole { Value::Integer(value.round() as i64) } else { Value::Float(tidy) }
        };
        Ok((0..self.count).map(value).collect())
    }
}

/// Every combination of places along `axes`, the last axis fastest.
pub(super) fn places(axes: &[Axis]) -> impl Iterator<Item = Vec<usize>> {
    (0..axes.iter().map(Axis::len).product()).map(move |mut index: usize| {
        let mut places = vec![0; axes.len()];
        for (place, axis) in places.iter_mut().zip(axes).rev() {
            (*place, index) = (index % axis.len(), index / axis.len());
        }
        places
    })
}
