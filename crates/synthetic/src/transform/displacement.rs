//! Transformations that move vertices and keep the faces.

use glam::DVec3;
use mesh::{Geodesics, Mesh};
use rand::Rng;
use rand::seq::SliceRandom;
use rand_distr::StandardNormal;

use super::subject::{Subject, bump};
use super::{TransformError, Transformed};
use crate::editable::area_normal;
use crate::random::Random;
use crate::{Strength, Transformation};

/// `√area` of the SHREC'11 human, in whose units the displacements below were measured.
const REFERENCE_SIZE: f64 = 143.18;
const NOISE_RMS: [f64; 5] = [0.50, 0.87, 1.24, 1.62, 1.99];
const SHOT_NOISE_RMS: [f64; 5] = [0.18, 0.31, 0.43, 0.55, 0.69];
const VERTICES_PER_SPIKE: usize = 20;
const SCALES: [f64; 5] = [0.9, 1.2, 0.7, 1.75, 0.5];

const REGIONS: usize = 6;
/// Geodesic radius, over `√area`.
const REGION_RADIUS: f64 = 0.28;
/// Below 2.25, where the rim of a swelling would start to fold over.
const REGION_SCALES: [f64; 5] = [1.1, 1.2, 1.3, 1.4, 1.5];
/// A region's centre is the best spaced of this many draws.
const CENTRE_DRAWS: usize = 8;

/// Scales about the origin.
pub(super) fn scale(
    subject: &Subject,
    strength: Strength,
    _: &mut Random,
) -> Result<Transformed, TransformError> {
    let (factor, file) = (strength.pick(SCALES), subject.file);
    let points = file.positions().iter().map(|point| point.map(|x| factor * x)).collect();
    let mesh = Mesh::new(points, file.triangles().to_vec())?;
    Ok(Transformed { mesh, origin: (0..file.vertex_count() as u32).collect() })
}

/// Moves every vertex along its normal by a Gaussian amount, as the benchmark's noise does.
pub(super) fn noise(
    subject: &Subject,
    strength: Strength,
    random: &mut Random,
) -> Result<Transformed, TransformError> {
    let deviation = strength.pick(NOISE_RMS) * subject.size / REFERENCE_SIZE;
    let mut positions = subject.positions();
    for (position, normal) in positions.iter_mut().zip(normals(subject)) {
        *position += deviation * random.sample::<f64, _>(StandardNormal) * normal;
    }
    subject.with_all_vertices(&positions, None)
}

/// Moves a few vertices in or out along their normals, all by the same distance.
pub(super) fn shot_noise(
    subject: &Subject,
    strength: Strength,
    random: &mut Random,
) -> Result<Transformed, TransformError> {
    let mut positions = subject.positions();
    let normals = normals(subject);
    let spikes = positions.len().div_ceil(VERTICES_PER_SPIKE);
    let rms = strength.pick(SHOT_NOISE_RMS) * subject.size / REFERENCE_SIZE;
    let height = rms * (positions.len() as f64 / spikes as f64).sqrt();
    let mut vertices: Vec<usize> = (0..positions.len()).collect();
    for &mut vertex in vertices.partial_shuffle(random, spikes).0 {
        let signed_height = if random.random() { height } else { -height };
        positions[vertex] += signed_height * normals[vertex];
    }
    subject.with_all_vertices(&positions, None)
}

/// Swells and shrinks geodesic balls in turn: `p += (s − 1) · bump(d) · (p − centroid)`.
pub(super) fn local_scale(
    subject: &Subject,
    strength: Strength,
    random: &mut Random,
) -> Result<Transformed, TransformError> {
    let geodesics = Geodesics::new(subject.mesh());
    let mut front = geodesics.front();
    let (rest, areas) = (subject.positions(), subject.mesh().vertex_areas());
    let radius = REGION_RADIUS * subject.size;
    let mut positions = rest.clone();
    let mut centres: Vec<DVec3> = Vec::new();
    let mut moved = false;
    for region in 0..REGIONS {
        let clearance = |vertex: u32| {
            centres
                .iter()
                .map(|centre| centre.distance(rest[vertex as usize]))
                .fold(f64::INFINITY, f64::min)
        };
        let draws = (0..CENTRE_DRAWS).map(|_| subject.random_face(random).1[0]);
        let centre =
            draws.max_by(|&a, &b| clearance(a).total_cmp(&clearance(b))).unwrap_or_default();
        centres.push(rest[centre as usize]);

        let ball = front.ball(centre, radius);
        moved |= ball.len() > 1;
        let weights =
            || ball.iter().map(|&(vertex, distance)| (vertex as usize, bump(distance, radius)));
        let mass: f64 = weights().map(|(v, weight)| weight * areas[v]).sum();
        let centroid: DVec3 =
            weights().map(|(v, weight)| weight * areas[v] / mass * positions[v]).sum();
        let factor = strength.pick(REGION_SCALES).powi(if region % 2 == 0 { 1 } else { -1 });
        for (vertex, weight) in weights() {
            positions[vertex] = positions[vertex].lerp(centroid, (1.0 - factor) * weight);
        }
    }
    if !moved {
        return Err(subject.too_coarse(Transformation::LocalScale));
    }
    subject.with_all_vertices(&positions, None)
}

/// Area-weighted unit normals, of either sign.
fn normals(subject: &Subject) -> Vec<DVec3> {
    let mut normals = vec![DVec3::ZERO; subject.mesh().vertex_count()];
    for &triangle in subject.mesh().triangles() {
        let normal = area_normal(subject.corners(triangle));
        for vertex in triangle {
            // Faces may wind either way, and must not cancel.
            let sum = &mut normals[vertex as usize];
            *sum += if sum.dot(normal) < 0.0 { -normal } else { normal };
        }
    }
    normals.into_iter().map(DVec3::normalize_or_zero).collect()
}
