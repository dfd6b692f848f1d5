//! A wrong key or value, before it is traced to its file.

use std::fmt::Display;
use std::ops::RangeInclusive;

use figment::Figment;
use figment::error::Kind;
use figment::providers::Serialized;
use serde::de::DeserializeOwned;
use toml::Table;

use crate::error::suggest;

#[derive(Debug, Clone)]
pub(crate) struct Mistake {
    pub key: Vec<String>,
    pub message: String,
}

impl Mistake {
    pub fn new(key: &[&str], message: impl Display) -> Self {
        Self {
            key: key.iter().map(|&part| part.to_owned()).collect(),
            message: message.to_string(),
        }
    }

    /// `key` holds `name`, which is not among the `known` things of its `sort`.
    pub fn unknown(
        key: &[&str],
        sort: &str,
        name: &str,
        known: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Self {
        Self::new(key, format!("there is no {sort} `{name}`; {}", suggest(name, known)))
    }

    /// The same mistake in a section that lies under `parents`.
    pub fn under(mut self, parents: &[&str]) -> Self {
        self.key.splice(..0, parents.iter().map(|&part| part.to_owned()));
        self
    }

    /// Requires `key`'s value to lie in `range`.
    pub fn unless_within<T: PartialOrd + Display>(
        key: &str,
        value: T,
        range: RangeInclusive<T>,
    ) -> Result<(), Self> {
        if range.contains(&value) {
            return Ok(());
        }
        Err(Self::new(
            &[key],
            format!("{value} is out of range; use {} to {}", range.start(), range.end()),
        ))
    }
}

/// Merges `tables`, later over earlier, and reads the result, which lies at the key `at`.
pub(crate) fn extract<'a, T: DeserializeOwned>(
    tables: impl IntoIterator<Item = &'a Table>,
    at: &[&str],
) -> Result<T, Mistake> {
    let merged = tables
        .into_iter()
        .fold(Figment::new(), |below, table| below.merge(Serialized::defaults(table)));
    merged.extract().map_err(|error| {
        let mut key = error.path;
        let message = match error.kind {
            Kind::UnknownField(name, known) => {
                if key.last() != Some(&name) {
                    key.push(name.clone());
                }
                format!("unknown key; {}", suggest(&name, known))
            }
            Kind::UnknownVariant(name, known) => {
                format!("`{name}` is not a choice; {}", suggest(&name, known))
            }
            other => ["usize", "u64", "u32"]
                .into_iter()
                .fold(other.to_string(), |message, name| message.replace(name, WHOLE_NUMBER))
                .replace("f64", "a number"),
        };
        Mistake { key, message }.under(at)
    })
}

/// How messages name the type of counts and seeds.
pub(super) const WHOLE_NUMBER: &str = "a whole number, 0 or more";
