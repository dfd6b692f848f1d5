//! Decides whether a mesh is noisy, and how noisy.

use std::iter::zip;

use super::graph::{Averaging, Filter, Graph};
use super::hinges::hinges;
use super::quantile;
use crate::shape::{Shape, vertex_normals};
use crate::verdict::Degree;

/// The fraction of edges whose ends bulge to the same side: at least the first on a clean mesh, at
/// most the second on a noisy one. White noise gives 0.43, and even coarse animals over 0.66.
const AGREEMENT: [f64; 2] = [0.62, 0.58];

/// An edge is level when it bends by less than this fraction of what the noise would give it.
const LEVEL: f64 = 0.1;

/// The fraction of level edges: at least the first on a faceted mesh, at most the second on a noisy
/// one. Noise spares no edge, so 8% are level by chance. Creases can mimic its other signs, but
/// flat quadrilaterals alone make a third of all edges level.
const LEVEL_SHARE: [f64; 2] = [0.28, 0.18];

/// Noise below this fraction of the vertex spacing is rounding, and changes no spectrum.
const NEGLIGIBLE: f64 = 0.01;

/// The variance that `(I − A)²` gives to unit white noise on the regular triangular lattice:
/// `(7/6)² + 6 (5/18)² + 6 (1/18)² + 6 (1/36)²`.
const WHITE_GAIN: f64 = 133.0 / 72.0;

/// The median of the square of a standard normal variable.
const MEDIAN_SQUARE: f64 = 0.455;

/// Independent displacements of the vertices.
#[derive(Debug, Clone, Copy)]
pub(super) struct Noise {
    /// The mean squared length of a displacement.
    pub(super) variance: f64,
    /// An upper estimate of the part of it that lies along the surface.
    pub(super) tangential: f64,
}

/// The noise in `shape`, and how surely it is noise, or nothing if it is clean.
pub(super) fn estimate(shape: &Shape, graph: &Graph) -> Option<(Noise, Degree)> {
    let count = shape.points.len();
    let interior: Vec<usize> = (0..count).filter(|&vertex| graph.is_interior(vertex)).collect();
    let gentle = Filter::low_pass(8, |frequency| (-(frequency / 0.4).powi(2)).exp());
    let normals = vertex_normals(&graph.filter(&shape.points, &[gentle])[0], &shape.triangles);
    let offsets = graph.offsets(&shape.points);

    // The size of the offsets cannot tell noise from a coarse mesh, but their signs can.
    let outward: Vec<bool> = zip(&offsets, &normals).map(|(r, &n)| r.dot(n) > 0.0).collect();
    let (mut alike, mut pairs) = (0.0, 0.0);
    for &vertex in &interior {
        for other in graph.neighbours(vertex).filter(|&other| graph.is_interior(other)) {
            alike += f64::from(outward[vertex] == outward[other]);
            pairs += 1.0;
        }
    }
    let restless = Degree::ramp(alike / pairs, AGREEMENT);
    if restless == Degree::NONE {
        return None;
    }

    let (mut across, mut along, mut whole) = (Vec::new(), Vec::new(), Vec::new());
    for (ripple, &normal) in zip(graph.offsets(&offsets), &normals) {
        let [height, length] = [ripple.dot(normal), ripple.length()].map(|x| x * x / WHITE_GAIN);
        across.push(height);
        along.push(length - height);
        whole.push(length);
    }
    let typical = |energies: &[f64], fraction| {
        quantile(interior.iter().map(|&vertex| energies[vertex]).collect(), fraction).max(0.0)
    };
    // Uneven spacing adds energy too, so the level is read from the calmer regions, and scaled up
    // by what a low quantile loses. Noise is taken to be no stronger sideways than outwards.
    let calm = |energies: &[f64], fraction| typical(&graph.blur(energies, 30.0), fraction);
    let isotropic = 3.0 * typical(&across, 0.5) / MEDIAN_SQUARE;
    let variance = isotropic.min(1.06 * calm(&whole, 0.3));
    // The noise's height over the spacing of the vertices. It bends an edge by three times that.
    let slope = (isotropic / 3.0 * count as f64 / shape.area()).sqrt();
    let (hinges, level) = (hinges(shape, graph.glued), LEVEL * (3.0 * slope).min(1.0));
    let level_edges = hinges.iter().filter(|hinge| hinge.angle.abs() < level).count();
    let degree = restless.and(Degree::ramp(level_edges as f64 / hinges.len() as f64, LEVEL_SHARE));
    let least = NEGLIGIBLE.powi(2) * shape.area() / count as f64;
    (variance > least && degree > Degree::NONE)
        .then(|| (Noise { variance, tangential: 1.25 * calm(&along, 0.1) }, degree))
}
