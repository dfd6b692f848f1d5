//! The mirror map of a shape that comes without one.

mod connectivity;
mod matching;
mod plane;

use mesh::Mesh;
use serde::{Deserialize, Serialize};

use self::plane::Fit;

/// The coordinate that a mirror plane negates.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Axis {
    /// Left and right differ in x.
    X,
    /// Left and right differ in y.
    Y,
    /// Left and right differ in z.
    Z,
}

/// The most exact map that can be had, or `None` for a shape that is no mirror image.
pub(crate) fn find(mesh: &Mesh, axis: Axis) -> Option<Vec<u32>> {
    match plane::reflect(mesh, axis) {
        (Fit::Vertices, map) => Some(map),
        (Fit::Surface, map) => connectivity::find(mesh).or(Some(map)),
        (Fit::None, _) => connectivity::find(mesh),
    }
}
