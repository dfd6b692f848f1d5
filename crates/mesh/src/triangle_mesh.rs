//! The mesh as a file holds it.

use glam::DVec3;
use serde::{Deserialize, Serialize};

/// A position in space.
pub type Point = [f64; 3];

/// Three 0-based vertex indices.
pub type Triangle = [u32; 3];

/// Areas are fourth powers of coordinates before their root is taken, which overflows beyond this.
const LARGEST_COORDINATE: f64 = 1e60;

/// Why positions and triangles do not make a usable mesh.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum MeshError {
    /// There are no triangles.
    #[error("the mesh has no faces")]
    NoFaces,
    /// A coordinate is NaN, infinite or absurdly large.
    #[error(
        "vertex {vertex} (counting from 0) has a coordinate that is not a finite number below 1e60"
    )]
    NotFinite {
        /// The offending vertex.
        vertex: usize,
    },
    /// A triangle names a vertex that does not exist.
    #[error("face {face} uses vertex {index} (counting from 0), but there are {vertices} vertices")]
    IndexOutOfRange {
        /// The offending triangle.
        face: usize,
        /// The index that it holds.
        index: u32,
        /// How many vertices there are.
        vertices: usize,
    },
    /// Every triangle is flat.
    #[error("every face has zero area, so there is no surface")]
    NoArea,
    /// A point cloud does not span a surface.
    #[error("there are no faces, and fewer than three points that span a surface")]
    TooFewPoints,
}

pub(crate) fn check_positions(positions: &[Point]) -> Result<(), MeshError> {
    let usable = |point: &Point| point.iter().all(|x| x.abs() < LARGEST_COORDINATE);
    match positions.iter().position(|point| !usable(point)) {
        Some(vertex) => Err(MeshError::NotFinite { vertex }),
        None => Ok(()),
    }
}

/// Finite positions and at least one triangle over them. Anything else may be wrong with it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Unchecked")]
pub struct Mesh {
    positions: Vec<Point>,
    triangles: Vec<Triangle>,
}

#[derive(Deserialize)]
struct Unchecked {
    positions: Vec<Point>,
    triangles: Vec<Triangle>,
}

impl TryFrom<Unchecked> for Mesh {
    type Error = MeshError;

    fn try_from(parts: Unchecked) -> Result<Self, MeshError> {
        Self::new(parts.positions, parts.triangles)
    }
}

impl Mesh {
    /// Checks that coordinates are finite, indices in range, and that there is a face.
    pub fn new(positions: Vec<Point>, triangles: Vec<Triangle>) -> Result<Self, MeshError> {
        check_positions(&positions)?;
        if triangles.is_empty() {
            return Err(MeshError::NoFaces);
        }
        let vertices = positions.len();
        for (face, triangle) in triangles.iter().enumerate() {
            if let Some(&index) = triangle.iter().find(|&&index| index as usize >= vertices) {
                return Err(MeshError::IndexOutOfRange { face, index, vertices });
            }
        }
        Ok(Self { positions, triangles })
    }

    /// The position of each vertex.
    #[inline]
    pub fn positions(&self) -> &[Point] {
        &self.positions
    }

    /// The triangles.
    #[inline]
    pub fn triangles(&self) -> &[Triangle] {
        &self.triangles
    }

    /// The number of vertices, used by a face or not.
    pub fn vertex_count(&self) -> usize {
        self.positions.len()
    }

    /// Gives up the positions and the triangles.
    pub fn into_parts(self) -> (Vec<Point>, Vec<Triangle>) {
        (self.positions, self.triangles)
    }

    /// The sum of the triangles' areas.
    pub fn area(&self) -> f64 {
        self.triangles.iter().map(|&triangle| self.triangle_area(triangle)).sum()
    }

    /// A third of the area of the triangles around each vertex.
    pub fn vertex_areas(&self) -> Vec<f64> {
        let mut areas = vec![0.0; self.vertex_count()];
        for &triangle in &self.triangles {
            let share = self.triangle_area(triangle) / 3.0;
            for vertex in triangle {
                areas[vertex as usize] += share;
            }
        }
        areas
    }

    /// For each triangle, the length of the edge opposite each corner.
    pub fn edge_lengths(&self) -> Vec<[f64; 3]> {
        self.triangles.iter().map(|&triangle| self.sides(triangle)).collect()
    }

    #[inline]
    pub(crate) fn sides(&self, triangle: Triangle) -> [f64; 3] {
        let [a, b, c] = self.corners(triangle);
        [b.distance(c), c.distance(a), a.distance(b)]
    }

    #[inline]
    pub(crate) fn triangle_area(&self, triangle: Triangle) -> f64 {
        let [a, b, c] = self.corners(triangle);
        0.5 * (b - a).cross(c - a).length()
    }

    #[inline]
    fn corners(&self, [a, b, c]: Triangle) -> [DVec3; 3] {
        let point = |vertex: u32| DVec3::from(self.positions[vertex as usize]);
        [point(a), point(b), point(c)]
    }
}
