//! Hashes of input files, remembered so that an unchanged file is not read again.

use std::collections::BTreeMap;
use std::fs::{self, File, Metadata};
use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use rayon::prelude::*;

use crate::layout::Layout;
use crate::{CacheError, Key, Store, atomic};

/// File times can be this coarse, so a second change within it may leave them as they were.
const CLOCK_RESOLUTION: Duration = Duration::from_secs(2);
/// Beyond this many files (about 20 MB), the memo keeps only those of the current run.
const MAX_REMEMBERED: usize = 200_000;

/// By the hash of the absolute path.
type Memo = BTreeMap<Key, Record>;

#[derive(Clone, Copy, PartialEq)]
struct Record {
    stamp: Key,
    content: Key,
}

/// Hashes files by content, and remembers each hash by path, size, inode and times.
pub struct FileHashes {
    layout: Layout,
    stored: Memo,
    current: Memo,
}

impl FileHashes {
    /// Loads what `store` remembers. A missing or damaged memo is taken as empty.
    pub fn open(store: &Store) -> Self {
        let layout = store.layout.clone();
        Self { stored: load(&layout).unwrap_or_default(), current: Memo::new(), layout }
    }

    /// The blake3 hash of each file's content, in parallel.
    pub fn hash_all(&mut self, paths: &[PathBuf]) -> Vec<Result<Key, CacheError>> {
        let outcomes: Vec<_> = paths
            .par_iter()
            .map(|path| self.hash(path).map_err(CacheError::io("read", path)))
            .collect();
        let remember = |outcome: Result<_, _>| {
            let (content, lasting): (Key, Option<(Key, Record)>) = outcome?;
            self.current.extend(lasting);
            Ok(content)
        };
        outcomes.into_iter().map(remember).collect()
    }

    /// Adds the new hashes to the store's memo, if there are any and the store is writable.
    pub fn save(&self) {
        if self.current.iter().all(|(place, record)| self.stored.get(place) == Some(record)) {
            return;
        }
        // Read again, for what other processes have added. Losing a race costs only a rehash.
        let mut memo =
            load(&self.layout).filter(|memo| memo.len() <= MAX_REMEMBERED).unwrap_or_default();
        memo.extend(&self.current);
        let body: Vec<u8> = memo
            .iter()
            .flat_map(|(&place, record)| [place, record.stamp, record.content])
            .flat_map(|key| *key.as_bytes())
            .collect();
        if self.layout.create().is_ok() {
            let checksum = Key::of(&body);
            let _ = atomic::replace(&self.layout.file_hashes(), [&checksum.as_bytes()[..], &body]);
        }
    }

    /// The content's hash, and a record of it if the file's stamp can vouch for it in future.
    fn hash(&self, path: &Path) -> io::Result<(Key, Option<(Key, Record)>)> {
        if !fs::metadata(path)?.is_file() {
            return Err(io::Error::other("it is not a regular file"));
        }
        let started = SystemTime::now();
        let place = Key::of(std::path::absolute(path)?.as_os_str().as_encoded_bytes());
        // Opening makes an NFS client fetch fresh attributes; a bare `stat` can be a minute old.
        let file = File::open(path)?;
        let before = Stamp::of(&file.metadata()?)?;
        let stamp = before.digest;
        let known = [&self.current, &self.stored]
            .into_iter()
            .find_map(|memo| memo.get(&place).filter(|record| record.stamp == stamp));
        if let Some(&record) = known {
            return Ok((record.content, Some((place, record))));
        }
        let content =
            Key::from_bytes(blake3::Hasher::new().update_reader(&file)?.finalize().into());
        let settled = started.duration_since(before.changed).is_ok_and(|t| t > CLOCK_RESOLUTION);
        let lasting = settled && Stamp::of(&file.metadata()?)?.digest == stamp;
        Ok((content, lasting.then_some((place, Record { stamp, content }))))
    }
}

/// What the file system says about a file's version.
struct Stamp {
    digest: Key,
    changed: SystemTime,
}

impl Stamp {
    fn of(metadata: &Metadata) -> io::Result<Self> {
        let modified = metadata.modified()?;
        let (inode, status_changed) = identity(metadata);
        let nanoseconds = |time: SystemTime| match time.duration_since(SystemTime::UNIX_EPOCH) {
            Ok(after) => after.as_nanos(),
            Err(before) => before.duration().as_nanos().wrapping_neg(),
        };
        let fields = [
            metadata.len().into(),
            inode.into(),
            nanoseconds(modified),
            nanoseconds(status_changed),
        ];
        Ok(Self {
            digest: Key::of(fields.map(u128::to_le_bytes).as_flattened()),
            changed: modified.max(status_changed),
        })
    }
}

/// The inode and the ctime, which no program can set back.
#[cfg(unix)]
fn identity(metadata: &Metadata) -> (u64, SystemTime) {
    use std::os::unix::fs::MetadataExt;
    let ctime = Duration::new(metadata.ctime().max(0) as u64, metadata.ctime_nsec() as u32);
    (metadata.ino(), SystemTime::UNIX_EPOCH + ctime)
}

#[cfg(not(unix))]
fn identity(metadata: &Metadata) -> (u64, SystemTime) {
    (0, metadata.created().unwrap_or(SystemTime::UNIX_EPOCH))
}

/// The memo's file is a checksum, then three keys a file: path, stamp and content.
fn load(layout: &Layout) -> Option<Memo> {
    let bytes = fs::read(layout.file_hashes()).ok()?;
    let (checksum, body) = bytes.split_first_chunk::<32>()?;
    let records = body.as_chunks::<32>().0.as_chunks::<3>().0.iter().map(|keys| {
        let [place, stamp, content] = keys.map(Key::from_bytes);
        (place, Record { stamp, content })
    });
    (Key::of(body).as_bytes() == checksum).then(|| records.collect())
}
