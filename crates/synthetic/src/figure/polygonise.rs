//! Marching cubes that follows the surface from cell to cell.
//!
//! There is no table of cases. The surface cuts each face of a cell in segments, which both cells
//! on that face agree on, and the segments of a cell join into polygons.

use std::collections::HashMap;

use glam::{DVec3, USizeVec3};
use mesh::Triangle;

use super::field::Field;
use crate::editable::Editable;

/// The corners of a cell's faces −x, +x, −y, +y, −z, +z, anticlockwise from outside. Bit `i` of a
/// corner is its offset along axis `i`.
const FACES: [[usize; 4]; 6] =
    [[0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]];

/// Vertices keep this share of an edge away from its ends, so that no triangle is flat.
const CLEARANCE: f64 = 0.05;

struct Grid<'a> {
    field: &'a Field,
    origin: DVec3,
    cell: f64,
    strides: USizeVec3,
    /// Zero until evaluated, so that only memory near the surface is ever touched.
    values: Vec<f32>,
    crossings: HashMap<(usize, usize), u32>,
    positions: Vec<DVec3>,
    triangles: Vec<Triangle>,
}

/// The part `x ≥ 0` of the surface around the trunk, wound outwards, with its boundary on `x = 0`.
pub(super) fn half(field: &Field, cell: f64) -> Option<Editable> {
    let (origin, high) = field.bounds();
    let counts = ((high - origin) / cell).as_usizevec3() + 3;
    let strides = USizeVec3::new(counts.y * counts.z, counts.z, 1);
    let values = vec![0.0; counts.element_product()];
    let mut seen = vec![false; values.len()];
    let mut grid = Grid {
        field,
        origin,
        cell,
        strides,
        values,
        crossings: HashMap::new(),
        positions: Vec::new(),
        triangles: Vec::new(),
    };

    let core = ((field.core() - origin) / cell).as_usizevec3().dot(strides);
    let first = (core..seen.len() - strides.x)
        .step_by(strides.x)
        .find(|&node| grid.value(node + strides.x) > 0.0)?;
    seen[first] = true;
    let mut waiting = vec![first];
    while let Some(node) = waiting.pop() {
        for (face, is_cut) in grid.march(node).into_iter().enumerate() {
            let stride = strides[face / 2];
            let next = if face % 2 == 0 { node.checked_sub(stride) } else { Some(node + stride) };
            if let Some(next) = next.filter(|&next| is_cut && !seen[next]) {
                seen[next] = true;
                waiting.push(next);
            }
        }
    }
    Some(Editable::new(grid.positions, grid.triangles))
}

impl Grid<'_> {
    fn position(&self, node: usize) -> DVec3 {
        let USizeVec3 { x, y, .. } = self.strides;
        self.origin + self.cell * USizeVec3::new(node / x, node % x / y, node % y).as_dvec3()
    }

    fn value(&mut self, node: usize) -> f64 {
        if self.values[node] == 0.0 {
            self.values[node] =
                self.field.sample(self.position(node)).value.clamp(-1e6, 1e6) as f32;
        }
        self.values[node].into()
    }

    /// The vertex on the grid edge from a node inside to one outside.
    fn crossing(&mut self, inside: usize, outside: usize) -> u32 {
        let fresh = self.positions.len() as u32;
        let vertex = *self.crossings.entry((inside, outside)).or_insert(fresh);
        if vertex == fresh {
            let (below, above) = (self.value(inside), self.value(outside));
            let share = (below / (below - above)).clamp(CLEARANCE, 1.0 - CLEARANCE);
            self.positions.push(self.position(inside).lerp(self.position(outside), share));
        }
        vertex
    }

    /// Triangulates the cell whose lowest corner is `node`, and says which faces the surface cuts.
    fn march(&mut self, node: usize) -> [bool; 6] {
        let nodes: [usize; 8] = std::array::from_fn(|corner| {
            node + USizeVec3::new(corner & 1, corner >> 1 & 1, corner >> 2).dot(self.strides)
        });
        let inside = nodes.map(|node| self.value(node) < 0.0);
        let mut segments = Vec::with_capacity(12);
        let cut = FACES.map(|face| {
            let before = segments.len();
            let corner = |step: usize| face[step % 4];
            // Each run of inside corners is cut off on its own.
            for start in (0..4).filter(|&step| !inside[corner(step)] && inside[corner(step + 1)]) {
                let run = (start + 1..start + 4).take_while(|&step| inside[corner(step)]).count();
                let from = self.crossing(nodes[corner(start + 1)], nodes[corner(start)]);
                let to = self.crossing(nodes[corner(start + run)], nodes[corner(start + run + 1)]);
                segments.push((from, to));
            }
            segments.len() > before
        });
        while let Some((_, mut end)) = segments.pop() {
            let mut polygon = vec![end];
            while let Some(next) = segments.iter().position(|&(from, _)| from == end) {
                end = segments.swap_remove(next).1;
                polygon.push(end);
            }
            self.fill(&polygon);
        }
        cut
    }

    fn fill(&mut self, polygon: &[u32]) {
        if polygon.len() < 6 {
            self.triangles
                .extend(polygon[1..].windows(2).map(|side| [polygon[0], side[0], side[1]]));
            return;
        }
        // A longer polygon may cross one face twice, where a diagonal could be the next cell's too.
        let centre = self.positions.len() as u32;
        let sum: DVec3 = polygon.iter().map(|&vertex| self.positions[vertex as usize]).sum();
        self.positions.push(sum / polygon.len() as f64);
        self.triangles.extend(
            (0..polygon.len()).map(|i| [centre, polygon[i], polygon[(i + 1) % polygon.len()]]),
        );
    }
}
