//! The configs and experiments that are built into the binary.

use std::fs;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result, suggest};

const PREFIX: &str = "builtin:";

/// Every file of `configs/` and `experiments/`, by its path in the repository.
pub(crate) const FILES: &[(&str, &str)] = &include!(concat!(env!("OUT_DIR"), "/shipped.rs"));

pub(super) fn strip_prefix(path: &Path) -> Option<&Path> {
    path.to_str()?.strip_prefix(PREFIX).map(Path::new)
}

pub(super) fn with_prefix(path: &Path) -> PathBuf {
    format!("{PREFIX}{}", path.display()).into()
}

pub(crate) fn text(path: &Path) -> Result<&'static str> {
    let found = FILES.iter().find(|(name, _)| Path::new(name) == path).map(|&(_, text)| text);
    found.ok_or_else(|| {
        let hint = suggest(&path.to_string_lossy(), FILES.iter().map(|(name, _)| name));
        Error::at(&with_prefix(path))(format!("no such built-in file; {hint}"))
    })
}

/// `path` if it exists, and otherwise the built-in file of that name.
pub fn local_or_shipped(path: &Path) -> PathBuf {
    if path.exists() || text(path).is_err() { path.to_owned() } else { with_prefix(path) }
}

/// Writes the shipped files under `folder`, and returns each path with whether it was written.
/// A file that is already there is left as it is.
pub fn write_shipped(folder: &Path) -> Result<Vec<(PathBuf, bool)>> {
    let write = |&(name, text): &(&str, &str)| {
        let path = folder.join(name);
        let is_new = path.symlink_metadata().is_err();
        if is_new {
            fs::create_dir_all(path.parent().unwrap_or(folder)).map_err(Error::at(&path))?;
            stage_cache::write_atomically(&path, text.as_bytes()).map_err(Error::at(&path))?;
        }
        Ok((path, is_new))
    };
    FILES.iter().map(write).collect()
}
