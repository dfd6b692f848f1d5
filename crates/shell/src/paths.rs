//! Shortest paths along the edges of a mesh.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::{DVec3, Vec3};
use mesh::{Lists, Mesh, Point, Triangle};

/// The edges of a mesh, with their lengths.
#[derive(Debug, Clone)]
pub struct Paths(Lists<(u32, f32)>);

impl Paths {
    /// The edges of `triangles`, which need be neither manifold nor connected.
    pub fn new(points: &[Vec3], triangles: &[Triangle]) -> Self {
        let sides = triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
        Self::of_edges(points, sides)
    }

    /// The edges of `mesh`, scaled to unit area.
    pub fn of_mesh(mesh: &Mesh) -> Self {
        Self::new(&Self::unit_points(mesh), mesh.triangles())
    }

    /// The vertices of `mesh`, moved near the origin and scaled to unit area.
    pub fn unit_points(mesh: &Mesh) -> Vec<Vec3> {
        let (anchor, size) = (DVec3::from(mesh.positions()[0]), mesh.area().sqrt());
        let point = |&point: &Point| ((DVec3::from(point) - anchor) / size).as_vec3();
        mesh.positions().iter().map(point).collect()
    }

    /// Straight edges between `points`. An edge may be given in either direction, or many times.
    pub fn of_edges(points: &[Vec3], edges: impl Iterator<Item = [u32; 2]> + Clone) -> Self {
        let both_ways = edges.filter(|[a, b]| a != b).flat_map(|[a, b]| [(a, b), (b, a)]);
        let (ends, mut ring) = (Lists::group(points.len(), both_ways), Vec::new());
        Self(Lists::in_turn(points.len(), 6 * points.len(), |from, edges| {
            ends.of(from).clone_into(&mut ring);
            ring.sort_unstable();
            ring.dedup();
            edges.extend(
                ring.iter().map(|&to| (to, points[from as usize].distance(points[to as usize]))),
            );
        }))
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.0.vertex_count()
    }

    /// The neighbours of `vertex`, ascending, each with its distance.
    #[inline]
    pub fn around(&self, vertex: u32) -> &[(u32, f32)] {
        self.0.of(vertex)
    }

    /// The distance from `source` to every vertex; infinite where no path leads.
    pub fn from(&self, source: u32) -> Vec<f32> {
        let mut distances = vec![f32::INFINITY; self.vertex_count()];
        self.spread(source, &mut distances, |_| ());
        distances
    }

    /// Lowers `distances` wherever `source` is nearer (Dijkstra's algorithm). `reach` gets each such
    /// vertex, the nearest first.
    pub fn spread(&self, source: u32, distances: &mut [f32], mut reach: impl FnMut(u32)) {
        // The bits of a non-negative number order as it does.
        let entry = |distance: f32, vertex| {
            Reverse(u64::from(distance.to_bits()) << 32 | u64::from(vertex))
        };
        distances[source as usize] = 0.0;
        let mut front = BinaryHeap::from([entry(0.0, source)]);
        while let Some(Reverse(nearest)) = front.pop() {
            let (vertex, distance) = (nearest as u32, f32::from_bits((nearest >> 32) as u32));
            if distance > distances[vertex as usize] {
                continue;
            }
            reach(vertex);
            for &(next, length) in self.around(vertex) {
                if distance + length < distances[next as usize] {
                    distances[next as usize] = distance + length;
                    front.push(entry(distance + length, next));
                }
            }
        }
    }
}
