//! Reflection about the mid-plane.

use glam::DVec3;
use mesh::{Mesh, PointIndex};

use super::Axis;
use crate::completion::position;

/// How far, in local edge lengths, a reflected vertex may land from the nearest vertex. No point
/// of a triangle is further from a corner than 0.58 of its longest side.
const ON_VERTEX: f64 = 0.05;
const ON_SURFACE: f64 = 0.6;

/// The fractions of the vertices that must land so near.
const SHARE_ON_VERTEX: f64 = 0.999;
const SHARE_ON_SURFACE: f64 = 0.99;

/// What a reflection maps onto itself.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Fit {
    Vertices,
    /// The shape, but its two sides are meshed differently.
    Surface,
    None,
}

/// For each vertex, the vertex in a face that is nearest to its reflection.
pub(super) fn reflect(mesh: &Mesh, axis: Axis) -> (Fit, Vec<u32>) {
    let axis = axis as usize;
    let longest = longest_edges(mesh);
    let used: Vec<u32> = (0..).zip(&longest).filter(|(_, l)| **l > 0.0).map(|(v, _)| v).collect();
    if used.is_empty() {
        return (Fit::None, Vec::new());
    }
    let points: Vec<_> = used.iter().map(|&vertex| mesh.positions()[vertex as usize]).collect();
    let index = PointIndex::new(&points);
    let along = || points.iter().map(|point| point[axis]);
    let twice_middle = along().fold(f64::MAX, f64::min) + along().fold(f64::MIN, f64::max);
    let reflected = |vertex: u32| -> DVec3 {
        let mut point = position(mesh, vertex);
        point[axis] = twice_middle - point[axis];
        point
    };
    let map: Vec<u32> = (0..mesh.vertex_count() as u32)
        .map(|vertex| used[index.nearest(reflected(vertex).into()) as usize])
        .collect();

    let share_within = |edges: f64| {
        let lands = |&&vertex: &&u32| {
            let image = map[vertex as usize];
            reflected(vertex).distance(position(mesh, image)) <= edges * longest[image as usize]
        };
        used.iter().filter(lands).count() as f64 / used.len() as f64
    };
    let fit = if share_within(ON_VERTEX) >= SHARE_ON_VERTEX {
        Fit::Vertices
    } else if share_within(ON_SURFACE) >= SHARE_ON_SURFACE {
        Fit::Surface
    } else {
        Fit::None
    };
    (fit, map)
}

/// The longest side of the triangles around each vertex.
fn longest_edges(mesh: &Mesh) -> Vec<f64> {
    let mut longest = vec![0.0; mesh.vertex_count()];
    for (triangle, sides) in mesh.triangles().iter().zip(mesh.edge_lengths()) {
        for &vertex in triangle {
            longest[vertex as usize] = sides.into_iter().fold(longest[vertex as usize], f64::max);
        }
    }
    longest
}
