//! The surface in space, while its vertices are being moved and added to.

use glam::DVec3;
use mesh::{Mesh, Triangle};

use crate::triangulation::{Side, Triangulation};

/// Points and faces, the faces wound consistently wherever the surface allows it.
#[derive(Debug, Clone)]
pub(crate) struct Shape {
    pub(crate) points: Vec<DVec3>,
    pub(crate) triangles: Vec<Triangle>,
}

impl Shape {
    /// Rewinds the faces of `mesh` so that neighbours agree, and gives their gluing too.
    pub(crate) fn oriented(mesh: &Mesh) -> (Self, Triangulation) {
        let points = mesh.positions().iter().map(|&point| point.into()).collect();
        let mut shape = Self { points, triangles: mesh.triangles().to_vec() };
        let mut glued = Triangulation::new(shape.triangles.clone());
        let pieces = glued.pieces();
        for &(face, _) in pieces.iter().flatten().filter(|&&(_, reversed)| reversed) {
            shape.triangles[face as usize].swap(1, 2);
        }
        if pieces.len() > 1 {
            shape.reconcile(pieces);
        }
        glued.follow(&shape.triangles);
        (shape, glued)
    }

    /// Pieces that touch only at vertices have no edge to agree on, so the normals at those vertices
    /// decide which to turn over, the largest piece first.
    fn reconcile(&mut self, mut pieces: Vec<Vec<(u32, bool)>>) {
        pieces.sort_by_key(|piece| std::cmp::Reverse(piece.len()));
        let mut normals = vec![DVec3::ZERO; self.points.len()];
        for piece in pieces {
            let faces = || piece.iter().map(|&(face, _)| face as usize);
            let mut agreement = 0.0;
            for triangle in faces().map(|face| self.triangles[face]) {
                let around: DVec3 = triangle.iter().map(|&v| normals[v as usize]).sum();
                agreement += self.area_vector(triangle).dot(around);
            }
            for face in faces() {
                if agreement < 0.0 {
                    self.triangles[face].swap(1, 2);
                }
                let normal = self.area_vector(self.triangles[face]).normalize_or_zero();
                for vertex in self.triangles[face] {
                    normals[vertex as usize] += normal;
                }
            }
        }
    }

    #[inline]
    pub(crate) fn corners(&self, triangle: Triangle) -> [DVec3; 3] {
        corners(&self.points, triangle)
    }

    /// The length of the side opposite each corner.
    #[inline]
    pub(crate) fn sides(&self, triangle: Triangle) -> [f64; 3] {
        let [a, b, c] = self.corners(triangle);
        [b.distance(c), c.distance(a), a.distance(b)]
    }

    /// The sides of every face.
    pub(crate) fn lengths(&self) -> Vec<[f64; 3]> {
        self.triangles.iter().map(|&face| self.sides(face)).collect()
    }

    /// The signed angle between the normals of the faces on `side` and on its `twin`.
    pub(crate) fn bend(&self, glued: &Triangulation, side: Side, twin: Side) -> f64 {
        let [from, to] = glued.ends(side);
        let edge = self.points[to as usize] - self.points[from as usize];
        let own = self.area_vector(glued.triangles[side.face()]);
        let other = self.area_vector(glued.triangles[twin.face()]);
        own.cross(other).dot(edge.normalize_or_zero()).atan2(own.dot(other))
    }

    #[inline]
    pub(crate) fn area_vector(&self, triangle: Triangle) -> DVec3 {
        area_vector(self.corners(triangle))
    }

    pub(crate) fn area(&self) -> f64 {
        self.triangles.iter().map(|&triangle| self.area_vector(triangle).length()).sum()
    }
}

#[inline]
fn corners(points: &[DVec3], [a, b, c]: Triangle) -> [DVec3; 3] {
    [points[a as usize], points[b as usize], points[c as usize]]
}

/// The normal of a triangle, as long as its area.
#[inline]
pub(crate) fn area_vector([a, b, c]: [DVec3; 3]) -> DVec3 {
    0.5 * (b - a).cross(c - a)
}

/// The area-weighted unit normal at each point, or zero where there is none.
pub(crate) fn vertex_normals<'a>(
    points: &[DVec3],
    triangles: impl IntoIterator<Item = &'a Triangle>,
) -> Vec<DVec3> {
    let mut normals = vec![DVec3::ZERO; points.len()];
    for triangle in triangles {
        let normal = area_vector(corners(points, *triangle));
        for &vertex in triangle {
            normals[vertex as usize] += normal;
        }
    }
    normals.into_iter().map(DVec3::normalize_or_zero).collect()
}
