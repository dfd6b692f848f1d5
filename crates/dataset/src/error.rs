//! Why a collection or its ground truth could not be loaded.

use std::path::{Path, PathBuf};

/// A fault in a dataset. Displays as `path:line: cause; what to do`.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum DatasetError {
    /// A file could not be read.
    #[error(transparent)]
    Read(#[from] mesh_io::ReadError),
    /// A file or a folder was read, and does not fit the dataset.
    #[error("{}{}: {message}", path.display(), line.map(|line| format!(":{line}")).unwrap_or_default())]
    Invalid {
        /// The file or the folder.
        path: PathBuf,
        /// The line at fault, counting from 1.
        line: Option<usize>,
        /// The cause, and what to do.
        message: String,
    },
    /// Two meshes said to share their vertex order differ in size.
    #[error(
        "the mesh has {shape} vertices and its null has {null}, so vertex i cannot match vertex i; \
         put it in another class or give it labels"
    )]
    VertexCounts {
        /// The vertices of the null shape.
        null: usize,
        /// The vertices of the other shape.
        shape: usize,
    },
}

impl DatasetError {
    /// A fault in a file or a folder as a whole.
    pub fn invalid(path: &Path, message: impl Into<String>) -> Self {
        Self::Invalid { path: path.to_owned(), line: None, message: message.into() }
    }

    pub(crate) fn at_line(path: &Path, line: usize, message: impl Into<String>) -> Self {
        Self::Invalid { path: path.to_owned(), line: Some(line), message: message.into() }
    }
}
