//! Decimation by half-edge collapses under Garland and Heckbert's quadric error.

use glam::{DMat4, DVec3};
use rand::Rng;

use super::subject::Subject;
use super::{TransformError, Transformed};
use crate::editable::{Editable, Tolerance, area_normal, sides};
use crate::random::Random;
use crate::{Strength, Transformation};

const VERTICES_LEFT: [f64; 5] = [0.80, 0.61, 0.43, 0.24, 0.05];

/// The weight of `length⁴` beside the quadric error. It keeps flat regions evenly meshed.
const EVENNESS: f64 = 0.01;

/// The share of collapses tried in a round and what they must preserve. Each stage takes over
/// when the one before it stalls.
const STAGES: [(f64, Tolerance); 4] = [
    (0.25, Tolerance { quality: 0.4, alignment: 0.6 }),
    (0.5, Tolerance { quality: 0.25, alignment: 0.3 }),
    (1.0, Tolerance { quality: 0.15, alignment: 0.1 }),
    (1.0, Tolerance { quality: 0.01, alignment: -0.5 }),
];

/// A stage has stalled when a round removes less than one vertex in this many.
const STALL: usize = 200;

/// Keeps a share of the vertices, where they are, and the topology.
pub(super) fn decimate(
    subject: &Subject,
    strength: Strength,
    random: &mut Random,
) -> Result<Transformed, TransformError> {
    let mut editable = subject.editable();
    // Quadrics cancel catastrophically far from the origin.
    let anchor = editable.positions[0];
    editable.positions.iter_mut().for_each(|point| *point = (*point - anchor) / subject.size);
    let mut quadrics = quadrics(&editable);
    let mut left = quadrics.len();
    let target = (strength.pick(VERTICES_LEFT) * left as f64).round() as usize;
    let reluctance: Vec<f64> = (0..left).map(|_| random.random_range(1.0..2.0)).collect();

    for (share, tolerance) in STAGES {
        while left > target {
            let cost = |mesh: &Editable, from: u32, to: u32| {
                let (start, end) = (mesh.positions[from as usize], mesh.positions[to as usize]);
                let point = end.extend(1.0);
                let error =
                    point.dot(quadrics[from as usize] * point + quadrics[to as usize] * point);
                reluctance[from as usize] * (error + EVENNESS * start.distance_squared(end).powi(2))
            };
            let made = editable.collapse_cheapest(left - target, share, tolerance, cost);
            for &[from, to] in &made {
                quadrics[to as usize] = quadrics[to as usize] + quadrics[from as usize];
            }
            left -= made.len();
            if made.len() <= left / STALL {
                break;
            }
        }
    }
    if left > target {
        return Err(subject.too_coarse(Transformation::Sampling));
    }
    subject.with_used_vertices(editable.triangles().collect())
}

/// For each vertex, the squared distance to the planes of its faces, weighted by area. A boundary
/// edge adds the plane through it that is upright on its face.
fn quadrics(mesh: &Editable) -> Vec<DMat4> {
    let mut quadrics = vec![DMat4::ZERO; mesh.positions.len()];
    let mut add_plane = |vertices: &[u32], normal: DVec3| {
        let unit = normal.normalize_or_zero();
        let plane = unit.extend(-unit.dot(mesh.positions[vertices[0] as usize]));
        let quadric =
            DMat4::from_cols(plane * plane.x, plane * plane.y, plane * plane.z, plane * plane.w);
        for &vertex in vertices {
            quadrics[vertex as usize] += quadric * normal.length();
        }
    };
    for triangle in mesh.triangles() {
        let normal = area_normal(mesh.corners(triangle));
        add_plane(&triangle, normal);
        for [a, b] in sides(triangle) {
            if mesh.apexes(a, b).count() == 1 {
                let along = mesh.positions[b as usize] - mesh.positions[a as usize];
                add_plane(&[a, b], along.cross(normal.normalize_or_zero()) * along.length());
            }
        }
    }
    quadrics
}
