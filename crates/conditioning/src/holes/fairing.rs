//! Bends a patch so that it continues the surface around it.

use std::f64::consts::TAU;

use glam::DVec3;

use super::least_squares::{Equation, solve};
use super::patch::Patch;
use super::shore::Shore;
use crate::shape::area_vector;

/// A face counts as having at least this fraction of its squared sides as area, which bounds the
/// cotangents of a sliver.
const LEAST_AREA: f64 = 0.005;

/// The distance over which the shore's curvature is averaged, in edge lengths.
const SOFTNESS: f64 = 3.0;

/// The price of a step, relative to the change of curvature that it causes.
const DAMPING: f64 = 0.25;

/// Moves the new vertices to the minimum of the thin-plate energy `∫ |Δx|²`, with `Δ` taken from
/// the patch as it now is. Including the rim in the integral makes the tangents continuous.
pub(super) fn thin_plate(patch: &mut Patch, shore: &Shore) {
    let equation = |(_, star): (usize, Star)| star.equation(-star.laplacian);
    let equations: Vec<_> = stars(patch, shore).map(equation).collect();
    let new = patch.new_points();
    let Some(steps) = solve(&equations, new.len()) else { return };
    std::iter::zip(new, steps).for_each(|(point, step)| *point += step);
}

/// One damped Gauss–Newton step on `∫ (H − H₀)² dA`, where `H = κ₁ + κ₂` and `H₀` is the shore's.
///
/// A thin plate pinches a limb whose side is missing, whereas this energy is zero on spheres and
/// on tubes of any length. A step `u` along the normal changes `H` by `−Δu − (κ₁² + κ₂²) u` and
/// `dA` by `H u dA`. No vertex moves farther than `spacing`.
pub(super) fn match_curvature(patch: &mut Patch, shore: &Shore, spacing: f64) {
    let mut normals = vec![DVec3::ZERO; patch.new_points().len()];
    let mut equations = Vec::new();
    for (vertex, mut star) in stars(patch, shore) {
        let normal = star.normal.normalize_or_zero();
        let mean = star.laplacian.dot(normal) / star.area;
        let excess = mean - shore.curvature_near(patch.points[vertex], SOFTNESS * spacing);
        if let Some(unknown) = vertex.checked_sub(patch.rim) {
            normals[unknown] = normal;
            let gaussian = (TAU - star.angle) / star.area;
            let squares = (mean * mean - 2.0 * gaussian).max(0.5 * mean * mean);
            star.add(unknown, (0.5 * mean * excess - squares) * star.area);
            let terms = vec![(unknown, DAMPING * squares * star.area.sqrt())];
            equations.push(Equation { terms, target: DVec3::ZERO });
        }
        // The unknown is a scalar, carried in the first coordinate.
        equations.push(star.equation(-excess * star.area * DVec3::X));
    }
    let Some(steps) = solve(&equations, normals.len()) else { return };
    for ((point, normal), step) in patch.new_points().iter_mut().zip(normals).zip(steps) {
        *point += normal * spacing * (step.x / spacing).tanh();
    }
}

/// The faces around a vertex.
#[derive(Clone, Default)]
struct Star {
    /// The cotangent sum `Σ w (xᵢ − xⱼ)`, which is `H · area · normal`.
    laplacian: DVec3,
    /// Its derivative with respect to each new vertex.
    terms: Vec<(usize, f64)>,
    area: f64,
    angle: f64,
    normal: DVec3,
}

impl Star {
    /// Adds a face whose first corner is the vertex.
    fn add_face(&mut self, corners: [DVec3; 3], unknowns: [Option<usize>; 3]) {
        let [a, b, c] = corners;
        let normal = area_vector(corners);
        let squares = a.distance_squared(b) + b.distance_squared(c) + c.distance_squared(a);
        let area = normal.length().max(LEAST_AREA * squares).max(f64::MIN_POSITIVE);
        let [to_b, to_c] = [(a - c).dot(b - c), (a - b).dot(c - b)].map(|dot| dot / (4.0 * area));
        self.laplacian += to_b * (a - b) + to_c * (a - c);
        self.area += area / 3.0;
        self.angle += (2.0 * normal.length()).atan2((b - a).dot(c - a));
        self.normal += normal;
        for (unknown, weight) in std::iter::zip(unknowns, [to_b + to_c, -to_b, -to_c]) {
            if let Some(unknown) = unknown {
                self.add(unknown, weight);
            }
        }
    }

    fn add(&mut self, unknown: usize, weight: f64) {
        match self.terms.iter_mut().find(|term| term.0 == unknown) {
            Some(term) => term.1 += weight,
            None => self.terms.push((unknown, weight)),
        }
    }

    /// Asks for the given change in the cotangent sum, weighted as in an integral over the surface.
    fn equation(&self, change: DVec3) -> Equation {
        let scale = self.area.sqrt().recip();
        let terms = self.terms.iter().map(|&(unknown, weight)| (unknown, weight * scale)).collect();
        Equation { terms, target: change * scale }
    }
}

/// The star of each vertex of the patch, but for those on the rim that also touch another gap.
fn stars(patch: &Patch, shore: &Shore) -> impl Iterator<Item = (usize, Star)> + use<> {
    let mut stars = vec![Some(Star::default()); patch.points.len()];
    for (vertex, fan) in shore.fans.iter().enumerate() {
        stars[vertex] = fan.as_ref().map(|fan| {
            let mut star = Star::default();
            fan.iter().for_each(|&[b, c]| star.add_face([patch.points[vertex], b, c], [None; 3]));
            star
        });
    }
    for &[a, b, c] in patch.triangles() {
        for face in [[a, b, c], [b, c, a], [c, a, b]].map(|face| face.map(|v| v as usize)) {
            if let Some(star) = &mut stars[face[0]] {
                star.add_face(
                    face.map(|v| patch.points[v]),
                    face.map(|v| v.checked_sub(patch.rim)),
                );
            }
        }
    }
    stars.into_iter().enumerate().filter_map(|(vertex, star)| Some((vertex, star?)))
}
