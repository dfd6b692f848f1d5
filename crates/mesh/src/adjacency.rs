//! Which vertices and faces touch each vertex.

use crate::Mesh;

/// One list for each vertex, stored back to back.
#[derive(Debug, Clone)]
pub(crate) struct Lists<T> {
    starts: Vec<usize>,
    items: Vec<T>,
}

impl<T: Copy + Default> Lists<T> {
    /// Groups `(vertex, item)` pairs by vertex, keeping their order.
    pub(crate) fn group(vertices: usize, pairs: &[(u32, T)]) -> Self {
        let mut starts = vec![0; vertices + 1];
        for &(vertex, _) in pairs {
            starts[vertex as usize + 1] += 1;
        }
        for vertex in 0..vertices {
            starts[vertex + 1] += starts[vertex];
        }
        let mut next = starts.clone();
        let mut items = vec![T::default(); pairs.len()];
        for &(vertex, item) in pairs {
            items[next[vertex as usize]] = item;
            next[vertex as usize] += 1;
        }
        Self { starts, items }
    }

    pub(crate) fn of(&self, vertex: u32) -> &[T] {
        &self.items[self.starts[vertex as usize]..self.starts[vertex as usize + 1]]
    }
}

/// The neighbours and the faces of every vertex. Needs no manifold and no orientation.
#[derive(Debug, Clone)]
pub struct Adjacency {
    neighbours: Lists<u32>,
    faces: Lists<u32>,
}

impl Adjacency {
    /// Indexes `mesh`.
    pub fn new(mesh: &Mesh) -> Self {
        let corners: Vec<(u32, u32)> = (0..)
            .zip(mesh.triangles())
            .flat_map(|(face, triangle)| triangle.map(|vertex| (vertex, face)))
            .collect();
        let faces = Lists::group(mesh.vertex_count(), &corners);
        let mut edges = Vec::with_capacity(corners.len());
        let mut ring = Vec::new();
        for vertex in 0..mesh.vertex_count() as u32 {
            ring.clear();
            ring.extend(faces.of(vertex).iter().flat_map(|&face| mesh.triangles()[face as usize]));
            ring.sort_unstable();
            ring.dedup();
            edges.extend(
                ring.iter().filter(|&&other| other != vertex).map(|&other| (vertex, other)),
            );
        }
        Self { neighbours: Lists::group(mesh.vertex_count(), &edges), faces }
    }

    /// The vertices that share an edge with `vertex`, ascending.
    pub fn neighbours(&self, vertex: u32) -> &[u32] {
        self.neighbours.of(vertex)
    }

    /// The triangles that hold `vertex`, ascending.
    pub fn faces(&self, vertex: u32) -> &[u32] {
        self.faces.of(vertex)
    }
}
