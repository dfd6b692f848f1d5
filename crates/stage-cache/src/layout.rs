//! Where things are: `DIR/stages-v1/STAGE/ab/ab….entry`.

use std::fs::{self, DirEntry, FileType};
use std::path::{Path, PathBuf};

use crate::error::is_gone;
use crate::{CacheError, Key, atomic};

const ENTRY_SUFFIX: &str = ".entry";
const TAG_NAME: &str = "CACHEDIR.TAG";
const TAG: &str = "Signature: 8a477f597d28d172789f06886806bc55\n\
    # This folder is specdesc's cache. Everything in it can be computed again.\n";

/// The one folder that the cache owns. Its name changes with the format of the entries.
#[derive(Clone, Debug)]
pub(crate) struct Layout {
    root: PathBuf,
}

/// A file or folder found by listing. Never a symbolic link.
pub(crate) struct Child {
    pub(crate) name: String,
    pub(crate) item: DirEntry,
}

impl Layout {
    pub(crate) fn new(dir: &Path) -> Self {
        Self { root: dir.join("stages-v1") }
    }

    pub(crate) fn root(&self) -> &Path {
        &self.root
    }

    /// Creates the folder, with the tag that tells backup tools to skip it.
    pub(crate) fn create(&self) -> Result<(), CacheError> {
        let tag = self.root.join(TAG_NAME);
        if tag.exists() {
            return Ok(());
        }
        atomic::replace(&tag, [TAG.as_bytes()])
            .map_err(CacheError::io("create the cache folder", &self.root))
    }

    /// Whether the root is a link to a folder that we did not set up.
    pub(crate) fn leads_elsewhere(&self) -> bool {
        self.root.is_symlink()
            && !fs::read(self.root.join(TAG_NAME)).is_ok_and(|tag| tag == TAG.as_bytes())
    }

    pub(crate) fn file_hashes(&self) -> PathBuf {
        self.root.join("file-hashes.bin")
    }

    pub(crate) fn stage(&self, stage: &str) -> Result<PathBuf, CacheError> {
        if is_stage_name(stage) {
            Ok(self.root.join(stage))
        } else {
            Err(CacheError::StageName(stage.to_owned()))
        }
    }

    pub(crate) fn entry(&self, stage: &str, key: Key) -> Result<PathBuf, CacheError> {
        Ok(self.stage(stage)?.join(format!("{key:.2}")).join(format!("{key}{ENTRY_SUFFIX}")))
    }

    pub(crate) fn stages(&self) -> Result<Vec<Child>, CacheError> {
        children(&self.root, |name, kind| kind.is_dir() && is_stage_name(name))
    }
}

/// A stage's folders, each named by the first two digits of the keys in it.
pub(crate) fn shards(stage: &Path) -> Result<Vec<Child>, CacheError> {
    children(stage, |name, kind| kind.is_dir() && name.len() == 2 && is_lower_hex(name))
}

pub(crate) fn files(folder: &Path) -> Result<Vec<Child>, CacheError> {
    children(folder, |_, kind| kind.is_file())
}

/// The key whose entry belongs exactly here, if there is one.
pub(crate) fn key_at(shard: &Child, file: &Child) -> Option<Key> {
    let digits = file.name.strip_suffix(ENTRY_SUFFIX)?;
    (digits.starts_with(&shard.name) && is_lower_hex(digits)).then(|| digits.parse().ok())?
}

fn children(
    folder: &Path,
    wanted: impl Fn(&str, FileType) -> bool,
) -> Result<Vec<Child>, CacheError> {
    let listing = fs::read_dir(folder).and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let items = match listing {
        Err(error) if is_gone(&error) => Vec::new(),
        other => other.map_err(CacheError::io("list the cache folder", folder))?,
    };
    let child = |item: DirEntry| {
        let name = item.file_name().into_string().ok()?;
        wanted(&name, item.file_type().ok()?).then_some(Child { name, item })
    };
    Ok(items.into_iter().filter_map(child).collect())
}

fn is_stage_name(name: &str) -> bool {
    (1..=64).contains(&name.len())
        && name.bytes().all(|c| c.is_ascii_alphanumeric() || c == b'-' || c == b'_')
}

fn is_lower_hex(text: &str) -> bool {
    text.bytes().all(|c| matches!(c, b'0'..=b'9' | b'a'..=b'f'))
}
