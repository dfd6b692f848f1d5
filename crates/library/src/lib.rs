//! Spectral shape analysis of meshes and point clouds.
//!
//! | function | gives |
//! |---|---|
//! | [`read`] | the [`Shape`] in a file |
//! | [`spectrum()`] | eigenvalues and eigenfunctions of its Laplace–Beltrami operator |
//! | [`laplacian`], [`eigenpairs`] | that operator's matrices, and the smallest eigenpairs of any such matrices |
//! | [`describe`] | a descriptor: a short vector for each vertex that bending the shape leaves alone |
//! | [`correspond`] | a dense, smooth map from one shape to another, with its confidence |
//! | [`match_vertices`] | for each vertex of one shape, the vertex of another with the nearest descriptor |
//! | [`geodesics()`] | distances along the surface from some vertices to all |
//! | [`signature()`] | one vector for the whole shape, by which [`nearest`] finds similar ones |
//!
//! ```
//! use specdesc::{Model, Shape, Switches};
//!
//! // For a file: `let shape = specdesc::read("wolf.off")?;`
//! let shape = Shape::from(specdesc::primitives::rectangle(2.0, 1.0, 40, 20));
//! let description = specdesc::describe(&shape, &Model::best(), Switches::default())?;
//! assert_eq!(description.features.row_count(), shape.vertex_count());
//! for warning in &description.warnings {
//!     eprintln!("warning: {warning}");
//! }
//! # Ok::<(), specdesc::Error>(())
//! ```
//!
//! Row `i` of every result belongs to vertex `i` of the shape, whatever had to be repaired. Nothing
//! is printed: results carry `notes` on what was done, and `warnings` where they may mislead. Work
//! runs on the current rayon pool, and gives the same bits on any number of threads.

mod correspondence;
mod description;
mod error;
mod geodesics;
mod matching;
mod matrices;
#[doc(hidden)]
pub mod parts;
mod shot;
mod signature;
mod spectrum;

use std::path::Path;

pub use self::shot::shot;
pub use core_spectral::{Eigenpairs, Features, Mass, MatrixError, SparseMatrix};
pub use correspondence::{
    CorrespondOptions, Correspondence, FacePoint, Mirror, Remarks, correspond,
};
pub use description::{Switches, describe};
pub use descriptor::{Description, Model};
pub use error::Error;
pub use geodesics::{Distances, GeodesicError, geodesics};
pub use matching::{MatchError, Matching, match_vertices};
pub use matrices::{MassMatrix, Matrices, eigenpairs};
pub use mesh::{Mesh, PointCloud, Seams, Shape, primitives};
pub use retrieval::{Neighbour, nearest, reranked};
pub use signature::{Signature, SignatureModel, signature};
pub use spectrum::{Boundary, Spectrum, SpectrumOptions, laplacian, spectrum};

/// Reads a mesh or a point cloud, in any supported format. The vertices keep the file's order.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("triangle.obj");
/// std::fs::write(&path, "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")?;
/// let shape = specdesc::read(&path)?;
/// assert_eq!(shape.positions()[1], [1.0, 0.0, 0.0]);
/// assert_eq!(shape.triangles(), [[0, 1, 2]]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn read(path: impl AsRef<Path>) -> Result<Shape, Error> {
    Ok(mesh_io::read_shape(path.as_ref())?)
}
