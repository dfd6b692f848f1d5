//! The angles between neighbouring faces.

use rayon::prelude::*;

use super::PIECE;
use crate::shape::Shape;
use crate::triangulation::{Across, Side, Triangulation};

/// An edge between two faces.
pub(super) struct Hinge {
    pub(super) ends: [u32; 2],
    /// The third corner of each face.
    pub(super) wings: [u32; 2],
    /// The angle between the faces' normals. Ridges have one sign and valleys the other.
    pub(super) angle: f64,
}

/// The hinges of `shape`, whose gluing is `glued`.
pub(super) fn hinges(shape: &Shape, glued: &Triangulation) -> Vec<Hinge> {
    let pair = |side| match glued.across(side) {
        Across::Twin(twin) if side < twin => Some([side, twin]),
        _ => None,
    };
    let mut pairs = Vec::with_capacity(3 * glued.triangles.len() / 2);
    pairs.extend(glued.sides().filter_map(pair));
    let hinge = |[side, twin]: [Side; 2]| Hinge {
        ends: glued.ends(side),
        wings: [glued.apex(side), glued.apex(twin)],
        angle: shape.bend(glued, side, twin),
    };
    pairs.into_par_iter().with_min_len(PIECE).map(hinge).collect()
}
