use std::io;
use std::path::{Path, PathBuf};

/// A failure of the cache. Each message is complete, cause included.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CacheError {
    /// The file system refused an operation.
    #[error("cannot {action} {}: {cause}", path.display())]
    Io {
        /// What was being done, such as "write the cache entry".
        action: &'static str,
        /// The file or folder.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// An entry's header does not match its checksum or its place.
    #[error("the cache entry {} is damaged: {reason}", path.display())]
    Damaged {
        /// The entry's file.
        path: PathBuf,
        /// What is wrong with it.
        reason: String,
    },
    /// The stage's name cannot be a folder's.
    #[error("{0:?} is not a stage name: use 1 to 64 ASCII letters, digits, '-' and '_'")]
    StageName(String),
}

impl CacheError {
    /// An adapter for `map_err`.
    pub(crate) fn io(action: &'static str, path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self::Io { action, path: path.to_owned(), cause }
    }
}

/// Whether the file is not there. On NFS, one that another host has removed is "stale".
pub(crate) fn is_gone(error: &io::Error) -> bool {
    matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::StaleNetworkFileHandle)
}
