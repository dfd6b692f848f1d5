use std::collections::HashSet;
use std::path::Path;
use std::{fs, io, iter};

use crate::error::is_gone;
use crate::format::{self, Fault, Reader};
use crate::layout::{self, Layout};
use crate::{CacheError, Key, Recipe, atomic};

/// The results of stages, by stage name and key.
#[derive(Clone, Debug)]
pub struct Store {
    pub(crate) layout: Layout,
}

/// What [`Store::get`] found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Lookup {
    /// The payload, which matched its checksum.
    Hit(Vec<u8>),
    /// There is no such entry.
    Missing,
    /// The entry is unusable, for the reason given. [`Store::put`] replaces it.
    Damaged(String),
}

impl Store {
    /// Opens the cache in `dir`, which need not exist. Nothing is created until the first write.
    pub fn open(dir: &Path) -> Result<Self, CacheError> {
        let failed = CacheError::io("keep the cache in", dir);
        match fs::metadata(dir) {
            Ok(found) if !found.is_dir() => Err(failed(io::ErrorKind::NotADirectory.into())),
            Err(error) if !is_gone(&error) => Err(failed(error)),
            _ => Ok(Self { layout: Layout::new(dir) }),
        }
    }

    /// Whether the entry exists. It may yet prove damaged, or be removed by another process.
    pub fn contains(&self, stage: &str, key: Key) -> bool {
        self.layout.entry(stage, key).is_ok_and(|path| path.is_file())
    }

    /// The keys of all of a stage's entries, from folder listings alone.
    pub fn keys(&self, stage: &str) -> Result<HashSet<Key>, CacheError> {
        let mut keys = HashSet::new();
        for shard in layout::shards(&self.layout.stage(stage)?)? {
            let files = layout::files(&shard.item.path())?;
            keys.extend(files.iter().filter_map(|file| layout::key_at(&shard, file)));
        }
        Ok(keys)
    }

    /// Stores the concatenation of `parts`, atomically replacing any entry with this key.
    pub fn put(
        &self,
        stage: &str,
        key: Key,
        recipe: &Recipe,
        parts: &[&[u8]],
    ) -> Result<(), CacheError> {
        let path = self.layout.entry(stage, key)?;
        self.layout.create()?;
        format::head(stage, key, recipe, parts)
            .and_then(|head| atomic::replace(&path, iter::once(&*head).chain(parts.to_vec())))
            .map_err(CacheError::io("write the cache entry", &path))
    }

    /// Reads and checks an entry, and marks it as used.
    pub fn get(&self, stage: &str, key: Key) -> Result<Lookup, CacheError> {
        let path = self.layout.entry(stage, key)?;
        let read = || Reader::open(&path, stage, key)?.into_payload();
        let outcome = read().or_else(|fault| match fault {
            // Another host replaced the entry under us; the new file is as good.
            Fault::Io(error) if error.kind() == io::ErrorKind::StaleNetworkFileHandle => read(),
            other => Err(other),
        });
        match outcome {
            Ok(payload) => {
                atomic::mark_used(&path);
                Ok(Lookup::Hit(payload))
            }
            Err(Fault::Damaged(reason)) => Ok(Lookup::Damaged(reason)),
            Err(Fault::Io(error)) if is_gone(&error) => Ok(Lookup::Missing),
            Err(Fault::Io(error)) => Err(CacheError::io("read the cache entry", &path)(error)),
        }
    }

    /// Marks an entry as used without reading it, so that [`Store::collect`] keeps it longer.
    ///
    /// Does nothing if the entry is missing or the cache is read-only.
    pub fn touch(&self, stage: &str, key: Key) {
        if let Ok(path) = self.layout.entry(stage, key) {
            atomic::mark_used(&path);
        }
    }
}
