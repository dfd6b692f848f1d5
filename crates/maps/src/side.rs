//! A shell, and the mesh that it was made from.

use core_spectral::Features;
use glam::Vec3;
use mesh::{Lists, Triangle};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use shell::{Paths, Shell};

use crate::{Handedness, Spot};

/// One of the two shapes. Conditioning may have added vertices to its shell, after its own.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Side {
    /// The conditioned surface.
    pub shell: Shell,
    /// The number of its own vertices.
    pub vertices: usize,
    /// Its own faces.
    pub triangles: Vec<Triangle>,
    /// A row for each vertex of the shell, or for each of its own.
    pub descriptor: Features,
    /// That of the descriptor, if it has any.
    pub handedness: Option<Handedness>,
}

impl Side {
    /// For each vertex of the shell, the nearest of its own along the surface.
    pub(crate) fn nearest_own(&self, paths: &Paths) -> Vec<u32> {
        let mut distances = vec![f32::INFINITY; paths.vertex_count()];
        distances[..self.vertices].fill(0.0);
        let mut nearest =
            Vec::from_iter((0..distances.len()).map(|v| v.min(self.vertices - 1) as u32));
        let is_added = |&(vertex, _): &(u32, f32)| vertex as usize >= self.vertices;
        for own in (0..self.vertices as u32).filter(|&own| paths.around(own).iter().any(is_added)) {
            paths.spread(own, &mut distances, |vertex| nearest[vertex as usize] = own);
        }
        nearest
    }

    /// For `spots` of the shell, the nearest points of its own faces.
    pub(crate) fn on_own_faces(&self, paths: &Paths, spots: &[Spot]) -> Vec<Spot> {
        let nearest = self.nearest_own(paths);
        let corners = self.triangles.iter().flat_map(|&face| face.map(|vertex| (vertex, face)));
        let faces = Lists::group(self.vertices, corners);
        let points = &self.shell.points;
        let place = |spot: &Spot| {
            (0..3).map(|i| spot.weights[i] * points[spot.corners[i] as usize]).sum::<Vec3>()
        };
        let project = |spot: &Spot| {
            let point = place(spot);
            let entry = |spot: Spot| (place(&spot).distance_squared(point), spot);
            let around = |corners: Triangle| {
                let near = corners.into_iter().flat_map(|vertex| faces.of(vertex));
                near.map(|&face| entry(closest(points, face, point)))
                    .min_by(|a, b| a.0.total_cmp(&b.0))
            };
            let start = nearest[spot.vertex() as usize];
            let mut best = around([start; 3]).unwrap_or_else(|| entry(Spot::at(start)));
            // On a coarse mesh, the right face need not touch the nearest vertex.
            while best.0 > 1e-12
                && let Some(next) = around(best.1.corners).filter(|next| next.0 < best.0)
            {
                best = next;
            }
            best.1
        };
        spots.par_iter().map(project).collect()
    }
}

/// The point of `face` that is nearest to `point`.
fn closest(points: &[Vec3], face: Triangle, point: Vec3) -> Spot {
    let [a, b, c] = face.map(|vertex| points[vertex as usize] - point);
    let normal = (b - a).cross(c - a);
    let shares = [b.cross(c), c.cross(a), a.cross(b)].map(|part| part.dot(normal));
    let total: f32 = shares.iter().sum();
    if total > 0.0 && shares.iter().all(|&share| share >= 0.0) {
        return Spot { corners: face, weights: shares.map(|share| share / total) };
    }
    let on_edge = |corner: usize| {
        let (from, to) = ([a, b, c][corner], [a, b, c][(corner + 1) % 3]);
        let along = (from.dot(from - to) / from.distance_squared(to).max(f32::MIN_POSITIVE))
            .clamp(0.0, 1.0);
        let mut weights = [0.0; 3];
        (weights[corner], weights[(corner + 1) % 3]) = (1.0 - along, along);
        (from.lerp(to, along).length_squared(), weights)
    };
    let nearest = [1, 2]
        .map(on_edge)
        .into_iter()
        .fold(on_edge(0), |best, next| if next.0 < best.0 { next } else { best });
    Spot { corners: face, weights: nearest.1 }
}
