//! Readers and writers for mesh and index files.
//!
//! Vertex `i` of a mesh is the `i`-th vertex of its file: nothing is split, merged or reordered,
//! except in STL, which has no vertex numbers. A size that a file claims is checked before anything
//! is allocated for it.
//!
//! ```no_run
//! let mesh = mesh_io::read_mesh("cat0.off".as_ref())?;
//! mesh_io::write_ply(std::fs::File::create("cat0.ply")?, &mesh, None)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod builder;
mod error;
mod files;
#[cfg(feature = "fuzzing")]
#[doc(hidden)]
pub mod fuzzing;
mod indices;
mod limits;
mod mat;
mod numbers;
mod obj;
mod off;
mod ply;
mod polygon;
mod scalar;
mod stl;
mod table;
mod text;
mod vert_tri;
mod write;

pub use error::ReadError;
pub use files::{find_meshes, mesh_files, read_mesh};
pub use indices::{IndexBase, IndexFile, read_indices};
pub use table::{Row, read_table};
pub use text::read_text;
pub use write::{write_off, write_ply};
