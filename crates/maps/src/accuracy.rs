//! The distance by which maps are judged.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::Vec3;
use mesh::Mesh;
use shell::Paths;

/// Measures shortest paths along the edges of one mesh, over the root of its area.
pub struct Ruler {
    points: Vec<Vec3>,
    paths: Paths,
    /// Infinite between measurements.
    distances: Vec<f32>,
}

impl Ruler {
    /// A ruler for `mesh`.
    pub fn new(mesh: &Mesh) -> Self {
        let points = Paths::unit_points(mesh);
        Self {
            paths: Paths::new(&points, mesh.triangles()),
            points,
            distances: vec![f32::INFINITY; mesh.vertex_count()],
        }
    }

    /// The length of the shortest path between two vertices, by the A* algorithm. Where none
    /// leads, as between separate parts, it is the straight distance plus 1. A length above `limit`
    /// may come out as any other above it, and sooner.
    pub fn between(&mut self, from: u32, to: u32, limit: f32) -> f32 {
        let Self { points, paths, distances } = self;
        let straight = |vertex: u32| points[vertex as usize].distance(points[to as usize]);
        // The bits of a non-negative number order as it does.
        let entry =
            |vertex, distance: f32| Reverse(((distance + straight(vertex)).to_bits(), vertex));
        let (mut front, mut touched) = (BinaryHeap::from([entry(from, 0.0)]), vec![from]);
        distances[from as usize] = 0.0;
        while let Some(first @ Reverse((_, vertex))) =
            front.pop().filter(|first| first.0.1 != to && first.0.0 <= limit.to_bits())
        {
            let distance = distances[vertex as usize];
            for &(next, length) in
                paths.around(vertex).iter().filter(|_| first == entry(vertex, distance))
            {
                if distance + length < distances[next as usize] {
                    distances[next as usize] = distance + length;
                    touched.push(next);
                    front.push(entry(next, distance + length));
                }
            }
        }
        let found = distances[to as usize];
        touched.iter().for_each(|&vertex| distances[vertex as usize] = f32::INFINITY);
        match (found.is_finite(), limit.is_finite()) {
            (true, _) => found,
            (false, true) => f32::INFINITY,
            (false, false) => 1.0 + straight(from),
        }
    }
}
