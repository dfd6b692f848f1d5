//! Listing, verifying and shrinking the cache.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use rayon::prelude::*;

use crate::error::is_gone;
use crate::format::{self, Fault, Reader};
use crate::layout::{self, Child};
use crate::{CacheError, Key, Recipe, Store, atomic};

/// An unfinished file that nobody has written to for this long belongs to a dead process.
const ABANDONED_AFTER: Duration = Duration::from_secs(3600);

/// A stored result, as a listing shows it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry {
    /// The stage that made it.
    pub stage: String,
    /// Its key.
    pub key: Key,
    /// The size of its file.
    pub bytes: u64,
    /// When it was last written, read or touched.
    pub last_used: SystemTime,
    /// Its file.
    pub path: PathBuf,
}

/// An entry that failed [`Store::verify`].
#[derive(Clone, Debug)]
pub struct Damage {
    /// The entry.
    pub entry: Entry,
    /// What is wrong with it.
    pub reason: String,
}

/// What [`Store::collect`] may keep. Without limits it removes only abandoned files.
#[derive(Clone, Copy, Debug, Default)]
pub struct Limits {
    /// The most that the entries may take up together.
    pub max_bytes: Option<u64>,
    /// The longest that an entry may have gone unused.
    pub max_age: Option<Duration>,
}

/// What [`Store::collect`] did, or would do in a dry run.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Collection {
    /// The entries removed, least recently used first.
    pub removed: Vec<Entry>,
    /// The unfinished files of killed runs that were removed.
    pub abandoned: Vec<PathBuf>,
    /// The size of both.
    pub freed_bytes: u64,
    /// How many entries remain.
    pub kept: usize,
    /// Their size.
    pub kept_bytes: u64,
    /// Files that should have gone but could not be removed, such as another user's.
    pub failures: Vec<CacheError>,
}

struct Unfinished {
    path: PathBuf,
    bytes: u64,
    written: SystemTime,
}

impl Entry {
    /// How the entry was made. Reads the header alone, and does not count as a use.
    pub fn recipe(&self) -> Result<Recipe, CacheError> {
        self.reader().map(Reader::into_recipe).map_err(|fault| match fault {
            Fault::Io(error) => CacheError::io("read the cache entry", &self.path)(error),
            Fault::Damaged(reason) => CacheError::Damaged { path: self.path.clone(), reason },
        })
    }

    fn reader(&self) -> Result<Reader, Fault> {
        Reader::open(&self.path, &self.stage, self.key)
    }

    fn used_since_listing(&self) -> bool {
        let modified = fs::symlink_metadata(&self.path).and_then(|now| now.modified());
        modified.is_ok_and(|modified| modified > self.last_used)
    }
}

impl Store {
    /// Every entry, by stage and then by key.
    pub fn entries(&self) -> Result<Vec<Entry>, CacheError> {
        Ok(self.survey()?.0)
    }

    /// Reads every entry in full and returns those that are damaged or unreadable. Changes nothing.
    pub fn verify(&self) -> Result<Vec<Damage>, CacheError> {
        let damage = |entry: Entry| {
            let reason = match entry.reader().and_then(Reader::verify).err()? {
                Fault::Io(error) if is_gone(&error) => return None,
                Fault::Io(error) => format!("it cannot be read: {error}"),
                Fault::Damaged(reason) => reason,
            };
            Some(Damage { entry, reason })
        };
        Ok(self.entries()?.into_par_iter().filter_map(damage).collect())
    }

    /// Removes an entry. It is no error if another process already has.
    pub fn remove(&self, entry: &Entry) -> Result<(), CacheError> {
        remove_file(&self.layout.entry(&entry.stage, entry.key)?)
    }

    /// Removes entries, least recently used first, until `limits` hold, and the unfinished files
    /// of killed runs.
    ///
    /// Folders stay, since another process may be about to write into one.
    pub fn collect(&self, limits: Limits, dry_run: bool) -> Result<Collection, CacheError> {
        let (mut entries, unfinished) = self.survey()?;
        entries.retain(|entry| format::begins_like_an_entry(&entry.path));
        entries.sort_by_key(|entry| entry.last_used);

        let now = SystemTime::now();
        let older_than = |age, time| now.duration_since(time).is_ok_and(|elapsed| elapsed >= age);
        let mut failures = Vec::new();
        let mut discard =
            |path: &Path| dry_run || remove_file(path).map_err(|e| failures.push(e)).is_ok();
        let mut done = Collection {
            kept: entries.len(),
            kept_bytes: entries.iter().map(|entry| entry.bytes).sum(),
            ..Collection::default()
        };
        for entry in entries {
            let too_large = limits.max_bytes.is_some_and(|limit| done.kept_bytes > limit);
            let too_old = limits.max_age.is_some_and(|age| older_than(age, entry.last_used));
            if (too_large || too_old) && !entry.used_since_listing() && discard(&entry.path) {
                done.kept -= 1;
                done.kept_bytes -= entry.bytes;
                done.freed_bytes += entry.bytes;
                done.removed.push(entry);
            }
        }
        for file in unfinished {
            if older_than(ABANDONED_AFTER, file.written) && discard(&file.path) {
                done.freed_bytes += file.bytes;
                done.abandoned.push(file.path);
            }
        }
        Ok(Collection { failures, ..done })
    }

    fn survey(&self) -> Result<(Vec<Entry>, Vec<Unfinished>), CacheError> {
        if self.layout.leads_elsewhere() {
            return Ok(Default::default());
        }
        let mut entries = Vec::new();
        let mut unfinished: Vec<_> =
            layout::files(self.layout.root())?.iter().filter_map(as_unfinished).collect();
        for stage in self.layout.stages()? {
            for shard in layout::shards(&stage.item.path())? {
                let files = layout::files(&shard.item.path())?;
                entries.extend(files.iter().filter_map(|file| as_entry(&stage, &shard, file)));
                unfinished.extend(files.iter().filter_map(as_unfinished));
            }
        }
        entries.sort_by(|a, b| (&a.stage, a.key).cmp(&(&b.stage, b.key)));
        unfinished.sort_by(|a, b| a.path.cmp(&b.path));
        Ok((entries, unfinished))
    }
}

fn as_entry(stage: &Child, shard: &Child, file: &Child) -> Option<Entry> {
    let key = layout::key_at(shard, file)?;
    let (bytes, last_used) = size_and_time(file)?;
    Some(Entry { stage: stage.name.clone(), key, bytes, last_used, path: file.item.path() })
}

fn as_unfinished(file: &Child) -> Option<Unfinished> {
    let (bytes, written) = atomic::is_temporary(&file.name).then(|| size_and_time(file))??;
    Some(Unfinished { path: file.item.path(), bytes, written })
}

/// `None` if the file has vanished since it was listed.
fn size_and_time(file: &Child) -> Option<(u64, SystemTime)> {
    let metadata = file.item.metadata().ok()?;
    Some((metadata.len(), metadata.modified().ok()?))
}

fn remove_file(path: &Path) -> Result<(), CacheError> {
    match fs::remove_file(path) {
        Err(error) if is_gone(&error) => Ok(()),
        outcome => outcome.map_err(CacheError::io("remove", path)),
    }
}
