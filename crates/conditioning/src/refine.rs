//! Splits the edges that are too long for linear elements to resolve 300 eigenfunctions.

use std::collections::HashMap;
use std::num::NonZeroU32;

use glam::DVec3;
use mesh::Triangle;

use crate::log::{Log, counted};
use crate::shape::Shape;

/// The longest edge that is left, as a fraction of `√area`: about a sixth of the wavelength of the
/// 300th eigenfunction.
pub(crate) const LONGEST_EDGE: f64 = 0.016;

/// A vertex is on a crease when the cosine between its normal and a face's is below this. The edges
/// of a box are, and so its sides stay flat.
const CREASE_COSINE: f64 = 0.75;

/// Each round halves the edges, so this is enough for a tetrahedron.
const MOST_ROUNDS: usize = 8;

/// About the most vertices that are added. A well-shaped mesh needs under half as many, but the long
/// slivers of a CAD model would take millions, and are left to intrinsic subdivision.
const MOST_ADDED: usize = 40_000;

pub(crate) struct Refined {
    /// For each added vertex, the ends of the edge that it halved.
    pub(crate) parents: Vec<[u32; 2]>,
    /// Whether every edge is now short enough.
    pub(crate) complete: bool,
}

/// Refines a mesh towards edges of `longest_edge · √area`. Returns that length if some stay longer.
pub(crate) fn smoothly(shape: &mut Shape, longest_edge: f64, log: &mut Log) -> Option<f64> {
    let area = shape.area();
    let longest = longest_edge * area.sqrt();
    if long_sides(shape, longest) == 0 {
        return None;
    }
    let mut normals = smooth_normals(shape);
    let Refined { complete, .. } = refine(shape, &mut normals, longest, NonZeroU32::MIN, log);
    log.weigh("refining", [area, shape.area()], "the facets belong to the shape", "--no-refine");
    (!complete).then_some(longest)
}

fn long_sides(shape: &Shape, longest: f64) -> usize {
    let sides = shape.triangles.iter().flat_map(|&face| shape.sides(face));
    sides.filter(|&side| side > longest).count()
}

/// Halves the edges longer than `longest` along the curve that their ends' `normals` suggest, and
/// adds the normals of the new vertices. The faces cover the surface `layers` times.
pub(crate) fn refine(
    shape: &mut Shape,
    normals: &mut Vec<DVec3>,
    longest: f64,
    layers: NonZeroU32,
    log: &mut Log,
) -> Refined {
    let mut refined = Refined { parents: Vec::new(), complete: false };
    for round in 0.. {
        let long_edges = long_sides(shape, longest).div_ceil(2 * layers.get() as usize);
        refined.complete = long_edges == 0;
        let is_spent = round == MOST_ROUNDS || refined.parents.len() + long_edges > MOST_ADDED;
        if refined.complete || is_spent {
            break;
        }
        let mut middles = HashMap::new();
        let room = Vec::with_capacity(shape.triangles.len() + 3 * long_edges);
        for face in std::mem::replace(&mut shape.triangles, room) {
            if shape.sides(face).iter().all(|&side| side <= longest) {
                shape.triangles.push(face);
                continue;
            }
            let halves = [1, 2, 0].map(|from| {
                let ends = [face[from], face[(from + 1) % 3]];
                let [a, b] = ends.map(|vertex| shape.points[vertex as usize]);
                let add_middle = || {
                    let [at_a, at_b] = ends.map(|vertex| normals[vertex as usize]);
                    shape.points.push(arc_middle([a, b], [at_a, at_b]));
                    let creased = at_a == DVec3::ZERO || at_b == DVec3::ZERO;
                    normals.push(if creased {
                        DVec3::ZERO
                    } else {
                        // The normals of a point cloud have either sign.
                        (at_a + at_a.dot(at_b).signum() * at_b).normalize_or_zero()
                    });
                    refined.parents.push(ends);
                    shape.points.len() as u32 - 1
                };
                let edge = (ends[0].min(ends[1]), ends[0].max(ends[1]));
                (a.distance(b) > longest).then(|| *middles.entry(edge).or_insert_with(add_middle))
            });
            bisect(shape, face, halves);
        }
    }
    if !refined.parents.is_empty() {
        let added = counted(refined.parents.len(), "vertex", "vertices");
        log.actions.push(format!("refined long edges with {added}"));
    }
    refined
}

/// The angle-weighted normal at each vertex, or zero on a crease.
fn smooth_normals(shape: &Shape) -> Vec<DVec3> {
    let mut normals = vec![DVec3::ZERO; shape.points.len()];
    for &[a, b, c] in &shape.triangles {
        for face in [[a, b, c], [b, c, a], [c, a, b]] {
            let [apex, left, right] = shape.corners(face);
            let (left, right) = (left - apex, right - apex);
            let normal = left.cross(right);
            normals[face[0] as usize] +=
                normal.normalize_or_zero() * normal.length().atan2(left.dot(right));
        }
    }
    normals.iter_mut().for_each(|normal| *normal = normal.normalize_or_zero());
    for &face in &shape.triangles {
        let own = shape.area_vector(face).normalize_or_zero();
        for vertex in face {
            if normals[vertex as usize].dot(own) < CREASE_COSINE {
                normals[vertex as usize] = DVec3::ZERO;
            }
        }
    }
    normals
}

/// The middle of the cubic from `a` to `b` that leaves each end square to its normal.
fn arc_middle([a, b]: [DVec3; 2], [at_a, at_b]: [DVec3; 2]) -> DVec3 {
    let chord = b - a;
    a.midpoint(b) + (chord.dot(at_b) * at_b - chord.dot(at_a) * at_a) / 8.0
}

/// Adds `face` to `shape`, cut at `middles`, which lie opposite its corners: the longest side first.
fn bisect(shape: &mut Shape, face: Triangle, middles: [Option<u32>; 3]) {
    let sides = shape.sides(face);
    let cuts = (0..3).filter_map(|corner| Some((corner, middles[corner]?)));
    let Some((corner, middle)) = cuts.max_by(|a, b| sides[a.0].total_cmp(&sides[b.0])) else {
        return shape.triangles.push(face);
    };
    let [apex, from, to] = [0, 1, 2].map(|step| (corner + step) % 3);
    if let [Some(a), Some(b), Some(c)] = middles {
        return shape.triangles.extend([
            [face[0], c, b],
            [face[1], a, c],
            [face[2], b, a],
            [a, b, c],
        ]);
    }
    bisect(shape, [face[apex], face[from], middle], [None, None, middles[to]]);
    bisect(shape, [face[apex], middle, face[to]], [None, middles[from], None]);
}
