//! Triangle meshes: checks, repairs and geodesics.
//!
//! A [`Mesh`] is what the user's file holds. A [`Surface`] is the part of it on which a Laplacian
//! is defined, with the maps that keep the file's vertex numbering.

mod adjacency;
mod arrivals;
mod convoy;
mod defects;
mod disjoint_sets;
mod edges;
mod geodesics;
mod heap;
mod lists;
mod point_index;
pub mod primitives;
mod shape;
mod solids;
mod surface;
mod triangle_mesh;
mod weld;

pub use adjacency::Adjacency;
#[doc(hidden)]
pub use convoy::{Convoy, Convoys};
pub use defects::Defects;
#[doc(hidden)]
pub use disjoint_sets::DisjointSets;
pub use geodesics::{Front, Geodesics};
#[doc(hidden)]
pub use lists::Lists;
pub use point_index::PointIndex;
pub use shape::{PointCloud, Shape};
pub use surface::{Components, Seams, Surface};
pub use triangle_mesh::{Mesh, MeshError, Point, Triangle};
