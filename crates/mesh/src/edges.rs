//! The sides of faces, grouped by the edge that they lie on.

use crate::{Lists, Triangle};

/// One side of one face.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Side {
    /// The ends, the lower index first.
    pub(crate) ends: [u32; 2],
    pub(crate) face: u32,
    /// Whether the face's winding runs from the lower end to the higher.
    pub(crate) ascending: bool,
}

/// Every side of some faces.
pub(crate) struct Edges(Vec<Side>);

impl Edges {
    /// Faces with a repeated vertex are left out.
    pub(crate) fn new(triangles: &[Triangle]) -> Self {
        let vertices = triangles.as_flattened().iter().max().map_or(0, |&last| last as usize + 1);
        let faces = (0..).zip(triangles).filter(|(_, face)| !is_collapsed(face));
        let sides = faces.flat_map(|(face, &[a, b, c])| {
            let side = |from: u32, to: u32| {
                (
                    from.min(to),
                    Side { ends: [from.min(to), from.max(to)], face, ascending: from < to },
                )
            };
            [side(a, b), side(b, c), side(c, a)]
        });
        Self(Lists::group(vertices, sides).into_sorted())
    }

    /// For each edge, its sides.
    pub(crate) fn iter(&self) -> impl Iterator<Item = &[Side]> {
        self.0.chunk_by(|first, second| first.ends == second.ends)
    }

    /// The ends of the edges that have one face, ascending.
    pub(crate) fn boundary_vertices(&self) -> Vec<u32> {
        let boundary = self.iter().filter(|sides| sides.len() == 1);
        let mut vertices: Vec<u32> = boundary.flat_map(|sides| sides[0].ends).collect();
        vertices.sort_unstable();
        vertices.dedup();
        vertices
    }
}

pub(crate) fn is_collapsed(&[a, b, c]: &Triangle) -> bool {
    a == b || b == c || c == a
}
