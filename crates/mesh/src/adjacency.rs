//! Which vertices and faces touch each vertex.

use crate::{Lists, Mesh};

/// The neighbours and the faces of every vertex. Needs no manifold and no orientation.
#[derive(Debug, Clone)]
pub struct Adjacency {
    neighbours: Lists<u32>,
    faces: Lists<u32>,
}

impl Adjacency {
    /// Indexes `mesh`.
    pub fn new(mesh: &Mesh) -> Self {
        let (vertices, corners) = (mesh.vertex_count(), mesh.triangles().as_flattened());
        let faces = Lists::group(
            vertices,
            (0..).zip(corners).map(|(corner, &vertex)| (vertex, corner / 3)),
        );
        let mut ring = Vec::new();
        let neighbours = Lists::in_turn(vertices, corners.len(), |vertex, neighbours| {
            ring.clear();
            for &face in faces.of(vertex) {
                ring.extend(
                    mesh.triangles()[face as usize].iter().filter(|&&other| other != vertex),
                );
            }
            ring.sort_unstable();
            ring.dedup();
            neighbours.extend_from_slice(&ring);
        });
        Self { neighbours, faces }
    }

    /// The vertices that share an edge with `vertex`, ascending.
    #[inline]
    pub fn neighbours(&self, vertex: u32) -> &[u32] {
        self.neighbours.of(vertex)
    }

    /// The triangles that hold `vertex`, ascending.
    #[inline]
    pub fn faces(&self, vertex: u32) -> &[u32] {
        self.faces.of(vertex)
    }
}
