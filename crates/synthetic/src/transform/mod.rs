//! The benchmark's transformations, for any mesh.

mod displacement;
mod holes;
mod sampling;
mod subject;
mod topology;

use mesh::{Mesh, MeshError};
use serde::{Deserialize, Serialize};

use crate::{Strength, Transformation, random};
use subject::Subject;

/// A mesh made from another, with its ground truth.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Transformed {
    /// The new mesh.
    pub mesh: Mesh,
    /// For each vertex of the new mesh, its vertex in the input.
    pub origin: Vec<u32>,
}

/// Why a mesh cannot be given a transformation.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum TransformError {
    /// A change of pose was asked of a bare mesh.
    #[error("isometry needs a skeleton, so it can be generated for the built-in figures only")]
    NeedsSkeleton,
    /// The mesh has too few well-connected faces.
    #[error(
        "the mesh is too coarse or too fragmented for {transformation}: it has {faces} usable faces"
    )]
    TooCoarse {
        /// What was asked for.
        transformation: Transformation,
        /// How many faces have area.
        faces: usize,
    },
    /// The shape is convex or nearly so.
    #[error("topology needs two parts that face each other across a gap, and the mesh has none")]
    NothingToWeld,
    /// The input has no surface, or the result is out of range.
    #[error(transparent)]
    Mesh(#[from] MeshError),
}

/// Applies `transformation` to `mesh`. Lengths are relative to `√area`, so units do not matter.
///
/// Holes and sampling drop vertices and keep the rest in order; the others keep the numbering.
/// Each transformation and strength draws its own random stream from `seed`.
pub fn transform(
    mesh: &Mesh,
    transformation: Transformation,
    strength: Strength,
    seed: u64,
) -> Result<Transformed, TransformError> {
    let apply = match transformation {
        Transformation::Isometry => return Err(TransformError::NeedsSkeleton),
        Transformation::Topology => topology::weld,
        Transformation::Sampling => sampling::decimate,
        Transformation::Scale => displacement::scale,
        Transformation::LocalScale => displacement::local_scale,
        Transformation::Holes => holes::holes,
        Transformation::MicroHoles => holes::micro_holes,
        Transformation::Noise => displacement::noise,
        Transformation::ShotNoise => displacement::shot_noise,
    };
    let mut random = random::stream([seed, transformation as u64, strength.get().into(), 0]);
    apply(&Subject::new(mesh)?, strength, &mut random)
}
