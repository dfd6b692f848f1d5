//! Symmetry: the mirror point of each vertex of a null shape.

use std::path::{Path, PathBuf};

use mesh::Mesh;
use serde::{Deserialize, Serialize};

use crate::{Axis, DatasetError, IndexBase, mirror, truth};

/// Where the mirror map of a null shape comes from.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum SymmetrySource {
    /// Entry `i` of a text or `.mat` file is the mirror vertex of vertex `i`.
    Labels {
        /// The list of indices.
        file: PathBuf,
        /// What it counts from.
        base: IndexBase,
    },
    /// Entry `k` of one file is the vertex for template point `k`, and of another its mirror vertex.
    Template {
        /// The `.vts` file.
        points: PathBuf,
        /// The `.sym.vts` file.
        mirrored: PathBuf,
        /// What both count from.
        base: IndexBase,
    },
    /// The shape's mid-plane across an axis. For a shape that was modelled as a mirror image and
    /// then posed or turned, the map is recovered from its triangles instead.
    MirrorPlane(Axis),
}

impl SymmetrySource {
    /// The files that [`load`](Self::load) reads.
    pub fn files(&self) -> Vec<&Path> {
        match self {
            Self::Labels { file, .. } => vec![file],
            Self::Template { points, mirrored, .. } => vec![points, mirrored],
            Self::MirrorPlane(_) => vec![],
        }
    }

    /// Everything but the mesh and the files' content that the result depends on.
    pub fn recipe(&self) -> String {
        match self {
            Self::Labels { base, .. } => format!("labels base={base:?}"),
            Self::Template { base, .. } => format!("template base={base:?}"),
            Self::MirrorPlane(axis) => format!("mirror axis={axis:?}"),
        }
    }

    /// For each vertex of `null`, its mirror vertex, numbered as in the file. The map need not be
    /// a permutation.
    ///
    /// `None` means that the source is a plane and the shape is no mirror image.
    pub fn load(&self, null: &Mesh) -> Result<Option<Vec<u32>>, DatasetError> {
        match self {
            Self::Labels { file, base } => truth::labels(file, *base, null, null).map(Some),
            Self::Template { points, mirrored, base } => {
                truth::through_template((points, null), (mirrored, null), *base).map(Some)
            }
            Self::MirrorPlane(axis) => Ok(mirror::find(null, *axis)),
        }
    }
}
