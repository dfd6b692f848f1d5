//! Loop subdivision.

use std::collections::HashMap;

use glam::DVec3;
use mesh::Mesh;

use crate::Transformed;
use crate::editable::sides;

struct Edge {
    ends: [u32; 2],
    faces: u32,
    apex_sum: DVec3,
}

/// A sum of positions and their number.
#[derive(Clone, Copy, Default)]
struct Ring(DVec3, u32);

/// Splits every triangle into four by one step of Loop's scheme, with Warren's weights.
///
/// The input's vertices come first and keep their indices. The origin of each new vertex is the
/// lower-numbered end of its edge. Boundaries and non-manifold edges are smoothed as curves, and
/// vertices where such curves end or meet stay in place.
pub fn subdivide(mesh: &Mesh) -> Transformed {
    let count = mesh.vertex_count();
    let at = |vertex: u32| DVec3::from(mesh.positions()[vertex as usize]);
    let mut numbers = HashMap::with_capacity(2 * mesh.triangles().len());
    let mut edges: Vec<Edge> = Vec::new();
    let mut triangles = Vec::with_capacity(4 * mesh.triangles().len());
    for &[a, b, c] in mesh.triangles() {
        let [ab, bc, ca] = sides([a, b, c]).map(|[from, to]| {
            let ends = [from.min(to), from.max(to)];
            let number = *numbers.entry(ends).or_insert_with(|| {
                edges.push(Edge { ends, faces: 0, apex_sum: DVec3::ZERO });
                edges.len() - 1
            });
            edges[number].faces += 1;
            edges[number].apex_sum += at(a ^ b ^ c ^ from ^ to);
            (count + number) as u32
        });
        triangles.extend([[a, ab, ca], [b, bc, ab], [c, ca, bc], [ab, bc, ca]]);
    }

    let mut smooth = vec![Ring::default(); count];
    let mut creased = smooth.clone();
    for &Edge { ends: [a, b], faces, .. } in &edges {
        let rings = if faces == 2 { &mut smooth } else { &mut creased };
        for (vertex, other) in [(a, b), (b, a)] {
            rings[vertex as usize].0 += at(other);
            rings[vertex as usize].1 += 1;
        }
    }
    let old = (0..count).map(|vertex| {
        let here = at(vertex as u32);
        match (creased[vertex], smooth[vertex]) {
            (Ring(sum, 2), _) => 0.75 * here + 0.125 * sum,
            (Ring(_, 0), Ring(sum, 3)) => here.lerp(sum / 3.0, 9.0 / 16.0),
            (Ring(_, 0), Ring(sum, valence @ 4..)) => here.lerp(sum / f64::from(valence), 0.375),
            _ => here,
        }
    });
    let new = edges.iter().map(|edge| {
        let ends = at(edge.ends[0]) + at(edge.ends[1]);
        if edge.faces == 2 { 0.375 * ends + 0.125 * edge.apex_sum } else { 0.5 * ends }
    });
    // Rounding must not carry an average outside the range that the input was checked for.
    let reach = mesh.positions().as_flattened().iter().fold(0.0, |reach, x| x.abs().max(reach));
    let reach = DVec3::splat(reach);
    let positions = old.chain(new).map(|point| point.clamp(-reach, reach).to_array()).collect();
    Transformed {
        mesh: Mesh::new(positions, triangles).expect("averages of valid positions are valid"),
        origin: (0..count as u32).chain(edges.iter().map(|edge| edge.ends[0])).collect(),
    }
}
