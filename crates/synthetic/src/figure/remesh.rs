//! From the fine, ragged output of marching cubes to few, well-shaped triangles.

use glam::DVec3;
use mesh::Triangle;

use super::field::Field;
use crate::editable::{Editable, Tolerance, area_normal, compact, sides};

/// The vertices of one half, those on the mirror plane included.
const VERTICES: usize = 4000;
const TOLERANCE: Tolerance = Tolerance { quality: 0.15, alignment: 0.2 };
/// The share of the edges that a round of collapses tries.
const SHARE: f64 = 0.35;
/// The curvature, times `√area` of the half, that doubles the density of vertices.
const NOTABLE_CURVATURE: f64 = 14.0;
const GRADING_ROUNDS: usize = 8;
const RELAXATIONS: usize = 6;

/// Coarsens half a surface, with edges that shorten where it curves.
pub(super) fn remesh(mut mesh: Editable, field: &Field) -> (Vec<DVec3>, Vec<Triangle>) {
    let density = density(&mesh, field);
    let cost = |mesh: &Editable, from: u32, to: u32| {
        let [from, to] = [from, to].map(|vertex| vertex as usize);
        mesh.positions[from].distance_squared(mesh.positions[to]) * (density[from] + density[to])
    };
    let mut left = mesh.positions.len();
    while left > VERTICES {
        let made = mesh.collapse_cheapest(left - VERTICES, SHARE, TOLERANCE, cost).len();
        if made == 0 {
            break;
        }
        left -= made;
        if left < 2 * VERTICES {
            relax(&mut mesh, field, &density);
        }
    }
    for _ in 0..RELAXATIONS {
        relax(&mut mesh, field, &density);
    }
    mesh.flip_edges();
    let mut triangles: Vec<_> = mesh.triangles().collect();
    let positions =
        compact(&mut triangles).iter().map(|&vertex| mesh.positions[vertex as usize]).collect();
    (positions, triangles)
}

/// Wanted vertices for each unit of area, up to a factor: `1 + (κ / κ₀)^1.5`, smoothed, where `κ`
/// is the fastest turn of the normal along an edge.
fn density(mesh: &Editable, field: &Field) -> Vec<f64> {
    let area: f64 =
        mesh.triangles().map(|face| 0.5 * area_normal(mesh.corners(face)).length()).sum();
    let normals: Vec<_> = mesh
        .positions
        .iter()
        .map(|&point| field.sample(point).gradient.normalize_or_zero())
        .collect();
    let edges: Vec<_> =
        mesh.triangles().flat_map(sides).map(|ends| ends.map(|vertex| vertex as usize)).collect();
    // Across a crease, a very short edge would report any curvature at all.
    let shortest = 0.7 * (area / normals.len() as f64).sqrt();
    let mut curvature = vec![0.0; normals.len()];
    for &[a, b] in &edges {
        let length = mesh.positions[a].distance(mesh.positions[b]).max(shortest);
        curvature[a] = (normals[a].distance(normals[b]) / length).max(curvature[a]);
    }
    for _ in 0..GRADING_ROUNDS {
        let mut sums: Vec<_> = curvature.iter().map(|&own| (own, 1.0)).collect();
        for &[a, b] in &edges {
            sums[a] = (sums[a].0 + curvature[b], sums[a].1 + 1.0);
        }
        curvature = sums.into_iter().map(|(sum, count)| sum / count).collect();
    }
    curvature.iter().map(|bend| 1.0 + (bend * area.sqrt() / NOTABLE_CURVATURE).powf(1.5)).collect()
}

/// Flips edges, then moves each vertex to the weighted centre of its faces and back to the surface.
fn relax(mesh: &mut Editable, field: &Field, density: &[f64]) {
    mesh.flip_edges();
    for vertex in 0..mesh.positions.len() as u32 {
        let (mut moment, mut mass) = (DVec3::ZERO, 0.0);
        for triangle in mesh.star(vertex) {
            let corners = mesh.corners(triangle);
            let weight = area_normal(corners).length()
                * triangle.iter().map(|&v| density[v as usize]).sum::<f64>();
            moment += weight * corners.iter().sum::<DVec3>() / 3.0;
            mass += weight;
        }
        if mass == 0.0 {
            continue;
        }
        let here = mesh.positions[vertex as usize];
        let on_plane = here.x == 0.0;
        let free = if on_plane { DVec3::new(0.0, 1.0, 1.0) } else { DVec3::ONE };
        let mut point = free * moment / mass;
        for _ in 0..2 {
            let sample = field.sample(point);
            let gradient = free * sample.gradient;
            // The floor damps Newton's step where two solids' gradients cancel.
            point -= sample.value * gradient / gradient.length_squared().max(0.5);
        }
        if point.is_finite() && (on_plane || point.x > 0.25 * here.x) {
            mesh.positions[vertex as usize] = point;
        }
    }
}
